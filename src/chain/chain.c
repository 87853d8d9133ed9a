#include "chain/chain.h"

/* Short worms have caps of up to n / 4. */
static int32_t cap_count(const pm_chain *chain) {
  return chain->short_worms == NULL
             ? 0
             : pm_max(0, pm_bit_length((uint64_t)chain->n) - 3) / PM_CAP_BITS;
}

static void run_stage(pm_walker *w, int32_t stage, int32_t caps, pm_context *poll) {
  if (stage < caps) w->chain->short_worms(w, INT64_C(1) << PM_CAP_BITS * (stage + 1), poll);
  else if (stage > caps) w->chain->long_worms(w, w->long_worms, poll);
  else if (w->chain->open_worms != NULL) w->chain->open_worms(w, poll);
}

void pm_run_rounds(pm_walker *w, int64_t rounds, pm_context *poll) {
  for (const int32_t caps = cap_count(w->chain); rounds > 0; rounds--)
    for (int32_t stage = 0; stage < caps + 2; stage++) run_stage(w, stage, caps, poll);
}

void pm_run_rounds_back(pm_walker *w, int64_t rounds, pm_context *poll) {
  for (const int32_t caps = cap_count(w->chain); rounds > 0; rounds--)
    for (int32_t stage = caps + 1; stage >= 0; stage--) run_stage(w, stage, caps, poll);
}
