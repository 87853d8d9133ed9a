#include "graph/table_flow.h"

enum { NONE = -1 };
/* With up to this many cells for each pair in use, their bits take less room than the pairs. */
static const double CELLS_A_PAIR = 192;

/* Vertices of one side, sorted by depth and then by group. */
typedef struct {
  int32_t *vertex, size;
  int32_t *next;    /* of each position: itself if it is in the pool, and else a later one */
  int32_t *run_end; /* of each position: the first with another depth or group */
} pool;

/* Vertices of the `leading` side follow unused pairs, and the others follow pairs in use. */
typedef struct {
  const pm_table *t;
  pm_side leading;
  pool pool;
  int32_t *depth, *path;
  int32_t *cursor; /* a leading vertex's position in the pool, and another's end of a pair */
} search;

static bool leads(const search *s, int32_t v) { return v >= s->leading.from && v < s->leading.to; }

static bool has_room(const search *s, const pm_table_flow *f, int32_t v) {
  return f->load[v] < s->t->sides.takes[v];
}

static bool is_above_least(const search *s, const pm_table_flow *f, int32_t v) {
  return f->load[v] > pm_least_load(&s->t->sides, v);
}

/* Whether v has an arc to the slack vertex, and whether it has one from there. */
static bool ends_path(const search *s, const pm_table_flow *f, int32_t v) {
  return leads(s, v) ? is_above_least(s, f, v) : has_room(s, f, v);
}

static bool begins_path(const search *s, const pm_table_flow *f, int32_t v) {
  return leads(s, v) ? has_room(s, f, v) : is_above_least(s, f, v);
}

static bool is_short(const search *s, const pm_table_flow *f, int32_t v) {
  return leads(s, v) && f->load[v] < pm_least_load(&s->t->sides, v);
}

static int64_t cell_of(const pm_table_flow *f, int32_t v, int32_t w) {
  return (int64_t)pm_min(v, w) * f->columns + pm_max(v, w) - f->rows;
}

static void flip_cell(const pm_table_flow *f, int32_t v, int32_t w) {
  if (f->bits != NULL) f->bits[cell_of(f, v, w) / 64] ^= UINT64_C(1) << cell_of(f, v, w) % 64;
}

static bool is_used(pm_context *ctx, const pm_table_flow *f, int32_t v, int32_t w) {
  if (f->bits != NULL) return f->bits[cell_of(f, v, w) / 64] >> cell_of(f, v, w) % 64 & 1;
  const int32_t own = f->load[v] < f->load[w] ? v : w;
  pm_tick(ctx, 10 + 2.0 * f->load[own]);
  for (int32_t e = f->head[own]; e != NONE; e = f->end[e].next)
    if (f->end[e].partner == v + w - own) return true;
  return false;
}

static void add_pair(pm_table_flow *f, int32_t v, int32_t w) {
  const int32_t pair = f->spare, vertex[2] = {v, w};
  f->spare = f->end[pair].next;
  flip_cell(f, v, w);
  for (int32_t k = 0; k < 2; k++) {
    int32_t *const head = f->head + vertex[k];
    f->end[pair + k] = (pm_pair_end){vertex[1 - k], *head, NONE};
    if (*head != NONE) f->end[*head].previous = pair + k;
    *head = pair + k;
    f->load[vertex[k]]++;
  }
}

static void drop_pair(pm_table_flow *f, int32_t end) {
  const int32_t pair = end - end % 2;
  flip_cell(f, f->end[pair].partner, f->end[pair + 1].partner);
  for (int32_t e = pair; e < pair + 2; e++) {
    const pm_pair_end own = f->end[e];
    const int32_t v = f->end[e ^ 1].partner;
    *(own.previous == NONE ? f->head + v : &f->end[own.previous].next) = own.next;
    if (own.next != NONE) f->end[own.next].previous = own.previous;
    f->load[v]--;
  }
  f->end[pair].next = f->spare;
  f->spare = pair;
}

