/* Several chains run side by side. A column is forgotten when its row changes from one look to the
 * next as often as it differs between two chains. */
#include "chain/mixing.h"

#include <math.h>
#include <string.h>

enum { CHAINS = 8 };
/* Looks at each chain: enough to see one slow column, or on a large graph only the mean. */
static const int32_t LOOKS = 16, FEW_LOOKS = 4, LARGE = 30000;
/* The most correlation on average over the columns, and standard errors of it in any one. */
static const double MEAN_CORRELATION = 0.25, STANDARD_ERRORS = 3.5;
/* The steps from which the mean length of a worm is taken, over n. */
static const double LENGTH_TRIAL = 64;
static const double LOST_SHARE = 0.25;
/* A worm's step waits for the last, so it takes this many times as long as a choice. */
static const double STEP_WORK = 2;

typedef struct {
  pm_worm chain[CHAINS];
  pm_rotor *before;
  int32_t *changes, *differences; /* for each column */
} pilot;

static void count_unlike(const pm_rotor *a, const pm_rotor *b, int32_t n, int32_t *count) {
  for (int32_t j = 0; j < n; j++) count[j] += pm_row_of(a[j]) != pm_row_of(b[j]);
}

static int32_t looks_at(int32_t n) { return n > LARGE ? FEW_LOOKS : LOOKS; }

static void watch(pm_context *ctx, pilot *p, int64_t sweeps) {
  const int32_t n = p->chain->choices->n, looks = looks_at(n);
  for (int32_t j = 0; j < n; j++) p->changes[j] = p->differences[j] = 0;
  for (int32_t look = 0; look < looks; look++) {
    for (int32_t c = 0; c < CHAINS; c++) {
      memcpy(p->before, p->chain[c].owner, (size_t)n * sizeof *p->before);
      pm_sweep_worm(p->chain + c, sweeps, ctx);
      count_unlike(p->before, p->chain[c].owner, n, p->changes);
    }
    for (int32_t c = 0; c < CHAINS; c++)
      count_unlike(p->chain[c].owner, p->chain[(c + 1 + look % (CHAINS - 1)) % CHAINS].owner, n,
                   p->differences);
  }
}

static bool forgets(const pilot *p) {
  double excess = 0;
  for (int32_t j = 0; j < p->chain->choices->n; j++) {
    const int32_t differences = p->differences[j], changes = p->changes[j];
    if (differences - changes > STANDARD_ERRORS * sqrt(differences + changes)) return false;
    excess += changes - (1 - MEAN_CORRELATION) * differences;
  }
  return excess >= 0;
}

/* As many as take about n steps, and at least two. They are far shorter than n where the weights
 * are uneven. */
static int32_t long_worms_of(pm_context *ctx, pm_worm *w) {
  const double n = w->choices->n, before = w->steps;
  int64_t count = 0;
  for (; w->steps < before + LENGTH_TRIAL * (n + 100); count++) pm_long_worms(w, 1, ctx);
  return (int32_t)fmax(2, n * (double)count / (w->steps - before));
}

/* The work since the last call. Adds the share of it that was lost. */
static double take_work(pilot *p, double *lost) {
  const double step = STEP_WORK * p->chain->choices->work;
  double work = 0;
  for (int32_t c = 0; c < CHAINS; c++) {
    work += step * p->chain[c].steps;
    *lost += step * p->chain[c].lost;
    p->chain[c].steps = p->chain[c].lost = 0;
  }
  return work;
}

pm_status pm_measure_mixing(pm_context *ctx, const pm_choices *choices, const int32_t *fallback,
                            uint64_t seed, double budget, pm_mixing *out) {
  const int32_t n = choices->n;
  const uint64_t mark = pm_mark(ctx);
  pm_mixing found = {.budget = budget};
  pm_worm shared = {.choices = choices};
  pm_arena arena = {0};
  pilot p;
  double lost = 0;
  pm_carve_worm(&shared, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  pm_carve_worm(&shared, &(pm_arena){.base = arena.base});
  PM_NEW(ctx, p.before, n);
  PM_NEW(ctx, p.changes, n);
  PM_NEW(ctx, p.differences, n);
  for (int32_t c = 0; c < CHAINS; c++) {
    p.chain[c] = shared;
    p.chain[c].random = pm_stream(seed, (uint64_t)c);
    PM_NEW(ctx, p.chain[c].owner, n);
    pm_start_worm(p.chain + c, fallback, ctx);
  }
  found.start_work = take_work(&p, &lost) / CHAINS;
  found.long_worms = long_worms_of(ctx, p.chain);
  for (int32_t c = 0; c < CHAINS; c++) p.chain[c].long_worms = found.long_worms;
  double spent = take_work(&p, &lost);
  for (found.sweeps = 1;; found.sweeps *= 2) {
    watch(ctx, &p, found.sweeps);
    const double work = take_work(&p, &lost);
    spent += work;
    found.disagree = !forgets(&p);
    found.trapped = lost > LOST_SHARE * spent;
    found.sweep_work = 50 + work / (double)(found.sweeps * CHAINS * looks_at(n));
    if (!found.disagree || spent + 2 * work > budget) break;
  }
  *out = found;
  pm_release(ctx, mark);
  return PM_OK;
}
