#include "exact/survey.h"

#include "dense/glynn.h"
#include "exact/assigned.h"
#include "exact/sweep.h"
#include "graph/exclusion.h"
#include "graph/levels.h"
#include "graph/order.h"
#include "graph/piece.h"

/* A planar block with more moves than this for each face is too wide for a sweep. */
static const double WIDE_PLANE = 8;
/* The work of the shortest search for a sweep, for each edge. */
static const double SEARCH_WORK = 500;
/* The most forbidden cells that are listed for a block that does not hold them. */
static const double MOST_LISTED = 1e7;
/* The edges of a block that is first judged by two pieces, and those of a piece. */
static const double VAST_BLOCK = 5e5, PIECE = 5e4;
/* Pieces may mislead, so they must put the whole this many times past the limit. */
static const double PIECE_MARGIN = 4;

typedef enum { NARROW, BY_LAST, BY_FIRST, TRANSPOSED, WAYS } way;

/* `sparse` is `g` in that form, or its transpose. */
static pm_status find_order(pm_context *ctx, const pm_graph *g, const pm_graph *sparse, way w,
                            double effort, double limit, int32_t **order) {
  if (w == BY_LAST || w == BY_FIRST) return pm_interval_order(ctx, g, w == BY_FIRST, order);
  if (g->n < PM_DENSE_MIN) return pm_identity(ctx, g->n, order);
  return pm_narrow_order(ctx, sparse, effort / 2, limit / 30, order);
}

pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out) {
  pm_graph side[2];
  int32_t *best;
  way best_way = NARROW;
  double least = INFINITY;
  PM_TRY(pm_as_sparse(ctx, g, side));
  PM_NEW(ctx, best, g->n);
  const bool brief = g->form != PM_SPARSE && effort < SEARCH_WORK * side[0].start[g->n];
  for (way turn = NARROW; turn < WAYS && least > 1e4 + 20.0 * side[0].start[g->n]; turn++) {
    const way w = brief && turn <= BY_LAST ? BY_LAST - turn : turn; /* the cheap guess first */
    int32_t *order;
    if (g->form == PM_SPARSE && (w == BY_LAST || w == BY_FIRST)) continue;
    if (w == TRANSPOSED) PM_TRY(pm_transpose(ctx, side, side + 1, NULL));
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(find_order(ctx, g, side + (w == TRANSPOSED), w, effort, limit, &order));
    PM_TRY(pm_compile(ctx, side + (w == TRANSPOSED), order, out));
    if (out->moves < 0.9 * least) {
      least = out->moves;
      best_way = w;
      for (int32_t k = 0; k < g->n; k++) best[k] = order[k];
    }
    pm_release(ctx, mark);
    if (g->form == PM_SPARSE && g->n > PM_LARGE_GRAPH && least > PM_HOPELESS * limit) break;
  }
  PM_TRY(pm_compile(ctx, side + (best_way == TRANSPOSED), best, out));
  out->transposed = best_way == TRANSPOSED;
  return PM_OK;
}

/* `known` is the cheapest route without one. */
static pm_status survey_sweep(pm_context *ctx, pm_cost known, pm_survey *out) {
  const double limit = out->demand.limit;
  const double effort = fmin(fmin(2e8, limit / 500), known.possible ? known.work / 10 : INFINITY);
  const uint64_t mark = pm_mark(ctx);
  pm_program *program;
  PM_NEW(ctx, program, 1);
  PM_TRY(pm_find_program(ctx, &out->block->graph, effort, limit, program));
  if (program->moves > 1e7) PM_TRY(pm_sweep_measure(ctx, program));
  out->program = program;
  if (known.possible && pm_cheapest(ctx, out, out->demand.goal).route != PM_BY_SWEEP &&
      program->moves > known.work) {
    pm_release(ctx, mark);
    out->program = NULL;
  }
  return PM_OK;
}

