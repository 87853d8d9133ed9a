#include "graph/plainly_wide.h"

/* choose(36, 18) is 9e9, and no layer of a sweep may have that many states. */
enum { LEAST_DEGREE = 36 };
/* Two rows are nearly nested if one has no more than this many columns that the other lacks. */
enum { FEW_OWN_COLUMNS = 12 };
/* With a smaller share of ties than this, the open columns fall into too many classes. */
static const double FEW_TIES = 1 / 32.0;

typedef struct {
  int32_t degree, last_row;
  double last_weight;
} column_record;

static bool are_nearly_nested(const pm_graph *g, int32_t a, int32_t b) {
  int32_t shared = 0;
  for (int32_t e = g->start[a], f = g->start[b]; e < g->start[a + 1] && f < g->start[b + 1];) {
    const int32_t x = g->column[e], y = g->column[f];
    shared += x == y, e += x <= y, f += y <= x;
  }
  return pm_min(pm_degree(g, a), pm_degree(g, b)) - shared <= FEW_OWN_COLUMNS;
}

/* The share of the row that ties: of its weights with those before them in the row and in their
 * columns; or else 1 if it is nearly nested with the last row that had its middle column. */
static double note_row(const pm_graph *g, int32_t row, column_record *columns) {
  const int32_t degree = pm_degree(g, row), first = g->start[row];
  const column_record middle = columns[g->column[first + degree / 2]];
  int32_t equal = 0;
  for (int32_t e = first; e < first + degree; e++) {
    column_record *const c = columns + g->column[e];
    const double weight = pm_weight(g, e);
    equal += weight == c->last_weight || (e > first && weight == pm_weight(g, e - 1));
    *c = (column_record){c->degree + 1, row, weight};
  }
  if (g->weight != NULL) return (double)equal / degree;
  return middle.degree > 0 && are_nearly_nested(g, row, middle.last_row);
}

pm_status pm_is_plainly_wide(pm_context *ctx, const pm_graph *g, bool *out) {
  column_record *columns;
  double ties = 0;
  *out = g->form == PM_SPARSE;
  for (int32_t i = 0; i < g->n && *out; i++) *out = pm_degree(g, i) >= LEAST_DEGREE;
  if (!*out) return PM_OK;
  PM_NEW(ctx, columns, g->n);
  for (int32_t i = 0; i < g->n; pm_tick(ctx, 5.0 * pm_degree(g, i++)))
    ties += note_row(g, i, columns);
  *out = ties < FEW_TIES * g->n;
  for (int32_t j = 0; j < g->n && *out; j++) *out = columns[j].degree >= LEAST_DEGREE;
  pm_free(ctx, columns);
  return PM_OK;
}
