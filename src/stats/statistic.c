#include "stats/statistic.h"

#include "base/vector.h"
#include "stats/kendall.h"
#include "stats/logrank.h"

/* A scan has many splits and one trend. This gives the trend about half of a 5% test. */
static const double TREND_BONUS = 5;

pm_status pm_plan_statistic(pm_context *ctx, const pm_graph *g, pm_ranks ranks, pm_statistic *s) {
  const bool grouped = s->kind != PM_KENDALL && s->kind != PM_LOGRANK;
  pm_arena arena = {0};
  PM_TRY(pm_make_strata(ctx, g, ranks, s->kind == PM_KENDALL, &s->stratum));
  s->strata = ranks.strata;
  s->avx2 = pm_use_avx2(ctx);
  s->work = grouped && s->grouping.linked ? pow(s->grouping.groups, 3) / 6 : 0;
  for (const pm_stratum *own = s->stratum; own < s->stratum + s->strata; own++) {
    s->largest = pm_max(s->largest, own->n);
    if (!grouped && pm_kendall_scratch(own) > s->scratch) s->scratch = pm_kendall_scratch(own);
    s->work += grouped ? pm_group_work(s->grouping, own) : pm_kendall_work(own);
  }
  if (grouped) pm_carve_group_scores(s->grouping, s->largest, &arena);
  s->scratch += arena.used;
  return PM_OK;
}

static void find_kendall(const pm_statistic *s, pm_strided matching, void *scratch, double *figure,
                         pm_context *poll) {
  pm_kendall_sums all = {0};
  for (const pm_stratum *own = s->stratum; own < s->stratum + s->strata; own++) {
    const pm_kendall_sums sums =
        pm_kendall_of(own, matching, s->studentised, s->avx2, scratch, poll);
    all = (pm_kendall_sums){all.sum + sums.sum, all.pairs + sums.pairs, all.ties + sums.ties,
                            all.variance + sums.variance};
  }
  figure[PM_SCORE] = s->studentised ? pm_studentise(all) : all.sum;
  figure[PM_SUM] = all.sum, figure[PM_VARIANCE] = all.variance, figure[PM_PAIRS] = all.pairs;
}

static void find_logrank(const pm_statistic *s, pm_strided matching, void *scratch, double *figure,
                         pm_context *poll) {
  pm_logrank_sums all = {0};
  for (const pm_stratum *own = s->stratum; own < s->stratum + s->strata; own++)
    pm_add_logrank(own, s->value, matching, scratch, &all, poll);
  figure[PM_SCORE] = all.variance > 0 ? all.sum / sqrt(all.variance) : 0;
  figure[PM_SUM] = all.sum, figure[PM_VARIANCE] = all.breslow;
}

pm_group_scores pm_find_group_scores(const pm_statistic *s, pm_strided matching, void *scratch,
                                     pm_context *poll) {
  const pm_group_scores scores = pm_carve_group_scores(s->grouping, s->largest, PM_ARENA(scratch));
  pm_clear_group_scores(&scores);
  for (const pm_stratum *own = s->stratum; own < s->stratum + s->strata; own++)
    pm_add_group_scores(&scores, own, matching, poll);
  return scores;
}

static void find_by_groups(const pm_statistic *s, pm_strided matching, void *scratch,
                           double *figure, pm_context *poll) {
  const pm_group_scores scores = pm_find_group_scores(s, matching, scratch, poll);
  if (s->kind == PM_SMOOTH) {
    double component[PM_MOST_COMPONENTS];
    figure[PM_FREEDOM] = pm_group_components(&scores, s->value, s->degree, component);
    for (int32_t d = 0; d < s->degree; d++) figure[PM_SCORE] += component[d] * component[d];
    return;
  }
  if (s->kind == PM_K_SAMPLE) {
    figure[PM_SCORE] = pm_group_chi_square(&scores, figure + PM_FREEDOM, poll);
    return;
  }
  const pm_best_split best = pm_scan_groups(&scores);
  figure[PM_SUM] = figure[PM_SCORE] = best.penalised;
  figure[PM_SPLIT_CHI_SQUARE] = best.chi_square;
  if (s->grouping.groups > 2 && best.to > 0) {
    figure[PM_TREND_CHI_SQUARE] = pm_group_trend(&scores);
    figure[PM_SCORE] = fmax(best.penalised, figure[PM_TREND_CHI_SQUARE] + TREND_BONUS);
  }
  figure[PM_SPLIT_FROM] = best.from, figure[PM_SPLIT_TO] = best.to;
}

void pm_find_statistic(const pm_statistic *s, pm_strided matching, void *scratch,
                       double figure[PM_FIGURES], pm_context *poll) {
  for (int32_t k = 0; k < PM_FIGURES; k++) figure[k] = 0;
  if (s->kind == PM_KENDALL) find_kendall(s, matching, scratch, figure, poll);
  else if (s->kind == PM_LOGRANK) find_logrank(s, matching, scratch, figure, poll);
  else find_by_groups(s, matching, scratch, figure, poll);
}
