/* Exact draws from a planar block, by undoing the moves, last first. The idea is that of domino
 * shuffling (Propp, Generalized domino-shuffling, 2003); its use on our network is our own.
 *
 * A move keeps the total weight for every state of the arrows outside its face, so those arrows
 * have the same law before and after it. Given them, the arrows around the face are either fixed,
 * or else all run forward or all backward, with odds that the weights before the move give. A draw
 * costs a fixed time for each move. A word holds one port's arrow for all draws of a batch. */
#include "planar/floats.h"
#include "planar/plane.h"

typedef struct {
  pm_network net;
  pm_plane_move *move;
  int64_t moves;
  /* For each move in turn, the chance of forward for each set of its crossings that are entered by
   * the right; and at the end, the chance that the last crossing is. */
  double *chance, *last_chance;
} sampler;

static const int32_t CORNERS[] = {
    [PM_STAR_TRIANGLE] = 3, [PM_MERGE] = 2, [PM_UNLOOP] = 1, [PM_CLOSE] = 1};

static const int32_t *corners_of(const pm_plane_move *move) {
  return move->port + (move->kind == PM_UNLOOP);
}

static double share_of(pm_short part, pm_short rest) {
  const int64_t gap = (int64_t)(part.power - rest.power);
  if (gap > 1000 || gap < -1000) return gap > 0;
  return 1 / (1 + pm_narrow(pm_short_ratio(rest, part)));
}

/* `way` gets the weights of forward and backward. */
static void weigh_face(const pm_short *weight, const pm_plane_move *move, int32_t by_right,
                       pm_short way[2]) {
  static const pm_state STATES[2][2] = {{PM_FORWARD_LEFT, PM_FORWARD_RIGHT},
                                        {PM_BACKWARD_LEFT, PM_BACKWARD_RIGHT}};
  for (int32_t w = 0; w < 2; w++)
    for (int32_t k = 0; k < CORNERS[move->kind]; k++) {
      const pm_short own = weight[pm_state_at(corners_of(move)[k], STATES[w][by_right >> k & 1])];
      way[w] = k == 0 ? own : pm_short_product(way[w], own);
    }
}

static pm_status find_chances(pm_context *ctx, sampler *s, double *log_count) {
  const pm_arithmetic a = pm_short_arithmetic();
  pm_short way[2][2] = {0};
  pm_ledger l;
  double size = 1;
  for (int64_t k = 0; k < s->moves; k++) size += 1 << CORNERS[s->move[k].kind];
  PM_NEW(ctx, s->chance, size);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(pm_open_ledger(ctx, &s->net, a.size, &l));
  pm_set_weights(ctx, &l, (const pm_arithmetic[]){a});
  s->last_chance = s->chance;
  for (const pm_plane_move *m = s->move; m < s->move + s->moves; m++, pm_tick(ctx, 250)) {
    for (int32_t by_right = 0; by_right < 1 << CORNERS[m->kind]; by_right++) {
      pm_short *const own = way[by_right % 2];
      weigh_face((const pm_short *)(void *)l.weight, m, by_right, own);
      *s->last_chance++ = share_of(own[0], own[1]);
    }
    pm_play(&l, m, a);
  }
  for (int32_t k = 0; k < 2; k++) pm_short_plus(NULL, way[k], way[k], way[k] + 1);
  *s->last_chance = share_of(way[1][0], way[0][0]);
  *log_count =
      pm_wide_log(pm_short_ratio(*(const pm_short *)pm_closing_total(&l, a.size),
                                 *(pm_short *)pm_entry_of(l.registers, PM_DIVISOR, a.size)));
  pm_release(ctx, mark);
  return PM_OK;
}

/* The arrows that entered the outer ports before the move. */
static void outer_arrows(const pm_plane_move *m, const uint64_t *enters, uint64_t left[3],
                         uint64_t right[3]) {
  if (m->kind == PM_UNLOOP) {
    right[0] = enters[m->port[0]];
    left[0] = ~right[0];
    return;
  }
  if (m->kind == PM_STAR_TRIANGLE) {
    for (int32_t k = 0; k < 3; k++) {
      right[k] = enters[pm_turn_port(m->port[k], PM_LEFT)];
      left[k == 2 ? 0 : k + 1] = enters[pm_turn_port(m->port[k], PM_RIGHT)];
    }
    return;
  }
  right[0] = enters[pm_turn_port(m->port[0], PM_RIGHT)];
  left[0] = enters[pm_turn_port(m->port[0], PM_LEFT)];
  right[1] = enters[m->port[0]];
  left[1] = enters[pm_turn_port(m->port[0], PM_AFTER)];
}

