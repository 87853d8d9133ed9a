#include "driver/tally.h"

/* The loads of an assignment's columns are held for as many groups as give this many numbers. */
enum { MOST_LOADS = 1 << 17 };

/* Of one row's edge to a column: the weight in the current group, and the sums over the groups. */
typedef struct {
  double group, sum, squares;
} column_tally;

typedef struct {
  const pm_edge_index *index;
  const pm_edge_draws *draws;
  double *sum, *squares;
  column_tally *tally;  /* by the number in a draw, so the first is for no column */
  int32_t from, groups; /* the first draw of the groups in hand, and their number */
  /* Only where places may be empty: */
  double *weight; /* of each group */
  double *load;   /* [column, from 1][group]: the weight on its partners */
} tallier;

static void tally_empties(const tallier *t, int32_t vertex, int32_t group, double load) {
  const int32_t places = t->index->places[vertex];
  const int32_t entry = t->index->listed->edges + vertex;
  if (places == 0) return;
  const double share = fmax(places * t->weight[group] - load, 0) / places;
  t->sum[entry] += share;
  t->squares[entry] += share * share;
}

/* `column` has the draws of each of the row's places. Returns the group's weight on its partners.
 */
static inline double tally_group(const tallier *t, const int32_t *column, int32_t places,
                                 int32_t group) {
  const pm_edge_draws *const d = t->draws;
  const int32_t from = t->from + group * d->group, to = pm_min(from + d->group, d->count);
  const int32_t *const end = column + (int64_t)places * d->count;
  double load = 0;
  for (const int32_t *at = column; at < end; at += d->count)
    for (int32_t k = from; k < to; k++) t->tally[at[k]].group += d->weight[k];
  t->tally->group = 0;
  for (const int32_t *at = column; at < end; at += d->count)
    for (int32_t k = from; k < to; k++) {
      column_tally *const c = t->tally + at[k];
      if (t->load != NULL)
        t->load[(int64_t)at[k] * t->groups + group] += c->group, load += c->group;
      *c = (column_tally){0, c->sum + c->group, c->squares + c->group * c->group};
    }
  return load;
}

static void tally_row(const tallier *t, int32_t row, int32_t first_place, int32_t places) {
  const pm_edge_draws *const d = t->draws;
  const int32_t *const column = d->matching + (int64_t)first_place * d->count;
  const int32_t to = (int32_t)pm_min64(t->from + (int64_t)t->groups * d->group, d->count);
  for (int32_t group = 0; group < t->groups; group++) {
    const double load = tally_group(t, column, places, group);
    if (t->load != NULL) tally_empties(t, row, group, load);
  }
  for (const int32_t *at = column; at < column + (int64_t)places * d->count; at += d->count)
    for (int32_t k = t->from; k < to; k++) {
      column_tally *const c = t->tally + at[k];
      if (c->sum == 0) continue;
      const int32_t edge = pm_edge_number(t->index, row, at[k] - 1);
      if (edge >= 0) t->sum[edge] += c->sum, t->squares[edge] += c->squares;
      *c = (column_tally){0};
    }
}

static void tally_assignments(pm_context *ctx, const tallier *t, const pm_assignment *a) {
  const pm_edge_draws *const d = t->draws;
  for (int32_t group = 0; t->load != NULL && group < t->groups; group++) {
    const int32_t from = t->from + group * d->group;
    t->weight[group] = 0;
    for (int32_t k = from; k < pm_min(from + d->group, d->count); k++)
      t->weight[group] += d->weight[k];
  }
  for (int32_t i = 0; i < a->rows; pm_tick(ctx, 10.0 * t->groups * d->group * a->takes[i++]))
    tally_row(t, i, a->place[i], a->takes[i]);
  for (int32_t v = 0; a->one_pool && v < a->vertices;
       v++, pm_tick(ctx, 10.0 * t->groups * d->group))
    tally_row(t, v, v, 1);
  for (int32_t v = a->rows; t->load != NULL && !a->one_pool && v < a->vertices;
       v++, pm_tick(ctx, 3.0 * t->groups)) {
    double *const load = t->load + (int64_t)(v - a->rows + 1) * t->groups;
    for (int32_t group = 0; group < t->groups; load[group++] = 0)
      tally_empties(t, v, group, load[group]);
  }
}

pm_status pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const pm_edge_draws *draws,
                         double *sum, double *squares) {
  const pm_graph *const g = &index->blocks->graph;
  const pm_assignment *const a = index->listed;
  const int32_t columns = a == NULL ? g->n : a->vertices - a->rows;
  const int32_t groups = (draws->count + draws->group - 1) / draws->group;
  const uint64_t mark = pm_mark(ctx);
  tallier t = {index, draws, sum, squares, .groups = groups};
  PM_NEW(ctx, t.tally, columns + 1.0);
  if (a != NULL && (a->one_pool || pm_has_optional(a))) {
    t.groups = pm_min(groups, 1 + MOST_LOADS / (columns + 1));
    PM_NEW(ctx, t.weight, t.groups);
    PM_NEW(ctx, t.load, (columns + 1.0) * t.groups);
  }
  for (int32_t done = 0; done < groups; done += t.groups) {
    t.from = done * draws->group;
    t.groups = pm_min(t.groups, groups - done);
    if (a != NULL) tally_assignments(ctx, &t, a);
    for (int32_t i = 0; a == NULL && i < g->n; i++, pm_tick(ctx, 10.0 * draws->count))
      tally_row(&t, i, i, 1);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
