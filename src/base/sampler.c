#include "base/sampler.h"

#include <math.h>

/* Draws are made until this many have a weight and this work is spent, or until they are too many.
 */
enum { LEAST_ALIVE = 4, MOST_DRAWS = 256 };
static const double LEAST_WORK = 2e5;

pm_status pm_rough_log_mean(pm_context *ctx, pm_sampler sampler, double *log_mean) {
  pm_random random = pm_stream(0, 0);
  char *scratch;
  double top = -INFINITY, sum = 0; /* of the weights, over exp(top) */
  int32_t draws = 0;
  PM_NEW(ctx, scratch, sampler.scratch);
  for (int32_t alive = 0;
       draws < MOST_DRAWS && (alive < LEAST_ALIVE || draws * sampler.work < LEAST_WORK); draws++) {
    double own = sampler.log_factor;
    sampler.draw(
        sampler.self,
        &(pm_batch){
            .count = 1, .random = &random, .log_weight = &own, .scratch = scratch, .poll = ctx});
    if (own == -INFINITY) continue;
    sum = own > top ? 1 + sum * exp(top - own) : sum + exp(own - top);
    top = fmax(top, own);
    alive++;
  }
  *log_mean = top + log(sum / draws);
  pm_free(ctx, scratch);
  return PM_OK;
}
