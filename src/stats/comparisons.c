#include "stats/comparisons.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

/* A member of a risk set is compared with a mean that holds its own share s, which shrinks the
 * square of its influence by 1 - s. That is undone, but for shares past this. */
static const double MOST_SHARE = 0.9;

typedef struct {
  const pm_comparisons *c;
  pm_comparison_sums *out;
  int32_t width;
  double *steady, *varying; /* the two parts of each row's F beta */
  int32_t *member;          /* of a risk set, with the events first */
  double *share;            /* of each member */
  double *mean;             /* of each feature, in a risk set */
} pass;

static const double *features_of(const pass *p, int32_t row) {
  return p->c->feature + (int64_t)row * p->width;
}

/* Adds a row's distance from `centre` to its influence and its pull, with these factors. */
static inline void add_distance(const pass *p, int32_t row, const double *centre, double score,
                                double influence, double pull) {
  const int32_t steady = p->c->steady;
  const double *const own = features_of(p, row);
  double *const to_influence = p->out->influence + (int64_t)row * p->width;
  double *const to_pull = p->out->pull + (int64_t)row * p->width;
  int32_t k = 0;
  for (; k + 4 <= steady; k += 4) {
    const pm_doubles distance = *(const pm_doubles *)(own + k) - *(const pm_doubles *)(centre + k);
    *(pm_doubles *)(to_influence + k) += influence * distance;
    *(pm_doubles *)(to_pull + k) += pull * distance;
  }
  for (; k < p->width; k++) {
    const double distance = (own[k] - centre[k]) * (k < steady ? 1 : score);
    to_influence[k] += influence * distance, to_pull[k] += pull * distance;
    if (k >= steady)
      p->out->varying_pull[(int64_t)row * p->c->varying + k - steady] += pull * score * distance;
  }
}

static void add_to_gradient(const pass *p, int32_t row, const double *centre, double score,
                            double factor) {
  const double *const own = features_of(p, row);
  for (int32_t k = 0; k < p->width; k++)
    p->out->gradient[k] += factor * (own[k] - centre[k]) * (k < p->c->steady ? 1 : score);
}

static void add_pair(const pass *p, int32_t low, int32_t high) {
  const double apart = p->c->score[high] - p->c->score[low];
  const double score = (p->c->score[high] + p->c->score[low]) / 2;
  const double log_odds =
      apart * (p->steady[low] - p->steady[high] + score * (p->varying[low] - p->varying[high]));
  const double small = exp(-fabs(log_odds)), swapped = (log_odds > 0 ? small : 1) / (1 + small);
  const double pull = apart * apart * swapped * (1 - swapped);
  p->out->log_likelihood -= log1p(small) + (log_odds > 0 ? 0 : -log_odds);
  p->out->events++;
  p->out->residual[low] += apart * swapped, p->out->residual[high] -= apart * swapped;
  add_distance(p, low, features_of(p, high), score, apart * swapped, pull);
  add_distance(p, high, features_of(p, low), score, -apart * swapped, pull);
}

/* Sets the members' shares and their mean features. Returns the log of the sum of exp(F beta). */
static double weigh_members(const pass *p, int32_t size, double score) {
  double most = -INFINITY, sum = 0;
  for (int32_t m = 0; m < size; m++) {
    p->share[m] = p->steady[p->member[m]] + score * p->varying[p->member[m]];
    if (p->share[m] > most) most = p->share[m];
  }
  for (int32_t m = 0; m < size; m++) sum += p->share[m] = exp(p->share[m] - most);
  memset(p->mean, 0, (size_t)p->width * sizeof *p->mean);
  for (int32_t m = 0; m < size; m++) {
    const double *const own = features_of(p, p->member[m]), share = p->share[m] /= sum;
    int32_t k = 0;
    for (; k + 4 <= p->width; k += 4)
      *(pm_doubles *)(p->mean + k) += share * *(const pm_doubles *)(own + k);
    for (; k < p->width; k++) p->mean[k] += share * own[k];
  }
  return most + log(sum);
}

static void add_risk_set(const pass *p, int32_t size, int32_t events) {
  const double score = p->c->score[p->member[0]], log_total = weigh_members(p, size, score);
  for (int32_t m = 0; m < size; m++) {
    const int32_t row = p->member[m];
    const double expected = events * p->share[m];
    const double kept = 1 - (p->share[m] < MOST_SHARE ? p->share[m] : MOST_SHARE);
    add_distance(p, row, p->mean, score, ((m < events) - expected) / sqrt(kept), expected);
    p->out->residual[row] += (m < events) - expected;
    p->out->spread += expected * (1 - p->share[m]);
    if (m >= events) continue;
    add_to_gradient(p, row, p->mean, score, 1);
    p->out->log_likelihood += p->steady[row] + score * p->varying[row] - log_total;
  }
  p->out->events += events;
}

static void add_risk_sets(pm_context *ctx, const pass *p) {
  const pm_rows *const r = &p->c->rows;
  for (int32_t from = 0, to = 0, events = 0; from < r->n; from = to) {
    int32_t size = 0;
    to = pm_after_ties(r, from, &events);
    if (events == 0) continue;
    for (int32_t j = from; j <= r->last[from]; j++)
      p->member[size] = j, size += r->first[j] <= from;
    if (size > events) add_risk_set(p, size, events);
    pm_tick(ctx, r->last[from] - from + size * (20.0 + p->width));
  }
}

/* Both rows of a pair have its term as their influence, so the gradient is half their sum. */
static void add_pairs(pm_context *ctx, const pass *p) {
  const pm_rows *const r = &p->c->rows;
  for (int32_t i = 0; i < r->n; i++) {
    for (int32_t j = i + 1; j <= r->last[i]; j++)
      if (r->first[j] <= i && r->y[j] != r->y[i]) add_pair(p, i, j);
    pm_tick(ctx, (r->last[i] - i + 1) * (20.0 + p->width));
  }
  for (int64_t i = 0; i < r->n; i++)
    for (int32_t k = 0; k < p->width; k++)
      p->out->gradient[k] += p->out->influence[i * p->width + k] / 2;
}

pm_status pm_sum_comparisons(pm_context *ctx, const pm_comparisons *c, const double *beta,
                             pm_comparison_sums *out) {
  const uint64_t mark = pm_mark(ctx);
  const size_t n = (size_t)c->rows.n;
  pass p = {.c = c, .out = out, .width = c->steady + c->varying};
  PM_NEW(ctx, p.steady, n);
  PM_NEW(ctx, p.varying, n);
  PM_NEW(ctx, p.member, n);
  PM_NEW(ctx, p.share, n);
  PM_NEW(ctx, p.mean, p.width);
  out->log_likelihood = out->events = out->spread = 0;
  for (int32_t k = 0; k < p.width; k++) out->gradient[k] = 0;
  for (size_t k = 0; k < n; k++) out->residual[k] = 0;
  for (size_t k = 0; k < n * (size_t)p.width; k++) out->influence[k] = out->pull[k] = 0;
  for (size_t k = 0; k < n * (size_t)c->varying; k++) out->varying_pull[k] = 0;
  for (int32_t i = 0; i < c->rows.n; i++, pm_tick(ctx, 5.0 * p.width))
    for (int32_t k = 0; k < p.width; k++)
      (k < c->steady ? p.steady : p.varying)[i] += features_of(&p, i)[k] * beta[k];
  if (c->paired) add_pairs(ctx, &p);
  else add_risk_sets(ctx, &p);
  pm_release(ctx, mark);
  return PM_OK;
}
