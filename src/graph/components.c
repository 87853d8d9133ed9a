#include "graph/components.h"

enum { UNSEEN = -1, LEFT_OUT = INT32_MAX, MOST_PASSES = 25 };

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

static inline uint32_t bit_of(const uint32_t *set, int32_t j) {
  return set[j >> 5] >> (j & 31) & 1;
}

/* One pass over the rows, up or down. A row's own column leads to all its columns, and `set` gains
 * those that it leads to or, going `back`, those that lead to it. Returns its size. */
static int32_t grow_set(pm_context *ctx, const pm_graph *g, const int32_t *column_of, bool up,
                        bool back, uint32_t *set) {
  int32_t size = 0;
  for (int32_t k = 0; k < g->n; k++) {
    const int32_t i = up ? g->n - 1 - k : k, own = column_of[i];
    uint32_t in = bit_of(set, own);
    if (back ? in != 0 : in == 0) continue;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      if (back) in |= bit_of(set, g->column[e]);
      else set[g->column[e] >> 5] |= UINT32_C(1) << (g->column[e] & 31);
    set[own >> 5] |= in << (own & 31);
    pm_tick(ctx, 2.0 * pm_degree(g, i));
  }
  for (int32_t word = 0; word <= g->n >> 5; word++) size += __builtin_popcount(set[word]);
  return size;
}

bool pm_is_plainly_strong(pm_context *ctx, const pm_graph *g, const int32_t *column_of,
                          uint32_t *work) {
  for (int32_t back = 0; back < 2; back++) {
    for (int32_t word = 0; word <= g->n >> 5; word++) work[word] = word == 0;
    for (int32_t pass = 0, size = 1, before = 0; size < g->n; pass++) {
      if (pass == MOST_PASSES || size == before) return false;
      before = size;
      size = grow_set(ctx, g, column_of, pass % 2 == 1, back == 1, work);
    }
  }
  return true;
}
