/* The table of methods. Everything else, in R too, asks it what a method can do.
 *
 * A row is (name, verbs, weights, settings, traits), in the terms of methods/method.h. The method
 * is the function pm_build_<name>() in methods/<name>.c. "auto" tries its methods in this order. */
#ifndef PM_METHOD_TABLE_H
#define PM_METHOD_TABLE_H

/* clang-format off */
#define PM_METHODS(ROW) \
  ROW(exact,     PM_ALL_VERBS,         PM_EQUAL,     PM_ANY_ORDER,               PM_SOLVER | PM_AUTO | PM_IMPLICIT | PM_ASSIGNS) \
  ROW(uniform,   PM_ALL_VERBS,         PM_UNBOUNDED, PM_ANY_ORDER,               PM_TOP_DOWN | PM_BAND_VARIANCE) \
  ROW(perron,    PM_GRAPH_VERBS,       PM_BOUNDED,   0,                          PM_BANDS_ONLY | PM_BAND_VARIANCE) \
  ROW(sinkhorn,  PM_ALL_VERBS,         PM_UNBOUNDED, PM_ANY_ORDER,               0) \
  ROW(lookahead, PM_ALL_VERBS,         PM_UNBOUNDED, PM_ANY_ORDER | PM_REFRESH,  PM_AUTO | PM_IMPLICIT | PM_ASSIGNS | PM_TABLES | PM_POOLS) \
  ROW(particle,  PM_COUNT,             PM_UNBOUNDED, PM_GIVEN_ORDER | PM_WIDTH,  PM_AUTO | PM_POOLED | PM_ASSIGNS) \
  ROW(beam,      PM_COUNT,             PM_UNBOUNDED, PM_GIVEN_ORDER | PM_WIDTH,  PM_AUTO | PM_POOLED | PM_MERGES) \
  ROW(anneal,    PM_COUNT,             PM_UNBOUNDED, PM_EFFORT,                  PM_AUTO | PM_POOLED | PM_LOG_NORMAL | PM_POLYNOMIAL | PM_IMPLICIT | PM_ASSIGNS | PM_POOLS) \
  ROW(rejection, PM_COUNT | PM_SAMPLE, PM_ACCEPTED,  0,                          PM_AUTO | PM_IMPLICIT | PM_TABLES | PM_POOLS) \
  ROW(worm,      PM_CHAIN_VERBS,       PM_NONE,      PM_SPACING,                 PM_AUTO | PM_CHAIN | PM_POLYNOMIAL | PM_IMPLICIT | PM_ASSIGNS | PM_TABLES | PM_POOLS) \
  ROW(custom,    PM_PROPOSAL_VERBS,    PM_UNBOUNDED, PM_ANY_ORDER | PM_PROPOSAL, PM_TOP_DOWN) \
  ROW(switch,    PM_SAMPLE,            PM_NONE,      PM_STEPS,                   PM_CHAIN | PM_WHOLE_GRAPH | PM_NEEDS_INTERVALS)
/* clang-format on */

#endif
