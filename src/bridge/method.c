/* The table of methods as R reads it, and samplers for the prepared graph's blocks. */
#include <math.h>
#include <string.h>

#include "bridge/workspace.h"
#include "driver/origin.h"
#include "methods/loops.h"
#include "methods/method.h"
#include "methods/tables.h"
#include "pool/bounds.h"

typedef struct {
  uint32_t flag;
  const char *name;
} named_flag;

static const named_flag VERBS[] = {
    {PM_COUNT, "count"}, {PM_SAMPLE, "sample"}, {PM_PROBABILITY, "probability"},
    {PM_EDGES, "edges"}, {PM_TEST, "test"},     {0, NULL}};
static const named_flag WEIGHTS[] = {{PM_EQUAL, "equal"},         {PM_BOUNDED, "bounded"},
                                     {PM_UNBOUNDED, "unbounded"}, {PM_NONE, "none"},
                                     {PM_ACCEPTED, "accepted"},   {0, NULL}};
static const named_flag SETTINGS[] = {{PM_GIVEN_ORDER, "given_order"},
                                      {PM_VARYING_ORDER, "varying_order"},
                                      {PM_PROPOSAL, "proposal"},
                                      {PM_REFRESH, "refresh"},
                                      {PM_WIDTH, "width"},
                                      {PM_STEPS, "steps"},
                                      {PM_EFFORT, "effort"},
                                      {PM_SPACING, "spacing"},
                                      {0, NULL}};
static const named_flag TRAITS[] = {{PM_AUTO, "auto"},
                                    {PM_SOLVER, "solver"},
                                    {PM_CHAIN, "chain"},
                                    {PM_WHOLE_GRAPH, "whole_graph"},
                                    {PM_BANDS_ONLY, "bands_only"},
                                    {PM_NEEDS_INTERVALS, "needs_intervals"},
                                    {PM_TOP_DOWN, "top_down"},
                                    {PM_BAND_VARIANCE, "band_variance"},
                                    {PM_POOLED, "pooled"},
                                    {PM_LOG_NORMAL, "log_normal"},
                                    {PM_MERGES, "merges"},
                                    {PM_POLYNOMIAL, "polynomial"},
                                    {PM_ASSIGNS, "assigns"},
                                    {PM_TABLES, "tables"},
                                    {PM_POOLS, "pools"},
                                    {0, NULL}};

static const char *const ORDER_RULES[] = {[PM_FIXED_ORDER] = "fixed",
                                          [PM_RANDOM_ORDER] = "random",
                                          [PM_MOST_CHOICES] = "greedy",
                                          [PM_FEWEST_CHOICES] = "fewest",
                                          ""};

/* A logical vector, with the name of each flag. */
static SEXP flags_of(uint32_t set, const named_flag *flags) {
  const char *names[33] = {NULL};
  int32_t count = 0;
  for (; flags[count].name != NULL; count++) names[count] = flags[count].name;
  names[count] = "";
  SEXP out = Rf_mkNamed(LGLSXP, names);
  for (int32_t k = 0; k < count; k++) LOGICAL(out)[k] = (set & flags[k].flag) != 0;
  return out;
}

SEXP pm_r_methods(void) {
  SEXP out = PROTECT(Rf_allocVector(VECSXP, pm_method_count));
  for (int32_t k = 0; k < pm_method_count; k++) {
    const pm_method *const method = pm_methods + k;
    SEXP row = SET_VECTOR_ELT(
        out, k,
        Rf_mkNamed(VECSXP, (const char *[]){"name", "verbs", "weights", "settings", "traits", ""}));
    SET_VECTOR_ELT(row, 0, Rf_mkString(method->name));
    SET_VECTOR_ELT(row, 1, flags_of(method->verbs, VERBS));
    SET_VECTOR_ELT(row, 2, flags_of(method->weights, WEIGHTS));
    SET_VECTOR_ELT(row, 3, flags_of(method->settings, SETTINGS));
    SET_VECTOR_ELT(row, 4, flags_of(method->traits, TRAITS));
  }
  UNPROTECT(1);
  return out;
}

