#include "estimate/beam.h"

#include <string.h>

#include "base/wide.h"
#include "estimate/row_guess.h"

typedef struct {
  double take; /* the entry over R after the row */
  double stay; /* R after the row over R before it */
} guess;

typedef struct {
  const pm_program *program;
  int32_t width;
  int64_t room; /* states that a row can lead to */
  guess *guess; /* for each class */
  pm_row_guess rows;
  bool exact; /* nothing is thinned, and the sampler's log_factor is the whole answer */
} beam;

typedef struct {
  pm_layer now, next;
  double *weight, *next_weight;
  pm_slice slice;
  double moves;
  bool thinned;
} sweep;

static sweep carve_sweep(const beam *b, pm_arena *arena) {
  const int32_t words = b->program->words;
  sweep s = {0};
  s.now.key = pm_carve(arena, (b->width + INT64_C(2)) * words, sizeof *s.now.key);
  s.weight = pm_carve(arena, b->width + INT64_C(2), sizeof *s.weight);
  s.next.key = pm_carve(arena, b->room * words, sizeof *s.next.key);
  s.next_weight = pm_carve(arena, b->room, sizeof *s.next_weight);
  s.next.table = pm_carve(arena, INT64_C(1) << pm_table_bits(b->room), sizeof *s.next.table);
  s.slice = pm_carve_slice(b->program, arena);
  return s;
}

/* Brings the guess up to date for the columns of this row, which have one row less to come. */
static void age(const beam *b, const sweep *s, int32_t row) {
  const pm_program *const p = b->program;
  for (int32_t c = p->first_class[row]; c < p->first_class[row + 1]; c++) {
    const pm_class own = p->classes[c];
    const double stay = b->guess[c].stay, by_use[2] = {stay, 1};
    const uint64_t *key = s->now.key;
    if (own.target == c || own.from.mask == 0) continue; /* the same for every state */
    for (int32_t x = 0; x < s->now.count; x++, key += p->words) {
      const int32_t used = pm_read_field(key, own.from);
      s->weight[x] *= own.size == 1 ? by_use[used] : pow(stay, own.size - used);
    }
  }
}

static void cross_row(const beam *b, sweep *s, int32_t row, pm_context *poll) {
  const pm_program *const p = b->program;
  const int64_t most = (int64_t)s->now.count * (p->first_class[row + 1] - p->first_class[row]);
  s->next.count = 0;
  pm_index_layer(p, &s->next, pm_table_bits(most));
  for (int32_t from = 0; from < s->now.count; from += s->slice.parents) {
    const int32_t before = s->next.count,
                  count = pm_expand(p, row, &s->now, from, &s->next, &s->slice);
    memset(s->next_weight + before, 0, (size_t)(s->next.count - before) * sizeof *s->next_weight);
    for (const pm_move *m = s->slice.move; m < s->slice.move + count; m++)
      s->next_weight[m->to] += s->weight[m->from] * m->ways * b->guess[m->class_id].take;
    s->moves += count;
    pm_tick(poll, 100 + 20.0 * count);
  }
}

/* A threshold at which at most `width` states are kept. Each step lowers it towards the best. */
static double threshold(const double *weight, int32_t count, int32_t width, double total) {
  double level = total / width;
  for (int32_t step = 0; step < 3; step++) {
    double light = 0;
    int32_t heavy = 0;
    for (int32_t x = 0; x < count; x++) {
      const int32_t over = weight[x] >= level;
      heavy += over;
      light += weight[x] * (1 - over);
    }
    if (heavy >= width || light <= 0) break;
    level = light / (width - heavy);
  }
  return level;
}

/* The next layer, thinned and scaled to sum to about 1, becomes the current. Returns its sum. */
static double thin(const beam *b, sweep *s, pm_random *random) {
  const int32_t words = b->program->words, count = s->next.count;
  double total = 0;
  for (int32_t x = 0; x < count; x++) total += s->next_weight[x];
  if (!(total > 1e-290)) return 0;
  const double level = count > b->width ? threshold(s->next_weight, count, b->width, total) : 0;
  const double per_level = level > 0 ? 1 / level : 0, scale = 1 / total;
  uint64_t point = pm_next(random) >> 28; /* in units of 2^-36 */
  int32_t kept = 0;
  for (int32_t x = 0; x < count && kept <= b->width; x++) {
    const double weight = s->next_weight[x], chance = level > 0 ? weight * per_level : weight > 0;
    point += (uint64_t)(int64_t)((chance < 1 ? chance : 1) * 0x1p36);
    s->weight[kept] = (weight > level ? weight : level) * scale;
    for (int32_t w = 0; w < words; w++)
      s->now.key[(int64_t)kept * words + w] = s->next.key[(int64_t)x * words + w];
    kept = (int32_t)(point >> 36);
  }
  s->now.count = kept;
  s->thinned = s->thinned || count > b->width;
  return total;
}

