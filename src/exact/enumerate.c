/* The backtracking loop is pm_enumerate(). Each kind of graph gives it three operations: make the
 * first possible choices until the matching is complete, record the matching, and revise the latest
 * choice. A square graph could be listed as an assignment graph, but that takes at least twice as
 * long as with graph/completion.h, which tests the columns of a row together. */
#include "exact/enumerate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graph/completion.h"

typedef struct {
  int32_t label, column;
} option;

typedef struct {
  const pm_blocks *blocks;
  int32_t level; /* the number of choices that stand */

  /* In a square graph, each level gives a column to one row that is not fixed. */
  pm_completion_plan plan;
  pm_completion check;
  int32_t *choice, *rows, depth; /* `rows` are the `depth` rows that are not fixed */
  option *stack;                 /* the columns yet to be tried, the next on top */
  int64_t size, room, *floor;    /* each level's options lie above its floor */

  /* In an assignment graph, each level chooses one edge, and the edges ascend. */
  const pm_assignment *a;
  pm_flow flow;      /* an assignment that agrees with the choices */
  int32_t *chosen;   /* each level's edge */
  int32_t undecided; /* every edge before this one has been chosen or left out */
  int32_t *decided;  /* the number of chosen edges at each vertex */
  int32_t *way,
      *queue; /* a path's edge into each vertex; for the slack vertex, the vertex before */
} search;

/* Square graphs. */

