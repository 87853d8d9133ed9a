/* The formulas of a flip. They are inline, so that they can be run as well as written down. */
#ifndef PM_FLIP_H
#define PM_FLIP_H

#include "planar/recipes.h"

typedef uint8_t term; /* a register */

typedef struct {
  void *self;
  term (*step)(void *self, bool sum, term a, term b); /* returns the register of its result */
  term *result;                                       /* as in a recipe */
} writer;

/* A crossing's registers. `forward` and `backward` are by the outer port that an arrow enters. */
enum { LEFT, RIGHT };
typedef struct {
  term in, out, forward[2], backward[2];
} crossing;

PM_KERNEL crossing crossing_at(int32_t place) {
  const term first = (term)(place * PM_STATES);
  return (crossing){.in = first + PM_IN,
                    .out = first + PM_OUT,
                    .forward = {first + PM_FORWARD_LEFT, first + PM_FORWARD_RIGHT},
                    .backward = {first + PM_BACKWARD_LEFT, first + PM_BACKWARD_RIGHT}};
}

PM_KERNEL term plus(const writer r, term a, term b) { return r.step(r.self, true, a, b); }

PM_KERNEL term times(const writer r, term a, term b) {
  return a == PM_ONE ? b : b == PM_ONE ? a : r.step(r.self, false, a, b);
}

PM_KERNEL term times3(const writer r, term a, term b, term c) {
  const term first = times(r, a, b);
  return times(r, first, c);
}

/* a b + c d */
PM_KERNEL term cross_sum(const writer r, term a, term b, term c, term d) {
  const term first = times(r, a, b), second = times(r, c, d);
  return plus(r, first, second);
}

/* Writes a new crossing from its first five weights. The sixth follows from the free-fermion
 * condition, so rounding cannot drift away from it; all are scaled to save dividing. */
PM_KERNEL void write_crossing(const writer r, int32_t place, const term w[PM_STATES - 1]) {
  term *const result = r.result + (size_t)PM_STATES * (size_t)place;
#pragma GCC unroll 6
  for (int32_t state = 0; state < PM_STATES - 1; state++) result[state] = times(r, w[state], w[4]);
  result[5] = cross_sum(r, w[0], w[2], w[1], w[3]);
  r.result[PM_DIVISOR] = times(r, r.result[PM_DIVISOR], w[4]);
}

/* With a, b and c the three products in each old crossing's condition c = a + b. It is what makes
 * the new crossings meet theirs. */
PM_KERNEL term flip_factor(const writer r, const crossing x[3]) {
  term forward = PM_ONE, backward = PM_ONE, b[3], c[2];
#pragma GCC unroll 6
  for (int32_t k = 0; k < 3; k++) {
    forward = times3(r, x[k].forward[LEFT], x[k].forward[RIGHT], forward);
    backward = times3(r, x[k].backward[LEFT], x[k].backward[RIGHT], backward);
    b[k] = times(r, x[k].forward[LEFT], x[k].backward[RIGHT]);
    if (k < 2) c[k] = times(r, x[k].forward[RIGHT], x[k].backward[LEFT]);
  }
  const term round = plus(r, forward, backward), pair = cross_sum(r, c[0], b[1], b[0], c[1]);
  const term a = times(r, x[2].in, x[2].out), both = times(r, b[0], b[1]);
  return plus(r, round, cross_sum(r, pair, b[2], both, a));
}

/* The star-triangle move. A new crossing's state with a passing arrow gets the old triangle's
 * weight for the same outer arrows, when the other two new crossings are IN and OUT. */
PM_KERNEL void write_flip(const writer r) {
  const crossing all[3] = {crossing_at(0), crossing_at(1), crossing_at(2)};
  const term factor = flip_factor(r, all);
  r.result[PM_DIVISOR] = times(r, PM_DIVISOR, factor);
#pragma GCC unroll 6
  for (int32_t k = 0; k < 3; k++) {
    const crossing x = all[k], y = all[(k + 1) % 3], z = all[(k + 2) % 3];
    const term forward = times(r, x.forward[LEFT], y.forward[LEFT]);
    const term backward = times(r, x.backward[LEFT], y.backward[LEFT]);
    term w[PM_STATES - 1] = {[PM_IN] = PM_ONE, [PM_OUT] = factor};
    w[PM_FORWARD_LEFT] = times3(r, x.in, y.out, z.backward[RIGHT]);
    w[PM_BACKWARD_RIGHT] = times3(r, y.in, x.out, z.forward[LEFT]);
    w[PM_FORWARD_RIGHT] = cross_sum(r, forward, z.forward[RIGHT], backward, z.backward[RIGHT]);
    write_crossing(r, k, w);
  }
}

#endif
