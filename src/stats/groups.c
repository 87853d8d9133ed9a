#include "stats/groups.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

/* A split needs this share of the largest variance: about a tenth of the rows on each side. */
static const double LEAST_VARIANCE = 0.3;
/* Runs that hold neither end are far more, so they need this much more chi-square. */
static const double INNER_PENALTY = 2;
/* A polynomial that keeps under this share of its variance is one of the earlier ones. */
static const double LEAST_LEFT = 1e-12;

/* With two limits, the rows at risk are counted in blocks of 2^this columns. */
static int32_t block_bits(int32_t n, int32_t width) {
  return pm_max(3, (pm_bit_length((uint64_t)n * (uint64_t)width) - 4) / 2);
}

static int32_t width_of(pm_grouping of) { return of.groups / 8 * 8 + 8; }

static int64_t link_count(pm_grouping of) {
  return (int64_t)width_of(of) * (of.linked ? of.groups : 1);
}

pm_group_scores pm_carve_group_scores(pm_grouping of, int32_t n, pm_arena *arena) {
  pm_group_scores g = {.of = of, .width = width_of(of)};
  g.score = pm_carve(arena, g.width, sizeof *g.score);
  g.observed = pm_carve(arena, g.width, sizeof *g.observed);
  g.link = pm_carve(arena, link_count(of), sizeof *g.link);
  g.share = pm_carve(arena, g.width, sizeof *g.share);
  g.count = pm_carve(arena, g.width, sizeof *g.count);
  g.within = pm_carve(arena, g.width, sizeof *g.within);
  /* A smaller stratum has smaller blocks, but at most twice as many. */
  g.block =
      pm_carve(arena, (INT64_C(2) * (n >> block_bits(n, g.width)) + 4) * g.width, sizeof *g.block);
  g.row_of = pm_carve(arena, n, sizeof *g.row_of);
  g.waiting = pm_carve(arena, n, sizeof *g.waiting);
  return g;
}

double pm_group_work(pm_grouping of, const pm_stratum *s) {
  const double width = width_of(of), gather = s->side == 0 ? sqrt(s->n * width) / 2 : 0;
  return s->n * (20 + width + (double)link_count(of) / 6 + gather);
}

void pm_clear_group_scores(const pm_group_scores *g) {
  memset(g->score, 0, (size_t)g->width * sizeof *g->score);
  memset(g->observed, 0, (size_t)g->width * sizeof *g->observed);
  memset(g->link, 0, (size_t)link_count(g->of) * sizeof *g->link);
  memset(g->count, 0, (size_t)g->width * sizeof *g->count);
}

/* Adds the terms of some events that have the same risk set, but for the 1 of their own groups.
 * Returns what that 1 weighs. */
static double add_risk_set(const pm_group_scores *g, const int32_t *count, int32_t events,
                           int32_t tied) {
  const int32_t width = g->width;
  double *const share = g->share;
  int32_t size = 0;
  for (int32_t k = 0; k < g->of.groups; k++) size += count[k];
  const double unit = g->of.logrank ? 1.0 / size : 1;
  const double factor = events * (g->of.breslow || tied == 1 ? 1 : (size - tied) / (size - 1.0));
  for (int32_t k = 0; k < width; k++) g->score[k] += events * (share[k] = unit * count[k]);
  for (int32_t k = 0; k < g->of.groups; k++) {
    const double own = factor * share[k];
    if (!g->of.linked) g->link[k] += own * unit * (size - count[k]);
    for (int32_t h = (k + 1) / 4 * 4; g->of.linked && own > 0 && h < g->of.groups; h += 4)
      *(pm_doubles *)(g->link + (int64_t)k * width + h) += own * *(const pm_doubles *)(share + h);
  }
  return unit * size;
}

/* The rows at risk whose columns are up to `last`. `waiting` has each column's group if it is at
 * risk, and else one that is empty. */
static const int32_t *count_within(const pm_group_scores *g, int32_t bits, int32_t from,
                                   int32_t last) {
  for (int32_t k = 0; k < g->width; k += 8) {
    pm_ints sum = {0};
    for (int64_t b = from >> bits; b < last >> bits; b++)
      sum += *(const pm_ints *)(g->block + b * g->width + k);
    *(pm_ints *)(g->within + k) = sum;
  }
  for (int32_t c = pm_max(from, last >> bits << bits); c <= last; c++) g->within[g->waiting[c]]++;
  g->within[g->of.groups] = 0;
  return g->within;
}

static inline void change(const pm_group_scores *g, const pm_stratum *s, int32_t bits,
                          int32_t group, int32_t column, int32_t by) {
  g->count[group] += by;
  if (s->side != 0) return;
  g->block[(int64_t)(column >> bits) * g->width + group] += by;
  g->waiting[column] = group;
}

