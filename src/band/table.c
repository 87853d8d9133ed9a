#include "band/table.h"

#include <math.h>

#include "band/path.h"

double pm_band_state_count(int32_t s, int32_t t) {
  double count = 1;
  for (int32_t k = 1; k <= pm_min(s, t) && isfinite(count); k++)
    count = round(count * ((double)pm_max(s, t) + k) / k);
  return count;
}

double pm_band_move_count(int32_t s, int32_t t) {
  return pm_band_state_count(s, t) + (s == 0 ? 0 : t * pm_band_state_count(s - 1, t));
}

int32_t pm_band_next_state(int32_t *state, int32_t t, int32_t *support) {
  int32_t k = *support;
  if (k == t)
    for (k = t - 1; k > 0 && state[k - 1] == state[k]; k--) state[k] = 0;
  state[k]++;
  *support = k + 1;
  return k;
}

/* The number of a state is the sum over its places k of term[k * (s + 1) + n_k]. */
static pm_status rank_terms(pm_context *ctx, int32_t s, int32_t t, int32_t **term) {
  PM_NEW(ctx, *term, (s + 1.0) * t);
  for (int32_t k = t - 1; k >= 0; k--) {
    int32_t *const here = *term + (int64_t)k * (s + 1);
    for (int32_t v = 1; v <= s; v++) here[v] = here[v - 1] + (k == t - 1 ? 1 : here[s + 1 + v]);
  }
  return PM_OK;
}

static pm_status fill_moves(pm_context *ctx, const pm_band_table *b) {
  const int32_t t = b->t;
  const int64_t width = b->s + 1;
  int32_t *term, *state, *shifted, support = 0, move = 0;
  PM_TRY(rank_terms(ctx, b->s, t, &term));
  PM_NEW(ctx, state, t);
  PM_NEW(ctx, shifted, t); /* shifted[k]: the terms of places 1, ..., k, each moved down one */
  for (int32_t x = 0; x < b->states; x++) {
    const int32_t rose = x == 0 ? 0 : pm_band_next_state(state, t, &support);
    if (rose > 0) shifted[rose] = shifted[rose - 1] + term[(rose - 1) * width + state[rose]];
    int32_t next = shifted[rose];
    const int32_t choices = pm_band_choices(b, x, INT64_MAX);
    for (int32_t j = 0; j < choices; j++, move++) {
      b->next[move] = next;
      if (b->offset != NULL) b->offset[move] = pm_band_offset(state, t, j);
      if (j + 1 < choices)
        next += term[j * width + state[j] + 1] - (j + 1 < t ? term[j * width + state[j + 1]] : 0);
    }
    pm_tick(ctx, 4.0 * choices);
  }
  return PM_OK;
}

pm_status pm_band_build(pm_context *ctx, int32_t s, int32_t t, bool offsets, pm_band_table *out) {
  const double states = pm_band_state_count(s, t), moves = pm_band_move_count(s, t);
  if (states > PM_BAND_MAX_STATES) return PM_TOO_LARGE;
  *out = (pm_band_table){.s = s, .t = t, .states = (int32_t)states};
  out->unforced = s == 0 ? 0 : (int32_t)pm_band_state_count(s - 1, t);
  PM_NEW(ctx, out->next, moves);
  if (offsets) PM_NEW(ctx, out->offset, moves);
  const uint64_t mark = pm_mark(ctx);
  if (states > 1) PM_TRY(fill_moves(ctx, out));
  pm_release(ctx, mark);
  return PM_OK;
}
