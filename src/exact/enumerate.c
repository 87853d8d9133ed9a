#include "exact/enumerate.h"

#include <math.h>
#include <stdlib.h>

#include "graph/completion.h"

typedef struct {
  int32_t label, column;
} option;

typedef struct {
  const pm_blocks *blocks;
  pm_completion check;
  int32_t *choice, *rows, depth; /* `rows` are the `depth` rows that are not fixed */
  option *stack;                 /* the columns yet to be tried, the next on top */
  int64_t size, room, *floor;    /* each level's options lie above its floor */
} search;

static int by_falling_label(const void *a, const void *b) {
  return ((const option *)b)->label - ((const option *)a)->label;
}

static pm_status push_options(pm_context *ctx, search *s, int32_t level) {
  const int32_t row = s->rows[level], count = pm_list_choices(&s->check, row, s->choice);
  if (s->size + count > s->room) PM_RESIZE(ctx, s->stack, s->room = 2 * (s->size + count));
  s->floor[level] = s->size;
  for (int32_t k = count - 1; k >= 0; k--) {
    const int32_t column = pm_column(&s->blocks->graph, row, s->choice[k]);
    s->stack[s->size++] = (option){pm_label(s->blocks->label, column), column};
  }
  if (s->blocks->label != NULL)
    qsort(s->stack + s->floor[level], (size_t)count, sizeof *s->stack, by_falling_label);
  pm_tick(ctx, 100 + 10.0 * pm_degree(&s->blocks->graph, row));
  return PM_OK;
}

static double record(const search *s, int32_t *matching, int64_t stride) {
  const pm_graph *const g = &s->blocks->graph;
  double log_product = 0;
  for (int32_t i = 0; i < g->n; i++) {
    matching[i * stride] = 1 + pm_label(s->blocks->label, s->check.column_of[i]);
    if (g->weight != NULL) log_product += log(pm_entry(g, i, s->check.column_of[i]));
  }
  return log_product;
}

static pm_status start_search(pm_context *ctx, search *s, pm_completion_plan *plan) {
  const int32_t n = s->blocks->graph.n;
  pm_arena arena = {0};
  PM_TRY(pm_plan_completion(ctx, &s->blocks->graph, plan));
  pm_start_completion(plan, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  arena.used = 0;
  s->check = pm_start_completion(plan, &arena);
  PM_NEW(ctx, s->choice, n);
  PM_NEW(ctx, s->rows, n);
  PM_NEW(ctx, s->floor, n);
  PM_NEW(ctx, s->stack, s->room = n);
  for (int32_t k = 0; k < s->blocks->fixed_count; k++) s->choice[s->blocks->fixed[k]] = 1;
  for (int32_t i = 0; i < n; i++)
    if (s->choice[i] == 0) s->rows[s->depth++] = i;
  return PM_OK;
}

pm_status pm_enumerate(pm_context *ctx, const pm_blocks *blocks, int64_t limit, int32_t *matching,
                       double *log_product, int64_t *count) {
  const uint64_t mark = pm_mark(ctx);
  pm_blocks listed = *blocks;
  search s = {.blocks = &listed};
  pm_completion_plan plan;
  if (blocks->graph.form == PM_EXCLUSION) PM_TRY(pm_as_sparse(ctx, &blocks->graph, &listed.graph));
  PM_TRY(start_search(ctx, &s, &plan));
  *count = 0;
  for (int32_t level = 0; *count < limit; level++) {
    if (level < s.depth) {
      PM_TRY(push_options(ctx, &s, level));
    } else {
      if (matching != NULL) log_product[*count] = record(&s, matching + *count, limit);
      ctx->progress = (double)++*count / (double)limit;
      pm_tick(ctx, matching == NULL ? 0 : 10.0 * blocks->graph.n);
      if (s.size == 0) break;
      do pm_give_back(&s.check, s.check.column_of[s.rows[--level]]);
      while (s.floor[level] >= s.size);
    }
    pm_take(&s.check, s.rows[level], s.stack[--s.size].column);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
