#include "best/network.h"

/* Beyond what would fill its places, a vertex first lists this many edges, and this many times the
 * square root of its number of edges, since reading them all again takes longer. */
static const double SPARE_EDGES = 12, SPARE_ROOTS = 0.7;
/* Lists take their memory from blocks of at least this many links. */
enum { BLOCK = 2048 };

/* A place is divided into a multiple of this number if it can be, so that caps such as 0.15 and 1/3
 * are held exactly. It is the least common multiple of 1 to 16, times 1000. */
static const int64_t ROUND_NUMBER = 720720000;
/* Amounts of an edge stay exact as doubles, and those of a vertex do not overflow. */
static const double MOST_WHOLE = 0x1p50, MOST_AMOUNT = 0x1p61;

static void count_edges(pm_context *ctx, pm_flow_network *n) {
  const pm_assignment *const a = n->problem.a;
  int32_t *const of_column = n->degree + a->rows;
  const bool complete = a->edges == (int64_t)a->rows * (a->vertices - a->rows);
  for (int32_t v = a->rows; complete && v < a->vertices; v++) n->degree[v] = a->rows;
  for (int32_t i = 0; i < a->rows; i++) {
    n->degree[i] = a->start[i + 1] - a->start[i];
    for (int32_t e = a->start[i]; !complete && e < a->start[i + 1]; e++) of_column[a->column[e]]++;
    pm_tick(ctx, 1.0 + n->degree[i]);
  }
  for (int32_t v = 0; v < a->vertices; v++) n->most_edges = pm_max(n->most_edges, n->degree[v]);
}

/* A cap that is a whole number of units but for its last bits is not rounded either way. */
static pm_status read_caps(pm_context *ctx, pm_flow_network *n) {
  const pm_assignment *const a = n->problem.a;
  int32_t most = 1;
  for (int32_t v = 0; v < a->vertices; v++) most = pm_max(most, pm_min(a->takes[v], n->degree[v]));
  n->whole = ROUND_NUMBER;
  while (2.0 * (double)n->whole <= fmin(MOST_WHOLE, MOST_AMOUNT / most)) n->whole *= 2;
  PM_NEW(ctx, n->cap, a->edges);
  PM_NEW(ctx, n->amount, a->edges);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 5)) {
    const double units = n->problem.cap[e] * (double)n->whole, slop = DBL_EPSILON * units;
    n->cap[e] = (int64_t)(n->problem.round_up ? ceil(units - slop) : floor(units + slop));
    n->full[e] = n->cap[e] == 0;
  }
  return PM_OK;
}

static pm_status count_places(pm_context *ctx, pm_flow_network *n) {
  const pm_assignment *const a = n->problem.a;
  for (int32_t v = 0; v < a->vertices; v++) n->places[v] = pm_min(a->takes[v], n->degree[v]);
  for (int32_t v = 0; v < a->vertices; v++) n->most_empty[v] = n->places[v] - pm_least_load(a, v);
  if (a->included.count > 0) PM_NEW(ctx, n->included, a->edges);
  for (int32_t k = 0; k < a->included.count; k++, pm_tick(ctx, 30)) {
    const int32_t i = a->included.row[k], j = a->included.column[k], e = pm_find_edge(a, i, j);
    n->included[e] = n->full[e] = true;
    if (n->cap != NULL) n->cap[e] = 0;
    n->places[i]--, n->places[a->rows + j]--;
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    n->most_empty[v] =
        n->most_empty[v] < 0 ? -1 : n->whole * pm_min64(n->most_empty[v], n->places[v]);
    n->need[v] = n->places[v] *= n->whole;
    n->rest[v] = INFINITY;
  }
  return PM_OK;
}

