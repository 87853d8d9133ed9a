#include "estimate/table_proposal.h"

#include <stdlib.h>

#include "base/random.h"
#include "estimate/place_odds.h"

/* The variance that picking one by one may add to the log weight of a draw. */
static const double NOISE = 0.3;
/* The table of odds has about this many entries at most, unless that leaves very few epochs. */
static const double MOST_ENTRIES = 2e6, LEAST_FINENESS = 8;
static const double MOST_ODDS = 1e60;
/* The choosers' rigidity counts once a receiver may need this share of those to come. Odds that
 * differ by no more than CLOSE_ODDS get the same factor for it. */
static const double RIGID_SHARE = 1.0 / 256, CLOSE_ODDS = 0.02;
/* Factors are fitted again if a chooser takes this share of the receivers: until each chooser's
 * mean is within FIT_TOLERANCE standard deviations, or at the other two limits. */
static const double FIT_SHARE = 0.05, FIT_TOLERANCE = 0.02, FIT_PASSES = 100, FIT_WORK = 1e8;
/* The share of the receivers that a chooser is barred from is rounded down to this many levels. */
static const double BARRED_LEVELS = 6;

static int by_urgency(const void *first, const void *second) {
  const pm_chooser *const a = first, *const b = second;
  if (a->barred != b->barred) return a->barred < b->barred ? 1 : -1;
  if (a->takes != b->takes) return a->takes < b->takes ? 1 : -1;
  return (a->tie > b->tie) - (a->tie < b->tie);
}

/* A chooser that is barred from much of the other side goes early, before the others have used up
 * what it may take. Ties are scattered, since the members of a small group must not all come
 * last. */
static pm_status order_turns(pm_context *ctx, pm_table_proposal *p, int32_t side) {
  const pm_table_scaling *const s = p->scaling;
  const pm_table *const t = s->table;
  const int32_t receivers = pm_side_size(p->receivers);
  PM_NEW(ctx, p->turn, t->sides.vertices - receivers);
  for (int32_t own = s->begin[side]; own < s->begin[side + 1]; own++)
    for (int32_t k = 0; k < s->type[own].size; k++) {
      const int32_t v = s->vertex[s->type[own].from + k];
      const int32_t barred = (int32_t)(BARRED_LEVELS * (1 - (double)t->degree[v] / receivers));
      p->turn[p->turns++] = (pm_chooser){.vertex = v,
                                         .type = own,
                                         .barred = barred,
                                         .takes = t->sides.takes[v],
                                         .tie = pm_mix((uint64_t)v)};
      p->most_taken = pm_max(p->most_taken, t->sides.takes[v]);
    }
  qsort(p->turn, (size_t)p->turns, sizeof *p->turn, by_urgency);
  pm_tick(ctx, 150.0 * p->turns);
  return PM_OK;
}

static void add_profile(pm_table_proposal *p, const pm_vertex_type *type) {
  const pm_table *const t = p->scaling->table;
  const int32_t v = p->scaling->vertex[type->from];
  pm_profile *const own = p->profile + p->profiles++;
  *own = (pm_profile){.group = type->group, .lister = pm_lists_many(t, v) ? v : -1};
  for (int32_t k = 0; k < p->turns; k++) own->choosers += pm_may_take(t, own, p->turn[k].vertex);
}

/* Makes the classes of the kind whose types are from `first` to `last`. */
static void add_classes(pm_table_proposal *p, const pm_vertex_type *first,
                        const pm_vertex_type *last) {
  const int32_t from = p->receivers.from;
  pm_profile *const shared = p->profile + p->profiles - 1;
  double places = 0;
  shared->most = pm_max(shared->most, last->takes);
  for (int32_t left = 0; left <= last->takes; left++, p->classes++) {
    p->facts[p->classes] =
        (pm_class_facts){left, p->profiles - 1, first->empty_limit, first->alone};
    p->first_begin[p->classes] = first->from - from;
    if (first->takes != left) continue;
    for (int32_t k = first->from; k < first->from + first->size; k++)
      p->first_class[p->scaling->vertex[k] - from] = p->classes;
    places += (double)first->size * left;
    first += first < last;
  }
  p->most_offered += (int32_t)fmin(last->takes, sqrt(2 * places) + 1);
}

