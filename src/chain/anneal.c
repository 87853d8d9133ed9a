#include "chain/anneal.h"

#include <math.h>
#include <string.h>

/* The rows whose choices are made together, ahead of their moves, so that their loads overlap. */
enum { AHEAD = 32 };
/* A level expects at least this many meetings, since one with none ends the run. */
static const double LEAST_MEETINGS = 24;

/* Of copying the state, for each row. */
static const double COPY_WORK = 0.5;

typedef struct {
  const pm_choices *choices;
  double effort; /* a level's steps, in units of sqrt(1 / p - 0.9) */
} anneal;

typedef struct {
  pm_rotor *owner, *free_row; /* each column's row or -1; straight after them, the free rows */
  int32_t holes, next;        /* the number of free rows, and the one whose step comes next */
  int64_t meetings;
  pm_random random;
} state;

/* With p near h / n, the least variance for the work has steps in proportion to sqrt(1 / p - 1).
 * The levels near p = 1 get more, since their matchings vary too. */
static double level_steps(const anneal *self, int32_t holes) {
  const double wait = (double)self->choices->n / holes;
  return ceil(fmax(self->effort * sqrt(wait - 0.9), LEAST_MEETINGS * wait));
}

/* Takes `steps` steps, or stops at meeting number `last` and keeps its edge. */
static void advance(const pm_choices *c, state *s, int64_t steps, int64_t last, pm_context *poll) {
  const pm_arc *const arcs = c->arc;
  const int32_t shift = c->shift;
  const uint64_t n = (uint64_t)c->n;
  pm_rotor *const owner = s->owner;
  pm_random random = s->random;
  int64_t meetings = s->meetings;
  for (int32_t size = 0, from = s->next; steps > 0; steps -= size) {
    pm_rotor *const free_row = s->free_row + from;
    pm_rotor mover[AHEAD];
    int32_t column[AHEAD], other[AHEAD];
    size = (int32_t)pm_min64(pm_min(AHEAD, s->holes - from), steps);
    for (int32_t k = 0; k < size; k++) {
      const uint64_t bits = pm_next(&random);
      mover[k] = pm_turn(free_row[k], bits);
      column[k] = pm_chosen(c, arcs, shift, mover[k], bits);
      other[k] = (int32_t)((uint32_t)bits * n >> 32);
    }
    for (int32_t k = 0; k < size; k++) {
      const pm_rotor evicted = owner[column[k]], cut = owner[other[k]];
      const int64_t meets = -(int64_t)(evicted < 0); /* a mask, since no branch predicts it */
      if ((meetings -= meets) == last) {
        owner[column[k]] = mover[k];
        free_row[k] = s->free_row[--s->holes];
        return;
      }
      /* With no meeting, the mover takes its column and `evicted` is free. At a meeting, it takes
       * its column and `cut` is free, unless the other column is free too: then only its phase
       * changes. The two columns may be the same, so the order of the stores matters. */
      owner[other[k]] = cut | meets;
      owner[column[k]] = mover[k] | (meets & -(int64_t)(cut < 0));
      free_row[k] = evicted ^ ((evicted ^ (cut < 0 ? mover[k] : cut)) & meets);
    }
    s->next = from = from + size == s->holes ? 0 : from + size;
    if ((steps & 0xffff) < size) pm_tick(poll, 0x10000 * c->work);
  }
  s->random = random;
  s->meetings = meetings;
}

static void copy_state(state *to, const state *from, int32_t n) {
  pm_rotor *const memory = to->owner;
  *to = *from;
  to->owner = memcpy(memory, from->owner, ((size_t)n + (size_t)from->holes) * sizeof *memory);
  to->free_row = memory + n;
}

/* Takes s[0] to the next level, and returns the share of meetings. The meeting to go on from is
 * known only at the end, so the steps to it are taken again from a copy made a little before it. */
static double add_edge(const anneal *self, state s[3], pm_random *random, pm_context *poll) {
  const pm_choices *const c = self->choices;
  const double steps = level_steps(self, s->holes), place = pm_uniform(random);
  double early = floor(place * steps - sqrt(steps * c->n / s->holes));
  if (early * c->work < COPY_WORK * c->n) early = 0;
  s->next = pm_below(random, s->holes);
  s->meetings = 0;
  s->random = (pm_random){pm_next(random)};
  copy_state(s + 1, s, c->n);
  advance(c, s, (int64_t)early, -1, poll);
  if (early > 0) copy_state(s + 2, s, c->n);
  advance(c, s, (int64_t)(steps - early), -1, poll);
  const state end = *s;
  if (end.meetings == 0) return 0;
  const int64_t chosen = 1 + (int64_t)(place * (double)end.meetings);
  state *const before = s + (early > 0 && chosen > s[2].meetings ? 2 : 1);
  *s = *before;
  *before = end;
  advance(c, s, (int64_t)steps, chosen, poll);
  pm_tick(poll, COPY_WORK * c->n);
  return (double)end.meetings / steps;
}

static void draw(const void *data, const pm_batch *batch) {
  const anneal *const self = data;
  const int32_t n = self->choices->n;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    pm_rotor *const memory = batch->scratch;
    state s[3] = {{.owner = memory, .free_row = memory + n, .holes = n},
                  {.owner = memory + INT64_C(2) * n},
                  {.owner = memory + INT64_C(4) * n}};
    /* A short level reaches only some of the free rows, so their order must be random. */
    for (int32_t i = 0; i < n; i++) {
      const int32_t place = pm_below(batch->random + lane, i + 1);
      s->owner[i] = -1;
      s->free_row[i] = s->free_row[place];
      s->free_row[place] = pm_new_rotor(i, (uint32_t)pm_next(batch->random + lane));
    }
    while (s->holes > 0 && batch->log_weight[lane] > -INFINITY)
      batch->log_weight[lane] += log(add_edge(self, s, batch->random + lane, batch->poll));
  }
}

pm_status pm_anneal(pm_context *ctx, const pm_choices *choices, double steps, pm_sampler *out) {
  const double n = choices->n;
  anneal *self;
  double work = 0;
  PM_NEW(ctx, self, 1);
  /* The mean of sqrt(1 / p - 0.9) over p is 1.63. */
  *self = (anneal){choices, steps / (1.63 * n)};
  for (int32_t holes = choices->n; holes > 0; holes--)
    work += 1.1 * choices->work * level_steps(self, holes) + COPY_WORK * n + 100;
  *out = (pm_sampler){.self = self,
                      .draw = draw,
                      .log_factor = pm_log_unscaling(choices->scaling),
                      .work = work,
                      .scratch = 6 * (size_t)choices->n * sizeof(pm_rotor),
                      .lanes = 1};
  return PM_OK;
}
