#include "full/board.h"

#include "base/sort.h"

/* Splits classes, numbered from 0 to n, by each row of `lists`. Numbers left empty are reused. */
static pm_status refine(pm_context *ctx, const pm_graph *lists, int32_t *class_of) {
  const int32_t n = lists->n;
  int32_t *size, *split_by, *child, *unused, spare = 0;
  int32_t **const arrays[] = {&size, &split_by, &child, &unused};
  if (lists->start[n] == 0) return PM_OK;
  const uint64_t mark = pm_mark(ctx);
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], n + 1.0);
  for (int32_t j = 0; j < n; j++) size[class_of[j]]++;
  for (int32_t c = 0; c <= n; c++)
    if (size[c] == 0) unused[spare++] = c;
  for (int32_t i = 0; i < n && spare > 1; pm_tick(ctx, 5.0 + 3.0 * pm_degree(lists, i++)))
    for (int32_t e = lists->start[i]; e < lists->start[i + 1]; e++) {
      const int32_t old = class_of[lists->column[e]];
      if (split_by[old] != i + 1) split_by[old] = i + 1, child[old] = unused[--spare];
      size[class_of[lists->column[e]] = child[old]]++;
      if (--size[old] == 0) unused[spare++] = old;
    }
  pm_release(ctx, mark);
  return PM_OK;
}

/* Numbers one side's classes by their first members, which go to `member`. */
static pm_status number_classes(pm_context *ctx, pm_board *b, int32_t *class_of, int32_t *member) {
  int32_t *number;
  PM_NEW(ctx, number, b->n + 1.0);
  for (int32_t k = 0; k < b->n; k++) {
    if (number[class_of[k]] == 0) member[b->classes] = k, number[class_of[k]] = ++b->classes;
    class_of[k] = number[class_of[k]] - 1;
  }
  pm_tick(ctx, 10.0 * b->n);
  pm_free(ctx, number);
  return PM_OK;
}

static pm_status find_classes(pm_context *ctx, const pm_graph *g, pm_board *b, int32_t *member) {
  const pm_graph listed = {.form = PM_SPARSE, .n = g->n, .start = g->start, .column = g->column};
  int32_t *const of_row = b->class_of, *const of_column = of_row + g->n;
  const uint64_t mark = pm_mark(ctx);
  pm_graph transpose;
  for (int32_t i = 0; i < g->n; i++) {
    if (g->last[i] < g->first[i]) continue;
    of_row[i] = g->first[i] + 1;
    for (int32_t j = g->first[i]; j <= g->last[i] && of_column[j] == 0; j++)
      of_column[j] = of_row[i];
  }
  PM_TRY(pm_transpose(ctx, &listed, &transpose, NULL));
  PM_TRY(refine(ctx, &transpose, of_row));
  PM_TRY(refine(ctx, &listed, of_column));
  pm_release(ctx, mark);
  PM_TRY(number_classes(ctx, b, of_row, member));
  b->row_classes = b->classes;
  return number_classes(ctx, b, of_column, member);
}

/* Lists a class of rows' neighbours, if `column` is not NULL, and returns their number. A group's
 * classes have neighbouring numbers, and a class is listed whole or not at all. */
static int32_t link_class(const pm_graph *g, const pm_board *b, const int32_t *member, int32_t v,
                          int32_t *column) {
  const int32_t row = member[v], *const of_column = b->class_of + g->n;
  int32_t count = 0, c = g->last[row] < g->first[row] ? b->classes : of_column[g->first[row]];
  for (; c < b->classes && member[c] <= g->last[row]; c++, count++)
    if (column != NULL) column[count] = c;
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) {
    c = of_column[g->column[e]];
    if (column != NULL && member[c] == g->column[e]) column[count] = c;
    count += member[c] == g->column[e];
  }
  return count;
}

