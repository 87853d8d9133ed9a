#include "planar/straight_line.h"

#include "planar/star_triangle.h"

/* A step that the program has already is not made again. */
static term record_step(void *self, bool sum, term a, term b) {
  pm_straight_line *const r = self;
  const pm_instruction next = {a < b ? a : b, a < b ? b : a, sum};
  int32_t k = 0;
  while (k < r->steps &&
         (r->step[k].a != next.a || r->step[k].b != next.b || r->step[k].sum != sum))
    k++;
  if (k == r->steps) r->step[r->steps++] = next, r->sums += sum;
  return (term)(PM_FIRST_RESULT + k);
}

static term both_ways(const writer r, crossing x, int32_t x_port, crossing y, int32_t y_port) {
  return cross_sum(r, x.forward[x_port], y.forward[y_port], x.backward[x_port], y.backward[y_port]);
}

/* Two crossings around a face with two corners become one. Its weight in each state is the pair's
 * weight for the same outer arrows. */
static void write_merge(const writer r) {
  const crossing x = crossing_at(0), y = crossing_at(1);
  term w[PM_STATES - 1];
  w[PM_OUT] = times(r, x.out, y.in);
  w[PM_IN] = times(r, x.in, y.out);
  w[PM_BACKWARD_RIGHT] = both_ways(r, x, RIGHT, y, LEFT);
  w[PM_FORWARD_LEFT] = both_ways(r, x, LEFT, y, RIGHT);
  w[PM_FORWARD_RIGHT] = both_ways(r, x, RIGHT, y, RIGHT);
  write_crossing(r, 0, w);
}

static term around_loop(const writer r, crossing x, int32_t port) {
  return plus(r, x.forward[port], x.backward[port]);
}

/* A crossing with a loop lets an arrow pass in either direction. Its weight for that direction goes
 * to the crossing at the end of its left port. */
static void write_unloop(const writer r) {
  for (int32_t state = 0; state < PM_STATES; state++) {
    const int32_t port = pm_entering(0) >> state & 1 ? RIGHT : LEFT;
    r.result[state] = times(r, (term)state, around_loop(r, crossing_at(1), port));
  }
}

static void write_close(const writer r) {
  const term left = around_loop(r, crossing_at(0), LEFT);
  r.result[PM_OUT] = plus(r, left, around_loop(r, crossing_at(0), RIGHT));
}

void pm_record_programs(pm_straight_line program[PM_MOVE_KINDS]) {
  const int32_t read[] = {[PM_STAR_TRIANGLE] = 3, [PM_MERGE] = 2, [PM_UNLOOP] = 2, [PM_CLOSE] = 1};
  const int32_t written[] = {
      [PM_STAR_TRIANGLE] = 3, [PM_MERGE] = 1, [PM_UNLOOP] = 1, [PM_CLOSE] = 0};
  writer w[PM_MOVE_KINDS];
  for (int32_t k = 0; k < PM_MOVE_KINDS; k++) {
    program[k] = (pm_straight_line){
        .read = read[k], .written = written[k], .result[PM_DIVISOR] = PM_DIVISOR};
    w[k] = (writer){program + k, record_step, program[k].result};
  }
  write_star_triangle(w[PM_STAR_TRIANGLE]);
  write_merge(w[PM_MERGE]);
  write_unloop(w[PM_UNLOOP]);
  write_close(w[PM_CLOSE]);
}

pm_status pm_open_ledger(pm_context *ctx, const pm_network *net, size_t size, pm_ledger *out) {
  out->net = net;
  pm_record_programs(out->program);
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