static const pm_method *method_named(SEXP name) {
  for (int32_t k = 0; k < pm_method_count; k++)
    if (strcmp(pm_methods[k].name, CHAR(Rf_asChar(name))) == 0) return pm_methods + k;
  Rf_error("permatch: the core has no such method");
}

/* R wraps the user's function in one that checks its answer. */
static void ask_r(void *host, int32_t row, const int32_t *columns, int32_t count, double *weight) {
  SEXP offered = PROTECT(Rf_allocVector(INTSXP, count)),
       asking = PROTECT(Rf_ScalarInteger(row + 1));
  for (int32_t k = 0; k < count; k++) INTEGER(offered)[k] = columns[k] + 1;
  SEXP answer = Rf_eval(PROTECT(Rf_lang3(host, asking, offered)), R_BaseEnv);
  memcpy(weight, REAL(answer), (size_t)count * sizeof *weight);
  UNPROTECT(3);
}

static pm_settings read_settings(pm_workspace *ws, SEXP settings, pm_graph *table) {
  SEXP place = pm_element(settings, "place"), proposal = pm_element(settings, "proposal");
  SEXP chain = pm_element(settings, "chain");
  if (TYPEOF(proposal) == VECSXP) pm_read_graph(ws, proposal, table);
  return (pm_settings){
      .order_rule = (pm_order_rule)pm_choice(pm_element(settings, "order_rule"), ORDER_RULES),
      .own_order = Rf_asLogical(pm_element(settings, "own_order")) == TRUE,
      .place = place == R_NilValue ? NULL : INTEGER(place),
      .refresh = Rf_asInteger(pm_element(settings, "refresh")),
      .width = Rf_asInteger(pm_element(settings, "width")),
      .steps = (int64_t)Rf_asReal(pm_element(settings, "steps")),
      .effort = Rf_asReal(pm_element(settings, "effort")),
      .chain_length = Rf_asInteger(pm_element(settings, "chain_length")),
      .chain = chain == R_NilValue ? NULL : CHAR(Rf_asChar(chain)),
      .spacing = Rf_asInteger(pm_element(settings, "spacing")),
      .position = Rf_asInteger(pm_element(settings, "position")),
      .testing = Rf_asLogical(pm_element(settings, "testing")) == TRUE,
      .padded = Rf_asLogical(pm_element(settings, "padded")) == TRUE,
      .may_die = Rf_asLogical(pm_element(settings, "may_die")) == TRUE,
      .seed = pm_seed_of(pm_element(settings, "key")),
      .pilot = {Rf_asReal(pm_element(settings, "pilot_work")),
                Rf_asReal(pm_element(settings, "most_pilot_work"))},
      .table = TYPEOF(proposal) == VECSXP ? table : NULL,
      .oracle = {ask_r, proposal}};
}

/* Builds on one block, through its part of any observed matching. */
static void build_block(pm_workspace *ws, const pm_method *method, int32_t block, pm_settings own,
                        SEXP observed, int32_t *own_column) {
  pm_block_plan *const plan = ws->plans + block;
  pm_origin origin;
  own.block = block;
  if (observed != R_NilValue) {
    const pm_whole_draw draw = {&ws->blocks, INTEGER(observed), 1, own_column};
    pm_number_columns(plan->survey.block, own_column);
    pm_check(ws, pm_find_origin(&ws->ctx, &draw, plan->survey.block, &origin));
    own.origin = &origin;
  }
  pm_check(ws, pm_build_sampler(&ws->ctx, method, plan, &own));
  if (plan->left_out[0] >= 0)
    pm_stop("stop_left_out",
            pm_named_numbers((const char *[]){"row", "column", ""},
                             (double[]){plan->left_out[0] + 1, plan->left_out[1] + 1}));
}

/* What R learns of a sampler, over all its blocks. `widest` and `moves` describe the whole frontier
 * sweep of those that have one, and `gapped` counts those with a row that is no run of columns. */
enum {
  WORK,
  LANES,
  CONSTANT,
  BYTES,
  WIDEST,
  MOVES,
  LOG_ACCEPTANCE,
  LOG_SURPRISE,
  DISAGREE,
  TRAPPED,
  UNSCALED,
  STAGES,
  GAPPED,
  FACTS
};