void pm_add_group_scores(const pm_group_scores *g, const pm_stratum *s, pm_strided matching,
                         pm_context *poll) {
  const int32_t bits = block_bits(s->n, g->width);
  const double work = pm_group_work(g->of, s) / s->n;
  for (int32_t i = 0; i < s->n; i++) {
    g->row_of[pm_scanned(s, pm_own_column(s, matching, i))] = i;
    g->waiting[i] = g->of.groups;
  }
  if (s->side == 0)
    memset(g->block, 0, (size_t)((s->n >> bits) + 1) * (size_t)g->width * sizeof *g->block);
  for (int32_t from = 0, entered = 0, events = 0; from < s->n;) {
    for (; pm_has_entered(s, entered, from); entered++) {
      const int32_t i = s->entering[entered];
      change(g, s, bits, s->x[i], s->side == 0 ? pm_own_column(s, matching, i) : 0, 1);
    }
    const int32_t to = pm_end_of_tie(s, from, &events);
    double weight = s->side != 0 && events > 0 ? add_risk_set(g, g->count, events, events) : 0;
    for (const int32_t *i = g->row_of + from; i < g->row_of + from + events; i++) {
      if (s->side == 0)
        weight = add_risk_set(g, count_within(g, bits, from, s->last[*i]), 1, events);
      g->score[s->x[*i]] -= weight, g->observed[s->x[*i]] += weight;
      pm_tick(poll, work);
    }
    for (; from < to; from++) change(g, s, bits, s->x[g->row_of[from]], from, -1);
  }
}

/* Each group in turn hands its score and its links on to the later ones. Nothing cancels in the
 * links, so a group with none left is known for sure. */
double pm_group_chi_square(const pm_group_scores *g, double *freedom, pm_context *poll) {
  const int32_t groups = g->of.groups, linked = g->of.linked ? groups : 0;
  double sum = 0;
  *freedom = 0;
  for (int32_t k = 0; k < groups; k++) {
    const double *const own = g->link + (linked > 0 ? (int64_t)k * g->width : k);
    double variance = linked > 0 ? 0 : *own;
    for (int32_t h = k + 1; h < linked; h++) variance += own[h];
    if (variance == 0) continue;
    sum += g->score[k] * g->score[k] / variance;
    ++*freedom;
    for (int32_t h = k + 1; h < linked; h++, pm_tick(poll, linked - h)) {
      const double part = own[h] / variance;
      g->score[h] += part * g->score[k];
      for (int32_t l = h + 1; l < linked; l++) g->link[(int64_t)h * g->width + l] += part * own[l];
    }
  }
  return sum;
}

/* The variance of a run's score is the sum of the links that leave it. */
static double find_variances(const pm_group_scores *g, double variance[][PM_MOST_SCAN_GROUPS]) {
  const int32_t groups = g->of.groups;
  double total[PM_MOST_SCAN_GROUPS] = {0}, inside[PM_MOST_SCAN_GROUPS] = {0}, most = 0;
  for (int32_t k = 0; k < groups; k++)
    for (int32_t h = k + 1; h < groups; h++)
      total[k] += g->link[k * g->width + h], total[h] += g->link[k * g->width + h];
  for (int32_t from = groups - 2; from >= 0; from--) {
    double sum = 0;
    for (int32_t h = from; h < groups - 1; h++) {
      if (h > from) inside[h] += g->link[from * g->width + h];
      variance[from][h + 1] = sum += total[h] - 2 * inside[h];
      if (sum > most) most = sum;
    }
  }
  return most;
}

pm_best_split pm_scan_groups(const pm_group_scores *g) {
  double variance[PM_MOST_SCAN_GROUPS][PM_MOST_SCAN_GROUPS];
  const double least = LEAST_VARIANCE * find_variances(g, variance);
  pm_best_split best = {0, 0, 0, 0};
  for (int32_t from = 0; from < g->of.groups - 1; from++) {
    double score = 0;
    for (int32_t to = from + 1; to < g->of.groups; to++) {
      score += g->score[to - 1];
      if (variance[from][to] <= least) continue;
      const double own = score * score / variance[from][to], penalty = from > 0 ? INNER_PENALTY : 0;
      if (own - penalty > best.penalised) best = (pm_best_split){own, own - penalty, from, to};
    }
  }
  return best;
}

/* The covariance of the scores of two functions of the group. */
static double covariance(const pm_group_scores *g, const double *a, const double *b) {
  double sum = 0;
  for (int32_t k = 0; k < g->of.groups; k++)
    for (int32_t h = k + 1; h < g->of.groups; h++)
      sum += g->link[k * g->width + h] * (a[h] - a[k]) * (b[h] - b[k]);
  return sum;
}

double pm_group_trend(const pm_group_scores *g) {
  double score = 0, number[PM_MOST_SCAN_GROUPS];
  for (int32_t k = 0; k < g->of.groups; k++) score += (number[k] = k) * g->score[k];
  const double variance = covariance(g, number, number);
  return variance > 0 ? score * score / variance : 0;
}

int32_t pm_group_components(const pm_group_scores *g, const double *position, int32_t degree,
                            double *component) {
  double basis[PM_MOST_COMPONENTS][PM_MOST_SCAN_GROUPS], power[PM_MOST_SCAN_GROUPS];
  int32_t found = 0;
  for (int32_t d = 0; d < degree; d++) {
    double *const own = basis[found];
    for (int32_t k = 0; k < g->of.groups; k++)
      own[k] = power[k] = position[k] * (d == 0 ? 1 : power[k]);
    const double whole = covariance(g, own, own);
    for (int32_t e = 0; e < found; e++) {
      const double shared = covariance(g, own, basis[e]);
      for (int32_t k = 0; k < g->of.groups; k++) own[k] -= shared * basis[e][k];
    }
    const double left = covariance(g, own, own);
    component[d] = 0;
    if (left <= LEAST_LEFT * whole) continue;
    for (int32_t k = 0; k < g->of.groups; k++) component[d] += g->score[k] * (own[k] /= sqrt(left));
    found++;
  }
  return found;
}
