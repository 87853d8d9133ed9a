#include "full/groups.h"

#include "base/sort.h"

enum { NO_PART = -1 };
static const double TERM_WORK = 4, STATE_WORK = 30;

/* The states before a group, and that group. */
typedef struct {
  int32_t low, high; /* rows left open */
  int32_t excess;    /* of the open columns over them */
  int32_t later;     /* columns of this group and those after it */
  int32_t rows, columns;
  pm_wide *ways; /* to finish, from each state */
} layer;

typedef struct {
  const pm_board *board;
  layer *layer;
  int32_t widest;        /* the most columns in a group */
  int32_t *row, *column; /* group by group; for draws */
} table;

/* The first and the last group have no choice to make, so those are the two largest. */
static int32_t part_at(const pm_board *b, int32_t k) {
  return k == 0 ? 0 : k == b->parts - 1 ? 1 : k + 1;
}

static layer layer_after(const layer *l) {
  const int32_t excess = l->excess + l->columns - l->rows, later = l->later - l->columns;
  const int32_t low = pm_max(l->low - l->columns, l->rows - l->high - l->excess);
  return (layer){.low = pm_max(pm_max(0, -excess), low),
                 .high = pm_min(l->high + l->rows, later),
                 .excess = excess,
                 .later = later};
}

static int32_t states_of(const layer *l) { return pm_max(0, l->high - l->low + 1); }

/* ways[t] = choose(lines, t) open! / (open - t)!: t of a group's lines take open ones. */
static void fill_ways(int32_t lines, int32_t open, pm_wide *ways) {
  ways[0] = (pm_wide){1, 0};
  for (int32_t t = 1; t <= pm_min(lines, open); t++)
    ways[t] = pm_wide_mul(ways[t - 1], (pm_wide){(double)(lines - t + 1) * (open - t + 1) / t, 0});
}

/* Sums the ways to finish from a state, over the group's rows and columns that take open ones. It
 * stops once the sum passes `enough`, if that is not NULL; `taken` is then the last such pair. */
static pm_wide finish(const layer *l, int32_t state, const pm_wide *enough, pm_wide *scratch,
                      int32_t taken[2], pm_context *poll) {
  const layer *const next = l + 1;
  pm_wide *const by_rows = scratch, *const by_columns = scratch + l->rows + 1, sum = {0, 0};
  fill_ways(l->rows, state + l->excess, by_rows);
  fill_ways(l->columns, state, by_columns);
  for (int32_t i = 0; i <= pm_min(l->rows, state + l->excess); i++) {
    const int32_t open = state + l->rows - i, from = pm_max(0, open - next->high);
    const int32_t to = pm_min(pm_min(l->columns, state), open - next->low);
    pm_wide inner = {0, 0};
    for (int32_t j = from; j <= to; j++)
      inner = pm_wide_add(inner, pm_wide_mul(by_columns[j], next->ways[open - j - next->low]));
    pm_tick(poll, STATE_WORK + TERM_WORK * pm_max(0, to - from));
    if (inner.mantissa == 0) continue;
    const pm_wide before = sum;
    sum = pm_wide_add(sum, pm_wide_mul(by_rows[i], inner));
    if (enough == NULL || pm_narrow(pm_wide_div(*enough, sum)) > 1) continue;
    const pm_wide rest = pm_wide_add(*enough, (pm_wide){-before.mantissa, before.scale});
    double left = pm_narrow(pm_wide_div(rest, pm_wide_mul(by_rows[i], inner)));
    for (int32_t j = from; j <= to; j++) {
      const pm_wide term = pm_wide_mul(by_columns[j], next->ways[open - j - next->low]);
      if (term.mantissa == 0) continue;
      taken[0] = i, taken[1] = j;
      if ((left -= pm_narrow(pm_wide_div(term, inner))) < 0) break;
    }
    break;
  }
  return sum;
}

static size_t scratch_ways(const table *t) { return 2 * ((size_t)t->widest + 1); }

/* Without one row of the part `lacks_row`, and one column of `lacks_column`. */
static pm_status fill_table(pm_context *ctx, const pm_board *b, int32_t lacks_row,
                            int32_t lacks_column, table *t, pm_wide *count) {
  pm_wide *ways, *scratch;
  double states = 1;
  *t = (table){.board = b};
  PM_NEW(ctx, t->layer, b->parts + 1.0);
  t->layer[0].later = b->n - (lacks_column != NO_PART);
  for (int32_t k = 0; k < b->parts; k++) {
    layer *const l = t->layer + k;
    l->rows = b->part[part_at(b, k)].rows - (part_at(b, k) == lacks_row);
    l->columns = b->part[part_at(b, k)].columns - (part_at(b, k) == lacks_column);
    t->widest = pm_max(t->widest, pm_max(l->rows, l->columns));
    states += states_of(l);
    l[1] = layer_after(l);
  }
  PM_NEW(ctx, ways, states);
  PM_NEW(ctx, scratch, scratch_ways(t));
  *(t->layer[b->parts].ways = ways++) = (pm_wide){1, 0};
  for (int32_t k = b->parts - 1; k >= 0; ways += states_of(t->layer + k--)) {
    layer *const l = t->layer + k;
    l->ways = ways;
    ctx->progress = 1 - (double)k / b->parts;
    for (int32_t state = l->low; state <= l->high; state++)
      ways[state - l->low] = finish(l, state, NULL, scratch, NULL, ctx);
  }
  *count = t->layer->ways[0];
  return PM_OK;
}

