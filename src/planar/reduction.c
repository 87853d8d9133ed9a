#include "planar/reduction.h"

#include <string.h>

#include "base/sort.h"

enum { GONE = -1, NONE = -1, IDLE = -2, SLICE = 4096 };

pm_status pm_start_reduction(pm_context *ctx, const pm_network *net, pm_reduction *out) {
  const size_t ports = 4 * (size_t)net->crossings;
  *out = (pm_reduction){.left = net->crossings, .listed = net->crossings, .moved = true};
  PM_NEW(ctx, out->mate, ports);
  PM_NEW(ctx, out->depth, ports);
  PM_NEW(ctx, out->below, ports);
  PM_NEW(ctx, out->stack, net->crossings + 2.0); /* a depth for each face */
  memcpy(out->mate, net->mate, ports * sizeof *out->mate);
  memcpy(out->depth, net->depth, ports * sizeof *out->depth);
  for (size_t k = 0; k < ports; k++) out->below[k] = IDLE;
  for (int32_t k = 0; k < net->crossings + 2; k++) out->stack[k] = NONE;
  return pm_identity(ctx, net->crossings, &out->living);
}

/* The outer face, of depth 0, is left alone. */
static inline void look_at(pm_reduction *r, int32_t corner) {
  const int32_t depth = r->depth[corner];
  if (r->below[corner] != IDLE || depth <= 0) return;
  r->below[corner] = r->stack[depth];
  r->stack[depth] = corner;
  r->deepest = pm_max(r->deepest, depth);
}

static inline int32_t follow(const pm_reduction *r, int32_t corner) {
  return r->mate[pm_turn_port(corner, PM_AFTER)];
}

static inline void join(const pm_reduction *r, int32_t a, int32_t b) {
  r->mate[a] = b;
  r->mate[b] = a;
}

/* The two ports exchange their stretches, which may be one and the same. */
static inline void swap_ports(const pm_reduction *r, int32_t a, int32_t b) {
  const int32_t from_a = r->mate[a], from_b = r->mate[b];
  if (from_a == b) return;
  join(r, a, from_b);
  join(r, b, from_a);
}

static void remove_crossing(pm_reduction *r, int32_t port) {
  for (int32_t k = 0; k < 4; k++) r->depth[pm_turn_port(port, k)] = GONE;
  r->left--;
}

static pm_plane_move star_triangle(pm_reduction *r, const int32_t corner[3]) {
  int32_t side[3], beyond[3];
  for (int32_t k = 0; k < 3; k++) {
    side[k] = r->depth[pm_turn_port(corner[k], PM_AFTER)];
    beyond[k] = r->depth[pm_turn_port(corner[k], PM_RIGHT)];
  }
  /* The six outer stretches each move one port back. */
  for (int32_t k = 0; k < 3; k++) {
    const int32_t right = pm_turn_port(corner[k], PM_RIGHT);
    swap_ports(r, pm_turn_port(corner[k], PM_LEFT), right);
    if (k < 2) swap_ports(r, right, pm_turn_port(corner[k + 1], PM_LEFT));
    r->depth[corner[k]]--;
    r->depth[pm_turn_port(corner[k], PM_AFTER)] = beyond[k == 2 ? 0 : k + 1];
    r->depth[right] = side[k];
    r->depth[pm_turn_port(corner[k], PM_LEFT)] = beyond[k];
    look_at(r, right);
  }
  return (pm_plane_move){PM_STAR_TRIANGLE, {corner[0], corner[1], corner[2]}};
}

static pm_plane_move merge(pm_reduction *r, int32_t kept, int32_t other) {
  swap_ports(r, kept, pm_turn_port(other, PM_RIGHT));
  swap_ports(r, pm_turn_port(kept, PM_AFTER), pm_turn_port(other, PM_LEFT));
  r->depth[kept] = r->depth[pm_turn_port(other, PM_RIGHT)];
  remove_crossing(r, other);
  for (int32_t k = 0; k < 4; k++) look_at(r, pm_turn_port(kept, k));
  return (pm_plane_move){PM_MERGE, {kept, other}};
}

static pm_plane_move unloop(pm_reduction *r, int32_t corner) {
  const int32_t left = r->mate[pm_turn_port(corner, PM_LEFT)];
  const int32_t right = r->mate[pm_turn_port(corner, PM_RIGHT)];
  remove_crossing(r, corner);
  if (r->left == 0) return (pm_plane_move){PM_CLOSE, {corner}};
  join(r, left, right);
  look_at(r, left);
  look_at(r, right);
  return (pm_plane_move){PM_UNLOOP, {left, corner}};
}

static inline bool try_face(pm_reduction *r, int32_t first, pm_plane_move *move) {
  const int32_t depth = r->depth[first];
  if (depth <= 0) return false;
  const int32_t second = follow(r, first), third = follow(r, second);
  if (second == first) {
    *move = unloop(r, first);
    return true;
  }
  if (first / 4 == second / 4) return false;
  if (third == first) {
    *move = merge(r, first, second);
    return true;
  }
  if (follow(r, third) != first || third / 4 == first / 4 || third / 4 == second / 4) return false;
  if (pm_min(r->depth[first ^ 2], pm_min(r->depth[second ^ 2], r->depth[third ^ 2])) >= depth)
    return false;
  *move = star_triangle(r, (const int32_t[]){first, second, third});
  return true;
}

static void start_pass(pm_context *ctx, pm_reduction *r) {
  int32_t kept = 0;
  for (int32_t k = 0; k < r->listed; k++)
    if (r->depth[INT64_C(4) * r->living[k]] != GONE) r->living[kept++] = r->living[k];
  for (int32_t k = 4 * kept - 1; k >= 0; k--, pm_tick(ctx, 10))
    look_at(r, 4 * r->living[k / 4] + k % 4);
  r->listed = kept;
  r->moved = false;
}

pm_status pm_make_moves(pm_context *ctx, pm_reduction *r, pm_plane_move *move, int32_t most,
                        int32_t *count) {
  int32_t made = 0;
  while (made < most && r->left > 0) {
    const int32_t corner = r->stack[r->deepest];
    if (corner != NONE) {
      r->stack[r->deepest] = r->below[corner];
      r->below[corner] = IDLE;
      if (try_face(r, corner, move + made)) made++, r->moved = true;
    } else if (r->deepest > 0) {
      r->deepest--;
    } else {
      if (!r->moved) return PM_TOO_LARGE; /* never, on a plane network */
      start_pass(ctx, r);
    }
  }
  *count = made;
  pm_tick(ctx, 30.0 * made);
  return PM_OK;
}

pm_status pm_all_moves(pm_context *ctx, const pm_network *net, pm_plane_move **move,
                       int64_t *count) {
  int64_t room = net->crossings;
  pm_reduction r;
  PM_NEW(ctx, *move, room);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(pm_start_reduction(ctx, net, &r));
  *count = 0;
  for (int32_t made = 0; r.left > 0; *count += made) {
    if (*count == room) {
      room += room / 2 + 1;
      PM_RESIZE(ctx, *move, room);
    }
    PM_TRY(pm_make_moves(ctx, &r, *move + *count, (int32_t)pm_min64(SLICE, room - *count), &made));
  }
  pm_release(ctx, mark);
  PM_RESIZE(ctx, *move, *count);
  return PM_OK;
}
