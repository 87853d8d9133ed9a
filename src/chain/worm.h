/* The worm: a chain on the perfect matchings whose law is in proportion to their weights.
 *
 * A random column is given up. Its row chooses another by the scaling B, which frees that column's
 * row, and so on until the first column is taken again. A path and its reverse have chances in the
 * ratio of the two matchings' weights, so no step is refused, and a path longer than a cap fixed
 * beforehand may be undone. Any matching can follow any other.
 *
 * A sweep is a fixed number of worms. Many have short caps: they cost little, and reach the small,
 * nearly separate sets of rows that a long worm seldom enters. */
#ifndef PM_WORM_H
#define PM_WORM_H

#include "chain/choices.h"

typedef struct {
  int32_t column;
  pm_rotor owner;
} pm_eviction;

typedef struct {
  const pm_choices *choices;
  int32_t long_worms; /* in a sweep: those with the longest cap */
  pm_rotor *owner;    /* of each column */
  pm_random random;
  double steps, lost; /* all so far, and those of worms that passed the longest cap */
  /* For undoing a worm. Chains that take turns may share these: */
  pm_eviction *log;
  pm_rotor *saved;
} pm_worm;

/* Points the arrays into an arena, or measures them. */
void pm_carve_worm(pm_worm *w, pm_arena *arena);

/* A random matching, so that chains start far apart. If the scaling is too poor for that, the one
 * whose column j has row fallback[j] (NULL for the diagonal). */
void pm_start_worm(pm_worm *w, const int32_t *fallback, pm_context *poll);

void pm_long_worms(pm_worm *w, int32_t count, pm_context *poll);
void pm_sweep_worm(pm_worm *w, int64_t sweeps, pm_context *poll);

#endif
