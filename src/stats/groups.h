/* Scores of groups over risk sets, and the statistics that are made of them.
 *
 * The risk set of an event is its row, and the comparable ones whose values are no smaller. Each
 * group's score adds its share of that set, less 1 if the event is its own: for the logrank test as
 * it stands, and for Kendall's times the size of the set. The covariance of the scores is the
 * Laplacian of a weighted graph on the groups, and is kept as that graph's links. */
#ifndef PM_GROUP_SCORES_H
#define PM_GROUP_SCORES_H

#include "stats/stratum.h"

typedef struct {
  int32_t groups;
  bool logrank;
  bool breslow; /* ties do not lower the variance */
  bool linked;  /* covariances are kept, and not only variances */
} pm_grouping;

typedef struct {
  pm_grouping of;
  int32_t width; /* the groups, and some more that stay empty */
  double *score; /* of each group: what is expected of it, less what is `observed` */
  double *observed;
  double *link;  /* [g][h] for h > g; or if not linked, each group's variance */
  double *share; /* of each group, in one risk set */
  int32_t *count, *within, *block, *row_of, *waiting;
} pm_group_scores;

/* For strata of up to n rows. */
pm_group_scores pm_carve_group_scores(pm_grouping of, int32_t n, pm_arena *arena);
double pm_group_work(pm_grouping of, const pm_stratum *s);

void pm_clear_group_scores(const pm_group_scores *g);
void pm_add_group_scores(const pm_group_scores *g, const pm_stratum *s, pm_strided matching,
                         pm_context *poll);

/* The scores' quadratic form, which uses them up. Counts its degrees of freedom. */
double pm_group_chi_square(const pm_group_scores *g, double *freedom, pm_context *poll);

enum { PM_MOST_SCAN_GROUPS = 24 };

/* The largest chi-square of a run of groups against the others, from group `from` to just before
 * `to`. A run that holds neither end pays a penalty. */
typedef struct {
  double chi_square, penalised;
  int32_t from, to;
} pm_best_split;

pm_best_split pm_scan_groups(const pm_group_scores *g);

/* The chi-square of the sum of the scores of all splits with one cut. */
double pm_group_trend(const pm_group_scores *g);

enum { PM_MOST_COMPONENTS = 4 };

/* Neyman's smooth test (1937). Given each group's position, it finds the scores of the polynomials
 * of degree 1 to `degree`, each less its regression on the earlier ones and over its standard
 * error. One that those determine gets 0. Returns the number of the others. */
int32_t pm_group_components(const pm_group_scores *g, const double *position, int32_t degree,
                            double *component);

#endif
