#include "best/auction.h"

/* Epsilon falls by this factor from the scale, and again after each round. */
static const double FALL = 5;
enum { ROUNDS = 8 };
/* The scale may be far too low. So in the first round epsilon rises by the same factor whenever
 * there have been this many turns for each bidder, until it is this many times the scale. */
static const double SLOW = 2, MOST_RISE = 100;
/* A round may end when no more than this share of the active vertices have a need. The last bids
 * are most of the work, and move few prices. */
static const double FEW = 0.001;
/* A vertex that holds more edges than this lets several go at once, when its turn comes. */
enum { MANY_HELD = 32 };
/* The bids between the steps of reading ahead. */
enum { AHEAD = 3, FURTHER = 2 * AHEAD, FURTHEST = 3 * AHEAD };
/* The prices of a longer list than this are not read ahead. */
enum { SHORT_LIST = 8 };
/* As an item of a picker: the vertex's empty places. */
enum { EMPTY = -1 };

typedef struct {
  pm_flow_network *n;
  double epsilon;
  double most_epsilon; /* it rises up to this while bidding is slow */
  double most_gap;     /* no bid is further than this above the next best, to keep prices small */
  int32_t *queue;      /* a ring of the vertices that have too little or too much */
  int32_t first, size; /* of the ring */
  int32_t overfull;    /* the passive vertices among them */
  bool *queued;
  pm_keyed *choices, *partners; /* for the pickers of a bidder, and of a passive vertex */
  bool *leaving;                /* of each edge that a passive vertex holds */
  int32_t *crowded;             /* the passive vertices to which a bid gave too much */
} auction;

static void enqueue(auction *s, int32_t v) {
  const int32_t vertices = s->n->problem.a->vertices, at = s->first + s->size;
  if (s->queued[v]) return;
  s->queued[s->queue[at < vertices ? at : at - vertices] = v] = true;
  s->size++, s->overfull += !pm_is_active(s->n, v);
}

/* On a large graph most of a bid is waiting for memory, so the bids to come are read ahead. */
static void read_ahead(const auction *s) {
  const pm_flow_network *const n = s->n;
  if (s->size <= FURTHEST || s->first + FURTHEST >= n->problem.a->vertices) return;
  const int32_t *const next = s->queue + s->first;
  const pm_flow_links list = n->shortlist[next[AHEAD]];
  __builtin_prefetch(n->shortlist + next[FURTHEST]);
  __builtin_prefetch(n->shortlist[next[FURTHER]].link);
  for (int32_t k = 0; list.size <= SHORT_LIST && k < list.size; k++) {
    __builtin_prefetch(n->price + list.link[k].other);
    __builtin_prefetch(n->held + list.link[k].other);
  }
}

static int32_t dequeue(auction *s) {
  const int32_t v = s->queue[s->first++];
  if (s->first == s->n->problem.a->vertices) s->first = 0;
  s->size--, s->overfull -= !pm_is_active(s->n, v);
  s->queued[v] = false;
  return v;
}

/* A passive vertex that has too much gives up what has the lowest priced log weight. */
static void let_go(pm_context *ctx, auction *s, int32_t w) {
  const pm_flow_network *const n = s->n;
  const pm_flow_links held = n->held[w];
  if (n->empty[w] > 0 && pm_empty_value(n, w) <= 0)
    pm_leave_empty(n, w, -pm_min64(n->empty[w], -n->need[w]));
  if (n->need[w] >= 0) return;
  pm_picker picker = {.entry = s->partners};
  for (int32_t k = 0; k < held.size; k++)
    picker.entry[picker.size++] = (pm_keyed){-pm_link_value(n, held.link[k]), k};
  if (n->empty[w] > 0) picker.entry[picker.size++] = (pm_keyed){-n->problem.log_alone[w], EMPTY};
  /* Those that leave whole are only marked at first, since dropping one renumbers another. */
  for (int64_t excess = -n->need[w]; excess > 0;) {
    const pm_keyed least = pm_pick_largest(&picker);
    const bool empty = least.item == EMPTY;
    const int64_t has = empty ? n->empty[w] : pm_amount_on(n, held.link[least.item].edge);
    if (empty) pm_leave_empty(n, w, -pm_min64(has, excess));
    else if (has > excess) pm_drop_flow(n, w, least.item, excess);
    else s->leaving[least.item] = true;
    if (!empty) enqueue(s, held.link[least.item].other);
    if (least.key < n->price[w]) n->price[w] = least.key;
    excess -= has;
  }
  for (int32_t k = held.size - 1; k >= 0; k--) {
    if (s->leaving[k]) pm_drop_flow(n, w, k, pm_amount_on(n, held.link[k].edge));
    s->leaving[k] = false;
  }
  pm_tick(ctx, 20 + 5.0 * held.size);
}

static pm_picker list_choices(pm_context *ctx, const auction *s, int32_t v) {
  const pm_flow_network *const n = s->n;
  const pm_flow_links list = n->shortlist[v];
  const bool holds = n->need[v] < n->places[v] || n->included != NULL || n->cap != NULL;
  pm_picker picker = {.entry = s->choices};
  for (int32_t k = 0; k < list.size; k++)
    if (!holds || !n->full[list.link[k].edge])
      picker.entry[picker.size++] = (pm_keyed){pm_link_value(n, list.link[k]), k};
  if (n->empty[v] < n->most_empty[v])
    picker.entry[picker.size++] = (pm_keyed){n->problem.log_alone[v], EMPTY};
  pm_tick(ctx, 30 + 4.0 * list.size);
  return picker;
}

