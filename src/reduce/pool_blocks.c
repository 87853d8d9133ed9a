#include "reduce/pool_blocks.h"

#include "pool/cut.h"
#include "pool/pairing.h"
#include "pool/sift.h"
#include "reduce/assignment_blocks.h"

/* A pool in which everybody may take this share of the people, and all weigh the same alone, gains
 * nothing by a list of more than this many pairs. */
static const double NEARLY_ALL = 0.9, FEW_PAIRS = 1e5;

typedef struct {
  pm_blocks *out;
  pm_rest rest;
  pm_sifted sifted;
  pm_parts parts;
  int32_t *number; /* as in pm_selection */
} splitter;

static void fix_pair(pm_common *s, int32_t v, int32_t w) {
  s->filling[v] = w, s->filling[w] = v;
  s->fixed++;
}

static pm_status add_pool(pm_context *ctx, pm_pool *pool, const int32_t *person, bool sifted,
                          pm_blocks *out) {
  const pm_graph graph = {.form = PM_POOL, .n = pm_people(pool), .pool = pool};
  for (int32_t v = 0; v < graph.n - pool->ghost; v++)
    out->settled.filling[person[v]] = PM_NO_PARTNER;
  out->block[out->block_count++] =
      (pm_block){.graph = graph, .row = person, .column = person, .unsifted = !sifted};
  return pm_find_bars(ctx, pool);
}

/* A person's link is the last of their edges in the double. */
static pm_wide usable_alone(const splitter *s, int32_t v) {
  const pm_assignment *const people = &s->rest.pool.people, *const g = &s->sifted.graph;
  const bool usable =
      pm_is_optional(people, v) && !s->sifted.matcher.closed[g->edge[g->first[v + 1] - 1]];
  return usable ? people->alone[v] : (pm_wide){0, 0};
}

/* The block keeps `member`, with the user's numbers in it. */
static pm_status add_odd_part(pm_context *ctx, const splitter *s, int32_t *member, int32_t count) {
  pm_pool *pool;
  pm_wide *alone;
  PM_NEW(ctx, pool, 1);
  PM_NEW(ctx, alone, count);
  PM_TRY(pm_cut_pool(ctx, &s->rest.pool, (pm_selection){member, count, s->number},
                     s->sifted.matcher.closed, false, pool));
  for (int32_t v = 0; v < count; v++) {
    alone[v] = usable_alone(s, member[v]);
    member[v] = s->rest.person[member[v]];
  }
  pool->people.alone = alone;
  return add_pool(ctx, pool, member, s->sifted.complete, s->out);
}

/* Lists the real people of the bipartite parts, side by side, and numbers each within its side. */
static void list_sides(const splitter *s, int32_t *member, pm_assignment *a) {
  const int32_t real = pm_people(&s->rest.pool) - s->rest.pool.ghost;
  for (int32_t side = 0; side < 2; side++) {
    a->rows = a->vertices;
    for (int32_t v = 0; v < real; v++)
      if (!s->parts.odd[s->parts.part[v]] && s->parts.side[v] == side)
        s->number[v] = a->vertices - a->rows, member[a->vertices++] = v;
  }
}

/* The ghost's neighbours become optional in its place. The other side of their part has one person
 * fewer, and is served whole, so exactly one of them stays alone. */
static pm_status join_sides(pm_context *ctx, const splitter *s, const int32_t *member,
                            pm_assignment *a) {
  const pm_assignment *const people = &s->rest.pool.people;
  const int32_t real = people->vertices - s->rest.pool.ghost;
  int32_t *start, *column;
  pm_wide *alone, *weight = NULL;
  double most = 0;
  for (int32_t i = 0; i < a->rows; i++) most += pm_edges_at(people, member[i]);
  PM_NEW(ctx, start, a->rows + 1.0);
  PM_NEW(ctx, column, most);
  PM_NEW(ctx, alone, a->vertices);
  if (people->weight != NULL) PM_NEW(ctx, weight, most);
  for (int32_t i = 0; i < a->vertices; i++) {
    const int32_t v = member[i];
    alone[i] = usable_alone(s, v);
    for (int32_t k = people->first[v]; k < people->first[v + 1]; k++, pm_tick(ctx, 10)) {
      const int32_t e = people->edge[k], w = pm_other_end(people, e, v);
      if (s->sifted.matcher.closed[e]) continue;
      if (w == real) alone[i] = (pm_wide){1, 0};
      if (w == real || i >= a->rows) continue;
      if (weight != NULL) weight[a->edges] = people->weight[e];
      column[a->edges++] = s->number[w];
    }
    if (i < a->rows) start[i + 1] = a->edges;
  }
  a->start = start, a->column = column, a->weight = weight, a->alone = alone;
  a->takes = people->takes, a->from_logs = people->from_logs;
  return pm_index_assignment(ctx, a);
}

