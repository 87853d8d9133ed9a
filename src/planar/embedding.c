/* A depth-first search points tree edges up and the others back down. The graph is planar exactly
 * when each back edge can pass left or right of the tree without meeting another. */
#include "planar/embedding.h"

#include "base/sort.h"

enum { NONE = -1, LEFT = 0, RIGHT = 1 };

/* Row i is vertex i, and column j is vertex n + j. */
typedef struct {
  int32_t height, parent; /* in the tree; `parent` is an edge */
  int32_t first, todo;    /* the head of its list of darts or edges, and a search's place in it */
  int32_t branch[2];      /* the darts beside which back edges arrive, on each side */
} vertex;

typedef struct {
  int32_t from, to, dart; /* `dart` is that at `from`; NONE until the edge has a direction */
  int32_t low, second;    /* the lowest two heights that it leads back to */
  int32_t lowest_edge;    /* a back edge that reaches `low` */
  int32_t floor;          /* the conflicts that were on the stack before it */
  int32_t like;           /* the edge whose side decides its own */
  bool opposite;          /* to that edge's; without one, on the left */
} edge;

/* Back edges that must be on one side, linked by `like` from the highest down. */
typedef struct {
  int32_t lowest, highest;
} bundle;

/* Two bundles that must be on opposite sides. */
typedef struct {
  bundle side[2];
} conflict;

typedef struct {
  int32_t vertices, edges, conflicts;
  vertex *v;
  edge *e;
  int32_t *link; /* the next in a vertex's list */
  conflict *stack;
} search;

static const bundle EMPTY = {NONE, NONE};

static void list_darts(const search *s, const pm_graph *g) {
  for (int32_t k = 0; k < s->vertices; k++)
    s->v[k] = (vertex){.height = NONE, .parent = NONE, .todo = NONE};
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t k = g->start[i]; k < g->start[i + 1]; k++) {
      const int32_t end[2] = {i, g->n + g->column[k]};
      s->e[k] = (edge){.from = end[0], .to = end[1], .dart = NONE, .like = NONE};
      for (int32_t side = 0; side < 2; side++) {
        s->link[2 * k + side] = s->v[end[side]].todo;
        s->v[end[side]].todo = 2 * k + side;
      }
    }
}

static void pass_lows_down(const search *s, const edge *e) {
  if (s->v[e->from].parent == NONE) return;
  edge *const parent = s->e + s->v[e->from].parent;
  if (e->low < parent->low) parent->second = pm_min(parent->low, e->second);
  else parent->second = pm_min(parent->second, e->low > parent->low ? e->low : e->second);
  parent->low = pm_min(parent->low, e->low);
}

static void orient(pm_context *ctx, const search *s) {
  s->v[0].height = 0;
  for (int32_t at = 0; at != 0 || s->v[0].todo != NONE; pm_tick(ctx, 30)) {
    vertex *const v = s->v + at;
    const int32_t dart = v->todo;
    if (dart == NONE) {
      pass_lows_down(s, s->e + v->parent);
      at = s->e[v->parent].from;
      continue;
    }
    edge *const e = s->e + dart / 2;
    v->todo = s->link[dart];
    if (e->dart != NONE) continue;
    if (dart % 2 == 1) e->to = e->from, e->from = at;
    e->dart = dart;
    e->low = e->second = v->height;
    vertex *const to = s->v + e->to;
    if (to->height == NONE) {
      to->height = v->height + 1;
      to->parent = dart / 2;
      at = e->to;
    } else {
      e->low = to->height;
      pass_lows_down(s, e);
    }
  }
}

