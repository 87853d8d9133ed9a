/* What a way of resampling data offers to driver/replicates.h. */
#ifndef PM_REPLICATOR_H
#define PM_REPLICATOR_H

#include "base/context.h"
#include "base/random.h"

typedef struct {
  const void *self;
  /* `scratch` is in no known state, and `poll` is NULL on a thread. */
  void (*draw)(const void *self, pm_random *random, double *out, void *scratch, pm_context *poll);
  int32_t width;  /* the numbers that a draw gives */
  size_t scratch; /* its bytes */
} pm_replicator;

#endif
