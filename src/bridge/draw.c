/* Samplers for the prepared graph's blocks, which R numbers from 1, and their draws. */
#include <math.h>
#include <string.h>

#include "bridge/workspace.h"
#include "estimate/switch.h"

/* What a draw leaves behind. Matchings and scores need every block, and get the fixed rows too. */
typedef enum { KEEP_WEIGHTS, KEEP_PARTS, KEEP_MATCHINGS, KEEP_SCORES } keeping;

/* R wraps the user's function in one that checks its answer. */
static void ask_r(void *host, int32_t row, const int32_t *columns, int32_t count, double *weight) {
  SEXP offered = PROTECT(Rf_allocVector(INTSXP, count)),
       asking = PROTECT(Rf_ScalarInteger(row + 1));
  for (int32_t k = 0; k < count; k++) INTEGER(offered)[k] = columns[k] + 1;
  SEXP answer = Rf_eval(PROTECT(Rf_lang3(host, asking, offered)), R_BaseEnv);
  memcpy(weight, REAL(answer), (size_t)count * sizeof *weight);
  UNPROTECT(3);
}

static pm_recipe read_recipe(pm_workspace *ws, SEXP recipe, pm_graph *table) {
  SEXP place = pm_element(recipe, "place"), proposal = pm_element(recipe, "proposal");
  if (TYPEOF(proposal) == VECSXP) pm_read_graph(ws, proposal, table);
  return (pm_recipe){.method = (pm_method)Rf_asInteger(pm_element(recipe, "method")),
                     .turn = (pm_turn)Rf_asInteger(pm_element(recipe, "turn")),
                     .own_order = Rf_asLogical(pm_element(recipe, "own_order")) == TRUE,
                     .place = place == R_NilValue ? NULL : INTEGER(place),
                     .refresh = Rf_asInteger(pm_element(recipe, "refresh")),
                     .width = Rf_asInteger(pm_element(recipe, "width")),
                     .table = TYPEOF(proposal) == VECSXP ? table : NULL,
                     .oracle = {ask_r, proposal}};
}

/* `widest` and `moves` describe the sweep that a beam would make if it thinned nothing. */
SEXP pm_r_equip(SEXP handle, SEXP blocks, SEXP recipe) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph table;
  double work = 0, lanes = 1, constant = 1, bytes = 0, widest = 0, moves = 0;
  pm_keep(handle, recipe);
  const pm_recipe own = read_recipe(ws, recipe, &table);
  for (int32_t k = 0; k < Rf_length(blocks); k++) {
    pm_part *const part = ws->parts + INTEGER(blocks)[k] - 1;
    pm_check(ws, pm_equip(&ws->ctx, part, &own));
    if (part->left_out[0] >= 0)
      pm_stop("stop_left_out",
              pm_named_numbers((const char *[]){"row", "column", ""},
                               (double[]){part->left_out[0] + 1, part->left_out[1] + 1}));
    work += part->sampler.work;
    lanes = fmax(lanes, part->sampler.lanes);
    constant *= part->sampler.constant;
    bytes = fmax(bytes, (double)part->sampler.scratch);
    if (own.method == PM_BEAM) {
      widest = fmax(widest, part->survey.program->widest);
      moves += part->survey.program->moves;
    }
    pm_tick(&ws->ctx, 1000);
  }
  return pm_named_numbers(
      (const char *[]){"work", "lanes", "constant", "bytes", "widest", "moves", ""},
      (double[]){work, lanes, constant, bytes, widest, moves});
}

/* The chain is a part of its own, after the blocks'. */
SEXP pm_r_switch(SEXP handle, SEXP steps) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_part *const part = ws->parts + ws->blocks.block_count;
  part->view.column = ws->blocks.label;
  pm_check(ws, pm_switch_chain(&ws->ctx, &ws->blocks, (int64_t)Rf_asReal(steps), &part->sampler));
  return pm_named_numbers((const char *[]){"work", "lanes", "constant", ""},
                          (double[]){part->sampler.work, 1, 1});
}

static pm_job job_of(pm_workspace *ws, SEXP blocks) {
  const pm_part **const part = pm_scratch(ws, Rf_length(blocks), sizeof(const pm_part *));
  for (int32_t k = 0; k < Rf_length(blocks); k++) part[k] = ws->parts + INTEGER(blocks)[k] - 1;
  return (pm_job){.blocks = &ws->blocks, .part = part, .parts = Rf_length(blocks)};
}