pm_status pm_new_flow_network(pm_context *ctx, const pm_flow_problem *problem, pm_flow_network *n) {
  const pm_assignment *const a = problem->a;
  const pm_side rows = pm_side_of(a, true), columns = pm_side_of(a, false);
  *n = (pm_flow_network){.problem = *problem,
                         .whole = 1,
                         .active = {rows, columns, a->start, a->column, NULL, problem->log_edge},
                         .passive = {.side = columns, .opposite = rows}};
  int64_t **const amounts[] = {&n->places, &n->need, &n->empty, &n->most_empty};
  for (size_t k = 0; k < sizeof amounts / sizeof *amounts; k++)
    PM_NEW(ctx, *amounts[k], a->vertices);
  PM_NEW(ctx, n->full, a->edges);
  PM_NEW(ctx, n->price, a->vertices);
  PM_NEW(ctx, n->held, a->vertices);
  PM_NEW(ctx, n->shortlist, a->vertices);
  PM_NEW(ctx, n->rest, a->vertices);
  PM_NEW(ctx, n->degree, a->vertices);
  count_edges(ctx, n);
  PM_TRY(pm_new_selector(ctx, n->most_edges, &n->selector));
  if (problem->cap != NULL) PM_TRY(read_caps(ctx, n));
  return count_places(ctx, n);
}

/* The old memory of a list is not used again. Each list at least doubles, so under half is lost. */
static pm_status make_room(pm_context *ctx, pm_flow_network *n, pm_flow_links *list, int32_t room) {
  if (room >= n->spare.room - n->spare.size) {
    n->spare = (pm_flow_links){.room = pm_max(room, BLOCK + n->problem.a->vertices)};
    PM_NEW(ctx, n->spare.link, n->spare.room);
  }
  pm_flow_link *const link = n->spare.link + n->spare.size;
  if (list->size > 0) memcpy(link, list->link, (size_t)list->size * sizeof *link);
  n->spare.size += room;
  list->link = link, list->room = room;
  return PM_OK;
}

static pm_status hold(pm_context *ctx, pm_flow_network *n, int32_t w, pm_flow_link link) {
  pm_flow_links *const held = n->held + w;
  if (held->size == held->room) PM_TRY(make_room(ctx, n, held, 2 * held->room + 2));
  held->link[held->size++] = link;
  return PM_OK;
}

static pm_status list_columns(pm_context *ctx, pm_flow_network *n) {
  const pm_assignment *const a = n->problem.a;
  const int32_t columns = a->vertices - a->rows;
  int32_t *start, *other, *edge;
  double *weight = NULL;
  PM_NEW(ctx, start, columns + 2.0);
  PM_NEW(ctx, other, a->edges);
  PM_NEW(ctx, edge, a->edges);
  if (n->problem.log_edge != NULL) PM_NEW(ctx, weight, a->edges);
  for (int32_t j = 0; j < columns; j++) start[j + 2] = start[j + 1] + n->degree[a->rows + j];
  for (int32_t i = 0; i < a->rows; i++) {
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++) {
      const int32_t at = start[a->column[e] + 1]++;
      other[at] = i, edge[at] = e;
      if (weight != NULL) weight[at] = n->problem.log_edge[e];
    }
    pm_tick(ctx, 1 + 6.0 * n->degree[i]);
  }
  n->passive = (pm_adjacency){n->passive.side, n->passive.opposite, start, other, edge, weight};
  return PM_OK;
}

pm_status pm_swap_sides(pm_context *ctx, pm_flow_network *n) {
  if (n->passive.start == NULL) PM_TRY(list_columns(ctx, n));
  const pm_adjacency next = n->passive;
  n->passive = n->active, n->active = next;
  for (int32_t v = next.side.from; v < next.side.to; v++) {
    pm_flow_links *const held = n->held + v;
    for (const pm_flow_link *l = held->link; held->size > 0; l++, held->size--, pm_tick(ctx, 10))
      PM_TRY(hold(ctx, n, l->other, (pm_flow_link){v, l->edge, l->weight}));
    if (n->rest[v] > -INFINITY) n->rest[v] = INFINITY; /* values have risen since it was set */
  }
  return PM_OK;
}

void pm_clear_flow(pm_context *ctx, const pm_flow_network *n) {
  for (int32_t v = 0; v < n->problem.a->vertices; v++, pm_tick(ctx, 5)) {
    for (pm_flow_links *const held = n->held + v; held->size > 0; pm_tick(ctx, 5)) {
      const int32_t e = held->link[--held->size].edge;
      n->full[e] = false;
      if (n->amount != NULL) n->amount[e] = 0;
    }
    n->empty[v] = !pm_is_active(n, v) && pm_empty_value(n, v) >= 0 ? n->most_empty[v] : 0;
    n->need[v] = n->places[v] - n->empty[v];
  }
}