static void add_facts(const pm_block_plan *plan, double fact[FACTS]) {
  const pm_sampler *const s = &plan->sampler;
  const pm_survey *const survey = plan->on_padded ? &plan->padded->survey : &plan->survey;
  const pm_program *const program = survey->clues.program;
  fact[WORK] += s->work;
  fact[LANES] = fmax(fact[LANES], s->lanes);
  fact[CONSTANT] *= s->constant;
  fact[BYTES] = fmax(fact[BYTES], (double)s->scratch);
  fact[WIDEST] = fmax(fact[WIDEST], program == NULL ? 0 : program->widest);
  fact[MOVES] += program == NULL ? 0 : program->moves;
  fact[LOG_ACCEPTANCE] += s->log_acceptance;
  fact[LOG_SURPRISE] = fmax(fact[LOG_SURPRISE], s->log_surprise);
  fact[DISAGREE] += s->disagree;
  fact[TRAPPED] += s->trapped;
  fact[UNSCALED] += s->unscaled;
  fact[STAGES] = fmax(fact[STAGES], s->stages);
  fact[GAPPED] += !survey->block->contiguous;
}

static double rows_of(const pm_workspace *ws, SEXP blocks) {
  double rows = 0;
  for (int32_t k = 0; k < Rf_length(blocks); k++)
    rows += ws->blocks.block[INTEGER(blocks)[k] - 1].graph.n;
  return rows;
}

SEXP pm_r_build_sampler(SEXP handle, SEXP blocks, SEXP name, SEXP settings) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_method *const method = method_named(name);
  const pm_graph *const g = &ws->blocks.graph;
  const double rows = rows_of(ws, blocks);
  double fact[FACTS] = {[LANES] = 1, [CONSTANT] = 1};
  pm_graph table;
  pm_keep(handle, settings);
  const pm_settings all = read_settings(ws, settings, &table);
  SEXP observed = pm_element(settings, "observed");
  const int32_t columns = g->assignment == NULL ? g->n : g->assignment->vertices;
  int32_t *const own_column =
      pm_scratch(ws, observed == R_NilValue ? 0 : columns, sizeof *own_column);
  for (int32_t k = 0; k < Rf_length(blocks); k++, pm_tick(&ws->ctx, 1000)) {
    const int32_t block = INTEGER(blocks)[k] - 1;
    pm_settings own = all;
    own.pilot = pm_share_pilot(all.pilot, ws->blocks.block[block].graph.n, rows);
    build_block(ws, method, block, own, observed, own_column);
    add_facts(ws->plans + block, fact);
  }
  pm_free(&ws->ctx, own_column);
  return pm_named_numbers((const char *[]){"work", "lanes", "constant", "bytes", "widest", "moves",
                                           "log_acceptance", "log_surprise", "disagree", "trapped",
                                           "unscaled", "stages", "gapped", ""},
                          fact);
}

static pm_status bound_block(pm_context *ctx, pm_block_plan *plan, double work, pm_bounds *out) {
  const pm_graph *const g = &plan->survey.block->graph;
  if (g->form == PM_POOL) return pm_bound_pool(ctx, g->pool, plan->pool_scaling, out);
  if (g->form == PM_LOOPS) return pm_bound_loop_block(ctx, plan, out);
  if (g->form == PM_TABLE) return pm_bound_table_block(ctx, plan, out);
  return pm_bound_block(ctx, plan, work, out);
}

/* Proven bounds on the log of the product of these blocks' permanents. They share the `work` for
 * scalings, which may be Inf. */
SEXP pm_r_bounds(SEXP handle, SEXP blocks, SEXP work) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const double rows = rows_of(ws, blocks);
  double sums[2] = {0};
  for (int32_t k = 0; k < Rf_length(blocks); k++) {
    pm_block_plan *const plan = ws->plans + INTEGER(blocks)[k] - 1;
    const double share = pm_max(plan->survey.block->graph.n, 1) / rows;
    pm_bounds bounds;
    pm_check(ws, bound_block(&ws->ctx, plan, share * Rf_asReal(work), &bounds));
    sums[0] += bounds.lower;
    sums[1] += bounds.upper;
  }
  return pm_named_numbers((const char *[]){"lower", "upper", ""}, sums);
}
