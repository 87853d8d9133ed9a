#include "estimate/row_guess.h"

#include <math.h>

/* With more terms than this for each edge, the loads cost more than they save. The limit on a row's
 * neighbours, with the floor on a coefficient, keeps a product of loads within range. */
enum { TERMS_PER_EDGE = 16, MOST_NEIGHBOURS = 40, MOST_WORDS = 4, BLOCK = 16 };
static const double LEAST_COEFFICIENT = 1e-3;

typedef struct {
  const pm_program *p;
  const double *log_entry, *log_sum;
  pm_graph transpose;
  int32_t *source; /* the program's number of each edge of the transpose */
  int32_t *next;   /* for each column: its edge of the transpose in its next row */
  bool *met;       /* for each row: whether its load is in the weights yet */
  bool *live;      /* for each class: whether its field is in use yet */
  int32_t loads;
  pm_row_guess *out;
} planner;

static void add_load(planner *s, int32_t row) {
  const pm_program *const p = s->p;
  pm_row_guess *const out = s->out;
  pm_load load = {.first = out->terms};
  for (int32_t e = p->graph.start[row]; e < p->graph.start[row + 1]; e++) {
    const int32_t c = p->class_of[s->source[s->next[p->graph.column[e]]]];
    const double coefficient =
        LEAST_COEFFICIENT + exp(s->log_entry[p->class_of[e]] - s->log_sum[c]);
    const pm_key_field field = p->classes[c].from;
    if (!s->live[c]) {
      load.constant += coefficient;
      continue;
    }
    pm_load_term *term = out->term + load.first;
    while (term < out->term + out->terms &&
           (term->used.word != field.word || term->used.shift != field.shift))
      term++;
    if (term == out->term + out->terms)
      out->term[out->terms++] = (pm_load_term){field, coefficient, 0};
    term->size++;
  }
  load.end = out->terms;
  out->load[s->loads++] = load;
}

/* The rows from this one on that share a column with it. Returns how many; -1 if too many. */
static int32_t list_neighbours(const planner *s, int32_t row, int32_t *neighbour) {
  const pm_graph *const g = &s->p->graph;
  int32_t count = 0;
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++)
    for (int32_t f = s->next[g->column[e]]; f < s->transpose.start[g->column[e] + 1]; f++) {
      int32_t k = 0;
      while (k < count && neighbour[k] != s->transpose.column[f]) k++;
      if (k == MOST_NEIGHBOURS) return -1;
      if (k == count) neighbour[count++] = s->transpose.column[f];
    }
  return count;
}

static pm_status plan_rows(pm_context *ctx, planner *s, bool *worthwhile) {
  const pm_program *const p = s->p;
  const pm_graph *const g = &p->graph;
  int32_t neighbour[MOST_NEIGHBOURS];
  double load_room = 0, term_room = 0;
  for (int32_t row = 0; row < g->n; row++) {
    const int32_t count = list_neighbours(s, row, neighbour);
    double terms = s->out->terms;
    for (int32_t k = 0; k < count; k++) terms += 2.0 * pm_degree(g, neighbour[k]);
    if (count < 0 || s->out->terms > fmin(1e8, (double)TERMS_PER_EDGE * g->start[g->n]))
      return PM_OK;
    if (terms > term_room) PM_RESIZE(ctx, s->out->term, term_room = 2 * terms);
    if (s->loads + 2.0 * count > load_room)
      PM_RESIZE(ctx, s->out->load, load_room = 2.0 * s->loads + 4.0 * count);
    for (int32_t k = 0; k < count; k++)
      if (s->met[neighbour[k]]) add_load(s, neighbour[k]);
    s->out->first_load[2 * row + 1] = s->loads;
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) {
      s->next[g->column[e]]++;
      s->live[p->classes[p->class_of[e]].target] = true;
    }
    for (int32_t k = 0; k < count; k++) {
      s->met[neighbour[k]] = true;
      if (neighbour[k] != row) add_load(s, neighbour[k]);
    }
    s->out->first_load[2 * row + 2] = s->loads;
    pm_tick(ctx, 200.0 * count);
  }
  *worthwhile = true;
  return PM_OK;
}