/* Bids for as much as is known to be better than the edges that are not listed. The vertex joins
 * the queue again if that was not enough. */
static pm_status bid(pm_context *ctx, auction *s, int32_t v) {
  pm_flow_network *const n = s->n;
  pm_picker picker = list_choices(ctx, s, v);
  pm_keyed next = pm_pick_largest(&picker);
  for (bool longer = false; next.key < n->rest[v]; longer = true) {
    PM_TRY(pm_renew_shortlist(ctx, n, v, longer));
    picker = list_choices(ctx, s, v);
    next = pm_pick_largest(&picker);
  }
  if (next.key == -INFINITY) return PM_OK; /* it cannot be served */
  double last = next.key;
  int32_t count = 0;
  while (n->need[v] > 0 && next.key >= n->rest[v] && next.key > -INFINITY) {
    const pm_flow_link link =
        next.item == EMPTY ? (pm_flow_link){0} : n->shortlist[v].link[next.item];
    const int64_t room =
        next.item == EMPTY ? n->most_empty[v] - n->empty[v] : pm_room_on(n, link.edge);
    const int64_t amount = pm_min64(room, n->need[v]);
    if (next.item == EMPTY) pm_leave_empty(n, v, amount);
    else PM_TRY(pm_add_flow(ctx, n, v, link, amount));
    if (next.item != EMPTY && n->need[link.other] < 0) s->crowded[count++] = link.other;
    last = next.key;
    if (amount == room) next = pm_pick_largest(&picker);
  }
  n->price[v] = s->epsilon - pm_greater(pm_greater(next.key, n->rest[v]),
                                        last - pm_greater(s->most_gap, s->epsilon));
  if (n->need[v] > 0) enqueue(s, v);
  while (count > 0) {
    const int32_t w = s->crowded[--count];
    /* Waiting could let the excess of a vertex overflow. */
    if (n->held[w].size > MANY_HELD && -n->need[w] < INT64_MAX / 4) enqueue(s, w);
    else let_go(ctx, s, w);
  }
  return PM_OK;
}

static pm_status run_bidding(pm_context *ctx, auction *s, double work) {
  pm_flow_network *const n = s->n;
  const pm_side side = n->active.side;
  const double deadline = ctx->spent + work, few = FEW * pm_side_size(side);
  for (int32_t v = side.from; v < side.to; v++)
    if (n->need[v] > 0) enqueue(s, v);
  const double slow = SLOW * s->size;
  for (int64_t turns = 0; (s->size > few || s->overfull > 0) && ctx->spent < deadline; turns++) {
    if ((double)turns > slow && s->epsilon < s->most_epsilon) s->epsilon *= FALL, turns = 0;
    read_ahead(s);
    const int32_t v = dequeue(s);
    if (pm_is_active(n, v)) PM_TRY(bid(ctx, s, v));
    else let_go(ctx, s, v);
  }
  while (s->size > 0) {
    const int32_t v = dequeue(s);
    if (!pm_is_active(n, v)) let_go(ctx, s, v);
  }
  return PM_OK;
}

/* A vertex that has bid may be out of complementary slackness with its empty places by epsilon. */
static pm_status change_roles(pm_context *ctx, pm_flow_network *n) {
  for (int32_t v = n->active.side.from; v < n->active.side.to; v++) {
    if (n->empty[v] < n->most_empty[v] && pm_empty_value(n, v) > 0)
      n->price[v] = -n->problem.log_alone[v];
    if (n->empty[v] > 0 && pm_empty_value(n, v) < 0) pm_leave_empty(n, v, -n->empty[v]);
  }
  return pm_swap_sides(ctx, n);
}

/* Whether the passive side lacks more than the active side could still give it. */
static bool is_passive_side_short(const pm_flow_network *n) {
  double lack = 0;
  for (int32_t v = 0; v < n->problem.a->vertices; v++)
    lack += (pm_is_active(n, v) ? -1 : 1) * (double)n->need[v] / (double)n->whole;
  return lack > 0.5;
}

pm_status pm_hold_auction(pm_context *ctx, pm_flow_network *n, double scale, double round_work,
                          double deadline) {
  auction s = {.n = n, .epsilon = scale, .most_epsilon = MOST_RISE * scale, .most_gap = 4 * scale};
  PM_NEW(ctx, s.queue, n->problem.a->vertices);
  PM_NEW(ctx, s.queued, n->problem.a->vertices);
  PM_NEW(ctx, s.choices, n->most_edges + 1.0);
  PM_NEW(ctx, s.partners, n->most_edges + 1.0);
  PM_NEW(ctx, s.leaving, n->most_edges);
  PM_NEW(ctx, s.crowded, n->most_edges);
  for (int32_t round = 0; round < ROUNDS; round++) {
    if (ctx->spent > deadline) return PM_TOO_LARGE;
    s.epsilon /= FALL;
    pm_clear_flow(ctx, n);
    PM_TRY(run_bidding(ctx, &s, round_work));
    s.most_epsilon = 0;
    if (!is_passive_side_short(n)) continue;
    PM_TRY(change_roles(ctx, n));
    PM_TRY(run_bidding(ctx, &s, round_work));
    PM_TRY(change_roles(ctx, n));
  }
  return PM_OK;
}
