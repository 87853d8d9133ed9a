/* The built-in statistics of a truncation test, summed over its strata. */
#ifndef PM_STATISTIC_H
#define PM_STATISTIC_H

#include "stats/groups.h"

typedef enum { PM_KENDALL, PM_LOGRANK, PM_K_SAMPLE, PM_SCAN, PM_SMOOTH } pm_statistic_kind;

typedef struct {
  pm_statistic_kind kind;
  bool studentised;     /* of Kendall's */
  const double *value;  /* x: for each row of the logrank, and each group of a smooth test */
  pm_grouping grouping; /* of the last three */
  int32_t degree;       /* of a smooth test */
  /* Set by pm_plan_statistic(): */
  const pm_stratum *stratum;
  int32_t strata, largest;
  bool avx2;
  double work;
  size_t scratch;
} pm_statistic;

/* The score is what a test compares. Not every kind has the others. */
typedef enum {
  PM_SCORE,
  PM_SUM,      /* before it is divided; of a scan, the best split's chi-square, less any penalty */
  PM_VARIANCE, /* of that; for the logrank, Breslow's */
  PM_PAIRS,    /* comparable ones */
  PM_FREEDOM,
  PM_SPLIT_FROM,
  PM_SPLIT_TO,
  PM_SPLIT_CHI_SQUARE,
  PM_TREND_CHI_SQUARE,
  PM_FIGURES
} pm_figure;

pm_status pm_plan_statistic(pm_context *ctx, const pm_graph *g, pm_ranks ranks, pm_statistic *s);

void pm_find_statistic(const pm_statistic *s, pm_strided matching, void *scratch,
                       double figure[PM_FIGURES], pm_context *poll);

/* Of a statistic that has a grouping. They lie in `scratch`. */
pm_group_scores pm_find_group_scores(const pm_statistic *s, pm_strided matching, void *scratch,
                                     pm_context *poll);

#endif
