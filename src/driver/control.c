#include "driver/control.h"

#include <float.h>

/* More steps gain little, and might grow without bound where the scaling is poor. */
enum { STEPS = 4 };
/* A floor for the variance of a vertex's load, by which a drift is divided. A slight drift may be
 * balanced only by states that are too rare to be drawn, so it must not be magnified. */
static const double LEAST_VARIANCE = 0.25;

/* A field on an option is a change in the log of its weight. */
typedef struct {
  double field; /* for each unit of drift of the far end's other options */
  double gain;  /* of the option's chance, for each unit of field */
  double share; /* its part in the mean field of its chooser, which changes nothing */
} slopes;

struct pm_response {
  pm_option_lists options;
  slopes *slopes; /* of each option */
  double *total;  /* scratch, for each vertex */
};

/* The variance of a vertex's number of partners and empty places, if all were independent. Every
 * empty place has the same weight, so their number is about geometric, with the variance m (1 + m)
 * for a mean of m. Near a least load, the same holds for the partners beyond that. */
static double free_variance(const pm_balance *b, int32_t v) {
  const pm_assignment *const a = b->graph;
  double variance = 0, empty = a->takes[v];
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    const double chance = pm_balanced_chance(b, a->edge[k]);
    variance += chance * (1 - chance);
    empty -= chance;
  }
  if (pm_has_least(a, v)) empty = fmin(empty, pm_most_empty(a, v) - empty);
  empty = fmax(empty, 0);
  return variance + empty * (1 + empty);
}

/* With one place, a chooser's chances are its weights over their sum, and each responds to a field
 * in proportion to itself. With several, its edges are nearly independent, and each responds by its
 * variance. */
static void find_slopes(const pm_balance *b, const pm_response *r, int32_t v) {
  const pm_option_lists *const o = &r->options;
  const int32_t takes = b->graph->takes[v];
  double gains = DBL_MIN + takes * fmin(b->alone[v], 1);
  for (int32_t k = o->first[v]; k < o->first[v + 1]; k++) {
    const double chance = pm_balanced_chance(b, o->option[k].edge), own = chance * (1 - chance);
    r->slopes[k].field = -1 / fmax(r->total[o->option[k].other] - own, LEAST_VARIANCE);
    gains += r->slopes[k].gain = takes == 1 ? chance : own;
  }
  for (slopes *s = r->slopes + o->first[v]; s < r->slopes + o->first[v + 1]; s++)
    s->share = s->gain / gains;
}

pm_status pm_find_response(pm_context *ctx, const pm_balance *b, const pm_option_lists *options,
                           const pm_response **out) {
  pm_response *r;
  PM_NEW(ctx, r, 1);
  r->options = *options;
  PM_NEW(ctx, r->slopes, options->count);
  PM_NEW(ctx, r->total, b->graph->vertices);
  for (int32_t v = options->others.from; v < options->others.to; v++) {
    r->total[v] = free_variance(b, v);
    pm_tick(ctx, 10.0 * pm_edges_at(b->graph, v));
  }
  for (int32_t v = options->choosers.from; v < options->choosers.to; v++) find_slopes(b, r, v);
  *out = r;
  return PM_OK;
}

void pm_find_control(pm_context *ctx, const pm_response *r, const double *drift, double *control) {
  const pm_option_lists o = r->options;
  for (int32_t k = 0; k < o.count; k++) control[k] = 0;
  for (int32_t step = 0; step < STEPS; step++, pm_tick(ctx, 5.0 * o.count)) {
    for (int32_t v = o.others.from; v < o.others.to; v++) r->total[v] = 0;
    for (int32_t k = 0; k < o.count; k++) r->total[o.option[k].other] += control[k] += drift[k];
    for (int32_t v = o.choosers.from; v < o.choosers.to; v++) {
      double mean = 0;
      for (int32_t k = o.first[v]; k < o.first[v + 1]; k++) {
        control[k] = r->slopes[k].field * (r->total[o.option[k].other] - control[k]);
        mean += r->slopes[k].share * control[k];
      }
      for (int32_t k = o.first[v]; k < o.first[v + 1]; k++)
        control[k] = r->slopes[k].gain * (control[k] - mean);
    }
  }
}
