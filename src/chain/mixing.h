/* A chain's pilot: how many rounds it takes to forget a state. It compares runs from different
 * starts, in the spirit of Gelman and Rubin (Statistical Science 1992); the statistic is ours.
 *
 * Eight runs are looked at every so many rounds, and one series of looks is a watch. If a
 * column's row is independent from one look to the next, it changes between looks as often as it
 * differs between two runs, so the ratio of those counts estimates 1 less its correlation. The
 * rounds between looks double until the correlations are small. Runs that agree may still share
 * a trap, so they must then pass the check of chain/traps.h. That check needs edges between two
 * sides, so a table or a pool gets only the comparison of runs.
 *
 * This is a diagnostic and no proof. The last watch takes up to 128 times the rounds that are
 * found, and all earlier watches together take less than that. */
#ifndef PM_MIXING_H
#define PM_MIXING_H

#include "chain/residual.h"

typedef struct {
  int64_t rounds;                /* after which no column's row has a correlation much over 1/2 */
  double budget;                 /* the usual one, as it was given */
  int32_t long_worms;            /* in a round */
  double round_work, start_work; /* on average */
  bool disagree;                 /* the budget ended before chains from different starts agreed */
  bool trapped;                  /* much of the work went on worms that never came back */
} pm_mixing;

/* The pilot stops doubling the rounds when that would take it past the `usual` work. On a large
 * graph that may come before any chain could have mixed, so the first few doublings may take the
 * `most`. */
typedef struct {
  double usual, most;
} pm_pilot_budget;

pm_status pm_measure_mixing(pm_context *ctx, const pm_chain *chain, const pm_guide *guide,
                            uint64_t seed, pm_pilot_budget budget, pm_mixing *out);

#endif
