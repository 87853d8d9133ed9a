/* Top-down uniform choice in a band, as in band/samplers.h, at constant time a row.
 *
 * Each draw keeps the free columns within its reach in an unsorted pool. A ring holds the position
 * in the pool where each column was put, which tells at once whether column i - s is still free. If
 * it is, row i must take it. */
#include <math.h>

#include "band/samplers.h"

typedef struct {
  pm_graph band;
  uint32_t mask; /* the ring's size, a power of two above s + t, less one */
} uniform_walk;

enum { GROUP = 8 }; /* enough draws in flight to hide the wait for memory */

static inline void walk_group(const uniform_walk *walk, const pm_batch *batch, int32_t from,
                              int32_t lanes, bool store) {
  const int32_t n = walk->band.n, s = walk->band.s, t = walk->band.t;
  const uint32_t mask = walk->mask;
  int32_t(*const pool)[GROUP] = batch->scratch;
  int32_t(*const position)[GROUP] = pool + t + 1;
  const pm_batch out = *batch;
  pm_random random[GROUP];
  int32_t forced[GROUP] = {0};
  for (int32_t lane = 0; lane < lanes; lane++) random[lane] = batch->random[from + lane];
  for (int64_t k = 0; k <= mask; k++)
    for (int32_t lane = 0; lane < lanes; lane++) {
      position[k][lane] = k <= t ? (int32_t)k : 0;
      if (k <= t) pool[k][lane] = (int32_t)k;
    }
  const int32_t steady = n - t - 1; /* rows after which a new column comes into reach */
  for (int32_t i = 0; i < steady; i++) {
    const int32_t *const oldest = position[(uint32_t)(i - s) & mask];
    int32_t *const newest = position[(uint32_t)(i + t + 1) & mask];
    for (int32_t lane = 0; lane < lanes; lane++) {
      const int32_t old = oldest[lane], must = pool[old][lane] == i - s;
      const int32_t drawn = pm_below(&random[lane], t + 1), k = drawn ^ ((drawn ^ old) & -must);
      if (store) pm_place(&out, from + lane, i, pool[k][lane]);
      forced[lane] += must;
      pool[k][lane] = i + t + 1;
      newest[lane] = k;
    }
    if ((i & 1023) == 0) pm_tick(batch->poll, 2048.0 * lanes);
  }
  double tail[GROUP] = {0};
  for (int32_t i = steady; i < n; i++) {
    const int32_t size = n - i;
    const double log_size = log(size);
    for (int32_t lane = 0; lane < lanes; lane++) {
      const int32_t old = position[(uint32_t)(i - s) & mask][lane];
      const bool must = old < size && pool[old][lane] == i - s;
      const int32_t k = must ? old : pm_below(&random[lane], size);
      pm_place(&out, from + lane, i, pool[k][lane]);
      tail[lane] += must ? 0 : log_size;
      pool[k][lane] = pool[size - 1][lane];
      position[(uint32_t)pool[k][lane] & mask][lane] = k;
    }
    pm_tick(batch->poll, 20.0 * lanes);
  }
  for (int32_t lane = 0; lane < lanes; lane++) {
    batch->log_weight[from + lane] += (steady - forced[lane]) * log(t + 1.0) + tail[lane];
    batch->random[from + lane] = random[lane];
  }
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t from = 0; from < batch->count; from += GROUP) {
    const int32_t lanes = pm_min(GROUP, batch->count - from);
    if (batch->matching == NULL) walk_group(self, batch, from, lanes, false);
    else walk_group(self, batch, from, lanes, true);
  }
}

double pm_band_uniform_weight(const pm_graph *band, const int32_t *matching, pm_context *poll) {
  int32_t steady = 0;
  double tail = 0;

  for (int32_t i = 0; i < band->n; i++) {
    if (matching[i] == i - band->s) continue;
    if (band->n - i > band->t + 1) steady++;
    else tail += log(band->n - i);
  }
  pm_tick(poll, band->n);
  return steady * log(band->t + 1.0) + tail;
}

static double weigh(const void *self, const int32_t *matching, void *scratch, pm_context *poll) {
  (void)scratch;
  return pm_band_uniform_weight(&((const uniform_walk *)self)->band, matching, poll);
}

pm_status pm_band_pool(pm_context *ctx, const pm_graph *band, pm_sampler *out) {
  uniform_walk *walk;
  PM_NEW(ctx, walk, 1);
  walk->band = *band;
  const uint64_t ring = UINT64_C(1)
                        << pm_bit_length((uint64_t)walk->band.s + (uint64_t)walk->band.t);
  walk->mask = (uint32_t)(ring - 1);
  *out = (pm_sampler){.self = walk,
                      .draw = draw,
                      .weigh = weigh,
                      .constant = walk->band.t == 0 || walk->band.s == band->n - 1,
                      .work = 30 + 5.0 * band->n,
                      .lanes = GROUP,
                      .scratch = (ring + (size_t)walk->band.t + 1) * GROUP * sizeof(int32_t)};
  return PM_OK;
}
