/* One block's share of a plan: its sampler, and what the methods tried on it have in common. */
#ifndef PM_BLOCK_PLAN_H
#define PM_BLOCK_PLAN_H

#include "chain/capacity_worm.h"
#include "chain/choices.h"
#include "chain/mixing.h"
#include "estimate/assignment_particles.h"
#include "estimate/bounds.h"
#include "estimate/lane_table.h"
#include "estimate/sequential.h"
#include "plan/survey.h"
#include "pool/scaling.h"

/* What the user or a pilot has chosen. */
typedef struct {
  pm_order_rule order_rule;
  bool own_order;          /* a fixed order that suits the method, rather than `place` */
  const int32_t *place;    /* of each of the user's rows in a fixed order; NULL is top-down */
  int32_t refresh;         /* of look-ahead in lanes, where draws may die; -1 if they may not */
  int32_t width;           /* of a beam */
  int64_t steps;           /* of a chain, for each draw */
  double effort;           /* of an annealing run: its steps over n^2 */
  int32_t chain_length;    /* draws from one chain: a power of 2, up to PM_LANES */
  const char *chain;       /* the one row of methods/chains.h that may be used, or NULL for any */
  int32_t spacing;         /* between them, in times to forget half */
  const pm_origin *origin; /* for a test: the observed state, which the first chain goes through */
  int32_t position, block; /* as which of its draws; a number for a stream of the block's own */
  bool testing;            /* so weighted draws must be able to weigh any matching */
  bool padded;             /* an assignment is taken as its padded square, which it must have */
  bool may_die;            /* draws of weight 0 will do */
  uint64_t seed;           /* for a method's own pilot */
  pm_pilot_budget pilot;   /* the work that it may take */
  const pm_graph *table;   /* a custom proposal, or NULL to ask the oracle */
  pm_oracle oracle;
} pm_settings;

typedef struct pm_block_plan {
  pm_survey survey; /* it holds the block */
  pm_sampler sampler;
  pm_block view;       /* the block as the sampler numbers it */
  bool on_padded;      /* the sampler is that of `padded`, mapped back */
  double seconds;      /* of a batch, for the scheduler */
  int32_t left_out[2]; /* a usable edge to which a custom table gives no weight, if row >= 0 */
  /* Found once, for all the samplers that a pilot tries. It goes on after one has run out of
   * memory, so each of these is set only when it is whole. */
  pm_scaling *scaling, *unfinished; /* the second, if the host jumped out of it */
  int32_t *order;
  pm_lane_table lane_table;
  pm_choices *choices;
  pm_chain chain;
  const struct pm_chain_kind *chain_kind;
  pm_mixing mixing;
  pm_balance balance; /* of an assignment graph, with its worm's tables */
  const pm_capacity_worm *capacity_worm;
  const pm_pool_scaling *pool_scaling;
  pm_sampler lookahead;
  const pm_belief_graph *beliefs;
  pm_upkeep upkeep;             /* of those beliefs, at the last `refresh` that was asked for */
  struct pm_block_plan *listed; /* of a block in the exclusion form, in the sparse one */
  struct pm_block_plan *padded; /* of an assignment, for its padded square */
} pm_block_plan;

/* A block's part of the budget for the pilots of blocks with `all_rows` between them. */
pm_pilot_budget pm_share_pilot(pm_pilot_budget budget, int32_t rows, double all_rows);

/* Sets plan->scaling. */
pm_status pm_need_scaling(pm_context *ctx, pm_block_plan *plan);

/* For a block in the exclusion form, these set plan->listed and plan->survey.clues.nested. */
pm_status pm_need_listed(pm_context *ctx, pm_block_plan *plan);
pm_status pm_need_nested(pm_context *ctx, pm_block_plan *plan);

/* Sets plan->padded, for a block that pm_size_padding() allows. */
pm_status pm_need_padded(pm_context *ctx, pm_block_plan *plan);

/* For an assignment graph, these set plan->balance, and plan->capacity_worm too. */
pm_status pm_need_balance(pm_context *ctx, pm_block_plan *plan);
pm_status pm_need_capacity_worm(pm_context *ctx, pm_block_plan *plan);

/* Sets plan->beliefs too, and plan->upkeep for a positive `refresh`. */
pm_status pm_need_upkeep(pm_context *ctx, pm_block_plan *plan, int32_t refresh);

/* Sets plan->choices too. */
pm_status pm_need_choices(pm_context *ctx, pm_block_plan *plan);

/* The chances of the block's edges by its scaling or its balance, which it must have. */
pm_guide pm_guide_of(const pm_block_plan *plan);

/* Of the block's log permanent, with its row factors. Any scaling that it lacks may take `work`. */
pm_status pm_bound_block(pm_context *ctx, pm_block_plan *plan, double work, pm_bounds *out);

/* The order of the rows that the settings ask for, with even shares as yet. */
pm_status pm_start_proposal(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings,
                            pm_proposal *out);

/* Sets plan->lane_table, for that order. */
pm_status pm_need_lane_table(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings);

/* Whether the proposal takes the rows of a staircase smallest first. Even shares are then exact. */
bool pm_climbs_staircase(const pm_block *block, const pm_proposal *proposal);

#endif