static pm_status start_search(pm_context *ctx, const pm_table *t, bool rows_lead, search *s) {
  const int32_t size = pm_side_size(pm_side_of(&t->sides, !rows_lead));
  *s = (search){.t = t, .leading = pm_side_of(&t->sides, rows_lead), .pool.size = size};
  PM_NEW(ctx, s->pool.vertex, size);
  PM_NEW(ctx, s->pool.next, size + 1.0);
  PM_NEW(ctx, s->pool.run_end, size);
  PM_NEW(ctx, s->depth, t->sides.vertices + 1.0);
  PM_NEW(ctx, s->path, t->sides.vertices + 1.0);
  PM_NEW(ctx, s->cursor, t->sides.vertices + 1.0);
  return PM_OK;
}

/* Puts every vertex that does not lead in the pool, and every cursor at its beginning. */
static pm_status fill_pool(pm_context *ctx, const search *s, const pm_table_flow *f) {
  const pool *const p = &s->pool;
  const int32_t vertices = s->t->sides.vertices, *const group = s->t->group;
  for (int32_t v = 0, k = 0; v < vertices; v++)
    if (!leads(s, v)) p->vertex[k++] = v;
  PM_TRY(pm_sort_by(ctx, p->vertex, p->size, group, s->t->groups));
  PM_TRY(pm_sort_by(ctx, p->vertex, p->size, s->depth, vertices));
  p->next[p->size] = p->size;
  for (int32_t k = p->size - 1, after = NONE; k >= 0; after = p->vertex[k--]) {
    const int32_t v = p->vertex[k];
    const bool alike = after != NONE && group[after] == group[v] && s->depth[after] == s->depth[v];
    p->next[k] = k;
    p->run_end[k] = alike ? p->run_end[k + 1] : k + 1;
  }
  for (int32_t v = 0; v < vertices; v++) s->cursor[v] = leads(s, v) ? 0 : f->head[v];
  pm_tick(ctx, 20.0 * vertices);
  return PM_OK;
}

/* Moves the cursor of a leading vertex to the next of this depth that it could take, and returns
 * that vertex or NONE. */
static int32_t next_unused(pm_context *ctx, const search *s, const pm_table_flow *f, int32_t v,
                           int32_t depth) {
  const pool *const p = &s->pool;
  const int32_t group = s->t->group[v];
  for (int32_t *const k = s->cursor + v;; pm_tick(ctx, 10)) {
    while (p->next[*k] != *k) *k = p->next[*k] = p->next[p->next[*k]];
    if (*k == p->size || s->depth[p->vertex[*k]] != depth) return NONE;
    const int32_t w = p->vertex[*k];
    if (!pm_is_barred(s->t, v, w) && !is_used(ctx, f, v, w)) return w;
    *k = group != 0 && s->t->group[w] == group ? p->run_end[*k] : *k + 1;
  }
}

static void leave_pool(const search *s, int32_t position) { s->pool.next[position] = position + 1; }

/* Follows one more arc from v to a vertex that has not been visited, and so has depth 0. Returns
 * that vertex or NONE. */
static int32_t next_unvisited(pm_context *ctx, const search *s, const pm_table_flow *f, int32_t v) {
  if (leads(s, v)) {
    const int32_t w = next_unused(ctx, s, f, v, 0);
    if (w != NONE) leave_pool(s, s->cursor[v]);
    return w;
  }
  for (int32_t *const e = s->cursor + v; *e != NONE; *e = f->end[*e].next, pm_tick(ctx, 10))
    if (s->depth[f->end[*e].partner] == 0) return f->end[*e].partner;
  return NONE;
}

/* Sets the depth of each vertex from the first `most` short ones, which have 1; 0 is out of reach.
 * Lists the `size` that are reached in `path`. */
