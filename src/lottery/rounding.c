#include "lottery/rounding.h"

#include <string.h>

enum { NONE = -1 };
/* The walk may shift this many shares for each edge that it closes, which is about what the
 * rounding by digits costs; and a few more for each edge of the graph, to get started. */
enum { SHIFTS_A_CLOSED_EDGE = 24, SHIFTS_AN_EDGE = 2, SPARE_SHIFTS = 1000 };

pm_status pm_index_shares(pm_context *ctx, pm_shares *s) {
  PM_NEW(ctx, s->first, s->vertices + 2.0);
  PM_NEW(ctx, s->arc, 2.0 * s->edges);
  for (int32_t e = 0; e < s->edges; e++) s->first[s->row[e] + 2]++, s->first[s->column[e] + 2]++;
  for (int32_t v = 0; v < s->vertices; v++) s->first[v + 2] += s->first[v + 1];
  for (int32_t e = 0; e < s->edges; e++, pm_tick(ctx, 10)) {
    s->arc[s->first[s->row[e] + 1]++] = (pm_share_arc){e, s->column[e]};
    s->arc[s->first[s->column[e] + 1]++] = (pm_share_arc){e, s->row[e]};
  }
  return PM_OK;
}

pm_status pm_new_rounding(pm_context *ctx, const pm_shares *s, pm_rounding *out) {
  PM_NEW(ctx, out->share, s->edges);
  PM_NEW(ctx, out->cursor, s->vertices);
  PM_NEW(ctx, out->path, s->vertices + 1.0);
  PM_NEW(ctx, out->odd, s->edges + 1.0);
  PM_NEW(ctx, out->mate, s->edges + 1.0);
  PM_NEW(ctx, out->waiting, s->vertices);
  return PM_OK;
}

/* The first open arc of v from `k` on, or the end of its arcs. */
static int32_t open_from(const pm_shares *s, const pm_rounding *r, int32_t v, int32_t k) {
  while (k < s->first[v + 1] && !pm_is_open_share(r->share[s->arc[k].edge])) k++;
  return k;
}

/* An open arc that leaves the end of `last` by another edge, or NULL. */
static const pm_share_arc *next_arc(const pm_shares *s, const pm_rounding *r, pm_share_arc last) {
  const int32_t v = last.to, end = s->first[v + 1];
  pm_share_cursor *const c = r->cursor + v;
  if (c->first < end && !pm_is_open_share(r->share[s->arc[c->first].edge])) {
    c->first = open_from(s, r, v, c->second);
    c->second = c->first + 1;
  }
  if (c->first >= end) return NULL;
  if (s->arc[c->first].edge != last.edge) return s->arc + c->first;
  c->second = open_from(s, r, v, c->second);
  return s->arc + c->second;
}

/* One step on a cycle. Returns how many edges it closes. */
static int32_t shift_cycle(int64_t *share, const pm_share_arc *cycle, int32_t length,
                           pm_random *random) {
  int64_t up = PM_WHOLE_SHARE, down = PM_WHOLE_SHARE;
  for (int32_t k = 0; k < length; k += 2) {
    const int64_t even = share[cycle[k].edge], odd = share[cycle[k + 1].edge];
    up = pm_min64(up, pm_min64(PM_WHOLE_SHARE - even, odd));
    down = pm_min64(down, pm_min64(even, PM_WHOLE_SHARE - odd));
  }
  const int64_t point = (int64_t)pm_mul_high(pm_next(random), (uint64_t)(up + down));
  const int64_t amount = point < down ? up : -down;
  int32_t closed = 0;
  for (int32_t k = 0; k < length; k += 2) {
    closed += !pm_is_open_share(share[cycle[k].edge] += amount);
    closed += !pm_is_open_share(share[cycle[k + 1].edge] -= amount);
  }
  return closed;
}

/* Closes the edges of `root`, unless the `allowance` of shifts runs out first. After a step the
 * path is kept up to its first closed edge. */
static void walk_from(pm_context *poll, const pm_shares *s, const pm_rounding *r, int32_t root,
                      int64_t *allowance, pm_random *random) {
  pm_share_arc *const path = r->path;
  path[0] = (pm_share_arc){NONE, root};
  r->cursor[root].position = 0;
  for (int32_t top = 0; *allowance >= 0;) {
    const pm_share_arc *const arc = next_arc(s, r, path[top]);
    if (arc == NULL) return;
    const int32_t start = r->cursor[arc->to].position;
    path[++top] = *arc;
    if (start == NONE) {
      r->cursor[arc->to].position = top;
      continue;
    }
    const int32_t length = top - start;
    const int64_t closed = shift_cycle(r->share, path + start + 1, length, random);
    *allowance += SHIFTS_A_CLOSED_EDGE * closed - length;
    pm_tick(poll, 20.0 * length);
    int32_t kept = start;
    while (pm_is_open_share(r->share[path[kept + 1].edge])) kept++;
    while (--top > kept) r->cursor[path[top].to].position = NONE;
  }
}

/* Lists in `odd` the edges that have this digit set, and returns their number. Entries k and k ^ 1
 * of the list then share a row, and entries k and mate[k] share a column. */
static int32_t pair_odd_edges(const pm_shares *s, const pm_rounding *r, int32_t digit) {
  int32_t count = 0;
  for (int32_t e = 0; e < s->edges; e++) {
    r->odd[count] = e;
    count += (int32_t)(r->share[e] >> digit & 1);
  }
  for (int32_t k = 0; k < count; k++) {
    int32_t *const waiting = r->waiting + s->column[r->odd[k]];
    const int32_t other = *waiting;
    r->mate[k] = other;
    r->mate[other == NONE ? count : other] = k;
    *waiting = other == NONE ? k : NONE;
  }
  return count;
}

static void round_digits(pm_context *poll, const pm_shares *s, const pm_rounding *r,
                         pm_random *random) {
  enum { RAISED = -2, LOWERED = -3 }; /* which replace an entry's mate */
  for (int32_t v = 0; v < s->vertices; v++) r->waiting[v] = NONE;
  for (int32_t digit = 0; digit < PM_SHARE_DIGITS; digit++, pm_tick(poll, 10.0 * s->edges)) {
    const int32_t count = pair_odd_edges(s, r, digit);
    for (int32_t start = 0; start < count; start += 2) {
      if (r->mate[start] < 0) continue;
      for (int32_t k = start + pm_below(random, 2); r->mate[k] >= 0;) {
        const int32_t next = r->mate[k ^ 1];
        r->mate[k] = RAISED, r->mate[k ^ 1] = LOWERED;
        k = next;
      }
    }
    const int64_t value = INT64_C(1) << digit;
    for (int32_t k = 0; k < count; k++)
      r->share[r->odd[k]] += r->mate[k] == RAISED ? value : -value;
  }
}

void pm_round_shares(pm_context *poll, const pm_shares *s, const pm_rounding *r,
                     pm_random *random) {
  memcpy(r->share, s->share, (size_t)s->edges * sizeof *r->share);
  for (int32_t v = 0; v < s->vertices; v++)
    r->cursor[v] = (pm_share_cursor){s->first[v], s->first[v] + 1, NONE};
  int64_t allowance = SPARE_SHIFTS + (int64_t)SHIFTS_AN_EDGE * s->edges;
  for (int32_t v = 0; v < s->vertices && allowance >= 0; v++)
    walk_from(poll, s, r, v, &allowance, random);
  if (allowance < 0) round_digits(poll, s, r, random);
}
