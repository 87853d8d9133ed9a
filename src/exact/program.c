#include "exact/program.h"

#include <math.h>

/* Classes are found from the last row back, each row splitting those of the rows after it. */
typedef struct {
  int32_t members, rows; /* now; and the rows that it has from its own on */
  int32_t child, sibling;
} lineage;

/* The class of this row that has the same parent and weight. Missing one only costs speed. */
static int32_t find_class(const pm_program *p, const lineage *line, int32_t parent, int32_t edge,
                          int32_t from, int32_t to) {
  int32_t c = line[parent].child;
  for (int32_t tries = 0; tries < 8 && c >= from && c < to; tries++, c = line[c].sibling)
    if (pm_weight(&p->graph, p->classes[c].edge) == pm_weight(&p->graph, edge)) return c;
  return -1;
}

static pm_status find_classes(pm_context *ctx, pm_program *p) {
  const pm_graph *const g = &p->graph;
  const int32_t closed = g->start[g->n];
  lineage *line;
  int32_t *group, lowest = closed;
  PM_NEW(ctx, line, closed + 1.0);
  PM_NEW(ctx, group, g->n);
  line[closed].child = -1;
  for (int32_t j = 0; j < g->n; j++) group[j] = closed;
  p->first_class[g->n] = closed;
  for (int32_t i = g->n - 1; i >= 0; i--) {
    const int32_t end = lowest;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const int32_t parent = group[g->column[e]];
      int32_t c = find_class(p, line, parent, e, lowest, end);
      if (c < 0) {
        c = --lowest;
        p->classes[c] = (pm_class){.target = parent == closed ? c : parent,
                                   .edge = e,
                                   .least = line[parent].members - line[parent].rows};
        line[c] =
            (lineage){.rows = line[parent].rows + 1, .child = -1, .sibling = line[parent].child};
        line[parent].child = c;
      }
      line[c].members = ++p->classes[c].size;
      group[g->column[e]] = p->class_of[e] = c;
    }
    for (int32_t c = lowest; c < end; c++) {
      pm_class *const own = p->classes + c;
      if (own->target == c) own->least = own->size;
      else line[own->target].members -= own->size;
    }
    p->first_class[i] = lowest;
    p->most_classes = pm_max(p->most_classes, end - lowest);
    pm_tick(ctx, 30.0 * pm_degree(g, i));
  }
  return PM_OK;
}

/* Only the last 64 words are searched: a longer key is hopeless, and must not be slow to lay out.
 */
static pm_key_field claim(uint64_t *busy, int32_t words, int32_t largest) {
  const int32_t width = pm_bit_length((uint64_t)largest);
  const uint64_t mask = (UINT64_C(1) << width) - 1;
  for (int32_t word = pm_max(0, words - 64);; word++) {
    uint64_t room = ~busy[word];
    for (int32_t k = 1; k < width; k++) room &= room >> 1;
    if (room == 0) continue;
    const int32_t shift = __builtin_ctzll(room);
    busy[word] |= mask << shift;
    return (pm_key_field){word, shift, (uint32_t)mask};
  }
}

static pm_status lay_out_keys(pm_context *ctx, pm_program *p) {
  uint64_t *busy;
  /* A field has no more bits than its class has edges. */
  PM_NEW(ctx, busy, (p->graph.start[p->graph.n] >> 5) + 2);
  p->words = 1;
  for (int32_t i = 0; i < p->graph.n; i++) {
    pm_class *const first = p->classes + p->first_class[i];
    pm_class *const end = p->classes + p->first_class[i + 1];
    for (const pm_class *c = first; c < end; c++)
      busy[c->from.word] &= ~((uint64_t)c->from.mask << c->from.shift);
    for (pm_class *c = first; c < end; c++) {
      pm_class *const target = p->classes + c->target;
      if (target == c) continue;
      if (target->from.mask == 0) target->from = claim(busy, p->words, target->size);
      c->to = target->from;
      p->words = pm_max(p->words, c->to.word + 1);
    }
    pm_tick(ctx, (double)(end - first) * (10 + pm_min(p->words, 64)));
  }
  return PM_OK;
}

