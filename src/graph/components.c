#include "graph/components.h"

enum { UNSEEN = -1, LEFT_OUT = INT32_MAX };

/* Gabow's path-based search. While a column is on the stack, component[j] is -2 - its place. */
static int32_t sparse_components(pm_context *poll, const pm_graph *g, const int32_t *row_of,
                                 const uint8_t *gone, int32_t *component, int32_t *work) {
  int32_t *const stack = work;
  int32_t *const root = stack + g->n;
  int32_t *const path = root + g->n;
  int32_t *const next = path + g->n;
  int32_t count = 0, stacked = 0, roots = 0;
  for (int32_t j = 0; j < g->n; j++) component[j] = gone != NULL && gone[j] ? LEFT_OUT : UNSEEN;
  for (int32_t origin = 0; origin < g->n; origin++) {
    if (component[origin] != UNSEEN) continue;
    path[0] = origin;
    for (int32_t top = 0; top >= 0;) {
      const int32_t j = path[top];
      pm_tick(poll, 10);
      if (component[j] == UNSEEN) {
        component[j] = -2 - stacked;
        root[roots++] = stacked;
        stack[stacked++] = j;
        next[top] = g->start[row_of[j]];
      }
      if (next[top] < g->start[row_of[j] + 1]) {
        const int32_t to = g->column[next[top]++];
        if (component[to] == UNSEEN) path[++top] = to;
        else if (component[to] < 0)
          while (root[roots - 1] > -2 - component[to]) roots--;
        continue;
      }
      if (root[roots - 1] == -2 - component[j]) {
        for (roots--; stacked > root[roots];) component[stack[--stacked]] = count;
        count++;
      }
      top--;
    }
  }
  return count;
}

/* One scan from left to right, with a stack of groups that still reach further right. */
static int32_t interval_components(const pm_graph *g, const int32_t *row_of, int32_t *component,
                                   int32_t *work) {
  int32_t *const stack = work;
  int32_t *const root = stack + g->n;
  int32_t *const reach = root + g->n;
  int32_t count = 0, stacked = 0, groups = 0;
  for (int32_t j = 0; j < g->n; j++) {
    const int32_t first = pm_first(g, row_of[j]);
    int32_t from = stacked, last = pm_last(g, row_of[j]);
    for (; groups > 0 && stack[from - 1] >= first; from = root[groups])
      last = pm_max(last, reach[--groups]);
    stack[stacked++] = j;
    root[groups] = from;
    reach[groups++] = last;
    for (; groups > 0 && reach[groups - 1] <= j; count++)
      for (groups--; stacked > root[groups];) component[stack[--stacked]] = count;
  }
  return count;
}

int32_t pm_components(pm_context *poll, const pm_graph *g, const int32_t *row_of,
                      const uint8_t *gone, int32_t *component, int32_t *work) {
  return g->form == PM_SPARSE ? sparse_components(poll, g, row_of, gone, component, work)
                              : interval_components(g, row_of, component, work);
}
