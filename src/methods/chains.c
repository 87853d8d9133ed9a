#include "methods/chains.h"

#include <string.h>

#include "chain/curveball.h"
#include "chain/loop_worm.h"
#include "chain/pool_worm.h"
#include "chain/shifts.h"
#include "chain/slack_worm.h"
#include "chain/swaps.h"
#include "chain/worm.h"
#include "methods/pools.h"
#include "methods/tables.h"

/* The share of its cells that a dense table fills. */
static const double DENSE_TABLE = 0.125;

static bool is_square(const pm_graph *g) { return pm_vertices_of(g) == NULL; }

static bool is_assignment(const pm_graph *g) { return g->form == PM_ASSIGNMENT; }

static bool is_table(const pm_graph *g) { return g->form == PM_TABLE; }

static bool is_pool(const pm_graph *g) { return g->form == PM_POOL; }

static bool is_loops(const pm_graph *g) { return g->form == PM_LOOPS; }

/* The curveball has a bit for each cell, which a sparse table cannot afford. In a dense one most
 * shifts are refused. */
static bool prefers_curveball(const pm_graph *g, const pm_settings *settings) {
  (void)settings;
  return !is_table(g) || pm_slot_count(g->table) >= DENSE_TABLE * g->table->pairs;
}

static bool allows_slack(const pm_graph *g) {
  return is_assignment(g) && pm_allows_slack_worm(g->assignment);
}

/* Swaps have no random start, so they are kept for tests, which start from the observed state. */
static bool prefers_swaps(const pm_graph *g, const pm_settings *settings) {
  return settings->testing && pm_suits_swaps(g);
}

static bool prefers_slack(const pm_graph *g, const pm_settings *settings) {
  (void)settings;
  return pm_suits_slack_worm(g->assignment);
}

static pm_status make_swaps(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  return pm_swap_chain(ctx, &plan->survey.block->graph, out);
}

static pm_status make_worm(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  PM_TRY(pm_need_choices(ctx, plan));
  return pm_worm_chain(ctx, plan->choices, out);
}

static pm_status make_curveball(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  return pm_curveball_chain(ctx, &plan->survey.block->graph, out);
}

static pm_status make_slack(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  PM_TRY(pm_need_balance(ctx, plan));
  return pm_slack_chain(ctx, &plan->balance, out);
}

static pm_status make_capacity(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  PM_TRY(pm_need_capacity_worm(ctx, plan));
  *out = pm_capacity_chain(plan->capacity_worm);
  return PM_OK;
}

static pm_status make_shifts(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  PM_TRY(pm_need_table_lookahead(ctx, plan));
  return pm_shift_chain(ctx, plan->survey.block->graph.table, &plan->lookahead, out);
}

static pm_status make_pool(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  PM_TRY(pm_need_pool_scaling(ctx, plan));
  return pm_pool_chain(ctx, plan->pool_scaling, out);
}

static pm_status make_loops(pm_context *ctx, pm_block_plan *plan, pm_chain *out) {
  return pm_loop_chain(ctx, plan->survey.block->graph.loops, out);
}

/* "worm" takes every square graph and "capacity" every listed assignment, so each comes after the
 * faster chains for special cases. */
static const pm_chain_kind CHAINS[] = {
    {"swaps", pm_allows_swaps, prefers_swaps, make_swaps, .gives_way = true},
    {"worm", is_square, NULL, make_worm, .scaled = true},
    {"curveball", pm_allows_curveball, prefers_curveball, make_curveball, .scaled = false},
    {"slack", allows_slack, prefers_slack, make_slack, .scaled = true},
    {"capacity", is_assignment, NULL, make_capacity, .scaled = true},
    {"shifts", is_table, NULL, make_shifts, .scaled = false},
    {"pool", is_pool, NULL, make_pool, .scaled = false},
    {"loops", is_loops, NULL, make_loops, .scaled = false},
};

/* False if the settings name another chain. */
static bool may_use_chain(const pm_chain_kind *kind, const pm_settings *settings) {
  return settings->chain == NULL || strcmp(settings->chain, kind->name) == 0;
}

/* The next chain to try on a block's graph, or NULL if there is none. `after` is the last that was
 * tried, or NULL. A chain that the settings name need only be allowed. */
static const pm_chain_kind *next_chain(const pm_graph *g, const pm_settings *settings,
                                       const pm_chain_kind *after) {
  const pm_chain_kind *const end = CHAINS + sizeof CHAINS / sizeof *CHAINS;
  for (const pm_chain_kind *kind = after == NULL ? CHAINS : after + 1; kind < end; kind++) {
    if (!may_use_chain(kind, settings) || !kind->allows(g)) continue;
    if (settings->chain != NULL || kind->is_preferred == NULL || kind->is_preferred(g, settings))
      return kind;
  }
  return NULL;
}

static pm_status measure(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  if (settings->steps > 0) {
    const double work = (double)settings->steps * plan->chain.n * plan->chain.step_work;
    plan->mixing =
        (pm_mixing){.rounds = 1, .long_worms = (int32_t)settings->steps, .round_work = work};
    return PM_OK;
  }
  if (plan->mixing.budget == settings->pilot.usual) return PM_OK;
  const pm_guide guide = plan->chain_kind->scaled ? pm_guide_of(plan)
                                                  : (pm_guide){.graph = &plan->survey.block->graph};
  return pm_measure_mixing(ctx, &plan->chain, &guide, settings->seed, settings->pilot,
                           &plan->mixing);
}

static pm_status use_chain(pm_context *ctx, pm_block_plan *plan, const pm_chain_kind *kind) {
  pm_chain chain;
  PM_TRY(kind->make(ctx, plan, &chain));
  plan->chain = chain;
  plan->chain_kind = kind;
  plan->mixing = (pm_mixing){0};
  return PM_OK;
}

pm_status pm_need_chain(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  if (plan->chain_kind != NULL && may_use_chain(plan->chain_kind, settings))
    return measure(ctx, plan, settings);
  const pm_chain_kind *kind = next_chain(g, settings, NULL);
  if (kind == NULL) return PM_TOO_LARGE;
  while (kind != NULL) {
    PM_TRY(use_chain(ctx, plan, kind));
    PM_TRY(measure(ctx, plan, settings));
    kind = kind->gives_way && plan->mixing.disagree ? next_chain(g, settings, kind) : NULL;
  }
  return PM_OK;
}
