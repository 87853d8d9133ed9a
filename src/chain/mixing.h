/* The worm's pilot: how many sweeps it takes to forget a matching. */
#ifndef PM_MIXING_H
#define PM_MIXING_H

#include "chain/residual.h"

typedef struct {
  int64_t sweeps;                /* after which no column's row has a correlation much over 1/2 */
  double budget;                 /* the usual one, as it was given */
  int32_t long_worms;            /* in a sweep */
  double sweep_work, start_work; /* on average */
  bool disagree;                 /* the budget ended before chains from different starts agreed */
  bool trapped;                  /* much of the work went on worms that never came back */
} pm_mixing;

/* The pilot stops doubling the sweeps when that would take it past the `usual` work. On a large
 * graph that may come before any chain could have mixed, so the first few doublings may take the
 * `most`. */
typedef struct {
  double usual, most;
} pm_pilot_budget;

pm_status pm_measure_mixing(pm_context *ctx, const pm_chain *chain, const pm_guide *guide,
                            uint64_t seed, pm_pilot_budget budget, pm_mixing *out);

#endif