static pm_status count_without(pm_context *ctx, const pm_board *b, int32_t lacks_row,
                               int32_t lacks_column, pm_wide *count) {
  const uint64_t mark = pm_mark(ctx);
  table t;
  PM_TRY(fill_table(ctx, b, lacks_row, lacks_column, &t, count));
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_groups_count(pm_context *ctx, const pm_board *b, pm_wide *count) {
  return count_without(ctx, b, NO_PART, NO_PART, count);
}

pm_status pm_groups_edges(pm_context *ctx, const pm_board *b, const pm_graph *sparse,
                          double *probability) {
  const uint64_t mark = pm_mark(ctx);
  pm_types types;
  pm_wide total, minor;
  double *chances;
  PM_TRY(pm_groups_count(ctx, b, &total));
  PM_TRY(pm_find_types(ctx, b, &types));
  PM_NEW(ctx, chances, (double)types.rows * (types.all - types.rows));
  double *chance = chances;
  for (int32_t row = 0; row < types.rows; row++)
    for (int32_t column = types.rows; column < types.all; column++, chance++) {
      const int32_t own = b->part[b->part_of[types.model[row]]].model;
      const int32_t other = b->part[b->part_of[types.model[column]]].model;
      if (own == other && b->part[own].copies == 1) continue;
      PM_TRY(count_without(ctx, b, own, other + (own == other), &minor));
      *chance = pm_narrow(pm_wide_div(minor, total));
    }
  pm_types_to_edges(ctx, b, &types, chances, sparse, probability);
  pm_release(ctx, mark);
  return PM_OK;
}

/* The lines that are open, and after them those of the group. */
typedef struct {
  int32_t *line, open, own;
} pool;

static int32_t take_own(pool *p, int32_t first, pm_random *random) {
  int32_t *const position = p->line + first + pm_below(random, p->own);
  const int32_t line = *position;
  *position = p->line[first + --p->own];
  return line;
}

static int32_t take_open(pool *p, pm_random *random) {
  int32_t *const position = p->line + pm_below(random, p->open);
  const int32_t line = *position;
  *position = p->line[--p->open];
  return line;
}

static void draw_one(const table *t, const pm_batch *batch, int32_t lane) {
  const int32_t n = t->board->n, *member[2] = {t->row, t->column};
  pm_wide *const ways = batch->scratch;
  int32_t *const lines = (int32_t *)(void *)(ways + scratch_ways(t));
  pm_random *const random = batch->random + lane;
  pool side[2] = {{.line = lines}, {.line = lines + n}};
  for (const layer *l = t->layer; l < t->layer + t->board->parts; l++) {
    const int32_t first[2] = {side[0].open, side[1].open};
    const pm_wide point = pm_wide_mul(l->ways[first[0] - l->low], pm_widen(pm_uniform(random)));
    int32_t taken[2] = {0};
    finish(l, first[0], &point, ways, taken, batch->poll);
    for (int32_t s = 0; s < 2; s++)
      for (side[s].own = 0; side[s].own < (s == 0 ? l->rows : l->columns); side[s].own++)
        side[s].line[first[s] + side[s].own] = *member[s]++;
    for (int32_t s = 0; s < 2; s++)
      for (int32_t k = 0; k < taken[s]; k++) {
        const int32_t own = take_own(side + s, first[s], random);
        const int32_t other = take_open(side + 1 - s, random);
        pm_place(batch, lane, s == 0 ? own : other, s == 0 ? other : own);
      }
    for (int32_t s = 0; s < 2; s++)
      for (int32_t k = 0; k < side[s].own; k++)
        side[s].line[side[s].open++] = side[s].line[first[s] + k];
  }
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++)
    draw_one(self, batch, lane);
}

static pm_status list_members(pm_context *ctx, const pm_board *b, const int32_t *class_of,
                              int32_t **out) {
  int32_t *place;
  PM_TRY(pm_identity(ctx, b->n, out));
  PM_NEW(ctx, place, b->n);
  for (int32_t k = 0; k < b->n; k++) {
    const int32_t part = b->part_of[class_of[k]];
    place[k] = part == 1 ? b->parts : part;
  }
  return pm_sort_by(ctx, *out, b->n, place, b->parts);
}

pm_status pm_groups_sampler(pm_context *ctx, const pm_board *b, pm_sampler *out) {
  table *t;
  pm_wide count;
  PM_NEW(ctx, t, 1);
  PM_TRY(fill_table(ctx, b, NO_PART, NO_PART, t, &count));
  PM_TRY(list_members(ctx, b, b->class_of, &t->row));
  PM_TRY(list_members(ctx, b, b->class_of + b->n, &t->column));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .constant = true,
                      .lanes = 1,
                      .log_factor = pm_wide_log(count),
                      .work = pm_cost_of_groups(b).draw,
                      .scratch =
                          scratch_ways(t) * sizeof(pm_wide) + 2 * (size_t)b->n * sizeof(int32_t)};
  return PM_OK;
}

pm_groups_cost pm_cost_of_groups(const pm_board *b) {
  pm_groups_cost cost = {.count = 1e4, .draw = 15.0 * b->n, .bytes = 64.0 * b->n};
  layer l = {.later = b->n};
  double shapes = 0;
  for (int32_t k = 0; k < b->parts; k++) {
    l.rows = b->part[part_at(b, k)].rows;
    l.columns = b->part[part_at(b, k)].columns;
    const layer next = layer_after(&l);
    const double terms = pm_min(pm_min(l.columns, l.high) + 1, states_of(&next));
    const double work =
        (pm_min(l.rows, l.high + l.excess) + 1.0) * (STATE_WORK + TERM_WORK * terms);
    cost.count += states_of(&l) * work;
    cost.draw += work / 2;
    cost.bytes += states_of(&l) * (double)sizeof(pm_wide);
    shapes += b->part[k].model == k;
    l = next;
  }
  cost.edges = (1 + shapes * shapes) * cost.count + 10.0 * b->n * b->n;
  return cost;
}
