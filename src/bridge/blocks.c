/* The graph that a workspace holds, and its blocks as R sees them. */
#include "bridge/workspace.h"
#include "reduce/split.h"

static const char *const OBSTACLES[] = {[PM_NO_OBSTACLE] = "none",
                                        [PM_INCLUDED_LOOP] = "included_loop",
                                        [PM_TOO_FEW_OTHERS] = "too_few_others",
                                        [PM_CUT_OFF] = "cut_off",
                                        [PM_SEARCHED_ALL] = "searched_all",
                                        [PM_SEARCH_GAVE_UP] = "gave_up"};

/* The entries that the core holds for a block. */
static double listed_size(const pm_graph *g) {
  if (g->form == PM_POOL && !g->pool->listed) return (double)g->n + g->pool->bars->first[g->n];
  if (g->table != NULL)
    return (double)pm_slot_count(g->table) + g->table->first[g->table->sides.rows];
  return g->form == PM_EXCLUSION ? (double)g->n + g->start[g->n] : pm_edge_count(g);
}

/* The columns of the table of blocks: numbers up to SHUFFLED, and then flags. A pool's ghost is
 * left out of its size and its edges. */
enum {
  N,
  VERTICES,
  EDGES,
  LISTED,
  S,
  T,
  ADDED,
  SHUFFLED,
  STAIRCASE,
  CONTIGUOUS,
  ASSIGNMENT,
  NEARLY_SQUARE,
  TABLE,
  POOL,
  UNSIFTED,
  COLUMNS
};

static void describe_block(const pm_block *block, double fact[COLUMNS]) {
  const pm_graph g = pm_band_of(block);
  const pm_padding_size padding =
      g.form == PM_ASSIGNMENT ? pm_size_padding(block) : (pm_padding_size){0};
  const bool ghost = g.form == PM_POOL && g.pool->ghost;
  fact[N] = g.n - ghost;
  fact[VERTICES] = pm_vertices_of(&g) == NULL ? 2.0 * g.n : pm_vertices_of(&g)->vertices - ghost;
  fact[EDGES] = pm_edge_count(&g) - (ghost ? pm_pool_degree(g.pool, g.n - 1) : 0);
  fact[LISTED] = listed_size(&g);
  fact[S] = g.form == PM_BAND ? g.s : NA_REAL;
  fact[T] = g.form == PM_BAND ? g.t : NA_REAL;
  fact[ADDED] = padding.added;
  fact[SHUFFLED] = block->band_rows != NULL;
  fact[STAIRCASE] = block->nested != NULL;
  fact[CONTIGUOUS] = block->contiguous;
  fact[ASSIGNMENT] = g.assignment != NULL;
  fact[NEARLY_SQUARE] = padding.nearly_square;
  fact[TABLE] = g.table != NULL;
  fact[POOL] = g.form == PM_POOL;
  fact[UNSIFTED] = block->unsifted;
}

static void describe_blocks(pm_workspace *ws, SEXP out) {
  const pm_blocks *const b = &ws->blocks;
  const char *names[] = {"n",         "vertices",   "edges",      "listed",
                         "s",         "t",          "added",      "shuffled",
                         "staircase", "contiguous", "assignment", "nearly_square",
                         "table",     "pool",       "unsifted",   ""};
  SEXP table = SET_VECTOR_ELT(out, 0, Rf_mkNamed(VECSXP, names));
  for (int32_t c = 0; c < COLUMNS; c++)
    pm_add(ws, table, c, c < SHUFFLED ? REALSXP : LGLSXP, b->block_count);
  for (int32_t k = 0; k < b->block_count; k++) {
    double fact[COLUMNS];
    describe_block(ws->plans[k].survey.block = b->block + k, fact);
    for (int32_t c = 0; c < SHUFFLED; c++) REAL(VECTOR_ELT(table, c))[k] = fact[c];
    for (int32_t c = SHUFFLED; c < COLUMNS; c++) LOGICAL(VECTOR_ELT(table, c))[k] = fact[c] != 0;
  }
}

/* Without its blocks, which is enough for weighing matchings. */
SEXP pm_r_load(SEXP handle, SEXP graph) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_keep(handle, graph);
  ws->blocks.label = pm_read_graph(ws, graph, &ws->blocks.graph);
  return R_NilValue;
}

SEXP pm_r_prepare(SEXP handle, SEXP graph, SEXP whole) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph g;
  pm_keep(handle, graph);
  const int32_t *const label = pm_read_graph(ws, graph, &g);
  pm_check(ws, pm_prepare(&ws->ctx, &g, label, &ws->blocks));
  if (Rf_asLogical(whole) == TRUE) pm_join_blocks(&ws->blocks);
  const pm_matching *const m = &ws->blocks.matching;
  ws->plans = pm_scratch(ws, ws->blocks.block_count, sizeof *ws->plans);
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"blocks", "fixed", "crowded", "obstacle", ""}));
  describe_blocks(ws, out);
  SET_VECTOR_ELT(out, 1, Rf_ScalarInteger(ws->blocks.fixed_count + ws->blocks.settled.fixed));
  int32_t *const crowded = INTEGER(pm_add(ws, out, 2, INTSXP, m->crowded_count));
  for (int32_t k = 0; k < m->crowded_count; k++) crowded[k] = m->crowded[k] + 1;
  SET_VECTOR_ELT(out, 3, Rf_mkString(OBSTACLES[ws->blocks.obstacle]));
  UNPROTECT(1);
  return out;
}
