/* The worm's pilot: how many sweeps it takes to forget a matching. */
#ifndef PM_MIXING_H
#define PM_MIXING_H

#include "chain/chain.h"

typedef struct {
  int64_t sweeps;                /* after which no column's row has a correlation much over 1/2 */
  double budget;                 /* as it was given */
  int32_t long_worms;            /* in a sweep */
  double sweep_work, start_work; /* on average */
  bool disagree;                 /* the budget ended before chains from different starts agreed */
  bool trapped;                  /* much of the work went on worms that never came back */
} pm_mixing;

/* It stops doubling the sweeps when that would take it past `budget` work. */
pm_status pm_measure_mixing(pm_context *ctx, const pm_chain *chain, uint64_t seed, double budget,
                            pm_mixing *out);

#endif