/* A graph has no more edges for each vertex than its narrowest sweep has open vertices. */
static pm_status link_classes(pm_context *ctx, const pm_graph *g, pm_board *b,
                              const int32_t *member, bool *narrow) {
  const int64_t most = pm_min64(INT32_MAX, (int64_t)PM_BOARD_WIDTH * b->classes);
  int32_t *start, *column;
  PM_NEW(ctx, start, b->classes + 1.0);
  for (int32_t v = 0; v < b->classes; v++) {
    const int32_t count = v < b->row_classes ? link_class(g, b, member, v, NULL) : 0;
    *narrow = (int64_t)start[v] + count <= most;
    if (!*narrow) return PM_OK;
    start[v + 1] = start[v] + count;
    pm_tick(ctx, 20.0 + 5.0 * count);
  }
  PM_NEW(ctx, column, start[b->classes]);
  for (int32_t v = 0; v < b->row_classes; v++) link_class(g, b, member, v, column + start[v]);
  b->side[0] = (pm_graph){.form = PM_SPARSE, .n = b->classes, .start = start, .column = column};
  return pm_transpose(ctx, b->side, b->side + 1, NULL);
}

/* Gathers the part that has `root`, with a class of the fewest neighbours first. */
static pm_part gather_part(pm_context *ctx, const pm_board *b, int32_t root, int32_t first) {
  pm_part part = {.shape = PM_CHAIN_OF_CELLS, .first = first, .classes = 1, .copies = 1};
  int32_t *const order = b->order + first, fewest = INT32_MAX, start = 0;
  b->part_of[order[0] = root] = 1;
  for (int32_t k = 0, count = 0; k < part.classes; k++, pm_tick(ctx, 20.0 + 10.0 * count)) {
    const int32_t v = order[k], *const neighbour = pm_neighbours(b, v, &count);
    *(v < b->row_classes ? &part.rows : &part.columns) += b->size[v];
    if (count > 2 || b->size[v] > 1) part.shape = PM_OTHER_SHAPE;
    if (count < fewest) fewest = count, start = k;
    for (const int32_t *w = neighbour; w < neighbour + count; w++) {
      part.cells += (double)b->size[v] * b->size[*w] / 2;
      if (b->part_of[*w] == 0) b->part_of[order[part.classes++] = *w] = 1;
    }
  }
  order[0] = order[start];
  order[start] = root;
  if (part.classes <= 2) part.shape = PM_RECTANGLE;
  return part;
}

/* Of each class. One that the sweep has not reached is `waiting` for 0. */
typedef struct {
  int32_t waiting; /* 1 more than the neighbours not yet reached */
  int32_t next;    /* the place in its list before which there is none */
} progress;

/* The open class that is nearest to closing has its next neighbour taken. False if too wide. */
static bool order_part(pm_context *ctx, const pm_board *b, pm_part *part, progress *p) {
  int32_t open[PM_BOARD_WIDTH], opened = 0, count = 0, *const order = b->order + part->first;
  int64_t states = 1;
  for (int32_t k = 0; k < part->classes; k++, pm_tick(ctx, 100.0 + 10.0 * count)) {
    int32_t nearest = opened == 0 ? -1 : open[0], kept = 0;
    for (int32_t at = 1; at < opened; at++)
      if (p[open[at]].waiting < p[nearest].waiting) nearest = open[at];
    if (nearest >= 0) {
      const int32_t *const neighbour = pm_neighbours(b, nearest, &count);
      while (p[order[k] = neighbour[p[nearest].next]].waiting > 0) p[nearest].next++;
    }
    const int32_t v = order[k], *const neighbour = pm_neighbours(b, v, &count);
    if ((states *= b->size[v] + INT64_C(1)) > 1 << PM_BOARD_WIDTH) return false;
    part->states = pm_max(part->states, (int32_t)states);
    part->steps += (double)states;
    p[open[opened++] = v].waiting = 1;
    for (const int32_t *w = neighbour; w < neighbour + count; w++) {
      if (p[*w].waiting == 0) p[v].waiting++;
      else p[*w].waiting--, part->steps += (double)states * pm_min(b->size[v], b->size[*w]) / 4;
    }
    for (int32_t at = 0; at < opened; at++)
      if (p[open[at]].waiting > 1) open[kept++] = open[at];
      else states /= b->size[open[at]] + INT64_C(1);
    opened = kept;
  }
  return true;
}

