#include "graph/bottlenecks.h"

#include "base/sets.h"
#include "graph/table_shortage.h"

/* As for an assignment graph, so that the entries below can be counted in 32 bits. */
enum { MOST_SQUARE_ROWS = 1 << 28 };

static pm_status find_shortage(pm_context *ctx, const pm_graph *g, bool rows, pm_shortage *out) {
  if (g->form == PM_TABLE) return pm_table_shortage(ctx, g->table, rows, out);
  if (g->form == PM_ASSIGNMENT) return pm_listed_shortage(ctx, g->assignment, rows, out);
  if (g->n > MOST_SQUARE_ROWS) return PM_TOO_LARGE;
  if (g->form == PM_EXCLUSION) return pm_exclusion_shortage(ctx, g, out);
  return pm_square_shortage(ctx, g, out);
}

/* Sets the `group` of each vertex that is reached, from 1, and returns the number of groups. */
static int32_t number_groups(pm_context *ctx, const pm_shortage *s, int32_t *group) {
  int32_t groups = 0;
  for (int32_t v = s->wanting.from; v < s->wanting.to; v++, pm_tick(ctx, 10))
    if (s->reached[v] && group[pm_set_of(s->parent, v)] == 0)
      group[pm_set_of(s->parent, v)] = ++groups;
  for (int32_t k = 0; k < s->size; k++, pm_tick(ctx, 10))
    group[s->queue[k]] = group[pm_set_of(s->parent, s->queue[k])];
  return groups;
}

/* The lines before those of one vertex in one group are added up. A `section` is twice the group,
 * and one more for a partner. */
typedef struct {
  int32_t *section, *vertex, *places, count;
} entries;

static void add_entry(entries *e, int32_t section, int32_t vertex, int32_t places) {
  e->section[e->count] = section, e->vertex[e->count] = vertex, e->places[e->count++] = places;
}

static pm_status list_entries(pm_context *ctx, const pm_graph *g, const pm_shortage *s,
                              const int32_t *group, entries *e) {
  double count = s->size;
  for (int32_t k = 0; k < s->pairs; k++) count += s->reached[s->member[k]];
  PM_NEW(ctx, e->section, count);
  PM_NEW(ctx, e->vertex, count);
  PM_NEW(ctx, e->places, count);
  for (int32_t v = 0; v < s->vertices; v++, pm_tick(ctx, 5)) {
    if (!s->reached[v]) continue;
    if (!pm_is_wanting(s, v)) add_entry(e, 2 * group[v] - 1, v, 0);
    else add_entry(e, 2 * group[v] - 2, v, g->assignment ? pm_least_load(g->assignment, v) : 1);
  }
  for (int32_t k = 0; k < s->pairs; k++, pm_tick(ctx, 10))
    if (s->reached[s->member[k]]) add_entry(e, 2 * group[s->member[k]] - 1, s->partner[k], 1);
  return PM_OK;
}

/* No vertex is numbered above `largest`. */
static pm_status add_up_entries(pm_context *ctx, const entries *e, int32_t groups, int32_t largest,
                                pm_bottlenecks *out) {
  int32_t *order;
  PM_TRY(pm_identity(ctx, e->count, &order));
  PM_TRY(pm_sort_by(ctx, order, e->count, e->vertex, largest));
  PM_TRY(pm_sort_by(ctx, order, e->count, e->section, 2 * groups));
  PM_NEW(ctx, out->line, e->count);
  PM_NEW(ctx, out->shortfall, groups);
  pm_bottleneck_line *last = NULL;
  for (int32_t k = 0; k < e->count; k++, pm_tick(ctx, 10)) {
    const int32_t at = order[k], group = e->section[at] / 2;
    if (last == NULL || last->group != group || last->vertex != e->vertex[at]) {
      last = out->line + out->lines++;
      *last = (pm_bottleneck_line){.group = group, .vertex = e->vertex[at]};
    }
    last->places += e->places[at];
    out->shortfall[group] += e->section[at] % 2 == 0 ? e->places[at] : -e->places[at];
  }
  return PM_OK;
}

pm_status pm_find_bottlenecks(pm_context *ctx, const pm_graph *g, const int32_t *label, bool rows,
                              pm_bottlenecks *out) {
  pm_shortage s;
  entries e = {0};
  int32_t *group;
  *out = (pm_bottlenecks){0};
  if (g->form == PM_BAND) return PM_OK; /* which holds the diagonal */
  PM_TRY(find_shortage(ctx, g, rows, &s));
  if (s.size == 0) return PM_OK;
  PM_NEW(ctx, group, s.vertices);
  const int32_t groups = number_groups(ctx, &s, group);
  PM_TRY(list_entries(ctx, g, &s, group, &e));
  for (int32_t k = 0; label != NULL && k < e.count; k++)
    if (e.vertex[k] >= g->n) e.vertex[k] = g->n + label[e.vertex[k] - g->n];
  return add_up_entries(ctx, &e, groups, label == NULL ? s.vertices : 2 * g->n, out);
}