/* A list that would have most of the vertex's edges has them all. */
static int32_t shortlist_room(const pm_flow_network *n, int32_t v) {
  const int32_t degree = n->degree[v];
  double caps = n->cap == NULL ? degree : 0;
  for (int32_t k = 0; n->cap != NULL && k < degree; k++)
    caps += (double)n->cap[pm_link_at(n, v, k).edge];
  const double filling = (double)n->places[v] * degree / fmax(caps, 1);
  const double room =
      fmax(2.0 * n->shortlist[v].room, 1.5 * filling + SPARE_EDGES + SPARE_ROOTS * sqrt(degree));
  return 1.5 * room < degree ? (int32_t)room : degree;
}

/* Four at a time, which compilers turn into vector code. */
static void add_in_order(double *restrict sum, const double *restrict x, const double *restrict y,
                         int32_t count) {
  int32_t k = 0;
  for (; k + 4 <= count; k += 4) {
    sum[k] = x[k] + y[k];
    sum[k + 1] = x[k + 1] + y[k + 1];
    sum[k + 2] = x[k + 2] + y[k + 2];
    sum[k + 3] = x[k + 3] + y[k + 3];
  }
  for (; k < count; k++) sum[k] = x[k] + y[k];
}

void pm_find_values(const pm_flow_network *n, const pm_adjacency *s, int32_t v) {
  const int32_t first = s->start[v - s->side.from], degree = n->degree[v];
  const int32_t *const other = s->other + first;
  const double *const price = n->price + s->opposite.from;
  double *const value = n->selector.value;
  if (s->weight == NULL) {
    for (int32_t k = 0; k < degree; k++) value[k] = price[other[k]];
  } else if (degree == pm_side_size(s->opposite)) {
    add_in_order(value, s->weight + first, price, degree);
  } else {
    for (int32_t k = 0; k < degree; k++) value[k] = s->weight[first + k] + price[other[k]];
  }
}

pm_status pm_renew_shortlist(pm_context *ctx, pm_flow_network *n, int32_t v, bool longer) {
  const pm_adjacency *const s = &n->active;
  pm_flow_links *const list = n->shortlist + v;
  const int32_t own = v - s->side.from, degree = n->degree[v];
  if (longer || list->room == 0) PM_TRY(make_room(ctx, n, list, shortlist_room(n, v)));
  pm_find_values(n, s, v);
  /* Vertices begin at different edges, so that they do not all list the same ones of a tie. */
  const int32_t from = (int32_t)((int64_t)own * degree / pm_side_size(s->side));
  n->rest[v] = pm_select(&n->selector, degree, list->room, from);
  list->size = list->room;
  for (int32_t k = 0; k < list->size; k++) list->link[k] = pm_link_at(n, v, n->selector.chosen[k]);
  pm_tick(ctx, 0.8 * degree + 25.0 * list->size);
  return PM_OK;
}

pm_status pm_add_flow(pm_context *ctx, pm_flow_network *n, int32_t v, pm_flow_link link,
                      int64_t amount) {
  const int32_t e = link.edge;
  if (n->amount == NULL || n->amount[e] == 0)
    PM_TRY(hold(ctx, n, link.other, (pm_flow_link){v, e, link.weight}));
  n->full[e] = n->amount == NULL || (n->amount[e] += amount) == n->cap[e];
  n->need[v] -= amount, n->need[link.other] -= amount;
  return PM_OK;
}

void pm_drop_flow(const pm_flow_network *n, int32_t w, int32_t index, int64_t amount) {
  pm_flow_links *const held = n->held + w;
  const pm_flow_link link = held->link[index];
  n->full[link.edge] = false;
  n->need[w] += amount, n->need[link.other] += amount;
  if (n->amount == NULL || (n->amount[link.edge] -= amount) == 0)
    held->link[index] = held->link[--held->size];
}

int32_t pm_held_index(pm_context *ctx, const pm_flow_network *n, int32_t w, int32_t edge) {
  int32_t index = 0;
  while (n->held[w].link[index].edge != edge) index++;
  pm_tick(ctx, index);
  return index;
}
