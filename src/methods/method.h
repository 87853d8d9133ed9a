/* What a method is: a row of methods/table.h, and a function that builds a block's sampler. */
#ifndef PM_METHOD_H
#define PM_METHOD_H

#include "methods/block_plan.h"
#include "methods/table.h"

typedef enum {
  PM_COUNT = 1 << 0,       /* count_matchings() */
  PM_SAMPLE = 1 << 1,      /* sample_matchings() */
  PM_PROBABILITY = 1 << 2, /* matching_probability() */
  PM_EDGES = 1 << 3,       /* edge_probabilities() */
  PM_TEST = 1 << 4,        /* truncation_test() and matching_test() */
  PM_PROPOSAL_VERBS = PM_COUNT | PM_SAMPLE | PM_PROBABILITY,
  PM_GRAPH_VERBS = PM_PROPOSAL_VERBS | PM_EDGES,
  PM_CHAIN_VERBS = PM_SAMPLE | PM_EDGES | PM_TEST,
  PM_ALL_VERBS = PM_GRAPH_VERBS | PM_TEST
} pm_verb;

typedef enum {
  PM_EQUAL = 1 << 0,     /* every weight is the count */
  PM_BOUNDED = 1 << 1,   /* proven to stay near their mean, so that they need no check */
  PM_UNBOUNDED = 1 << 2, /* importance weights, which are checked */
  PM_NONE = 1 << 3,      /* draws count equally, and say nothing of the count */
  PM_ACCEPTED = 1 << 4   /* a try has weight 0 or a bound; those accepted are exact draws */
} pm_weights;

/* The fields of pm_settings that a method follows. */
typedef enum {
  PM_GIVEN_ORDER = 1 << 0,
  PM_VARYING_ORDER = 1 << 1, /* one that differs from draw to draw */
  PM_PROPOSAL = 1 << 2,
  PM_REFRESH = 1 << 3,
  PM_WIDTH = 1 << 4,
  PM_STEPS = 1 << 5,
  PM_EFFORT = 1 << 6,
  PM_SPACING = 1 << 7, /* and chain_length */
  PM_ANY_ORDER = PM_GIVEN_ORDER | PM_VARYING_ORDER
} pm_setting;

typedef enum {
  PM_AUTO = 1 << 0,            /* "auto" may choose it */
  PM_SOLVER = 1 << 1,          /* it finds counts and edge probabilities without draws */
  PM_CHAIN = 1 << 2,           /* a Markov chain: its draws have the right law only in the limit */
  PM_WHOLE_GRAPH = 1 << 3,     /* it takes the graph as one block */
  PM_BANDS_ONLY = 1 << 4,      /* every block must be a band without weights */
  PM_NEEDS_INTERVALS = 1 << 5, /* elsewhere it may not reach every matching */
  PM_TOP_DOWN = 1 << 6,        /* it finds no order of its own */
  PM_BAND_VARIANCE = 1 << 7,   /* a count may take its variance from band_moments() */
  PM_POOLED = 1 << 8,          /* a draw is itself a sum over many states */
  PM_LOG_NORMAL = 1 << 9,      /* a log weight is a sum of many small, nearly independent terms */
  PM_MERGES = 1 << 10,         /* a sweep merges equal states, so a wide one is exact */
  PM_POLYNOMIAL = 1 << 11,     /* on most graphs its cost grows as a power of n */
  PM_IMPLICIT = 1 << 12,       /* it takes a block in the exclusion form */
  PM_ASSIGNS = 1 << 13, /* it takes an unpadded assignment; if its weights vary, only to count */
  PM_TABLES = 1 << 14,  /* the same for a table, with or without a rule on its loops */
  PM_POOLS = 1 << 15    /* and for a pool */
} pm_trait;

typedef pm_status pm_builder(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings);

typedef struct {
  const char *name;
  pm_builder *build;                         /* sets plan->sampler, and perhaps plan->view */
  uint32_t verbs, weights, settings, traits; /* sets of the flags above */
} pm_method;

#define PM_DECLARE_METHOD(name, ...) pm_builder pm_build_##name;
PM_METHODS(PM_DECLARE_METHOD)

extern const pm_method pm_methods[];
extern const int32_t pm_method_count;

/* Builds on a block in the exclusion form as on one that lists its edges. */
pm_status pm_build_listed(pm_context *ctx, pm_builder *build, pm_block_plan *plan,
                          const pm_settings *settings);

/* Gives the block the method's sampler, in place of any that it had. */
pm_status pm_build_sampler(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                           const pm_settings *settings);

#endif
