#include "chain/probe.h"

/* Each run gives some probes, so many rounds apart. A round has the fewest long worms. */
enum { RUNS = 8, PROBES = 6, ROUNDS = 2, LONG_WORMS = 2 };

pm_status pm_probe_sampler(pm_context *ctx, const pm_chain *chain, pm_sampler *sampler) {
  const uint64_t mark = pm_mark(ctx);
  char *state, *chain_scratch, *scratch;
  double least = INFINITY, most = -INFINITY, log_mean = 0;
  PM_NEW(ctx, state, chain->state_bytes);
  PM_NEW(ctx, chain_scratch, chain->scratch_bytes);
  PM_NEW(ctx, scratch, sampler->scratch);
  for (int32_t run = 1; run <= RUNS; run++) {
    pm_walker w = {chain,      state, chain_scratch,
                   LONG_WORMS, run,   .random = pm_stream(0, (uint64_t)run)};
    chain->start(&w, ctx);
    pm_run_rounds(&w, ROUNDS, ctx);
    for (int32_t k = 0; k < PROBES; k++) {
      pm_run_rounds(&w, ROUNDS, ctx);
      const double own = sampler->log_factor + sampler->weigh(sampler->self, w.state, scratch, ctx);
      least = fmin(least, own), most = fmax(most, own);
    }
  }
  PM_TRY(pm_rough_log_mean(ctx, *sampler, &log_mean));
  /* If all of a few draws die, the lightest probe stands in for the mean. */
  sampler->log_surprise = most - (log_mean > -INFINITY ? log_mean : least);
  pm_release(ctx, mark);
  return PM_OK;
}
