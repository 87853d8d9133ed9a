#include "estimate/table_lookahead.h"

#include <string.h>

#include "estimate/class_choice.h"
#include "estimate/place_odds.h"
#include "estimate/table_proposal.h"

/* The other side gets a trial too if the logs of the first one's weights vary by more than this. */
static const double EVEN_ENOUGH = 0.25;
enum { TRIAL_DRAWS = 6, FILLING_TRIES = 8 };

/* One draw. Receivers are numbered from 0, and `member` lists them by class. */
typedef struct {
  int32_t *member, *position, *class_of;
  int32_t *begin;   /* of each class in `member` */
  int32_t *blocked; /* of each class: its last members, which this turn's chooser may not take */
  uint64_t *in_use; /* a bit for each class that has members with places left */
  int32_t *to_come; /* of each profile: the choosers that it may yet take */
  int32_t *filled;  /* of each row, if a filling is wanted */
  double *full;     /* for an optional chooser: the chance that each number of places is filled */
  pm_class_choice choice;
  pm_class_term *forced; /* the classes that must be taken whole */
  int32_t forced_count;
  int32_t *filling;
} run;

static run carve(const pm_table_proposal *p, pm_arena *arena) {
  const int32_t size = pm_side_size(p->receivers);
  run r = {0};
  r.member = pm_carve(arena, size, sizeof *r.member);
  r.position = pm_carve(arena, size, sizeof *r.position);
  r.class_of = pm_carve(arena, size, sizeof *r.class_of);
  r.begin = pm_carve(arena, p->classes + 1, sizeof *r.begin);
  r.blocked = pm_carve(arena, p->classes, sizeof *r.blocked);
  r.in_use = pm_carve(arena, p->classes / 64 + 1, sizeof *r.in_use);
  r.to_come = pm_carve(arena, p->profiles, sizeof *r.to_come);
  r.filled = pm_carve(arena, p->scaling->table->sides.rows, sizeof *r.filled);
  r.full = pm_carve(arena, 2 * (p->most_taken + INT64_C(1)), sizeof *r.full);
  r.forced = pm_carve(arena, p->most_offered, sizeof *r.forced);
  r.choice = pm_carve_choice(arena, p->most_offered, p->most_taken);
  r.choice.log_factorial = p->log_factorial;
  return r;
}

static void move_to(const run *r, int32_t receiver, int32_t position) {
  const int32_t other = r->member[position];
  r->member[r->position[other] = r->position[receiver]] = other;
  r->member[r->position[receiver] = position] = receiver;
}

static void block(const pm_table_proposal *p, const run *r, int32_t receiver) {
  const int32_t own = r->class_of[receiver];
  if (p->facts[own].left > 0) move_to(r, receiver, r->begin[own + 1] - ++r->blocked[own]);
}

/* Those of a large group are passed over by their classes instead. */
static void block_barred(const pm_table_proposal *p, run *r, int32_t chooser) {
  const pm_table *const t = p->scaling->table;
  const int32_t group = p->scaling->large[t->group[chooser]] ? 0 : t->group[chooser];
  const int32_t mates = group == 0 ? 0 : p->mates_from[group + 1] - p->mates_from[group];
  for (int32_t k = 0; k < mates; k++) block(p, r, p->mate[p->mates_from[group] + k]);
  for (int32_t e = t->first[chooser]; e < t->first[chooser + 1]; e++)
    block(p, r, t->barred[e] - p->receivers.from);
  r->choice.work += 10.0 * (mates + pm_listed_bars(t, chooser));
}

/* Sorts the classes that the chooser may take into the forced ones and the others. Returns the
 * number of forced receivers. */
static int32_t offer_classes(const pm_table_proposal *p, run *r, const pm_chooser *now) {
  const double *const odds = p->odds + (int64_t)now->epoch * p->classes;
  const int32_t group = p->scaling->table->group[now->vertex];
  const bool in_large = p->scaling->large[group];
  pm_class_choice choice = r->choice; /* a copy, whose sums can stay in registers */
  int32_t forced = 0;
  pm_clear_choice(&choice);
  r->forced_count = 0;
  for (int32_t word = 0; word <= p->classes / 64; word++)
    for (uint64_t rest = r->in_use[word]; rest != 0; rest &= rest - 1) {
      const int32_t name = 64 * word + __builtin_ctzll(rest);
      const pm_class_facts *const own = p->facts + name;
      const int32_t size = r->begin[name + 1] - r->begin[name] - r->blocked[name];
      const int32_t spare = r->to_come[own->profile] - own->left + 1;
      r->blocked[name] = 0;
      if (size == 0 || (in_large && p->profile[own->profile].group == group)) continue;
      if (spare > -own->empty_limit) {
        pm_offer_class(&choice, name, size, own->alone > 0 ? odds[name] : odds[name] / spare);
      } else {
        r->forced[r->forced_count++] = (pm_class_term){.name = name, .size = size, .taken = size};
        forced += size;
      }
    }
  choice.work += 30 + 6.0 * choice.count + p->profiles + p->classes / 64.0;
  r->choice = choice;
  return forced;
}