static pm_status find_classes(pm_context *ctx, pm_table_proposal *p, int32_t side) {
  const pm_table_scaling *const s = p->scaling;
  const pm_vertex_type *const begin = s->type + s->begin[side], *const end =
                                                                    s->type + s->begin[side + 1];
  double classes = 0;
  for (const pm_vertex_type *own = begin; own < end; own++)
    if (own + 1 == end || own[1].kind != own->kind) classes += own->takes + 1;
  if (classes >= INT32_MAX) return PM_TOO_LARGE;
  PM_NEW(ctx, p->profile, end - begin);
  PM_NEW(ctx, p->facts, classes);
  PM_NEW(ctx, p->first_begin, classes + 1);
  PM_NEW(ctx, p->first_class, pm_side_size(p->receivers));
  for (const pm_vertex_type *first = begin, *last = begin; first < end; first = ++last) {
    while (last + 1 < end && last[1].kind == first->kind) last++;
    if (first == begin || first->profile != first[-1].profile) add_profile(p, first);
    add_classes(p, first, last);
    pm_tick(ctx, p->turns);
  }
  p->first_begin[p->classes] = pm_side_size(p->receivers);
  return PM_OK;
}

/* The choosers to come, of those that a profile may take. */
typedef struct {
  int32_t count;
  int32_t *of_type;
  /* ratio[c] is e(c) / e(c - 1), where e(c) sums their factors' product over the sets of c. */
  double *ratio;
  double *odds;    /* of each number of places left, for one kind */
  pm_wide *window; /* scratch for pm_place_odds() */
} outlook;

static pm_status new_outlook(pm_context *ctx, const pm_table_proposal *p, const pm_profile *own,
                             outlook *o) {
  *o = (outlook){0};
  PM_NEW(ctx, o->of_type, p->scaling->begin[2]);
  PM_NEW(ctx, o->ratio, own->most + 1.0);
  PM_NEW(ctx, o->odds, own->most + 1.0);
  PM_NEW(ctx, o->window, own->most + 1.0);
  o->ratio[0] = INFINITY;
  return PM_OK;
}

/* Sets o->odds[c] for the class with c places left, in the kind whose first class is given. */
static void find_kind_odds(const pm_table_proposal *p, int32_t first_class, const outlook *o) {
  const pm_class_facts *const kind = p->facts + first_class;
  int32_t most = 0;
  while (first_class + most + 1 < p->classes && kind[most + 1].left > 0) most++;
  pm_place_odds(o->ratio, most, kind->alone, kind->empty_limit, o->window, o->odds);
}

static void add_chooser(outlook *o, int32_t most, double factor) {
  for (int32_t c = pm_min(++o->count, most); c > 0; c--)
    o->ratio[c] = (o->ratio[c] + factor) / (1 + factor / o->ratio[c - 1]);
}

/* One step of Newton's method for the factor of a type of chooser, towards the one with which such
 * a chooser has its number of partners on average. Returns how many standard deviations it was
 * off. */
static double correct_factor(const pm_table_proposal *p, int32_t type, outlook *o) {
  const int32_t most = p->profile->most;
  double lack = p->scaling->type[type].takes, variance = 0;
  bool left_out = false;
  o->count = 0;
  for (int32_t c = 1; c <= most; c++) o->ratio[c] = 0;
  for (const pm_chooser *other = p->turn; other < p->turn + p->turns; other++)
    if (left_out || other->type != type) add_chooser(o, most, p->factor[other->type]);
    else left_out = true;
  for (int32_t k = 0; k < p->classes; k++) {
    const pm_class_facts own = p->facts[k];
    if (own.left == 0) find_kind_odds(p, k, o);
    const double odds = own.left == 0 ? 0 : o->odds[own.left];
    const double absent = 1 / (1 + p->factor[type] * odds);
    const double mean = (p->first_begin[k + 1] - p->first_begin[k]) * (1 - absent);
    lack -= mean, variance += mean * absent;
  }
  if (!(variance > 0)) return 0;
  p->factor[type] *= exp(fmax(-1, fmin(lack / variance, 1)));
  return fabs(lack) / sqrt(variance);
}