/* Gives a block of the sides the user's numbers, which `person` has for each vertex. */
static pm_status adopt_block(pm_context *ctx, const int32_t *person, int32_t all_rows,
                             pm_block block, pm_blocks *out) {
  const pm_assignment *const own = block.graph.assignment;
  const int32_t rows = own == NULL ? block.graph.n : own->rows;
  const int32_t vertices = own == NULL ? 2 * rows : own->vertices;
  int32_t *label;
  PM_NEW(ctx, label, vertices);
  for (int32_t v = 0; v < vertices; v++) {
    label[v] = v >= rows     ? person[all_rows + pm_label(block.column, v - rows)]
               : own == NULL ? person[pm_label(block.row, v)]
                             : person[own->place[v]];
    out->settled.filling[label[v]] = PM_NO_PARTNER;
    if (own != NULL && v < rows) own->place[v] = label[v];
  }
  block.row = own == NULL ? label : NULL;
  block.column = label + rows;
  out->block[out->block_count++] = block;
  return PM_OK;
}

static pm_status add_bipartite_parts(pm_context *ctx, const splitter *s) {
  pm_common *const settled = &s->out->settled;
  pm_assignment a = {0};
  int32_t *member;
  PM_NEW(ctx, member, pm_people(&s->rest.pool));
  list_sides(s, member, &a);
  PM_TRY(join_sides(ctx, s, member, &a));
  pm_blocks sides = {.graph = {.form = PM_ASSIGNMENT, .n = a.rows, .assignment = &a}};
  PM_TRY(pm_split_assignment(ctx, &sides));
  for (int32_t v = 0; v < a.vertices; v++) member[v] = s->rest.person[member[v]];
  for (int32_t k = 0; k < sides.block_count; k++)
    PM_TRY(adopt_block(ctx, member, a.rows, sides.block[k], s->out));
  for (int32_t e = 0; e < a.edges; e++)
    if (sides.settled.flow.used[e] && !sides.settled.varies[e])
      fix_pair(settled, member[a.row[e]], member[pm_column_vertex(&a, e)]);
  PM_RESIZE(ctx, settled->factor, settled->factors + sides.settled.factors + 1.0);
  for (int32_t k = 0; k < sides.settled.factors; k++)
    settled->factor[settled->factors++] = sides.settled.factor[k];
  return PM_OK;
}

static pm_status split_listed(pm_context *ctx, splitter *s, bool *found) {
  const pm_assignment *const people = &s->rest.pool.people;
  const int32_t n = people->vertices;
  int32_t *member;
  PM_TRY(pm_sift_pool(ctx, &s->rest.pool, &s->sifted));
  *found = s->sifted.found;
  if (!*found) return PM_OK;
  PM_TRY(pm_find_parts(ctx, people, n, s->sifted.matcher.closed, &s->parts));
  PM_RESIZE(ctx, s->out->block, n / 2.0 + 1);
  PM_NEW(ctx, s->number, n);
  PM_TRY(pm_identity(ctx, n, &member));
  PM_TRY(pm_sort_by(ctx, member, n, s->parts.part, s->parts.count));
  for (int32_t part = 0, from = 0, to = 0; part < s->parts.count; part++, from = to) {
    while (to < n && s->parts.part[member[to]] == part) to++;
    if (s->parts.odd[part]) PM_TRY(add_odd_part(ctx, s, member + from, to - from));
  }
  return add_bipartite_parts(ctx, s);
}

/* With optional people, the argument from Dirac's theorem needs them all to be optional. */
static bool is_plainly_one_block(const pm_pool *pool) {
  const int32_t n = pm_people(pool);
  int32_t optional = 0;
  for (int32_t v = 0; v < n; v++) optional += pm_is_optional(&pool->people, v);
  return n > 2 && pm_least_degree(pool) > n / 2 && (optional == n || (optional == 0 && n % 2 == 0));
}

static pm_status split_rest(pm_context *ctx, splitter *s, bool *found) {
  pm_pool *pool = &s->rest.pool;
  const bool even =
      pm_least_degree(pool) >= NEARLY_ALL * pm_people(pool) && pm_has_one_alone_weight(pool);
  const bool plain = is_plainly_one_block(pool);
  pm_pairing pairing = {0};
  if (pool->pairs <= (even ? FEW_PAIRS : PM_MOST_LISTED_PAIRS)) PM_TRY(pm_list_pool(ctx, pool));
  if (pool->listed && !plain) return split_listed(ctx, s, found);
  if (!plain) PM_TRY(pm_find_pairing(ctx, pool, pm_stream(0, 0), &pairing));
  *found = pairing.left_out == 0;
  PM_NEW(ctx, pool, 1);
  *pool = s->rest.pool;
  return *found ? add_pool(ctx, pool, s->rest.person, plain, s->out) : PM_OK;
}

pm_status pm_split_pool(pm_context *ctx, pm_blocks *out) {
  const pm_pool *const whole = out->graph.pool;
  const pm_included in = whole->people.included;
  splitter s = {.out = out};
  bool found = false;
  PM_TRY(pm_identity(ctx, pm_people(whole), &out->settled.filling));
  PM_NEW(ctx, out->settled.factor, in.count);
  PM_NEW(ctx, out->block, 1);
  for (int32_t k = 0; k < in.count; k++) {
    fix_pair(&out->settled, in.row[k], in.column[k]);
    pm_settle_weight(&out->settled, pm_pair_weight(whole, in.row[k], in.column[k]), 1);
  }
  PM_TRY(pm_find_rest(ctx, whole, true, &s.rest));
  PM_TRY(split_rest(ctx, &s, &found));
  if (found) return PM_OK;
  out->settled.fixed = 0;
  out->matching.crowded_count = 1;
  PM_NEW(ctx, out->matching.crowded, 1);
  return PM_OK;
}