static pm_status layer(pm_context *ctx, const search *s, const pm_table_flow *f, int32_t most,
                       int32_t *size, bool *reached) {
  *size = 0, *reached = false;
  for (int32_t v = 0; v < s->t->sides.vertices; v++) {
    s->depth[v] = *size < most && is_short(s, f, v);
    if (s->depth[v] == 1) s->path[(*size)++] = v;
  }
  PM_TRY(fill_pool(ctx, s, f));
  for (int32_t head = 0; head < *size; head++) {
    const int32_t v = s->path[head];
    *reached = *reached || ends_path(s, f, v);
    for (int32_t w; (w = next_unvisited(ctx, s, f, v)) != NONE;)
      s->depth[s->path[(*size)++] = w] = s->depth[v] + 1;
  }
  return PM_OK;
}

/* Sorts the pool by depth, and points each leading vertex at the layer after its own. */
static pm_status aim_at_layers(pm_context *ctx, const search *s, const pm_table_flow *f) {
  PM_TRY(fill_pool(ctx, s, f));
  for (int32_t depth = 0, k = 0; depth <= s->t->sides.vertices; s->path[depth++] = k)
    while (k < s->pool.size && s->depth[s->pool.vertex[k]] <= depth) k++;
  for (int32_t v = s->leading.from; v < s->leading.to; v++) s->cursor[v] = s->path[s->depth[v]];
  return PM_OK;
}

/* Drops come first, so that no more pairs are in use at once than in the end. */
static void flip_path(const search *s, pm_table_flow *f, int32_t top) {
  for (int32_t k = 1; k < top; k += 2) {
    const int32_t e = s->cursor[s->path[k]];
    s->cursor[s->path[k]] = f->end[e].next;
    drop_pair(f, e);
  }
  for (int32_t k = 0; k < top; k += 2) {
    add_pair(f, s->path[k], s->path[k + 1]);
    s->cursor[s->path[k]]++;
  }
}

static bool augment(pm_context *ctx, const search *s, pm_table_flow *f, int32_t root) {
  s->path[0] = root;
  for (int32_t top = 0; top >= 0; pm_tick(ctx, 15)) {
    const int32_t v = s->path[top], depth = s->depth[v] + 1;
    int32_t *const cursor = s->cursor + v;
    if (ends_path(s, f, v)) {
      flip_path(s, f, top);
      return true;
    }
    while (!leads(s, v) && *cursor != NONE && s->depth[f->end[*cursor].partner] != depth)
      *cursor = f->end[*cursor].next;
    const int32_t w = leads(s, v)       ? next_unused(ctx, s, f, v, depth)
                      : *cursor == NONE ? NONE
                                        : f->end[*cursor].partner;
    if (w != NONE) {
      s->path[++top] = w;
    } else if (--top >= 0) {
      int32_t *const before = s->cursor + s->path[top];
      if (leads(s, v)) *before = f->end[*before].next;
      else leave_pool(s, *before);
    }
  }
  return false;
}