/* The scaling takes all pairs as independent. That is far off where a few choosers each take much
 * of the other side, so their factors are fitted again with each receiver's places held to. */
static pm_status find_factors(pm_context *ctx, pm_table_proposal *p, int32_t side) {
  const pm_table_scaling *const s = p->scaling;
  const int32_t from = s->begin[side], to = s->begin[side + 1];
  const double work = 3.0 * p->turns * p->profile->most + 10.0 * p->classes;
  outlook o;
  PM_NEW(ctx, p->factor, to);
  for (int32_t k = from; k < to; k++) p->factor[k] = s->type[k].factor;
  if (p->profiles > 1 || p->most_taken < FIT_SHARE * pm_side_size(p->receivers)) return PM_OK;
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(new_outlook(ctx, p, p->profile, &o));
  const double passes = fmin(FIT_WORK / work / (to - from), FIT_PASSES);
  double off = INFINITY;
  for (int32_t pass = 1; pass <= passes && off > FIT_TOLERANCE; pass++) {
    off = 0;
    for (int32_t k = from; k < to; k++, pm_tick(ctx, work))
      if (s->type[k].alone == 0 && s->type[k].share == 1 && s->type[k].group == 0)
        off = fmax(off, correct_factor(p, k, &o));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* G takes the choosers to join a receiver independently. Their rigidity favours a receiver with
 * high odds, which therefore needs less than those odds now. This is the factor between the two. */
static double rigidity_factor(pm_context *ctx, const pm_table_proposal *p, const outlook *o,
                              double odds) {
  const int32_t *const begin = p->scaling->begin + (p->receivers.from == 0);
  double sum = 0, total = 0;
  for (int32_t k = begin[0]; k < begin[1]; k++) {
    if (o->of_type[k] == 0) continue;
    const pm_vertex_type *const type = p->scaling->type + k;
    const double absent = 1 / (1 + odds * p->factor[k]), chance = odds * p->factor[k] * absent;
    total += o->of_type[k] * chance * absent;
    sum += o->of_type[k] * chance * absent * type->rigidity * (chance - type->typical);
  }
  pm_tick(ctx, 20 + 3.0 * (begin[1] - begin[0]));
  return total > 0 ? exp(-sum / total) : 1;
}

/* Sets one epoch's odds for the classes of a profile. */
static void fill_odds(pm_context *ctx, const pm_table_proposal *p, int32_t first_class,
                      const outlook *o, double *odds) {
  const int32_t own = p->facts[first_class].profile;
  const bool corrected = p->profile[own].most > RIGID_SHARE * o->count;
  double known = 0, factor = 1; /* the factor is that of the odds `known` */
  for (int32_t k = first_class; k < p->classes && p->facts[k].profile == own; k++) {
    const int32_t c = p->facts[k].left;
    const double alone = p->facts[k].alone;
    if (c == 0) find_kind_odds(p, k, o);
    if (c == 0 || c - o->count > p->facts[k].empty_limit) {
      odds[k] = c == 0 ? 1 : odds[k - 1];
      continue;
    }
    const double plain = o->odds[c];
    if (corrected && fabs(plain - known) > CLOSE_ODDS * plain)
      factor = rigidity_factor(ctx, p, o, known = plain);
    odds[k] = plain * factor * (alone > 0 ? 1 : o->count - c + 1);
    odds[k] = fmax(1 / MOST_ODDS, fmin(odds[k], MOST_ODDS));
  }
}

/* Goes back from the last turn, and gives each epoch the odds of its middle turn. */
static pm_status tabulate_profile(pm_context *ctx, const pm_table_proposal *p,
                                  int32_t first_class) {
  const pm_profile *const own = p->profile + p->facts[first_class].profile;
  const uint64_t mark = pm_mark(ctx);
  outlook o;
  PM_TRY(new_outlook(ctx, p, own, &o));
  for (int32_t k = p->turns - 1, middle = k; k >= 0; k--) {
    const pm_chooser *const now = p->turn + k;
    if (k == p->turns - 1 || now->epoch != now[1].epoch) {
      int32_t first = k;
      while (first > 0 && p->turn[first - 1].epoch == now->epoch) first--;
      middle = first + (k - first) / 2;
    }
    if (k == middle) fill_odds(ctx, p, first_class, &o, p->odds + (int64_t)now->epoch * p->classes);
    if (!pm_may_take(p->scaling->table, own, now->vertex)) continue;
    o.of_type[now->type]++;
    add_chooser(&o, own->most, p->factor[now->type]);
    pm_tick(ctx, 10 + 3.0 * pm_min(o.count, own->most));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* An epoch has 1 / fineness of the places that are left, and the odds drift by about that share in
 * it. So a fineness of the square root of the places keeps the variance from that near 0.1. */
static pm_status tabulate_odds(pm_context *ctx, pm_table_proposal *p, double places) {
  const double affordable = MOST_ENTRIES / p->classes / log(places + 2);
  const double fineness = fmax(LEAST_FINENESS, fmin(sqrt(places), affordable));
  int32_t epochs = 0;
  for (int32_t k = 0; k < p->turns; epochs++) {
    const double end = places * (1 - 1 / fineness);
    do p->turn[k].epoch = epochs, places -= p->turn[k++].takes;
    while (k < p->turns && places - p->turn[k].takes >= end);
  }
  PM_NEW(ctx, p->odds, (double)epochs * p->classes);
  for (int32_t k = 0; k < p->classes; k++)
    if (k == 0 || p->facts[k].profile != p->facts[k - 1].profile)
      PM_TRY(tabulate_profile(ctx, p, k));
  pm_tick(ctx, 10.0 * epochs * p->classes);
  return PM_OK;
}

static pm_status index_receivers(pm_context *ctx, pm_table_proposal *p) {
  const pm_table *const t = p->scaling->table;
  const int32_t size = pm_side_size(p->receivers), *const group = t->group + p->receivers.from;
  PM_TRY(pm_identity(ctx, size, &p->mate));
  PM_TRY(pm_sort_by(ctx, p->mate, size, group, t->groups));
  PM_NEW(ctx, p->mates_from, t->groups + 2.0);
  for (int32_t k = 0; k < size; k++) p->mates_from[group[k] + 1]++;
  for (int32_t g = 0; g <= t->groups; g++) p->mates_from[g + 1] += p->mates_from[g];
  PM_NEW(ctx, p->log_factorial, size + 1.0);
  for (int32_t k = 2; k <= size; k++, pm_tick(ctx, 30)) p->log_factorial[k] = lgamma(k + 1.0);
  PM_NEW(ctx, p->log_alone, t->sides.vertices);
  for (int32_t v = 0; v < t->sides.vertices; v++) p->log_alone[v] = pm_wide_log(t->sides.alone[v]);
  return PM_OK;
}

pm_status pm_make_table_proposal(pm_context *ctx, const pm_table_scaling *s, int32_t side,
                                 pm_table_proposal *p) {
  const pm_assignment *const a = &s->table->sides;
  const pm_side choosers = pm_side_of(a, side == 0);
  const double places = pm_count_places(a, choosers.from, choosers.to);
  *p = (pm_table_proposal){
      .scaling = s, .receivers = pm_side_of(a, side != 0), .noise = NOISE / places};
  PM_TRY(order_turns(ctx, p, side));
  PM_TRY(find_classes(ctx, p, 1 - side));
  PM_TRY(find_factors(ctx, p, side));
  PM_TRY(tabulate_odds(ctx, p, places));
  return index_receivers(ctx, p);
}
