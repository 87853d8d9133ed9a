#include "estimate/table_scaling.h"

#include "estimate/place_odds.h"

/* A vertex that lists this share of the other side has its own profile. */
static const double MANY_LISTED = 0.125;
/* Logs of weights alone and of factors are cut here, so that no product of a few overflows. */
static const double MOST_LOG_ALONE = 40, MOST_LOG_FACTOR = 80;
/* Rounding logs of weights alone to a width of ROUNDING / sqrt(n), where n is about the variance of
 * their vertices' empty places in all, adds about 0.1 to the variance of a log weight. The bins are
 * wider if there would be more than MOST_BINS, or if all kinds together would have more than
 * MOST_CLASSES numbers of places. */
static const double ROUNDING = 1.5, MOST_BINS = 256, MOST_CLASSES = 16384;
/* The passes end when no log factor moves by more than the first, or at these limits. */
static const double TOLERANCE = 1e-6, MOST_PASSES = 2000, LEAST_PASSES = 50, MOST_WORK = 2e8;
static const double LONGEST_STEP = 1;
/* Under this variance of a load, an expansion in its inverse means nothing. */
static const double LEAST_VARIANCE = 0.5;

static double cut(double x, double most) { return fmax(-most, fmin(x, most)); }

bool pm_lists_many(const pm_table *t, int32_t v) {
  return pm_listed_bars(t, v) >
         MANY_LISTED * pm_side_size(pm_side_of(&t->sides, v >= t->sides.rows));
}

static pm_status shift_alone(pm_context *ctx, pm_table_scaling *s) {
  const pm_assignment *const a = &s->table->sides;
  double sum[2] = {0}, count[2] = {0};
  PM_NEW(ctx, s->alone, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++)
    if (pm_is_optional(a, v)) sum[v >= a->rows] += pm_wide_log(a->alone[v]), count[v >= a->rows]++;
  const double shift = count[1] > 0 ? sum[1] / count[1] : -sum[0] / fmax(count[0], 1);
  for (int32_t v = 0; v < a->vertices; v++, pm_tick(ctx, 20)) {
    if (!pm_is_optional(a, v)) continue;
    s->alone[v] =
        exp(cut(pm_wide_log(a->alone[v]) + (v < a->rows ? shift : -shift), MOST_LOG_ALONE));
  }
  return PM_OK;
}

/* Passing over a small group costs a draw its size at each turn, and a large one costs a few
 * classes, so the line between them is about the square root of the table's size. */
static pm_status find_profiles(pm_context *ctx, pm_table_scaling *s, int32_t *profile,
                               int32_t *count) {
  const pm_table *const t = s->table;
  int32_t *members, *own;
  PM_NEW(ctx, s->large, t->groups + 1.0);
  PM_NEW(ctx, members, t->groups + 1.0);
  PM_NEW(ctx, own, t->groups + 1.0);
  *count = 1;
  for (int32_t v = 0; v < t->sides.vertices; v++) members[t->group[v]]++;
  for (int32_t g = 1; g <= t->groups; g++) {
    s->large[g] = members[g] > 2 * sqrt(t->sides.vertices);
    if (s->large[g]) own[g] = (*count)++;
  }
  for (int32_t v = 0; v < t->sides.vertices; v++)
    profile[v] = pm_lists_many(t, v) ? (*count)++ : own[t->group[v]];
  pm_free(ctx, members);
  pm_free(ctx, own);
  return PM_OK;
}

/* Bin 0 is for the vertices that are not optional. */
static void bin_alone(const pm_table_scaling *s, pm_side side, int32_t profiles, int32_t *bin) {
  double low = INFINITY, high = 0, count = 0, takes = 0, empty = 0;
  for (int32_t v = side.from; v < side.to; v++) {
    if (s->alone[v] == 0) continue;
    low = fmin(low, s->alone[v]), high = fmax(high, s->alone[v]), count++;
    empty += sqrt(s->table->sides.takes[v]);
    takes = fmax(takes, s->table->sides.takes[v]);
  }
  if (count == 0) return;
  const double bins = fmax(4, fmin(MOST_CLASSES / profiles / (takes + 1), MOST_BINS));
  const double width = fmax(ROUNDING / sqrt(empty), log(high / low) / (bins - 1));
  for (int32_t v = side.from; v < side.to; v++)
    if (s->alone[v] > 0) bin[v] = 1 + (int32_t)(log(s->alone[v] / low) / width);
}