static pm_status serve_side(pm_context *ctx, const pm_table *t, bool rows, pm_table_flow *f) {
  const uint64_t mark = pm_mark(ctx);
  search s;
  int32_t size = 0;
  PM_TRY(start_search(ctx, t, rows, &s));
  for (bool reached = true; reached;) {
    PM_TRY(layer(ctx, &s, f, INT32_MAX, &size, &reached));
    if (reached) PM_TRY(aim_at_layers(ctx, &s, f));
    for (int32_t v = s.leading.from; reached && v < s.leading.to; v++)
      while (is_short(&s, f, v) && augment(ctx, &s, f, v)) continue;
  }
  if (size > 0) PM_TRY(layer(ctx, &s, f, 1, &size, &(bool){false}));
  for (int32_t k = 0; k < size; k++)
    if (leads(&s, s.path[k])) f->crowded[f->crowded_count++] = s.path[k];
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_find_table_flow(pm_context *ctx, const pm_table *t, pm_table_flow *out) {
  const pm_assignment *const a = &t->sides;
  double most = 0; /* each augmenting path fills a place that must be filled */
  for (int32_t v = 0; v < a->vertices; v++) most += pm_min(pm_least_load(a, v), t->degree[v]);
  most = fmin(most, pm_slot_count(t));
  if (most > INT32_MAX / 2) return PM_TOO_LARGE;
  *out = (pm_table_flow){.rows = a->rows, .columns = a->vertices - a->rows};
  const double cells = (double)out->rows * out->columns;
  if (cells <= CELLS_A_PAIR * most) PM_NEW(ctx, out->bits, floor(cells / 64) + 1);
  PM_NEW(ctx, out->load, a->vertices);
  PM_NEW(ctx, out->head, a->vertices);
  PM_NEW(ctx, out->crowded, a->vertices);
  PM_NEW(ctx, out->end, 2 * most);
  for (int32_t v = 0; v < a->vertices; v++) out->head[v] = NONE;
  for (int32_t e = 0; e < 2 * most; e += 2) out->end[e].next = e + 2;
  PM_TRY(serve_side(ctx, t, true, out));
  return out->crowded_count > 0 ? PM_OK : serve_side(ctx, t, false, out);
}

/* next_unvisited() with the arcs to and from the slack vertex. */
static int32_t next_in_residual(pm_context *ctx, const search *s, const pm_table_flow *f,
                                int32_t v) {
  const int32_t slack = s->t->sides.vertices;
  if (v != slack) {
    const int32_t w = next_unvisited(ctx, s, f, v);
    return w == NONE && s->depth[slack] == 0 && ends_path(s, f, v) ? slack : w;
  }
  for (int32_t *const w = s->cursor + slack; *w < slack; ++*w)
    if (s->depth[*w] == 0 && begins_path(s, f, *w)) return *w;
  return NONE;
}

/* Depth-first searches from each of the `roots` in turn, or from every vertex if that is NULL. Sets
 * each vertex's depth to the number of its search, from 1. Fills `finished` from its end, so that
 * the vertex whose search ended last comes first. */
static pm_status search_all(pm_context *ctx, const search *s, const pm_table_flow *f,
                            const int32_t *roots, int32_t *finished) {
  const int32_t slack = s->t->sides.vertices;
  int32_t *position; /* in the pool */
  PM_TRY(fill_pool(ctx, s, f));
  PM_NEW(ctx, position, slack);
  for (int32_t k = 0; k < s->pool.size; k++) position[s->pool.vertex[k]] = k;
  for (int32_t k = 0, searches = 0, unfinished = slack + 1; k <= slack; k++) {
    s->path[0] = roots == NULL ? k : roots[k];
    if (s->depth[s->path[0]] != 0) continue;
    searches++;
    for (int32_t top = 0; top >= 0; pm_tick(ctx, 20)) {
      const int32_t v = s->path[top];
      s->depth[v] = searches;
      if (v != slack && !leads(s, v)) leave_pool(s, position[v]);
      const int32_t w = next_in_residual(ctx, s, f, v);
      if (w != NONE) s->path[++top] = w;
      else finished[--unfinished] = s->path[top--];
    }
  }
  return PM_OK;
}

/* Letting the columns lead reverses every arc. */
pm_status pm_table_components(pm_context *ctx, const pm_table *t, const pm_table_flow *f,
                              int32_t **out) {
  const int32_t slack = t->sides.vertices;
  search s;
  int32_t *order, *unused;
  PM_NEW(ctx, *out, slack + 1.0);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, order, slack + 1.0);
  PM_NEW(ctx, unused, slack + 1.0);
  PM_TRY(start_search(ctx, t, true, &s));
  PM_TRY(search_all(ctx, &s, f, NULL, order));
  PM_TRY(start_search(ctx, t, false, &s));
  PM_TRY(search_all(ctx, &s, f, order, unused));
  for (int32_t v = 0; v <= slack; v++) (*out)[v] = s.depth[v] - 1;
  pm_release(ctx, mark);
  return PM_OK;
}