pm_status pm_plan_row_guess(pm_context *ctx, const pm_program *p, const double *log_entry,
                            const double *log_sum, pm_row_guess *out) {
  const int32_t n = p->graph.n;
  const uint64_t mark = pm_mark(ctx);
  planner s = {.p = p, .log_entry = log_entry, .log_sum = log_sum, .out = out};
  bool worthwhile = false;
  *out = (pm_row_guess){.words = p->words};
  if (p->words > MOST_WORDS || p->most_classes > MOST_NEIGHBOURS) return PM_OK;
  PM_NEW(ctx, out->first_load, 2.0 * n + 1);
  PM_NEW(ctx, out->load, 0);
  PM_NEW(ctx, out->term, 0);
  const uint64_t spare = pm_mark(ctx);
  PM_TRY(pm_transpose(ctx, &p->graph, &s.transpose, &s.source));
  PM_NEW(ctx, s.next, n);
  PM_NEW(ctx, s.met, n);
  PM_NEW(ctx, s.live, p->graph.start[n]);
  for (int32_t j = 0; j < n; j++) s.next[j] = s.transpose.start[j];
  PM_TRY(plan_rows(ctx, &s, &worthwhile));
  pm_release(ctx, worthwhile ? spare : mark);
  if (!worthwhile) *out = (pm_row_guess){0};
  return PM_OK;
}

typedef uint64_t key_pair __attribute__((vector_size(16)));
typedef double number_pair __attribute__((vector_size(16)));

/* A small whole number set into the last bits of 2^52 is 2^52 more than itself. */
static void multiply_load(const pm_row_guess *guess, const pm_load *load, key_pair key[][BLOCK / 2],
                          number_pair *product) {
  number_pair sum[BLOCK / 2];
#pragma GCC unroll 8
  for (int32_t x = 0; x < BLOCK / 2; x++) sum[x] = (number_pair){0} + load->constant;
  for (const pm_load_term *t = guess->term + load->first; t < guess->term + load->end; t++) {
    const uint64_t shift = (uint64_t)t->used.shift, mask = t->used.mask;
    const double size = t->size + 0x1p52;
#pragma GCC unroll 8
    for (int32_t x = 0; x < BLOCK / 2; x++) {
      const key_pair used = ((key[t->used.word][x] >> shift) & mask) | UINT64_C(0x4330000000000000);
      sum[x] += t->coefficient * (size - (number_pair)used);
    }
  }
#pragma GCC unroll 8
  for (int32_t x = 0; x < BLOCK / 2; x++) product[x] *= sum[x];
}

void pm_apply_loads(const pm_row_guess *guess, int32_t row, bool after, const pm_layer *layer,
                    double *weight) {
  if (guess->first_load == NULL) return;
  const int32_t *const range = guess->first_load + INT64_C(2) * row + after;
  key_pair key[MOST_WORDS][BLOCK / 2] = {0};
  for (int32_t from = 0; from < layer->count; from += BLOCK) {
    const int32_t count = pm_min(BLOCK, layer->count - from);
    number_pair product[BLOCK / 2];
    for (int32_t w = 0; w < guess->words; w++)
      for (int32_t x = 0; x < count; x++)
        key[w][x / 2][x % 2] = layer->key[(int64_t)(from + x) * guess->words + w];
    for (int32_t x = 0; x < BLOCK / 2; x++) product[x] = (number_pair){1, 1};
    for (int32_t k = range[0]; k < range[1]; k++)
      multiply_load(guess, guess->load + k, key, product);
    for (int32_t x = 0; x < count; x++) {
      const double load = product[x / 2][x % 2], power = load * sqrt(load);
      weight[from + x] *= after ? power : 1 / power;
    }
  }
}
