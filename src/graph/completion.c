#include "graph/completion.h"

#include <string.h>

pm_status pm_plan_completion(pm_context *ctx, const pm_graph *g, pm_completion_plan *out) {
  out->graph = *g;
  if (g->form == PM_SPARSE) PM_TRY(pm_transpose(ctx, g, &out->transpose, NULL));
  return pm_match(ctx, g, &out->matching);
}

pm_completion pm_start_completion(const pm_completion_plan *plan, pm_arena *arena) {
  const int32_t n = plan->graph.n;
  pm_completion c = {.plan = plan, .searched_row = -1};
  int32_t **const arrays[] = {&c.column_of,    &c.row_of, &c.toward, &c.queue,
                              &c.second_queue, &c.from,   &c.before, &c.after};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    *arrays[k] = pm_carve(arena, n, sizeof(int32_t));
  c.gone = pm_carve(arena, n, sizeof *c.gone);
  c.seen = pm_carve(arena, n, sizeof *c.seen);
  c.second_seen = pm_carve(arena, n, sizeof *c.second_seen);
  if (arena->base == NULL) return c;
  for (int32_t j = 0; j < n; j++) {
    c.column_of[j] = plan->matching.column_of[j];
    c.row_of[j] = plan->matching.row_of[j];
    c.seen[j] = c.second_seen[j] = c.gone[j] = 0;
    c.before[j] = j - 1;
    c.after[j] = j + 1;
  }
  return c;
}

/* Sparse graphs: one search runs backwards from the row's own column. */

static void start_search(pm_completion *c, int32_t row) {
  c->searched_row = row;
  c->seen[c->column_of[row]] = c->search_stamp = ++c->stamp;
  c->queue[0] = c->column_of[row];
  c->head = 0;
  c->size = 1;
}

static void search_backwards(pm_completion *c) {
  const pm_graph *const t = &c->plan->transpose;
  const int32_t j = c->queue[c->head++];
  for (int32_t e = t->start[j]; e < t->start[j + 1]; e++) {
    const int32_t held = c->column_of[t->column[e]];
    if (c->gone[held] || c->seen[held] == c->search_stamp) continue;
    c->seen[held] = c->search_stamp;
    c->toward[held] = j;
    c->queue[c->size++] = held;
  }
}

/* Extends `toward` from `column` to `met`, by way of `last`, where a search forwards ended. */
static void join_paths(pm_completion *c, int32_t column, int32_t last, int32_t met) {
  for (int32_t j = last; met != column; met = j, j = c->from[j])
    if (c->seen[j] != c->search_stamp) c->toward[j] = met;
}

/* A forward search from `column` keeps pace, so a refusal costs the smaller of the two sides, and
 * a path is found where they meet. */
static bool leads_back(pm_completion *c, int32_t column) {
  const pm_graph *const g = &c->plan->graph;
  const int64_t stamp = c->second_seen[column] = ++c->stamp;
  int32_t head = 0, size = 1;
  c->second_queue[0] = c->from[column] = column;
  while (c->seen[column] != c->search_stamp) {
    if (head == size || c->head == c->size) return false;
    const int32_t last = c->second_queue[head++], row = c->row_of[last];
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) {
      const int32_t j = g->column[e];
      if (c->gone[j] || c->second_seen[j] == stamp) continue;
      if (c->seen[j] == c->search_stamp) {
        join_paths(c, column, last, j);
        return true;
      }
      c->from[j] = last;
      c->second_seen[j] = stamp;
      c->second_queue[size++] = j;
    }
    search_backwards(c);
  }
  return true;
}

static int32_t sparse_choices(pm_completion *c, int32_t row, int32_t *choice) {
  const pm_graph *const g = &c->plan->graph;
  int32_t count = 0;
  start_search(c, row);
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++)
    if (!c->gone[g->column[e]] && leads_back(c, g->column[e])) choice[count++] = e - g->start[row];
  return count;
}

/* Intervals: a path to the row's own column need never pass beyond it, so the two sides are
 * scanned apart, outwards. Columns wait in groups until one of them reaches back (all are then
 * good) or the group reaches no further (it is bad). `side` is 1 or -1, and mirrors the scan. */