static void undo_move(const pm_plane_move *m, const double *chance, uint64_t lanes,
                      pm_random *random, uint64_t *enters) {
  const int32_t corners = CORNERS[m->kind], *const corner = corners_of(m);
  uint64_t left[3] = {0}, right[3] = {0}, forward = 0;
  outer_arrows(m, enters, left, right);
  for (int32_t k = 0; k < corners; k++) lanes &= left[k] ^ right[k];
  for (; lanes != 0; lanes &= lanes - 1) {
    const int32_t lane = __builtin_ctzll(lanes);
    const uint64_t by_right =
        (right[0] >> lane & 1) | (right[1] >> lane & 1) << 1 | (right[2] >> lane & 1) << 2;
    forward |= (uint64_t)(pm_uniform(random + lane) < chance[by_right & ((1U << corners) - 1)])
               << lane;
  }
  for (int32_t k = 0; k < corners; k++) {
    const int32_t next = k + 1 == corners ? 0 : k + 1;
    const uint64_t onward = forward | (left[k] & right[k]) | ~(left[next] | right[next]);
    enters[pm_turn_port(corner[k], PM_LEFT)] = left[k];
    enters[pm_turn_port(corner[k], PM_RIGHT)] = right[k];
    enters[pm_turn_port(corner[k], PM_AFTER)] = ~onward;
    enters[corner[next]] = onward;
  }
}

/* The draws in which the edge is used. */
static uint64_t lanes_with(pm_factor edge, const uint64_t *enters) {
  const uint64_t *const port = enters + INT64_C(4) * edge.crossing;
  uint64_t lanes = 0;
  for (int32_t state = 0; state < PM_STATES; state++)
    if (edge.states >> state & 1)
      lanes |= port[state & 3] & port[(state + (state < 4 ? 1 : 2)) & 3];
  return lanes;
}

static void draw(const void *self, const pm_batch *batch) {
  const sampler *const s = self;
  const pm_graph *const g = s->net.graph;
  const uint64_t all = UINT64_MAX >> (64 - batch->count);
  const double *chance = s->last_chance;
  uint64_t *const enters = batch->scratch, by_right = 0;
  if (batch->matching == NULL) return;
  for (int32_t lane = 0; lane < batch->count; lane++)
    by_right |= (uint64_t)(pm_uniform(batch->random + lane) < *chance) << lane;
  for (int32_t k = 0; k < 4; k++)
    enters[pm_turn_port(s->move[s->moves - 1].port[0], k)] = k == PM_RIGHT ? by_right : ~by_right;
  for (int64_t k = s->moves - 1; k >= 0; k--, pm_tick(batch->poll, 15 + batch->count))
    undo_move(s->move + k, chance -= 1 << CORNERS[s->move[k].kind], all, batch->random, enters);
  for (int32_t i = 0; i < g->n; i++, pm_tick(batch->poll, 50 + 5.0 * batch->count))
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      for (uint64_t lanes = all & lanes_with(s->net.factor[e], enters); lanes; lanes &= lanes - 1)
        pm_place(batch, __builtin_ctzll(lanes), i, g->column[e]);
}

pm_status pm_plane_sampler(pm_context *ctx, const pm_plane *p, pm_sampler *out) {
  sampler *s;
  double log_count = 0;
  PM_NEW(ctx, s, 1);
  PM_TRY(pm_make_network(ctx, &p->graph, &p->embedding, &s->net));
  PM_TRY(pm_all_moves(ctx, &s->net, &s->move, &s->moves));
  PM_TRY(find_chances(ctx, s, &log_count));
  *out = (pm_sampler){.self = s,
                      .draw = draw,
                      .constant = true,
                      .lanes = PM_LANES,
                      .log_factor = log_count,
                      .work = 2.0 * (double)s->moves + 5.0 * p->graph.n,
                      .scratch = 4 * (size_t)s->net.crossings * sizeof(uint64_t)};
  return PM_OK;
}
