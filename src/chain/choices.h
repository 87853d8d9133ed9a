/* How a free row chooses a column in the chains: in proportion to the scaling B, by a rotor. The
 * rotor is our own device, and vignette("derivations") shows that it keeps the law.
 *
 * A row's columns share out a circle, and the row has a phase on it. A turn moves the phase by a
 * symmetric random angle, so the phase stays uniform and the choice is reversible. The angle is
 * mostly near half a circle, so a row that has lost its column seldom takes it straight back.
 *
 * A guide table of equal arcs finds the column at a phase in constant expected time, with at
 * most four arcs for each edge. Where the edges are not listed, a tree of sums takes about
 * log(n) steps. */
#ifndef PM_CHOICES_H
#define PM_CHOICES_H

#include "base/random.h"
#include "graph/scaling.h"

/* A row in the high 32 bits, and its phase in the low ones. Negative for no row. */
typedef int64_t pm_rotor;

/* An equal arc of a row's circle. If more than two columns share it, column[0] is ~(the first's
 * edge). */
typedef struct {
  uint32_t cut; /* the phase at which column[1] takes over */
  int32_t column[2];
} pm_arc;

typedef struct {
  const pm_scaling *scaling;
  int32_t n;
  int32_t shift; /* a rotor's arc is arc[rotor >> shift] */
  pm_arc *arc;
  int32_t *column; /* of each edge, each row's heaviest first */
  double *end;     /* of each edge's share of the circle, from 0 to 1 */
  double *tree;    /* for an implicit scaling: sums of column factors over aligned ranges */
  double work;     /* of one choice, which grows as the table outgrows the caches */
} pm_choices;

pm_status pm_make_choices(pm_context *ctx, const pm_scaling *b, pm_choices *out);

/* The rotor of a row that holds this column, at a uniform phase within that column's share. */
pm_rotor pm_rotor_at(const pm_choices *c, int32_t row, int32_t column, uint64_t bits);

int32_t pm_search_arc(const pm_choices *c, pm_rotor rotor, uint64_t bits);

static inline pm_rotor pm_new_rotor(int32_t row, uint32_t phase) {
  return (pm_rotor)row << 32 | phase;
}

static inline int32_t pm_row_of(pm_rotor rotor) { return (int32_t)(rotor >> 32); }

/* Uses the high 32 bits. The angle is from a quarter to three quarters of the circle; but one time
 * in 16 it is any, so that every column can follow every other. */
static inline pm_rotor pm_turn(pm_rotor rotor, uint64_t bits) {
  const uint32_t any = (uint32_t)(bits >> 32);
  const uint32_t angle = (any & 15) == 0 ? any : (any >> 1) + (UINT32_C(1) << 30);
  return (rotor & ~(pm_rotor)UINT32_MAX) | (uint32_t)((uint32_t)rotor + angle);
}

/* The column at a rotor's phase. `bits` seed further digits of the phase, for the smallest shares.
 */
static inline int32_t pm_chosen(const pm_choices *c, const pm_arc *arcs, int32_t shift,
                                pm_rotor rotor, uint64_t bits) {
  const pm_arc *const arc = arcs + (rotor >> shift);
  const int32_t column = arc->column[(uint32_t)rotor > arc->cut];
  return __builtin_expect(column >= 0, 1) ? column : pm_search_arc(c, rotor, bits);
}

#endif