static void note_use(const pm_table_proposal *p, const run *r, int32_t name) {
  const uint64_t used = p->facts[name].left > 0 && r->begin[name] < r->begin[name + 1];
  r->in_use[name / 64] = (r->in_use[name / 64] & ~(UINT64_C(1) << name % 64)) | used << name % 64;
}

/* How many of its `*size` places an optional chooser fills, which is at least `least`. Returns the
 * log of 1 over the chance. The sets of k receivers weigh `ratio` times as much as those of k - 1:
 * exactly if all odds are equal, and else to first order in k. */
static double choose_size(run *r, double alone, int32_t least, int32_t *size, pm_random *random) {
  const pm_class_choice *const c = &r->choice;
  const int32_t most = pm_min(*size, c->items);
  const double uneven = c->items * (c->power[1] / c->power[0]) / c->power[0] - 1;
  double full = 1, log_chance = 0, *const not_full = r->full + most + 1;
  for (int32_t k = least + 1; k <= most; k++) {
    const double ratio = c->power[0] / k * (c->items - k + 1) / (c->items + (k - 1) * uneven);
    not_full[k] = alone * pm_add_place(alone, ratio, &full);
    r->full[k] = full;
  }
  for (*size = most; *size > least && pm_uniform(random) >= r->full[*size]; --*size)
    log_chance += log(not_full[*size]);
  r->choice.work += 20.0 * most;
  return -log_chance - (*size > least ? log(r->full[*size]) : 0);
}

/* Each receiver that is taken becomes the last member of the class below. */
static void take(const pm_table_proposal *p, run *r, const pm_class_term *own, int32_t chooser,
                 pm_random *random) {
  const pm_table *const t = p->scaling->table;
  for (int32_t k = 0; k < own->taken; k++) {
    const int32_t first = r->begin[own->name]++;
    const int32_t receiver = r->member[first + pm_below(random, own->size - k)];
    move_to(r, receiver, first);
    r->class_of[receiver]--;
    if (r->filling == NULL) continue;
    const int32_t v = p->receivers.from + receiver, row = pm_min(v, chooser);
    r->filling[t->slot[row] + r->filled[row]++] = pm_max(v, chooser) - t->sides.rows;
  }
  note_use(p, r, own->name);
  note_use(p, r, own->name - 1);
  r->choice.work += 10 + 15.0 * own->taken;
}

/* Returns the turn's term of the log weight. A class keeps its free members in place while the one
 * above is added to its end, so classes may be taken in any order. */
static double take_turn(const pm_table_proposal *p, run *r, const pm_chooser *now,
                        pm_random *random) {
  const pm_table *const t = p->scaling->table;
  const int32_t v = now->vertex;
  for (int32_t k = 0; k < p->profiles; k++) r->to_come[k] -= pm_may_take(t, p->profile + k, v);
  block_barred(p, r, v);
  const int32_t open = t->sides.takes[v] - offer_classes(p, r, now);
  const int32_t least = pm_max(open - pm_most_empty(&t->sides, v), 0);
  int32_t size = open;
  if (least > r->choice.items) return -INFINITY;
  double log_weight = 0;
  if (open > 0 && p->scaling->alone[v] > 0) {
    log_weight = choose_size(r, p->scaling->alone[v], least, &size, random);
    log_weight += (open - size) * p->log_alone[v];
  }
  if (size < 0 || size > r->choice.items) return -INFINITY;
  log_weight += pm_choose_from_classes(&r->choice, size, p->noise * t->sides.takes[v], random);
  for (int32_t k = 0; k < r->choice.count; k++)
    if (r->choice.classes[k].taken > 0) take(p, r, r->choice.classes + k, v, random);
  for (int32_t k = 0; k < r->forced_count; k++) take(p, r, r->forced + k, v, random);
  return log_weight;
}

static double draw_one(const pm_table_proposal *p, run *r, pm_random *random, pm_context *poll) {
  const int32_t size = pm_side_size(p->receivers), *const vertex = p->scaling->vertex;
  double log_weight = 0;
  for (int32_t k = 0; k < size; k++)
    r->position[r->member[k] = vertex[p->receivers.from + k] - p->receivers.from] = k;
  memcpy(r->class_of, p->first_class, (size_t)size * sizeof *r->class_of);
  memcpy(r->begin, p->first_begin, ((size_t)p->classes + 1) * sizeof *r->begin);
  memset(r->blocked, 0, (size_t)p->classes * sizeof *r->blocked);
  memset(r->in_use, 0, ((size_t)p->classes / 64 + 1) * sizeof *r->in_use);
  for (int32_t k = 0; k < p->classes; k++) note_use(p, r, k);
  for (int32_t k = 0; k < p->profiles; k++) r->to_come[k] = p->profile[k].choosers;
  r->choice.work += 4.0 * size + p->classes;
  for (int32_t k = 0; k < p->turns && log_weight > -INFINITY; k++) {
    const double before = r->choice.work;
    log_weight += take_turn(p, r, p->turn + k, random);
    pm_tick(poll, r->choice.work - before);
  }
  for (int32_t k = 0; k < size && log_weight > -INFINITY; k++) {
    const int32_t left = p->facts[r->class_of[k]].left;
    if (left > p->facts[r->class_of[k]].empty_limit) return -INFINITY;
    if (left > 0) log_weight += left * p->log_alone[p->receivers.from + k];
  }
  return log_weight;
}

