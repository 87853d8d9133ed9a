/* The survey of a block: the price of solving it exactly. It offers the block to each route of
 * routes/table.h, and stores the cheapest for each goal, so that nothing later has to choose. */
#ifndef PM_SURVEY_H
#define PM_SURVEY_H

#include "reduce/padding.h"
#include "routes/route.h"

/* A route with what it found in a block, and its cost for one goal. */
typedef struct {
  const pm_route *route; /* NULL if none applies */
  const void *self;
  pm_cost cost;
  bool padded; /* it solves the block's padded square */
} pm_offer;

typedef struct {
  pm_padding form;
  pm_clues clues;
} pm_padded;

typedef struct {
  const pm_block *block;
  pm_clues clues;
  pm_padded *padded; /* NULL until it is needed */
  /* The cheapest possible route or, if none is possible, the cheapest. It is set for the goal that
   * was asked for, and for those that go with it: digits with a count, and both with draws whose
   * route does not count. */
  pm_offer best[PM_GOALS];
} pm_survey;

/* Fills a survey that has its block. Tests may name the `only` route that is allowed the goal; else
 * that is NULL. A search that runs out of memory counts as one that found nothing, and the status
 * says so only if no route is left. */
pm_status pm_survey_block(pm_context *ctx, pm_demand demand, const pm_route *only, pm_survey *s);

/* Sets s->padded, for a block that pm_size_padding() allows. */
pm_status pm_need_padding(pm_context *ctx, pm_survey *s);

#endif
