/* What every sampler offers to the batch driver. */
#ifndef PM_SAMPLER_H
#define PM_SAMPLER_H

#include "base/context.h"
#include "base/random.h"

enum { PM_LANES = 64 }; /* the most draws in a batch */

/* Draws that are made together. Each has its own stream, so none depends on the others. */
typedef struct {
  int64_t first; /* the number of the first, in its job */
  int32_t count;
  pm_random *random;
  double *log_weight;          /* the sampler adds to these */
  int32_t *matching;           /* NULL when only the weights are wanted */
  int64_t stride;              /* between the rows of `matching` */
  const int32_t *row, *column; /* the user's numbers of the block's own, or NULL if the same */
  void *scratch;               /* sampler->scratch bytes, in no known state */
  pm_context *poll;
} pm_batch;

typedef struct {
  const void *self;
  void (*draw)(const void *self, const pm_batch *batch);
  /* The log weight that a draw of this allowed matching gets; NULL if that is always 0 or is not
   * defined. */
  double (*weigh)(const void *self, const int32_t *matching, void *scratch, pm_context *poll);
  double log_factor;     /* part of every log weight, added by the driver */
  double work;           /* for one draw */
  double log_acceptance; /* of a try, if it rejects some */
  double
      log_surprise; /* of the largest weight that a probe found, over the mean; see chain/probe.h */
  size_t scratch;
  bool unweighted;        /* its draws count equally, and add nothing to the log weight */
  bool disagree, trapped; /* what a chain's pilot saw */
  bool unscaled;          /* its weights were too sharp to scale, and some had to be cut */
  bool constant;          /* all weights are known to be equal */
  bool calls_host;        /* which only the main thread may do */
  int32_t stages;         /* if it resamples: between which it may */
  int32_t lanes; /* draws that it can advance together at little more than the cost of one */
} pm_sampler;

/* What a sampler that rejects makes of its tries. */
typedef enum {
  PM_UNTIL_PASSED, /* exact draws, which add nothing to the log weight */
  PM_ONE_TRY,      /* the weight is the bound, or 0 */
  PM_WEIGHED       /* it never fails by chance; the weight has the chance that it would pass */
} pm_trying;

/* The log of the mean weight of a few draws, on a fixed stream. It errs low where they vary much.
 */
pm_status pm_rough_log_mean(pm_context *ctx, pm_sampler sampler, double *log_mean);

/* Records that `row` takes `column` in one draw. Results are numbered from 1. */
static inline void pm_place(const pm_batch *batch, int32_t lane, int32_t row, int32_t column) {
  if (batch->matching == NULL) return;
  const int64_t at = batch->row == NULL ? row : batch->row[row];
  batch->matching[at * batch->stride + lane] =
      1 + (batch->column == NULL ? column : batch->column[column]);
}

#endif