static pm_status start_square(pm_context *ctx, search *s) {
  pm_graph g = s->blocks->graph;
  pm_arena arena = {0};
  if (g.form == PM_EXCLUSION) PM_TRY(pm_as_sparse(ctx, &s->blocks->graph, &g));
  PM_TRY(pm_plan_completion(ctx, &g, &s->plan));
  pm_start_completion(&s->plan, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  s->check = pm_start_completion(&s->plan, PM_ARENA(arena.base));
  PM_NEW(ctx, s->choice, g.n);
  PM_NEW(ctx, s->rows, g.n);
  PM_NEW(ctx, s->floor, g.n);
  PM_NEW(ctx, s->stack, s->room = g.n);
  for (int32_t k = 0; k < s->blocks->fixed_count; k++) s->choice[s->blocks->fixed[k]] = 1;
  for (int32_t i = 0; i < g.n; i++)
    if (s->choice[i] == 0) s->rows[s->depth++] = i;
  return PM_OK;
}

static int by_falling_label(const void *a, const void *b) {
  return ((const option *)b)->label - ((const option *)a)->label;
}

static pm_status choose_columns(pm_context *ctx, search *s) {
  for (; s->level < s->depth; s->level++) {
    const int32_t row = s->rows[s->level], count = pm_list_choices(&s->check, row, s->choice);
    if (s->size + count > s->room) PM_RESIZE(ctx, s->stack, s->room = 2 * (s->size + count));
    s->floor[s->level] = s->size;
    for (int32_t k = count - 1; k >= 0; k--) {
      const int32_t column = pm_column(&s->plan.graph, row, s->choice[k]);
      s->stack[s->size++] = (option){pm_label(s->blocks->label, column), column};
    }
    if (s->blocks->label != NULL)
      qsort(s->stack + s->floor[s->level], (size_t)count, sizeof *s->stack, by_falling_label);
    pm_take(&s->check, row, s->stack[--s->size].column);
    pm_tick(ctx, 100 + 10.0 * pm_degree(&s->plan.graph, row));
  }
  return PM_OK;
}

static double record_columns(const search *s, int32_t *matching, int64_t stride) {
  const pm_graph g = s->plan.graph;
  double log_product = 0;
  for (int32_t i = 0; i < g.n; i++) {
    matching[i * stride] = 1 + pm_label(s->blocks->label, s->check.column_of[i]);
    if (g.weight != NULL) log_product += log(pm_entry(&s->plan.graph, i, s->check.column_of[i]));
  }
  return log_product;
}

/* Undoes the latest choice, and gives that row its next column if it has one. */
static bool revise_column(search *s) {
  const int32_t row = s->rows[--s->level];
  pm_give_back(&s->check, s->check.column_of[row]);
  if (s->size == s->floor[s->level]) return false;
  pm_take(&s->check, row, s->stack[--s->size].column);
  s->level++;
  return true;
}

/* Assignment graphs. */

enum { UNSEEN = -1, FROM_SLACK = -2 };

static pm_status start_assignment(pm_context *ctx, search *s) {
  const pm_assignment *const a = s->a = s->blocks->graph.assignment;
  const pm_flow *const known = &s->blocks->settled.flow;
  int32_t **const arrays[] = {&s->flow.load, &s->decided, &s->way, &s->queue};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    PM_NEW(ctx, *arrays[k], a->vertices + 1.0);
  PM_NEW(ctx, s->flow.used, a->edges);
  PM_NEW(ctx, s->chosen, a->edges);
  memcpy(s->flow.used, known->used, (size_t)a->edges * sizeof *known->used);
  memcpy(s->flow.load, known->load, (size_t)a->vertices * sizeof *known->load);
  for (int32_t v = 0; v <= a->vertices; v++) s->way[v] = UNSEEN;
  return PM_OK;
}

static int32_t visit(const search *s, int32_t size, int32_t v, int32_t way) {
  if (s->way[v] != UNSEEN) return size;
  s->way[s->queue[size] = v] = way;
  return size + 1;
}

/* Looks, breadth first, for a cycle of the residual graph through edge `e` and no earlier edge. If
 * there is one, it flips the cycle's edges in or out of the assignment. */
static bool try_flip(pm_context *ctx, const search *s, int32_t e) {
  const pm_assignment *const a = s->a;
  const bool *const varies = s->blocks->settled.varies;
  if (!varies[e]) return false;
  const int32_t slack = a->vertices, from = s->flow.used[e] ? a->row[e] : pm_column_vertex(a, e);
  const int32_t to = pm_other_end(a, e, from);
  int32_t size = visit(s, 0, from, e);
  for (int32_t head = 0; head < size && s->way[to] == UNSEEN; head++, pm_tick(ctx, 20)) {
    const int32_t v = s->queue[head];
    if (v == slack) {
      if (pm_follows_slack(a, &s->flow, to)) size = visit(s, size, to, FROM_SLACK);
      for (int32_t w = 0; w < slack && s->way[to] == UNSEEN; w++, pm_tick(ctx, 3))
        if (pm_follows_slack(a, &s->flow, w)) size = visit(s, size, w, FROM_SLACK);
      continue;
    }
    if (pm_leads_to_slack(a, &s->flow, v)) size = visit(s, size, slack, v);
    for (int32_t k = a->first[v + 1] - 1; k >= a->first[v] && a->edge[k] > e; k--, pm_tick(ctx, 3))
      if (varies[a->edge[k]] && pm_leaves_by(a, &s->flow, v, a->edge[k]))
        size = visit(s, size, pm_other_end(a, a->edge[k], v), a->edge[k]);
  }
  const bool found = s->way[to] != UNSEEN;
  for (int32_t v = to; found && v != from;) {
    const int32_t way = s->way[v];
    if (way != FROM_SLACK) pm_flip_edge(a, &s->flow, way);
    v = way == FROM_SLACK ? s->way[slack] : pm_other_end(a, way, v);
  }
  if (found) pm_flip_edge(a, &s->flow, e);
  while (size > 0) s->way[s->queue[--size]] = UNSEEN;
  return found;
}

static void decide(const search *s, int32_t e, int32_t change) {
  s->decided[s->a->row[e]] += change;
  s->decided[pm_column_vertex(s->a, e)] += change;
}

static void choose_edges(pm_context *ctx, search *s) {
  const pm_assignment *const a = s->a;
  for (int32_t e = s->undecided; e < a->edges; e++, pm_tick(ctx, 3)) {
    const int32_t row = a->row[e], column = pm_column_vertex(a, e);
    if (s->decided[row] == a->takes[row]) e = a->start[row + 1] - 1;
    else if (s->flow.used[e] || (s->decided[column] < a->takes[column] && try_flip(ctx, s, e)))
      decide(s, s->chosen[s->level++] = e, 1);
  }
}

static double record_edges(const search *s, int32_t *matching, int64_t stride) {
  const pm_assignment *const a = s->a;
  for (int32_t i = 0, k = 0; i < a->rows; i++)
    for (int32_t p = a->place[i]; p < a->place[i + 1]; p++)
      matching[p * stride] = k < s->level && a->row[s->chosen[k]] == i
                                 ? 1 + a->column[s->chosen[k++]]
                                 : PM_EMPTY_PLACE;
  return pm_log_assignment_weight(a, s->chosen, s->level, s->decided);
}

/* Undoes the latest choice, and leaves that edge out if some assignment allows it. */
static bool revise_edge(pm_context *ctx, search *s) {
  const int32_t e = s->chosen[--s->level];
  decide(s, e, -1);
  s->undecided = e + 1;
  return try_flip(ctx, s, e);
}

pm_status pm_enumerate(pm_context *ctx, const pm_blocks *blocks, int64_t limit, int32_t *matching,
                       double *log_product, int64_t *count) {
  const uint64_t mark = pm_mark(ctx);
  const bool square = blocks->graph.form != PM_ASSIGNMENT;
  search s = {.blocks = blocks};
  PM_TRY(square ? start_square(ctx, &s) : start_assignment(ctx, &s));
  const double record_work = 10 * ((double)blocks->graph.n + (square ? 0 : s.a->vertices));
  *count = 0;
  for (bool more = true; more && *count < limit;) {
    if (square) PM_TRY(choose_columns(ctx, &s));
    else choose_edges(ctx, &s);
    if (matching != NULL)
      log_product[*count] = square ? record_columns(&s, matching + *count, limit)
                                   : record_edges(&s, matching + *count, limit);
    ctx->progress = (double)++*count / (double)limit;
    pm_tick(ctx, matching == NULL ? 0 : record_work);
    for (more = false; !more && s.level > 0;)
      more = square ? revise_column(&s) : revise_edge(ctx, &s);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
