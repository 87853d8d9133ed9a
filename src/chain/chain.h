/* What the pilot and the sampler need of a Markov chain.
 *
 * A sweep is a fixed number of worms. Many have short caps: they cost little, and reach the small,
 * nearly separate sets of rows that a long worm seldom enters. */
#ifndef PM_CHAIN_H
#define PM_CHAIN_H

#include <math.h>

#include "base/sampler.h"

/* Each size of cap is 2^this times the last, and that much rarer. */
enum { PM_CAP_BITS = 3 };
/* Where there are empty places, open worms do the mixing, and a long closed one is this rare. */
enum { PM_PLACES_A_CLOSED_WORM = 64 };

typedef struct pm_chain pm_chain;

/* A state, in the block's own numbers: each row's column or, for an assignment graph, its edges. */
typedef struct {
  const int32_t *column_of;
  const bool *used;
} pm_origin;

typedef struct {
  int32_t row, column;
} pm_pair;

/* One run of a chain. Runs that take turns may share their scratch. */
typedef struct {
  const pm_chain *chain;
  void *state, *scratch;
  int32_t long_worms; /* in a sweep */
  pm_random random;
  double steps, lost; /* all so far, and those of worms that passed the longest cap */
} pm_walker;

struct pm_chain {
  const void *self;
  int32_t n;       /* about the steps that it takes to change everything */
  int32_t watched; /* the parts of a state that are compared */
  int32_t most_long_worms;
  size_t state_bytes, scratch_bytes;
  double step_work;
  void (*start)(pm_walker *w, pm_context *poll); /* at random, so that runs begin far apart */
  void (*load)(pm_walker *w, pm_origin origin, pm_context *poll);
  /* A sweep's worms of each kind. Each call is reversible. The first two may be NULL. */
  void (*short_worms)(pm_walker *w, int64_t cap, pm_context *poll);
  void (*open_worms)(pm_walker *w, pm_context *poll);
  void (*long_worms)(pm_walker *w, int32_t count, pm_context *poll);
  void (*count_unlike)(const void *self, void *a, void *b, int32_t *count);
  /* Lists the pairs of a state, at most n, and returns their number. */
  int32_t (*list_pairs)(const void *self, void *state, pm_pair *out);
  void (*place)(pm_walker *w, const pm_batch *batch, int32_t lane);
};

/* A free hole comes back in about n steps, so a worm that takes this many is trapped. */
static inline int64_t pm_longest_cap(int32_t n) { return 512 * (n + INT64_C(100)); }

/* With a good scaling, a start takes n log(n) steps on average. After this many it gives up. */
static inline double pm_longest_start(int32_t n) { return 100.0 * n * log(n + 10.0); }

void pm_sweep_chain(pm_walker *w, int64_t sweeps, pm_context *poll);
/* The same, with time reversed. */
void pm_sweep_back(pm_walker *w, int64_t sweeps, pm_context *poll);

#endif
