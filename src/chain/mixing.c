#include "chain/mixing.h"

#include <math.h>
#include <string.h>

#include "chain/traps.h"

enum { CHAINS = 8 };
/* Looks at each chain: enough to see one slow column, or on a large graph only the mean. */
static const int32_t LOOKS = 16, FEW_LOOKS = 4, LARGE = 30000;
/* The most correlation on average over the columns, and standard errors of it in any one. */
static const double MEAN_CORRELATION = 0.25, STANDARD_ERRORS = 3.5;
/* The steps from which the mean length of a worm is taken, over n. */
static const double LENGTH_TRIAL = 64;
/* A chain is trapped if worms that never came back took this share of its work. */
static const double LOST_SHARE = 0.25;
/* A sound chain may need this many rounds. To stop short of them would raise a false alarm. */
static const int64_t FAIR_ROUNDS = 8;
/* The check for traps looks at one chain up to this often. Its searches get SEARCH_SHARE of the
 * work of a watch, and never less than LEAST_SEARCH. */
static const int32_t TRAP_LOOKS = 64, FEW_TRAP_LOOKS = 32;
static const double SEARCH_SHARE = 0.25, LEAST_SEARCH = 2e7;

typedef struct {
  const pm_chain *chain;
  pm_walker run[CHAINS];
  char *before;
  int32_t *changes, *differences; /* for each column */
} pilot;

static int32_t looks_at(int32_t n) { return n > LARGE ? FEW_LOOKS : LOOKS; }

static void watch(pm_context *ctx, pilot *p, int64_t rounds) {
  const pm_chain *const chain = p->chain;
  for (int32_t j = 0; j < chain->watched; j++) p->changes[j] = p->differences[j] = 0;
  for (int32_t look = 0; look < looks_at(chain->n); look++) {
    for (int32_t c = 0; c < CHAINS; c++) {
      memcpy(p->before, p->run[c].state, chain->state_bytes);
      pm_run_rounds(p->run + c, rounds, ctx);
      chain->count_unlike(chain->self, p->before, p->run[c].state, p->changes);
    }
    for (int32_t c = 0; c < CHAINS; c++)
      chain->count_unlike(chain->self, p->run[c].state,
                          p->run[(c + 1 + look % (CHAINS - 1)) % CHAINS].state, p->differences);
  }
}

static bool forgets(const pilot *p) {
  double excess = 0;
  for (int32_t j = 0; j < p->chain->watched; j++) {
    const int32_t differences = p->differences[j], changes = p->changes[j];
    const double own = changes - (1 - MEAN_CORRELATION) * differences;
    if (own < 0 && differences - changes > STANDARD_ERRORS * sqrt(differences + changes))
      return false;
    excess += own;
  }
  return excess >= 0;
}

/* The number of long worms in a round: as many as take about n steps, and at least two. A worm
 * is far shorter than n where the weights are uneven. */
static int32_t long_worms_of(pm_context *ctx, pm_walker *w) {
  const double n = w->chain->n, before = w->steps;
  int64_t count = 0;
  for (; w->steps < before + LENGTH_TRIAL * (n + 100); count++) w->chain->long_worms(w, 1, ctx);
  return (int32_t)fmax(2, fmin(n * (double)count / (w->steps - before), w->chain->most_long_worms));
}

/* The work since the last call. Adds the share of it that was lost. */
static double take_work(pilot *p, double *lost) {
  double work = 0;
  for (pm_walker *w = p->run; w < p->run + CHAINS; w++) {
    work += p->chain->step_work * w->steps;
    *lost += p->chain->step_work * w->lost;
    w->steps = w->lost = 0;
  }
  return work;
}

/* `work` is that of the last watch. */
static pm_status check_for_trap(pm_context *ctx, pilot *p, const pm_guide *guide, int64_t rounds,
                                double work, bool *found) {
  const pm_trap_check check = {rounds, p->chain->n > LARGE ? FEW_TRAP_LOOKS : TRAP_LOOKS,
                               fmax(SEARCH_SHARE * work, LEAST_SEARCH)};
  return pm_find_trap(ctx, guide, check, p->run, p->run + 1, found);
}

pm_status pm_measure_mixing(pm_context *ctx, const pm_chain *chain, const pm_guide *guide,
                            uint64_t seed, pm_pilot_budget budget, pm_mixing *out) {
  const int32_t n = chain->n;
  const uint64_t mark = pm_mark(ctx);
  pm_mixing found = {.budget = budget.usual};
  pilot p = {.chain = chain};
  char *scratch, *state;
  double lost = 0;
  PM_NEW(ctx, scratch, chain->scratch_bytes);
  PM_NEW(ctx, p.before, chain->state_bytes);
  PM_NEW(ctx, p.changes, chain->watched);
  PM_NEW(ctx, p.differences, chain->watched);
  for (int32_t c = 0; c < CHAINS; c++) {
    PM_NEW(ctx, state, chain->state_bytes);
    p.run[c] = (pm_walker){.chain = chain,
                           .state = state,
                           .scratch = scratch,
                           .number = c + 1,
                           .random = pm_stream(seed, (uint64_t)c)};
    chain->start(p.run + c, ctx);
  }
  found.start_work = take_work(&p, &lost) / CHAINS;
  found.long_worms = chain->fixed_round ? chain->most_long_worms : long_worms_of(ctx, p.run);
  for (int32_t c = 0; c < CHAINS; c++) p.run[c].long_worms = found.long_worms;
  double spent = take_work(&p, &lost);
  for (found.rounds = 1;; found.rounds *= 2) {
    watch(ctx, &p, found.rounds);
    const double work = take_work(&p, &lost);
    spent += work;
    found.disagree = !forgets(&p);
    if (!found.disagree && guide->graph->table == NULL && guide->graph->pool == NULL)
      PM_TRY(check_for_trap(ctx, &p, guide, found.rounds, work, &found.disagree));
    spent += take_work(&p, &lost);
    found.trapped = lost > LOST_SHARE * spent;
    found.round_work = 50 + work / (double)(found.rounds * CHAINS * looks_at(n));
    const double limit =
        found.rounds < FAIR_ROUNDS ? fmax(budget.usual, budget.most) : budget.usual;
    if (!found.disagree || spent + 2 * work > limit) break;
  }
  found.disagree = found.disagree || chain->starts_alike;
  *out = found;
  pm_release(ctx, mark);
  return PM_OK;
}
