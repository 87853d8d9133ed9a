/* The star-triangle move of the free-fermion six-vertex model, which is its Yang-Baxter equation.
 * The relation is classical (Baxter, Exactly Solved Models in Statistical Mechanics, 1982). This
 * form, without subtraction or division, is our own, and vignette("derivations") proves it.
 *
 * Three crossings around a triangle are replaced by three others, which pair the six outer ports in
 * the other way. For each of the 20 states of the outer arrows, the new triangle's weight is the
 * old triangle's times one factor, which goes into the divisor. Each new crossing has the weight 1
 * for PM_IN and the factor for PM_OUT. That settles its other four weights, through 12 of the outer
 * states. The free-fermion condition then settles the factor, and makes the other 8 states agree.
 * A move costs 64 products and 10 sums. */
#ifndef PM_STAR_TRIANGLE_H
#define PM_STAR_TRIANGLE_H

#include "planar/writer.h"

/* Each old crossing has c = a + b, where a = in out, b = forward[LEFT] backward[RIGHT] and
 * c = forward[RIGHT] backward[LEFT]. The one factor with which the new crossings meet the same
 * condition is the product of all six forward weights, plus that of all six backward weights, plus
 * (c0 b1 + b0 c1) b2 + b0 b1 a2. */
PM_KERNEL term star_triangle_factor(const writer r, const crossing x[3]) {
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

/* New crossing k lies between the old crossings x and y, and opposite z. Each of its forward and
 * backward weights is the old triangle's weight for the outer arrows that put it in that state
 * while one of the other new crossings is in PM_IN and one is in PM_OUT. */
PM_KERNEL void write_star_triangle(const writer r) {
  const crossing all[3] = {crossing_at(0), crossing_at(1), crossing_at(2)};
  const term factor = star_triangle_factor(r, all);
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