static void draw(const void *self, const pm_batch *batch) {
  run r = carve(self, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += draw_one(self, &r, batch->random + lane, batch->poll);
}

double pm_propose_filling(const pm_sampler *lookahead, pm_random *random, void *scratch,
                          int32_t *filling, pm_context *poll) {
  const pm_table_proposal *const p = lookahead->self;
  const pm_table *const t = p->scaling->table;
  run r = carve(p, PM_ARENA(scratch));
  r.filling = filling;
  for (int32_t k = 0; k < FILLING_TRIES; k++) {
    memset(r.filled, 0, (size_t)t->sides.rows * sizeof *r.filled);
    for (int32_t s = 0; s < pm_slot_count(t); s++) filling[s] = PM_NO_PARTNER;
    if (draw_one(p, &r, random, poll) > -INFINITY) return r.choice.work;
  }
  memcpy(filling, t->example, (size_t)pm_slot_count(t) * sizeof *filling);
  return r.choice.work;
}

double pm_rough_log_total(const pm_sampler *lookahead) {
  return ((const pm_table_proposal *)lookahead->self)->log_total;
}

/* Sets the proposal's `log_total` and `work`, and the `spread` of its weights: the variance of the
 * logs of those that are not 0, plus the odds of a dead end. */
static pm_status try_proposal(pm_context *ctx, pm_table_proposal *p, size_t bytes, double *spread) {
  double log_weight[TRIAL_DRAWS], top = -INFINITY, sum = 0, logs = 0, squares = 0, alive = 0;
  char *scratch;
  PM_NEW(ctx, scratch, bytes);
  run r = carve(p, PM_ARENA(scratch));
  pm_random random = pm_stream(0, 0);
  for (int32_t k = 0; k < TRIAL_DRAWS; k++)
    top = fmax(top, log_weight[k] = draw_one(p, &r, &random, ctx));
  for (int32_t k = 0; k < TRIAL_DRAWS; k++) {
    if (log_weight[k] == -INFINITY) continue;
    const double gap = log_weight[k] - top;
    alive++, sum += exp(gap), logs += gap, squares += gap * gap;
  }
  p->log_total = top + log(sum / TRIAL_DRAWS);
  p->work = r.choice.work / TRIAL_DRAWS;
  *spread = alive < 2 ? INFINITY
                      : (squares - logs * logs / alive) / (alive - 1) + TRIAL_DRAWS / alive - 1;
  pm_free(ctx, scratch);
  return PM_OK;
}

static pm_status make_sampler(pm_context *ctx, const pm_table_scaling *s, int32_t side,
                              pm_sampler *out, double *spread) {
  pm_arena arena = {0};
  pm_table_proposal *p;
  PM_NEW(ctx, p, 1);
  PM_TRY(pm_make_table_proposal(ctx, s, side, p));
  carve(p, &arena);
  PM_TRY(try_proposal(ctx, p, arena.used, spread));
  *out = (pm_sampler){.self = p, .draw = draw, .work = p->work, .scratch = arena.used, .lanes = 1};
  return PM_OK;
}

/* A side that is served whole, or else the one with the largest vertex, which leaves the receivers
 * few classes. */
static int32_t likely_choosers(const pm_assignment *a) {
  int32_t most[2] = {0};
  bool optional[2] = {false};
  for (int32_t v = 0; v < a->vertices; v++) {
    most[v >= a->rows] = pm_max(most[v >= a->rows], a->takes[v]);
    optional[v >= a->rows] |= pm_is_optional(a, v);
  }
  return optional[0] != optional[1] ? optional[0] : most[1] > most[0];
}

pm_status pm_table_lookahead(pm_context *ctx, const pm_table *t, pm_sampler *out) {
  const int32_t side = likely_choosers(&t->sides);
  pm_table_scaling *scaling;
  pm_sampler sampler[2];
  double spread[2] = {0, INFINITY};
  PM_NEW(ctx, scaling, 1);
  PM_TRY(pm_scale_table(ctx, t, scaling));
  PM_TRY(make_sampler(ctx, scaling, side, sampler, spread));
  const uint64_t mark = pm_mark(ctx);
  if (spread[0] > EVEN_ENOUGH)
    PM_TRY(make_sampler(ctx, scaling, 1 - side, sampler + 1, spread + 1));
  /* A variance from so few draws is rough, so the other side must do clearly better. */
  const bool other = 2 * spread[1] < spread[0];
  if (!other) pm_release(ctx, mark);
  *out = sampler[other];
  return PM_OK;
}