/* Makes the types of the `size` vertices of one kind, which begin at `from`. */
static void add_kind(pm_table_scaling *s, int32_t from, int32_t size, int32_t profile) {
  const pm_table *const t = s->table;
  const int32_t *const vertex = s->vertex, *const takes = t->sides.takes, v = vertex[from];
  const double others = pm_side_size(pm_side_of(&t->sides, v >= t->sides.rows));
  pm_vertex_type type = {.kind = from,
                         .profile = profile,
                         .empty_limit = pm_empty_limit(&t->sides, v),
                         .group = s->large[t->group[v]] ? t->group[v] : 0,
                         .share = pm_lists_many(t, v) ? 1 - pm_listed_bars(t, v) / others : 1};
  double logs = 0;
  for (int32_t k = from; s->alone[v] > 0 && k < from + size; k++) logs += log(s->alone[vertex[k]]);
  type.alone = s->alone[v] > 0 ? exp(logs / size) : 0;
  for (int32_t k = from; k < from + size; k++) {
    if (k == from || takes[vertex[k]] != type.takes) {
      type.from = k, type.takes = takes[vertex[k]];
      type.factor = type.takes / sqrt(pm_slot_count(t));
      s->type[s->begin[2]++] = type;
    }
    s->type[s->begin[2] - 1].size++;
  }
}

static pm_status find_types(pm_context *ctx, pm_table_scaling *s) {
  const pm_assignment *const a = &s->table->sides;
  int32_t *profile, *bin, *limit, profiles = 0;
  PM_TRY(pm_identity(ctx, a->vertices, &s->vertex));
  PM_NEW(ctx, s->type, a->vertices);
  PM_NEW(ctx, profile, a->vertices);
  PM_NEW(ctx, bin, a->vertices);
  PM_NEW(ctx, limit, a->vertices);
  PM_TRY(find_profiles(ctx, s, profile, &profiles));
  for (int32_t v = 0; v < a->vertices; v++) limit[v] = pm_has_least(a, v) ? pm_most_empty(a, v) : 0;
  for (int32_t k = 0; k < 2; k++) {
    const pm_side side = pm_side_of(a, k == 0);
    int32_t *const own = s->vertex + side.from;
    bin_alone(s, side, profiles, bin);
    PM_TRY(pm_sort_by(ctx, own, pm_side_size(side), a->takes, a->vertices));
    if (a->least != NULL) PM_TRY(pm_sort_by(ctx, own, pm_side_size(side), limit, a->vertices));
    PM_TRY(pm_sort_by(ctx, own, pm_side_size(side), bin, (int32_t)MOST_BINS + 1));
    PM_TRY(pm_sort_by(ctx, own, pm_side_size(side), profile, profiles));
    s->begin[k] = s->begin[2];
    for (int32_t from = side.from, to = from; from < side.to; from = to) {
      const int32_t v = s->vertex[from];
      while (to < side.to && profile[s->vertex[to]] == profile[v] && bin[s->vertex[to]] == bin[v] &&
             limit[s->vertex[to]] == limit[v])
        to++;
      add_kind(s, from, to - from, profile[v]);
    }
  }
  pm_free(ctx, profile);
  pm_free(ctx, bin);
  pm_free(ctx, limit);
  PM_RESIZE(ctx, s->type, s->begin[2]);
  return PM_OK;
}

/* Of a number of partners. */
typedef struct {
  double mean, variance;
  double skew; /* for independent pairs: the sum of p^2 (1 - p) over their chances p */
} moments;