static pm_status survey_pieces(pm_context *ctx, pm_survey *out) {
  const pm_graph *const g = &out->block->graph;
  const uint64_t mark = pm_mark(ctx);
  const int32_t *row_of;
  double least = INFINITY;
  bool tangled = false; /* as a random graph is, whose small pieces are trees */
  if (g->form == PM_SPARSE) PM_TRY(pm_is_tangled(ctx, g, &tangled));
  PM_TRY(pm_block_matching(ctx, out->block, &row_of));
  for (int32_t third = 1; third <= 2 && !tangled && least > PIECE_MARGIN * PM_MOST_WORK; third++) {
    pm_block piece = {0};
    pm_survey survey = {.block = &piece, .demand = out->demand};
    PM_TRY(pm_cut_piece(ctx, g, row_of, g->n / 3 * third, PIECE, &piece.graph));
    survey.demand.only = PM_BY_SWEEP;
    survey.demand.limit *= (double)piece.graph.n / g->n;
    PM_TRY(survey_sweep(ctx, (pm_cost){.possible = false}, &survey));
    least = fmin(least, pm_cheapest(ctx, &survey, out->demand.goal).work / piece.graph.n * g->n);
  }
  if (least > PIECE_MARGIN * PM_MOST_WORK) out->hopeless_work = least;
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status survey_forbidden(pm_context *ctx, pm_survey *out) {
  const pm_graph *const g = &out->block->graph;
  const double edges = pm_edge_count(g), cells = (double)g->n * g->n - edges;
  const uint64_t mark = pm_mark(ctx);
  pm_graph forbidden;
  if (g->weight != NULL || (g->form != PM_EXCLUSION && cells > fmin(edges, MOST_LISTED)))
    return PM_OK;
  PM_TRY(pm_as_exclusion(ctx, g, &forbidden));
  PM_TRY(pm_find_board(ctx, &forbidden, &out->board));
  if (out->demand.goal == PM_FOR_DRAWS && pm_count_charge(ctx, out) <= out->demand.limit)
    PM_TRY(pm_make_nested(ctx, &forbidden, &out->nested));
  if (out->board == NULL && out->nested == NULL) pm_release(ctx, mark);
  return PM_OK;
}

double pm_wasted_search(const pm_survey *survey, pm_cost cost, double limit) {
  const bool wasted = survey->program != NULL && (!cost.possible || cost.work > limit);
  return wasted ? SEARCH_WORK * pm_edge_count(&survey->block->graph) : 0;
}

static bool needs_no_sweep(const pm_survey *s, pm_cost known) {
  const pm_graph *const g = &s->block->graph;
  const double edges = pm_edge_count(g);
  /* With this many edges in each row, only ties on a grand scale could keep a sweep narrow. */
  if (g->form == PM_EXCLUSION || (edges > 1e6 && edges > 64.0 * g->n)) return true;
  if (s->board != NULL && known.possible && known.work < SEARCH_WORK * edges) return true;
  return s->plane != NULL && s->plane->moves > WIDE_PLANE * s->plane->faces;
}

pm_status pm_survey_block(pm_context *ctx, const pm_block *block, pm_demand demand,
                          pm_survey *out) {
  const pm_graph band = pm_band_of(block);
  *out = (pm_survey){.block = block, .demand = demand};
  if (block->graph.form == PM_ASSIGNMENT) return pm_survey_assignment(ctx, out);
  pm_cost known = pm_cheapest(ctx, out, demand.goal);
  const bool long_band = band.form == PM_BAND && band.n > 3.0 * band.s + 3.0 * band.t;
  const double slight = /* many small blocks add up */
      demand.goal == PM_FOR_COUNT ? fmin(1e6, 1e5 + SEARCH_WORK * pm_edge_count(&band)) : 1e6;
  if (known.possible && (known.work < slight || known.route == PM_BY_STAIRCASE)) return PM_OK;
  if (long_band && (demand.goal != PM_FOR_EDGES || (double)band.s + band.t > 64)) return PM_OK;
  if (demand.only != PM_BY_SWEEP) {
    if (!demand.coded || block->graph.weight == NULL)
      PM_TRY(pm_find_plane(ctx, &block->graph, &out->plane));
    PM_TRY(survey_forbidden(ctx, out));
  }
  known = pm_cheapest(ctx, out, demand.goal);
  if (demand.hurried || needs_no_sweep(out, known)) return PM_OK;
  if (pm_edge_count(&block->graph) > VAST_BLOCK) PM_TRY(survey_pieces(ctx, out));
  return out->hopeless_work > 0 ? PM_OK : survey_sweep(ctx, known, out);
}