/* Lists each vertex's edges from the outside in; once they have sides, from left to right. */
static pm_status list_by_nesting(pm_context *ctx, const search *s) {
  int32_t *order, *const key = s->link, most = 0;
  PM_TRY(pm_identity(ctx, s->edges, &order));
  for (int32_t k = 0; k < s->edges; k++) {
    const edge *const e = s->e + k;
    key[k] = 2 * e->low + (e->second < s->v[e->from].height);
    most = pm_max(most, key[k]);
  }
  for (int32_t k = 0; k < s->edges; k++) key[k] = most + (s->e[k].opposite ? -key[k] : key[k]);
  PM_TRY(pm_sort_by(ctx, order, s->edges, key, 2 * most));
  for (int32_t k = 0; k < s->vertices; k++) s->v[k].todo = s->v[k].first = NONE;
  for (int32_t k = s->edges - 1; k >= 0; k--) {
    vertex *const v = s->v + s->e[order[k]].from;
    s->link[order[k]] = v->first;
    v->todo = v->first = order[k];
    pm_tick(ctx, 30);
  }
  pm_free(ctx, order);
  return PM_OK;
}

static void append(const search *s, bundle *to, bundle lower) {
  if (lower.highest == NONE) return;
  if (to->highest == NONE) to->highest = lower.highest;
  else s->e[to->lowest].like = lower.highest;
  to->lowest = lower.lowest;
}

static bool ends_above(const search *s, bundle b, int32_t height) {
  return b.highest != NONE && s->e[b.highest].low > height;
}

/* The back edges of `e` go on one side, and those of earlier branches that end above them on the
 * other. False if they cannot. */
static bool constrain(search *s, const edge *e, const edge *parent) {
  conflict joined = {{EMPTY, EMPTY}};
  while (s->conflicts > e->floor) {
    const bundle *const side = s->stack[--s->conflicts].side;
    if (side[LEFT].highest != NONE && side[RIGHT].highest != NONE) return false;
    const bundle own = side[side[LEFT].highest == NONE];
    if (s->e[own.lowest].low > parent->low) append(s, joined.side + RIGHT, own);
    else s->e[own.lowest].like = parent->lowest_edge;
  }
  for (; s->conflicts > 0; s->conflicts--) {
    const bundle *const side = s->stack[s->conflicts - 1].side;
    const bool left = ends_above(s, side[LEFT], e->low), right = ends_above(s, side[RIGHT], e->low);
    if (left && right) return false;
    if (!left && !right) break;
    append(s, joined.side + RIGHT, side[left]);
    append(s, joined.side + LEFT, side[right]);
  }
  if (joined.side[LEFT].highest != NONE || joined.side[RIGHT].highest != NONE)
    s->stack[s->conflicts++] = joined;
  return true;
}

static int32_t low_of(const search *s, int32_t k, int32_t if_none) {
  return k == NONE ? if_none : s->e[k].low;
}

/* On the way down the tree edge `e`, drops the back edges that end at its foot. */
static void trim(search *s, edge *e) {
  const int32_t height = s->v[e->from].height;
  for (; s->conflicts > 0; s->conflicts--) {
    const bundle *const side = s->stack[s->conflicts - 1].side;
    if (pm_min(low_of(s, side[LEFT].lowest, height), low_of(s, side[RIGHT].lowest, height)) <
        height)
      break;
    if (side[LEFT].lowest != NONE) s->e[side[LEFT].lowest].opposite = true;
  }
  if (s->conflicts == 0) return;
  bundle *const side = s->stack[s->conflicts - 1].side;
  for (int32_t k = LEFT; k <= RIGHT; k++) {
    while (low_of(s, side[k].highest, NONE) == height) side[k].highest = s->e[side[k].highest].like;
    if (side[k].highest != NONE || side[k].lowest == NONE) continue;
    s->e[side[k].lowest].like = side[1 - k].lowest;
    s->e[side[k].lowest].opposite = true;
    side[k] = EMPTY;
  }
  const bool right = low_of(s, side[RIGHT].highest, NONE) >= low_of(s, side[LEFT].highest, NONE);
  if (e->low < height) e->like = side[right].highest;
}

