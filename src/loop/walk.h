/* The moves by which one assignment under a rule (loop/rules.h) becomes another. They are our own,
 * and vignette("derivations") shows that each is reversible.
 *
 * A state joins slots of the rows to slots of the columns, one for each place. A worm frees a row's
 * slot, which is its head. The head picks a uniform slot of a uniform column and takes it, and the
 * row that held it has the new head. The worm ends at an empty slot of a column or, at an optional
 * row, by stopping; Metropolis's rule then accepts the change in the loads, or undoes the worm. A
 * worm may pass through states with mutual pairs, each of which weighs `leniency`, but it can end
 * only in a valid state. So one worm can make all the changes of any number of worms without the
 * rule that keep the loads, if the allowed pairs connect their rows and columns. Where they do not,
 * or where loads must change in two places at once, some states may be out of reach, which the
 * pilot has to notice.
 *
 * That is slow where the rule bites, so there are local moves too. Without mutual pairs, a loop of
 * three people is reversed. In one loop, a person moves to another position, or two change
 * positions.
 *
 * A step takes time in proportion to a row's places. Ending a worm in one loop takes linear time.
 */
#ifndef PM_LOOP_WALK_H
#define PM_LOOP_WALK_H

#include "base/random.h"
#include "loop/rules.h"

/* The slots of the rows come first, and then those of the columns. */
typedef struct {
  const pm_loops *loops;
  int32_t row_slots, slots;
  int32_t *first;  /* each vertex's first slot */
  int32_t *person; /* of each slot */
  bool optional_rows;
  double leniency; /* that leaves a worm without mutual pairs most of the time */
  double step_work;
} pm_slots;

pm_status pm_make_slots(pm_context *ctx, const pm_loops *loops, pm_slots *out);

typedef struct {
  const pm_slots *slots;
  int32_t *joined;  /* the state: the slot that each is joined to, or PM_NO_PARTNER */
  int32_t *scratch; /* two numbers for each slot, which pm_load_walk() readies */
  pm_random *random;
  pm_context *poll;
  double leniency;
  bool lax;       /* worms may end in states that are not valid */
  int32_t mutual; /* the state's mutual pairs, which is 0 unless it is lax */
  int32_t changes;
  double steps;
} pm_walk;

void pm_load_walk(pm_walk *w, const int32_t *filling);
void pm_read_walk(const pm_walk *w, int32_t *filling);

/* Returns whether the worm was undone because it passed its cap. */
bool pm_run_worm(pm_walk *w, int64_t cap);
void pm_move_locally(pm_walk *w);

/* In one loop: the path that follows a row's, as its last row; and two rows' exchange of columns.
 */
int32_t pm_next_path(const pm_walk *w, int32_t row);
bool pm_try_exchange(const pm_walk *w, int32_t row, int32_t other);

#endif