static pm_status sort_parts(pm_context *ctx, pm_board *b) {
  int32_t *order, *key;
  pm_part *const found = b->part;
  PM_NEW(ctx, b->part, b->parts);
  PM_TRY(pm_identity(ctx, b->parts, &order));
  PM_NEW(ctx, key, b->parts);
  for (int32_t k = 0; k < b->parts; k++) key[k] = b->n - found[k].columns;
  PM_TRY(pm_sort_by(ctx, order, b->parts, key, b->n));
  for (int32_t k = 0; k < b->parts; k++)
    key[k] = found[k].shape == PM_RECTANGLE ? b->n - found[k].rows : b->n + 1;
  PM_TRY(pm_sort_by(ctx, order, b->parts, key, b->n + 1));
  for (int32_t k = 0; k < b->parts; k++, pm_tick(ctx, 50)) {
    pm_part *const part = b->part + k;
    *part = found[order[k]];
    const bool same = k > 0 && part->shape == PM_RECTANGLE && part->rows == part[-1].rows &&
                      part->columns == part[-1].columns;
    part->model = same ? part[-1].model : k;
    b->part[part->model].copies += same;
    b->rectangles += part->shape == PM_RECTANGLE;
    b->cells += part->cells;
    for (int32_t at = 0; at < part->classes; at++) b->part_of[b->order[part->first + at]] = k;
  }
  void *const spent[] = {found, order, key};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}

static pm_status find_parts(pm_context *ctx, pm_board *b, bool *narrow) {
  progress *p;
  int32_t **const arrays[] = {&b->size, &b->part_of, &b->order};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], b->classes);
  PM_NEW(ctx, b->part, b->row_classes + 1.0);
  PM_NEW(ctx, p, b->classes);
  for (int32_t k = 0; k < 2 * b->n; k++) b->size[b->class_of[k]]++;
  for (int32_t v = 0, first = 0; v < b->classes && *narrow; v++) {
    if (b->part_of[v] != 0) continue;
    pm_part *const part = b->part + b->parts++;
    *part = gather_part(ctx, b, v, first);
    first += part->classes;
    *narrow = part->shape == PM_RECTANGLE || order_part(ctx, b, part, p);
  }
  pm_free(ctx, p);
  return *narrow ? sort_parts(ctx, b) : PM_OK;
}

pm_status pm_find_board(pm_context *ctx, const pm_graph *g, const pm_board **out) {
  const uint64_t mark = pm_mark(ctx);
  pm_board *b;
  int32_t *member;
  bool narrow = false;
  *out = NULL;
  if (g->n >= INT32_MAX / 2) return PM_OK;
  PM_NEW(ctx, b, 1);
  b->n = g->n;
  PM_NEW(ctx, b->class_of, 2 * g->n);
  PM_NEW(ctx, member, 2 * g->n);
  PM_TRY(find_classes(ctx, g, b, member));
  PM_TRY(link_classes(ctx, g, b, member, &narrow));
  pm_free(ctx, member);
  if (narrow) PM_TRY(find_parts(ctx, b, &narrow));
  if (narrow) *out = b;
  else pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_find_types(pm_context *ctx, const pm_board *b, pm_types *out) {
  int32_t *known; /* 1 more than the type of each model's rows; then of its columns */
  *out = (pm_types){0};
  PM_NEW(ctx, out->of_class, b->classes);
  PM_NEW(ctx, out->model, b->classes);
  PM_NEW(ctx, known, b->parts);
  for (int32_t v = 0; v < b->classes; v++) {
    const pm_part *const part = b->part + b->part_of[v];
    if (v == b->row_classes) out->rows = out->all;
    if (part->shape != PM_RECTANGLE || known[part->model] <= out->rows) {
      out->model[out->all] = v;
      known[part->model] = ++out->all;
    }
    out->of_class[v] = known[part->model] - 1;
  }
  return PM_OK;
}

void pm_types_to_edges(pm_context *ctx, const pm_board *b, const pm_types *types,
                       const double *table, const pm_graph *sparse, double *out) {
  for (int32_t i = 0; i < b->n; pm_tick(ctx, 3.0 * pm_degree(sparse, i++))) {
    const int64_t row = (int64_t)types->of_class[b->class_of[i]] * (types->all - types->rows);
    for (int32_t e = sparse->start[i]; e < sparse->start[i + 1]; e++)
      out[e] = table[row + types->of_class[b->class_of[b->n + sparse->column[e]]] - types->rows];
  }
}
