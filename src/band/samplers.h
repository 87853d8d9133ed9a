/* Samplers for bands. All advance a batch of draws row by row. */
#ifndef PM_BAND_SAMPLERS_H
#define PM_BAND_SAMPLERS_H

#include "band/table.h"
#include "base/sampler.h"
#include "graph/graph.h"

/* Top-down uniform choice: a matching's probability is the product of 1 / min(t + 1, rows left)
 * over its unforced rows. Constant time a row, and memory O(s + t). */
pm_status pm_band_uniform(pm_context *ctx, const pm_graph *band, pm_sampler *out);

/* The same with no table of states, for a trimmed band. */
pm_status pm_band_pool(pm_context *ctx, const pm_graph *band, pm_sampler *out);
double pm_band_uniform_weight(const pm_graph *band, const int32_t *matching, pm_context *poll);

/* The walk that picks each next state in proportion to the right Perron vector. */
pm_status pm_band_perron(pm_context *ctx, const pm_graph *band, pm_sampler *out);

/* Exactly uniform draws, in memory that does not grow with n. */
pm_status pm_band_exact(pm_context *ctx, const pm_graph *band, pm_sampler *out);
double pm_band_exact_bytes(const pm_graph *band, double memory_limit);

/* The band with s and t cut to n - 1, which has the same matchings. */
static inline pm_graph pm_band_trim(const pm_graph *band) {
  return (pm_graph){.form = PM_BAND,
                    .n = band->n,
                    .s = pm_min(band->s, band->n - 1),
                    .t = pm_min(band->t, band->n - 1)};
}

/* The Perron kernel depends on s and t even past n - 1, so they are cut only when they must be. */
static inline pm_graph pm_band_for_perron(const pm_graph *band) {
  return pm_band_state_count(band->s, band->t) > PM_BAND_MAX_STATES ? pm_band_trim(band) : *band;
}

#endif