static bool find_sides(pm_context *ctx, search *s) {
  for (int32_t at = 0; at != 0 || s->v[0].todo != NONE; pm_tick(ctx, 50)) {
    int32_t k = s->v[at].todo;
    if (k == NONE) {
      trim(s, s->e + (k = s->v[at].parent));
      at = s->e[k].from;
    } else {
      s->v[at].todo = s->link[k];
      s->e[k].floor = s->conflicts;
      if (s->v[s->e[k].to].parent == k) {
        at = s->e[k].to;
        continue;
      }
      s->e[k].lowest_edge = k;
      s->stack[s->conflicts++] = (conflict){{EMPTY, {k, k}}};
    }
    const vertex *const v = s->v + at;
    if (s->e[k].low >= v->height) continue;
    if (k == v->first) s->e[v->parent].lowest_edge = s->e[k].lowest_edge;
    else if (!constrain(s, s->e + k, s->e + v->parent)) return false;
  }
  return true;
}

/* Follows each chain of `like` to its end, after which `opposite` means on the left. */
static void settle_sides(pm_context *ctx, const search *s) {
  for (int32_t k = 0; k < s->edges; k++) {
    int32_t size = 0;
    for (int32_t at = k; s->e[at].like != NONE; at = s->e[at].like) s->link[size++] = at;
    pm_tick(ctx, 10.0 + 10.0 * size);
    while (size-- > 0) {
      edge *const e = s->e + s->link[size];
      e->opposite ^= s->e[e->like].opposite;
      e->like = NONE;
    }
  }
}

static void insert_after(const pm_embedding *out, int32_t before, int32_t dart) {
  out->next[dart] = out->next[before];
  out->previous[dart] = before;
  out->next[before] = out->previous[out->next[dart]] = dart;
}

static void arrange_darts(pm_context *ctx, const search *s, const pm_embedding *out) {
  for (const vertex *v = s->v; v < s->v + s->vertices; v++, pm_tick(ctx, 50)) {
    const int32_t start = v->parent == NONE ? s->e[v->first].dart : s->e[v->parent].dart ^ 1;
    out->next[start] = out->previous[start] = start;
    for (int32_t k = v->first; k != NONE; k = s->link[k])
      if (s->e[k].dart != start) insert_after(out, out->previous[start], s->e[k].dart);
  }
  for (int32_t at = 0; at != 0 || s->v[0].todo != NONE; pm_tick(ctx, 30)) {
    vertex *const v = s->v + at;
    if (v->todo == NONE) {
      at = s->e[v->parent].from;
      continue;
    }
    const edge *const e = s->e + v->todo;
    int32_t *const branch = s->v[e->to].branch;
    v->todo = s->link[v->todo];
    if (s->v[e->to].height > v->height) {
      v->branch[LEFT] = v->branch[RIGHT] = e->dart;
      at = e->to;
    } else if (e->opposite) {
      insert_after(out, out->previous[branch[LEFT]], e->dart ^ 1);
      branch[LEFT] = e->dart ^ 1;
    } else {
      insert_after(out, branch[RIGHT], e->dart ^ 1);
    }
  }
}

pm_status pm_embed(pm_context *ctx, const pm_graph *g, bool *planar, pm_embedding *out) {
  const uint64_t mark = pm_mark(ctx);
  search s = {.vertices = 2 * g->n, .edges = g->start[g->n]};
  PM_NEW(ctx, s.v, s.vertices);
  PM_NEW(ctx, s.e, s.edges);
  PM_NEW(ctx, s.link, 2 * s.edges);
  PM_NEW(ctx, s.stack, s.edges);
  list_darts(&s, g);
  orient(ctx, &s);
  PM_TRY(list_by_nesting(ctx, &s));
  *planar = find_sides(ctx, &s);
  if (!*planar || out == NULL) {
    pm_release(ctx, mark);
    return PM_OK;
  }
  settle_sides(ctx, &s);
  PM_TRY(list_by_nesting(ctx, &s));
  PM_NEW(ctx, out->next, 2 * s.edges);
  PM_NEW(ctx, out->previous, 2 * s.edges);
  arrange_darts(ctx, &s, out);
  void *const spent[] = {s.v, s.e, s.link, s.stack};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}