static double score_kendall(const void *self, const int32_t *matching, int64_t stride,
                            void *scratch, pm_context *poll) {
  return pm_kendall_score(self, matching, stride, scratch, poll, NULL);
}

SEXP pm_r_draw(SEXP handle, SEXP blocks, SEXP key, SEXP first, SEXP count, SEXP keep) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const keeping kept = (keeping)Rf_asInteger(keep);
  const int32_t draws = Rf_asInteger(count), n = ws->blocks.graph.n;
  const pm_scorer scorer = {&ws->kendall, score_kendall, ws->kendall.scratch, ws->kendall.work};
  pm_job job = job_of(ws, blocks);
  uint64_t seed = 0;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"log_weight", "matching", "score", ""}));
  pm_draws result = {.log_weight = REAL(pm_add(ws, out, 0, REALSXP, draws))};
  if (kept == KEEP_SCORES) {
    job.scorer = &scorer;
    result.score = REAL(pm_add(ws, out, 2, REALSXP, draws));
  } else if (kept != KEEP_WEIGHTS) {
    result.matching = pm_add_matrix(ws, out, 1, draws, n);
  }
  if (kept == KEEP_PARTS) memset(result.matching, 0, (size_t)draws * (size_t)n * sizeof(int32_t));
  if (job.parts > 0) job.seconds = &ws->parts[INTEGER(blocks)[0] - 1].seconds;
  job.fixed_rows = kept == KEEP_MATCHINGS || kept == KEEP_SCORES;
  for (int32_t k = 0; k < Rf_length(key); k++) seed = pm_mix(seed) + (uint64_t)INTEGER(key)[k];
  pm_check(ws, pm_draw(&ws->ctx, &job, seed, (int64_t)Rf_asReal(first), draws, &result));
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

SEXP pm_r_weigh(SEXP handle, SEXP blocks, SEXP matching) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_job job = job_of(ws, blocks);
  const int32_t count = Rf_nrows(matching);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"log_product", "log_weight", ""}));
  double *const log_product = REAL(pm_add(ws, out, 0, REALSXP, count));
  pm_check(ws, pm_weigh(&ws->ctx, &job, INTEGER(matching), count, log_product,
                        REAL(pm_add(ws, out, 1, REALSXP, count))));
  UNPROTECT(1);
  return out;
}

SEXP pm_r_tally_edges(SEXP handle, SEXP matching, SEXP weight) {
  pm_workspace *const ws = pm_workspace_of(handle);
  if (ws->edges.start == NULL) pm_check(ws, pm_index_edges(&ws->ctx, &ws->blocks, &ws->edges));
  const int32_t edges = ws->edges.start[ws->blocks.graph.n];
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"sum", "squares", ""}));
  double *const sum = REAL(pm_add(ws, out, 0, REALSXP, edges));
  double *const squares = REAL(pm_add(ws, out, 1, REALSXP, edges));
  for (int32_t e = 0; e < edges; e++) sum[e] = squares[e] = 0;
  pm_tally_edges(&ws->ctx, &ws->edges, INTEGER(matching), REAL(weight), Rf_nrows(matching), sum,
                 squares);
  UNPROTECT(1);
  return out;
}

/* Makes Kendall's S the score of the draws, and gives it for each row of `matchings`. */
SEXP pm_r_kendall(SEXP handle, SEXP x, SEXP y, SEXP event, SEXP matchings) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t count = Rf_nrows(matchings);
  pm_keep(handle, x);
  pm_keep(handle, y);
  pm_keep(handle, event);
  pm_check(ws, pm_plan_kendall(&ws->ctx, &ws->blocks.graph, INTEGER(x), INTEGER(y), INTEGER(event),
                               &ws->kendall));
  void *const scratch = pm_scratch(ws, (double)ws->kendall.scratch, 1);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"score", "pairs", "work", ""}));
  double *const score = REAL(pm_add(ws, out, 0, REALSXP, count));
  double *const pairs = REAL(pm_add(ws, out, 1, REALSXP, count));
  for (int32_t k = 0; k < count; k++)
    score[k] =
        pm_kendall_score(&ws->kendall, INTEGER(matchings) + k, count, scratch, &ws->ctx, pairs + k);
  SET_VECTOR_ELT(out, 2, Rf_ScalarReal(ws->kendall.work));
  UNPROTECT(1);
  return out;
}