static inline int32_t scan_side(pm_completion *c, int32_t row, int32_t side, int32_t *good) {
  const pm_graph *const g = &c->plan->graph;
  const int32_t *const step = side > 0 ? c->after : c->before;
  const int32_t end = side > 0 ? pm_last(g, row) : -pm_first(g, row);
  int32_t *const root = c->queue;
  int32_t *const reach = c->second_queue;
  int32_t count = 0, settled = 0, groups = 0, last_good = side * c->column_of[row];
  for (int32_t j = step[c->column_of[row]]; j >= 0 && j < g->n; j = step[j]) {
    while (groups > 0 && reach[groups - 1] < side * j) count = root[--groups];
    if (side * j > end && (groups == 0 || good[settled] > end)) break;
    const int32_t owner = c->row_of[j];
    const int32_t back = side > 0 ? pm_first(g, owner) : -pm_last(g, owner);
    int32_t from = count;
    good[count++] = side * j;
    if (back <= last_good) {
      groups = 0;
      settled = count;
      last_good = side * j;
      continue;
    }
    int32_t on = side > 0 ? pm_last(g, owner) : -pm_first(g, owner);
    for (; groups > 0 && good[from - 1] >= back; from = root[groups])
      on = pm_max(on, reach[--groups]);
    root[groups] = from;
    reach[groups++] = on;
  }
  while (settled > 0 && good[settled - 1] > end) settled--;
  return settled;
}

static int32_t interval_choices(pm_completion *c, int32_t row, int32_t *choice) {
  const int32_t first = pm_first(&c->plan->graph, row);
  int32_t *const good = c->toward;
  int32_t count = 0;
  for (int32_t k = scan_side(c, row, -1, good) - 1; k >= 0; k--) choice[count++] = -good[k] - first;
  choice[count++] = c->column_of[row] - first;
  const int32_t right = scan_side(c, row, 1, good);
  for (int32_t k = 0; k < right; k++) choice[count++] = good[k] - first;
  return count;
}

/* Grows the run of columns that `column` reaches until it holds `goal`; sets `toward` on a path. */
static void interval_path(pm_completion *c, int32_t column, int32_t goal) {
  const pm_graph *const g = &c->plan->graph;
  int32_t *const from = c->from;
  int32_t left = c->before[column], right = c->after[column], size = 0, j = column;
  for (int32_t head = 0; pm_find(g, c->row_of[j], goal) < 0; j = c->queue[head++]) {
    for (; left >= pm_first(g, c->row_of[j]); left = c->before[left])
      from[c->queue[size++] = left] = j;
    for (; right <= pm_last(g, c->row_of[j]); right = c->after[right])
      from[c->queue[size++] = right] = j;
  }
  for (c->toward[j] = goal; j != column; j = from[j]) c->toward[from[j]] = j;
}

int32_t pm_list_choices(pm_completion *c, int32_t row, int32_t *choice) {
  return c->plan->graph.form == PM_SPARSE ? sparse_choices(c, row, choice)
                                          : interval_choices(c, row, choice);
}

static void relink(pm_completion *c, int32_t column, int32_t after, int32_t before) {
  if (c->before[column] >= 0) c->after[c->before[column]] = after;
  if (c->after[column] < c->plan->graph.n) c->before[c->after[column]] = before;
  c->searched_row = -1;
}

void pm_take(pm_completion *c, int32_t row, int32_t column) {
  const int32_t goal = c->column_of[row];
  if (c->plan->graph.form == PM_SPARSE) {
    if (c->searched_row != row) start_search(c, row);
    leads_back(c, column);
  } else if (column != goal) {
    interval_path(c, column, goal);
  }
  for (int32_t j = column, mover = row;; j = c->toward[j]) {
    const int32_t displaced = c->row_of[j];
    c->row_of[j] = mover;
    c->column_of[mover] = j;
    mover = displaced;
    if (j == goal) break;
  }
  c->gone[column] = 1;
  relink(c, column, c->after[column], c->before[column]);
}

void pm_give_back(pm_completion *c, int32_t column) {
  c->gone[column] = 0;
  relink(c, column, column, column);
}