/* The counts that a class can have, and sums of these ranges over the open classes. */
typedef struct {
  int32_t low, high, seen, raised_at;
} range;

typedef struct {
  int32_t low, span, varying, seen;
  double log_product, variance;
  const double *log_factorial;
} frontier;

static void tally(frontier *f, const range *r, int32_t sign) {
  const int32_t span = pm_max(0, r->high - r->low);
  f->low += sign * r->low;
  f->seen += sign * r->seen;
  f->span += sign * span;
  f->varying += sign * (span > 0);
  f->log_product += sign * (f->log_factorial[span + 1] - f->log_factorial[span]);
  f->variance += sign * span * (span + 2.0) / 12;
}

static double log_choose(const frontier *f, int64_t a, int64_t b) {
  return f->log_factorial[a + b] - f->log_factorial[a] - f->log_factorial[b];
}

/* About how many ways the open classes have to hold `used` columns: the least of three bounds. */
static double layer_size(const frontier *f, int32_t used) {
  const int32_t spare = pm_min(used - f->low, f->span - (used - f->low));
  if (spare <= 0 || f->varying < 2) return 1;
  const double subsets = log_choose(f, spare, f->span - spare),
               multisets = log_choose(f, spare, f->varying - 1);
  const double peak = f->log_product - log(6.2 * f->variance) / 2;
  return exp(fmin(fmin(subsets, multisets), fmin(peak, 650)));
}

static pm_status estimate_size(pm_context *ctx, pm_program *p) {
  const int32_t n = p->graph.n;
  range *ranges;
  double *log_factorial, states = 1;
  PM_NEW(ctx, ranges, p->first_class[n]);
  PM_NEW(ctx, log_factorial, 2.0 * n + 2);
  for (int64_t k = 1; k < INT64_C(2) * n + 2; k++)
    log_factorial[k] = log_factorial[k - 1] + log((double)k);
  frontier f = {.log_factorial = log_factorial};
  for (int32_t i = 0, closed = 0; i < n; i++) {
    const int32_t count = p->first_class[i + 1] - p->first_class[i];
    for (int32_t c = p->first_class[i]; c < p->first_class[i + 1]; c++) {
      const pm_class *const own = p->classes + c;
      range *const to = ranges + own->target;
      tally(&f, ranges + c, -1);
      if (own->target == c) {
        closed += own->size;
        continue;
      }
      tally(&f, to, -1);
      to->seen += own->size;
      to->low = pm_max(to->low, pm_min(own->least, to->seen));
      to->high = pm_min(to->seen, to->high + ranges[c].high + (to->raised_at <= i));
      to->raised_at = i + 1;
      tally(&f, to, 1);
    }
    p->moves += states * (0.5 + 0.5 * count);
    states = fmin(states * count, layer_size(&f, i + 1 - closed));
    p->widest = fmax(p->widest, states);
    p->most_open = pm_max(p->most_open, f.seen);
    pm_tick(ctx, 30.0 * count);
  }
  return PM_OK;
}

pm_status pm_compile(pm_context *ctx, const pm_graph *g, const int32_t *order, pm_program *out) {
  *out = (pm_program){.order = order};
  PM_TRY(pm_reorder(ctx, g, order, &out->graph));
  PM_NEW(ctx, out->first_class, g->n + 1.0);
  PM_NEW(ctx, out->class_of, out->graph.start[g->n]);
  PM_NEW(ctx, out->classes, out->graph.start[g->n]);
  pm_status (*const stages[])(pm_context *, pm_program *) = {find_classes, lay_out_keys,
                                                             estimate_size};
  for (size_t k = 0; k < sizeof stages / sizeof *stages; k++) {
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(stages[k](ctx, out));
    pm_release(ctx, mark);
  }
  return PM_OK;
}
