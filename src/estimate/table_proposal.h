/* The odds with which estimate/table_lookahead.h fills a table, and the order of its turns.
 *
 * A receiver with c places left has the odds G(c - 1) / G(c), where G(c) is the weight with which
 * the choosers to come would fill c of its places if each joined it independently, with its factor
 * in estimate/table_scaling.h. If those factors are equal, the odds are the c / (m - c + 1) of
 * Chen, Diaconis, Holmes and Liu (JASA 2005) for m choosers to come. The use of unequal factors is
 * our own, as is a small correction for the choosers' fixed sums. Any positive odds leave the
 * estimate unbiased.
 *
 * Receivers of one kind with equally many places left have the same odds, and form a class. The
 * odds change slowly, so they are tabulated once for each epoch, which is a run of turns. That
 * takes a step for each chooser, each profile and each place of the largest receiver. */
#ifndef PM_TABLE_PROPOSAL_H
#define PM_TABLE_PROPOSAL_H

#include "estimate/table_scaling.h"

/* The receivers of one profile, as one of them stands for them all. */
typedef struct {
  int32_t group, lister; /* their large group or 0, and the receiver if it lists many or else -1 */
  int32_t choosers;      /* that they may take */
  int32_t most;          /* places of any of them */
} pm_profile;

/* A class is the receivers of one kind that have `left` places left. Those of a kind are numbered
 * in a row, from `left` = 0 up. */
typedef struct {
  int32_t left, profile, empty_limit;
  double alone;
} pm_class_facts;

typedef struct {
  int32_t vertex, type, epoch;
  int32_t barred, takes; /* these and `tie` set the order */
  uint64_t tie;
} pm_chooser;

typedef struct {
  const pm_table_scaling *scaling;
  pm_side receivers;
  pm_chooser *turn;
  pm_profile *profile;
  pm_class_facts *facts;
  int32_t turns, profiles, classes;
  int32_t most_offered, most_taken; /* classes and receivers, in one turn */
  /* For each epoch and class. If its receivers are not optional, the odds are this over
   * m - left + 1, which changes too fast for an epoch when it is small. */
  double *odds;
  double *factor; /* of each type of chooser */
  double *log_factorial, *log_alone;
  /* Before the first turn: each receiver's class, and where each class begins in their list. */
  int32_t *first_class, *first_begin;
  int32_t *mate, *mates_from; /* the receivers by group, and where each group begins */
  double noise;               /* for each place of a chooser */
  double log_total, work;     /* left for a trial to set */
} pm_table_proposal;

/* `side` is 0 if the rows choose, and 1 if the columns do. */
pm_status pm_make_table_proposal(pm_context *ctx, const pm_table_scaling *s, int32_t side,
                                 pm_table_proposal *p);

static inline bool pm_may_take(const pm_table *t, const pm_profile *own, int32_t chooser) {
  if (own->lister >= 0) return !pm_is_barred(t, own->lister, chooser);
  return own->group == 0 || own->group != t->group[chooser];
}

#endif
