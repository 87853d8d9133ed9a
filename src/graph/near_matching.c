#include "graph/near_matching.h"

/* Rounds of search; each is one pass at most. */
enum { MOST_ROUNDS = 40, AHEAD = 8 };

/* The free rows that have a column: their number, and their exclusive or, which names the last. */
typedef struct {
  int32_t count, sum;
} suitors;

enum { TAKEN = INT32_MAX };

/* Gives a row its least wanted column, and stacks the columns that then have one suitor. */
static int32_t take(const pm_graph *g, pm_matching *m, suitors *of, int32_t i, int32_t *stack,
                    int32_t size) {
  int32_t best = -1, least = TAKEN;
  for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
    if (of[g->column[e]].count < least) least = of[best = g->column[e]].count;
  if (best < 0) return size;
  m->row_of[m->column_of[i] = best] = i;
  of[best].count = TAKEN;
  for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
    suitors *const s = of + g->column[e];
    if (s->count == TAKEN) continue;
    s->sum ^= i;
    if (--s->count == 1) stack[size++] = g->column[e];
  }
  return size;
}

/* Karp and Sipser's (1981) rule, for the columns: one with a single suitor is matched first. */
static pm_status match_greedily(pm_context *ctx, const pm_graph *g, pm_matching *m) {
  suitors *of;
  int32_t *const stack = m->crowded, size = 0;
  PM_NEW(ctx, of, g->n);
  for (int32_t i = 0; i < g->n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      of[g->column[e]].count++, of[g->column[e]].sum ^= i;
    pm_tick(ctx, 5.0 * pm_degree(g, i));
  }
  for (int32_t j = 0; j < g->n; j++)
    if (of[j].count == 1) stack[size++] = j;
  for (int32_t next = 0; next < g->n;) {
    const suitors *const s = size > 0 ? of + stack[--size] : NULL;
    if (s != NULL && s->count != 1) continue;
    const int32_t i = s != NULL ? s->sum : next++;
    if (s == NULL && i + AHEAD < g->n)
      for (int32_t e = g->start[i + AHEAD]; e < g->start[i + AHEAD + 1]; e++)
        __builtin_prefetch(of + g->column[e]);
    if (m->column_of[i] < 0) size = take(g, m, of, i, stack, size);
    pm_tick(ctx, 20.0 * pm_degree(g, i));
  }
  pm_free(ctx, of);
  return PM_OK;
}

typedef struct {
  int32_t row, root;
} visit;

/* A breadth-first tree grows from each free row, sharing no column with another, until it finds a
 * free column. Unlike a depth-first search, this lets the memory fetch many rows at once. Returns
 * the number of rows that it has matched. */
static int32_t grow_trees(pm_context *ctx, const pm_graph *g, pm_matching *m, visit *queue,
                          int32_t *parent) {
  int32_t size = 0, matched = 0;
  for (int32_t i = 0; i < g->n; i++) {
    parent[i] = -1;
    if (m->column_of[i] < 0) queue[size++] = (visit){i, i};
  }
  for (int32_t head = 0, roots = size; head < size && matched < roots; head++) {
    const visit v = queue[head];
    if (head + 3 * AHEAD < size) {
      const int32_t soon = queue[head + AHEAD].row;
      __builtin_prefetch(g->start + queue[head + 3 * AHEAD].row);
      __builtin_prefetch(g->column + g->start[queue[head + 2 * AHEAD].row]);
      for (int32_t e = g->start[soon]; e < g->start[soon + 1]; e++) {
        __builtin_prefetch(parent + g->column[e]);
        __builtin_prefetch(m->row_of + g->column[e]);
      }
    }
    for (int32_t e = g->start[v.row]; e < g->start[v.row + 1] && m->column_of[v.root] < 0; e++) {
      int32_t j = g->column[e];
      if (parent[j] >= 0) continue;
      parent[j] = v.row;
      if (m->row_of[j] >= 0) {
        queue[size++] = (visit){m->row_of[j], v.root};
        continue;
      }
      for (matched++; j >= 0;) {
        const int32_t i = m->row_of[j] = parent[j], given_up = m->column_of[i];
        m->column_of[i] = j;
        j = given_up;
      }
    }
    pm_tick(ctx, 20.0 * pm_degree(g, v.row));
  }
  return matched;
}

pm_status pm_nearly_match(pm_context *ctx, const pm_graph *g, pm_matching *m) {
  visit *queue;
  PM_TRY(match_greedily(ctx, g, m));
  PM_NEW(ctx, queue, g->n);
  for (int32_t round = 0; round < MOST_ROUNDS; round++)
    if (grow_trees(ctx, g, m, queue, m->crowded) == 0) break;
  pm_free(ctx, queue);
  return PM_OK;
}