static double sweep_once(const beam *b, sweep *s, pm_random *random, pm_context *poll) {
  pm_wide count = {1, 0};
  for (int32_t w = 0; w < b->program->words; w++) s->now.key[w] = 0;
  s->now.count = 1;
  s->weight[0] = 1;
  for (int32_t row = 0; row < b->program->graph.n && count.mantissa > 0; row++) {
    age(b, s, row);
    pm_apply_loads(&b->rows, row, false, &s->now, s->weight);
    cross_row(b, s, row, poll);
    pm_apply_loads(&b->rows, row, true, &s->next, s->next_weight);
    count = pm_wide_mul(count, pm_widen(thin(b, s, random)));
  }
  return pm_wide_log(count);
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; !((const beam *)self)->exact && lane < batch->count; lane++) {
    sweep s = carve_sweep(self, PM_ARENA(batch->scratch));
    batch->log_weight[lane] += sweep_once(self, &s, batch->random + lane, batch->poll);
  }
}

static double log_add(double a, double b) { return fmax(a, b) + log1p(exp(-fabs(a - b))); }

/* R is kept as its log, and without the column factors, so that tied columns share it. Returns the
 * log of all that the sweep leaves out of its weights. */
static double make_guesses(const beam *b, const pm_scaling *scaling, double *log_entry,
                           double *log_sum) {
  const pm_program *const p = b->program;
  const double *const log_row = p->transposed ? scaling->log_column : scaling->log_row;
  const double *const log_column = p->transposed ? scaling->log_row : scaling->log_column;
  double log_factor = 0;
  for (int32_t i = p->graph.n - 1; i >= 0; i--) {
    double most = -INFINITY;
    for (int32_t c = p->first_class[i]; c < p->first_class[i + 1]; c++) {
      const pm_class *const own = p->classes + c;
      const bool closes = own->target == c;
      const double entry = log_entry[c] =
          log_row[pm_label(p->order, i)] + log(pm_weight(&p->graph, own->edge));
      /* The floor under R keeps the guesses of a row within the range of a double. */
      const double after =
          closes ? -25 - log_column[p->graph.column[own->edge]] : log_sum[own->target];
      log_sum[c] = log_add(entry, after);
      b->guess[c] = (guess){entry - (closes ? log_sum[c] : after), exp(after - log_sum[c])};
      most = fmax(most, b->guess[c].take);
      if (closes) log_factor += own->size * log_sum[c];
      else if (own->from.mask != 0) log_factor += own->size * (log_sum[c] - after);
    }
    for (int32_t c = p->first_class[i]; c < p->first_class[i + 1]; c++)
      b->guess[c].take = exp(b->guess[c].take - most);
    log_factor += most - log_row[pm_label(p->order, i)];
  }
  return log_factor;
}

pm_status pm_beam(pm_context *ctx, const pm_program *p, const pm_scaling *scaling, int32_t width,
                  pm_sampler *out) {
  const int32_t edges = p->graph.start[p->graph.n];
  beam *b;
  double *log_entry, *log_sum;
  pm_arena arena = {0};
  PM_NEW(ctx, b, 1);
  *b = (beam){.program = p, .width = width, .room = (width + INT64_C(2)) * p->most_classes + 1};
  if (width > PM_BEAM_MAX || b->room > (1 << 29)) return PM_TOO_LARGE;
  PM_NEW(ctx, b->guess, edges);
  PM_NEW(ctx, log_entry, edges);
  PM_NEW(ctx, log_sum, edges);
  *out = (pm_sampler){.self = b,
                      .draw = draw,
                      .log_factor = make_guesses(b, scaling, log_entry, log_sum),
                      .lanes = 1};
  PM_TRY(pm_plan_row_guess(ctx, p, log_entry, log_sum, &b->rows));
  pm_free(ctx, log_entry);
  pm_free(ctx, log_sum);
  /* One sweep tells the work, and whether anything is ever thinned. */
  carve_sweep(b, &arena);
  PM_NEW(ctx, arena.base, out->scratch = arena.used);
  arena.used = 0;
  sweep s = carve_sweep(b, &arena);
  pm_random random = pm_stream(0, 0);
  const double log_count = sweep_once(b, &s, &random, ctx);
  out->constant = b->exact = !s.thinned && log_count > -INFINITY;
  out->work =
      200.0 * p->graph.n + (s.moves + edges) * (22 + 5.0 * p->words + 1.0 * b->rows.terms / edges);
  pm_free(ctx, arena.base);
  if (b->exact)
    *out = (pm_sampler){.self = b,
                        .draw = draw,
                        .log_factor = out->log_factor + log_count,
                        .work = 10,
                        .constant = true,
                        .lanes = 1};
  return PM_OK;
}
