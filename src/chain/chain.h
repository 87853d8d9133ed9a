/* What the pilot and the sampler need of a Markov chain. methods/chains.h lists the chains.
 *
 * A worm is a move that frees one row and passes the vacancy on until the state is whole again.
 * A closed worm ends at the column where it began, and an open worm runs between two empty
 * places. A worm that takes more steps than its cap is undone. In a chain that has no worms, a
 * swap or a trade counts as one long worm.
 *
 * A round is a chain's unit of time: a fixed number of worms of each kind, in a fixed order.
 * Many have short caps: they cost little, and reach the small, nearly separate sets of rows that
 * a long worm seldom enters. Each kind of worm is reversible, so a round keeps the law, and the
 * same kinds in the opposite order are the round's time reversal. See vignette("derivations"). */
#ifndef PM_CHAIN_H
#define PM_CHAIN_H

#include <math.h>

#include "base/context.h"
#include "base/random.h"

/* Each size of cap is 2^this times the last, and that much rarer. */
enum { PM_CAP_BITS = 3 };
/* Where there are empty places, open worms do the mixing, and a round has one long closed worm for
 * this many places. */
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
  int32_t long_worms; /* in a round */
  int32_t number;     /* from 1 for the runs of the pilot, and else 0 */
  pm_random random;
  double steps, lost; /* all so far, and those of worms that passed the longest cap */
} pm_walker;

struct pm_chain {
  const void *self;
  int32_t n;       /* about the steps that it takes to change everything */
  int32_t watched; /* the parts of a state that are compared */
  int32_t most_long_worms;
  bool fixed_round;  /* a round has just that many, so the pilot need not find their length */
  bool starts_alike; /* no far-apart starts were found, so that runs agree for no good reason */
  size_t state_bytes, scratch_bytes;
  double step_work;
  void (*start)(pm_walker *w, pm_context *poll); /* at random, so that runs begin far apart */
  void (*load)(pm_walker *w, pm_origin origin, pm_context *poll);
  /* A round's worms of each kind. Each call is reversible. A chain that has no short worms or
   * no open worms leaves that function NULL. */
  void (*short_worms)(pm_walker *w, int64_t cap, pm_context *poll);
  void (*open_worms)(pm_walker *w, pm_context *poll);
  void (*long_worms)(pm_walker *w, int32_t count, pm_context *poll);
  /* Adds to each watched part's `count` how much the states a and b differ there. */
  void (*count_unlike)(const void *self, void *a, void *b, int32_t *count);
  /* Lists the pairs of a state and returns their number. `out` has room for n pairs. */
  int32_t (*list_pairs)(const void *self, void *state, pm_pair *out);
};

/* A free hole comes back in about n steps, so a worm that takes this many is trapped. */
static inline int64_t pm_longest_cap(int32_t n) { return 512 * (n + INT64_C(100)); }

/* With a good scaling, a start takes n log(n) steps on average. After this many it gives up. */
static inline double pm_longest_start(int32_t n) { return 100.0 * n * log(n + 10.0); }

void pm_run_rounds(pm_walker *w, int64_t rounds, pm_context *poll);
/* Runs the time reversal of the chain. */
void pm_run_rounds_back(pm_walker *w, int64_t rounds, pm_context *poll);

#endif
