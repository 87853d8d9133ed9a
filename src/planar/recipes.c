#include "planar/recipes.h"

typedef uint8_t term; /* a register */

/* A crossing's registers. `forward` and `backward` are by the outer port that an arrow enters. */
enum { LEFT, RIGHT };
typedef struct {
  term in, out, forward[2], backward[2];
} crossing;

static crossing crossing_at(int32_t place) {
  const term first = (term)(place * PM_STATES);
  return (crossing){.in = first + PM_IN,
                    .out = first + PM_OUT,
                    .forward = {first + PM_FORWARD_LEFT, first + PM_FORWARD_RIGHT},
                    .backward = {first + PM_BACKWARD_LEFT, first + PM_BACKWARD_RIGHT}};
}

/* A step that the recipe has already is not made again. */
static term step(pm_recipe *r, bool sum, term a, term b) {
  const pm_step_of_recipe next = {a < b ? a : b, a < b ? b : a, sum};
  int32_t k = 0;
  while (k < r->steps &&
         (r->step[k].a != next.a || r->step[k].b != next.b || r->step[k].sum != sum))
    k++;
  if (k == r->steps) r->step[r->steps++] = next, r->sums += sum;
  return (term)(PM_FIRST_RESULT + k);
}

static term plus(pm_recipe *r, term a, term b) { return step(r, true, a, b); }

static term times(pm_recipe *r, term a, term b) {
  return a == PM_ONE ? b : b == PM_ONE ? a : step(r, false, a, b);
}

static term times3(pm_recipe *r, term a, term b, term c) {
  const term first = times(r, a, b);
  return times(r, first, c);
}

/* a b + c d */
static term cross_sum(pm_recipe *r, term a, term b, term c, term d) {
  const term first = times(r, a, b), second = times(r, c, d);
  return plus(r, first, second);
}

/* Writes a new crossing from its first five weights. The sixth follows from the free-fermion
 * condition, so rounding cannot drift away from it; all are scaled to save dividing. */
static void write_crossing(pm_recipe *r, const term w[PM_STATES - 1]) {
  term *const result = r->result + (size_t)PM_STATES * (size_t)r->written++;
  for (int32_t state = 0; state < PM_STATES - 1; state++) result[state] = times(r, w[state], w[4]);
  result[5] = cross_sum(r, w[0], w[2], w[1], w[3]);
  r->result[PM_DIVISOR] = times(r, r->result[PM_DIVISOR], w[4]);
}

/* With a, b and c the three products in each old crossing's condition c = a + b. It is what makes
 * the new crossings meet theirs. */
static term flip_factor(pm_recipe *r, const crossing x[3]) {
  term forward = PM_ONE, backward = PM_ONE, b[3], c[2];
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
static void write_flip(pm_recipe *r) {
  const crossing all[3] = {crossing_at(0), crossing_at(1), crossing_at(2)};
  const term factor = flip_factor(r, all);
  r->result[PM_DIVISOR] = times(r, PM_DIVISOR, factor);
  for (int32_t k = 0; k < 3; k++) {
    const crossing x = all[k], y = all[(k + 1) % 3], z = all[(k + 2) % 3];
    const term forward = times(r, x.forward[LEFT], y.forward[LEFT]);
    const term backward = times(r, x.backward[LEFT], y.backward[LEFT]);
    term w[PM_STATES - 1] = {[PM_IN] = PM_ONE, [PM_OUT] = factor};
    w[PM_FORWARD_LEFT] = times3(r, x.in, y.out, z.backward[RIGHT]);
    w[PM_BACKWARD_RIGHT] = times3(r, y.in, x.out, z.forward[LEFT]);
    w[PM_FORWARD_RIGHT] = cross_sum(r, forward, z.forward[RIGHT], backward, z.backward[RIGHT]);
    write_crossing(r, w);
  }
}

static term both_ways(pm_recipe *r, crossing x, int32_t x_port, crossing y, int32_t y_port) {
  return cross_sum(r, x.forward[x_port], y.forward[y_port], x.backward[x_port], y.backward[y_port]);
}

static void write_merge(pm_recipe *r) {
  const crossing x = crossing_at(0), y = crossing_at(1);
  term w[PM_STATES - 1];
  w[PM_OUT] = times(r, x.out, y.in);
  w[PM_IN] = times(r, x.in, y.out);
  w[PM_BACKWARD_RIGHT] = both_ways(r, x, RIGHT, y, LEFT);
  w[PM_FORWARD_LEFT] = both_ways(r, x, LEFT, y, RIGHT);
  w[PM_FORWARD_RIGHT] = both_ways(r, x, RIGHT, y, RIGHT);
  write_crossing(r, w);
}

static term around_loop(pm_recipe *r, crossing x, int32_t port) {
  return plus(r, x.forward[port], x.backward[port]);
}

static void write_unloop(pm_recipe *r) {
  for (int32_t state = 0; state < PM_STATES; state++) {
    const int32_t port = pm_entering(0) >> state & 1 ? RIGHT : LEFT;
    r->result[state] = times(r, (term)state, around_loop(r, crossing_at(1), port));
  }
  r->written = 1;
}

static void write_close(pm_recipe *r) {
  const term left = around_loop(r, crossing_at(0), LEFT);
  r->result[PM_OUT] = plus(r, left, around_loop(r, crossing_at(0), RIGHT));
}

void pm_write_recipes(pm_recipe recipe[PM_MOVE_KINDS]) {
  const int32_t read[] = {[PM_FLIP] = 3, [PM_MERGE] = 2, [PM_UNLOOP] = 2, [PM_CLOSE] = 1};
  for (int32_t kind = 0; kind < PM_MOVE_KINDS; kind++)
    recipe[kind] = (pm_recipe){.read = read[kind], .result[PM_DIVISOR] = PM_DIVISOR};
  write_flip(recipe + PM_FLIP);
  write_merge(recipe + PM_MERGE);
  write_unloop(recipe + PM_UNLOOP);
  write_close(recipe + PM_CLOSE);
}

pm_status pm_open_ledger(pm_context *ctx, const pm_network *net, size_t size, pm_ledger *out) {
  out->net = net;
  pm_write_recipes(out->recipe);
  PM_NEW(ctx, out->weight, (double)net->crossings * PM_STATES * (double)size);
  PM_NEW(ctx, out->registers, PM_REGISTERS * size);
  return PM_OK;
}

void pm_set_weights(pm_context *ctx, const pm_ledger *l, const pm_arithmetic *a) {
  const pm_network *const net = l->net;
  const int32_t edges = net->graph->start[net->graph->n];
  void *const one = pm_entry_of(l->registers, PM_DIVISOR, a->size), *const factor = l->registers;
  a->set(a->self, one, 1);
  for (int64_t k = 0; k < (int64_t)net->crossings * PM_STATES; k++)
    memcpy(pm_entry_of(l->weight, k, a->size), one, a->size);
  for (int32_t k = net->graph->weight == NULL ? edges : 0; k < net->factors; k++) {
    a->set(a->self, factor, k < edges ? pm_weight(net->graph, k) : 0);
    for (int32_t state = 0; state < PM_STATES; state++) {
      void *const to =
          pm_entry_of(l->weight, pm_state_at(4 * net->factor[k].crossing, state), a->size);
      if (net->factor[k].states >> state & 1) a->times(a->self, to, to, factor);
    }
    pm_tick(ctx, 5.0 * (double)a->size);
  }
}