static moments independent_load(const pm_table_scaling *s, int32_t side,
                                const pm_vertex_type *own) {
  moments m = {0};
  for (const pm_vertex_type *other = s->type + s->begin[1 - side];
       other < s->type + s->begin[2 - side]; other++) {
    if (own->group != 0 && own->group == other->group) continue;
    const double odds = own->factor * other->factor, absent = 1 / (1 + odds);
    const double mean = own->share * other->share * other->size * odds * absent;
    m.mean += mean;
    m.variance += mean * absent;
    m.skew += mean * absent * odds * absent;
  }
  return m;
}

/* The binomial law is the one that has the moments `free` at the vertex's present factor. */
static moments wanted_load(const pm_vertex_type *own, moments free) {
  if (own->alone == 0) return (moments){.mean = own->takes};
  const double odds = fmax(free.mean / free.variance - 1, 0), first = free.mean * (1 + odds);
  const int32_t least = pm_max(own->takes - own->empty_limit, 0);
  moments m = {.mean = least};
  double full = 1;
  for (int32_t c = least + 1; c <= own->takes && full > 0; c++) {
    pm_add_place(own->alone, fmax(first - (c - 1) * odds, 0) / c / own->factor, &full);
    m.variance = (1 - full) * (m.variance + full * (c - m.mean) * (c - m.mean));
    m.mean += full * (c - m.mean);
  }
  return m;
}

static void multiply(pm_vertex_type *type, double log_step) {
  type->factor = exp(cut(log(type->factor) + log_step, MOST_LOG_FACTOR));
}

static double step_work(const pm_table_scaling *s, const pm_vertex_type *own) {
  return 100 + 3.0 * s->begin[2] + (own->alone > 0 ? 10.0 * own->takes : 0);
}

/* Returns the longest step. */
static double scale_side(pm_context *ctx, const pm_table_scaling *s, int32_t side) {
  double longest = 0;
  for (pm_vertex_type *own = s->type + s->begin[side]; own < s->type + s->begin[side + 1]; own++) {
    const moments free = independent_load(s, side, own);
    const moments wanted = wanted_load(own, free);
    const double step = cut(log(wanted.mean / free.mean) * free.mean / free.variance, LONGEST_STEP);
    multiply(own, step);
    own->rigidity =
        fmax(1 - wanted.variance / free.variance, 0) / fmax(free.variance, LEAST_VARIANCE);
    own->typical = free.skew / free.variance;
    longest = fmax(longest, fabs(step));
    pm_tick(ctx, step_work(s, own));
  }
  return longest;
}

/* Multiplying the rows' factors by what divides the columns' changes no pair's odds. It lowers the
 * total that the rows want and raises that of the columns, each at the rate of its variance. */
static double balance_sides(pm_context *ctx, const pm_table_scaling *s) {
  double excess = 0, variance = 1e-3; /* a gap of far less than one pair does not matter */
  for (int32_t k = 0; k < s->begin[2]; k++) {
    const int32_t side = k >= s->begin[1];
    const moments m = wanted_load(s->type + k, independent_load(s, side, s->type + k));
    excess += (side == 0 ? m.mean : -m.mean) * s->type[k].size;
    variance += m.variance * s->type[k].size;
    pm_tick(ctx, step_work(s, s->type + k));
  }
  const double step = cut(excess / variance, LONGEST_STEP);
  for (int32_t k = 0; k < s->begin[2]; k++) multiply(s->type + k, k < s->begin[1] ? step : -step);
  return fabs(step);
}

pm_status pm_scale_table(pm_context *ctx, const pm_table *t, pm_table_scaling *out) {
  const bool optional = pm_has_optional(&t->sides);
  *out = (pm_table_scaling){.table = t};
  PM_TRY(shift_alone(ctx, out));
  PM_TRY(find_types(ctx, out));
  const double before = ctx->spent;
  for (int32_t pass = 0; pass < MOST_PASSES; pass++) {
    double moved = 0;
    for (int32_t side = 0; side < 2; side++) {
      if (optional) moved = fmax(moved, balance_sides(ctx, out));
      moved = fmax(moved, scale_side(ctx, out, side));
    }
    if (moved < TOLERANCE || (pass >= LEAST_PASSES && ctx->spent - before > MOST_WORK)) break;
  }
  return PM_OK;
}
