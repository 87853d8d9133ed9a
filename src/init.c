#include "bridge/entry.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "base/threads.h"

#define ROUTINE(name, arguments) \
  { #name, (DL_FUNC)(void (*)(void))pm_r_##name, arguments }

static const R_CallMethodDef routines[] = {
    ROUTINE(open, 4),
    ROUTINE(close, 1),
    ROUTINE(has_room, 2),
    ROUTINE(check_graph, 2),
    ROUTINE(compress, 2),
    ROUTINE(transpose, 5),
    ROUTINE(edges, 2),
    ROUTINE(load, 2),
    ROUTINE(prepare, 3),
    ROUTINE(survey, 2),
    ROUTINE(total, 3),
    ROUTINE(enumerate, 3),
    ROUTINE(exact_edges, 2),
    ROUTINE(methods, 0),
    ROUTINE(build_sampler, 4),
    ROUTINE(draw, 6),
    ROUTINE(weigh, 4),
    ROUTINE(usage, 1),
    ROUTINE(set_aside, 2),
    ROUTINE(routes, 0),
    ROUTINE(drop_surveys, 3),
    ROUTINE(are_planar, 2),
    ROUTINE(tally_edges, 5),
    ROUTINE(consistent_edges, 5),
    ROUTINE(bounds, 3),
    ROUTINE(allows, 3),
    ROUTINE(statistic, 3),
    ROUTINE(score_by, 2),
    ROUTINE(group_scores, 3),
    ROUTINE(row_blocks, 2),
    ROUTINE(curve, 2),
    ROUTINE(comparisons, 3),
    ROUTINE(replicate, 5),
    ROUTINE(band_states, 3),
    ROUTINE(band_transitions, 4),
    ROUTINE(band_walk, 5),
    ROUTINE(band_rates, 3),
    ROUTINE(band_moments, 6),
    ROUTINE(band_theta, 4),
    ROUTINE(genfun, 4),
    ROUTINE(poles, 2),
    ROUTINE(genfun_moments, 4),
    ROUTINE(small_permanent, 2),
    ROUTINE(complex_total, 3),
    ROUTINE(worth_pruning, 2),
    ROUTINE(prune, 5),
    ROUTINE(has_repeat, 4),
    ROUTINE(draw_lottery, 4),
    ROUTINE(bottlenecks, 3),
    ROUTINE(best, 4),
    ROUTINE(best_chances, 3),
    {NULL, NULL, 0},
};

attribute_visible void R_init_permatch(DllInfo *dll);

void R_init_permatch(DllInfo *dll) {
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  R_forceSymbols(dll, TRUE);
  pm_threads_init();
}
