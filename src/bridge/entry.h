/* The routines that R calls. R has checked every argument but the graphs. */
#ifndef PM_ENTRY_H
#define PM_ENTRY_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <Rinternals.h>

/* workspace.c */
SEXP pm_r_open(SEXP threads, SEXP budget, SEXP vector_bits, SEXP progress);
SEXP pm_r_close(SEXP handle);
SEXP pm_r_has_room(SEXP bytes, SEXP budget);
SEXP pm_r_usage(SEXP handle);
SEXP pm_r_set_aside(SEXP handle, SEXP bytes);

/* graph.c */
SEXP pm_r_check_graph(SEXP handle, SEXP graph);
SEXP pm_r_edges(SEXP handle, SEXP graph);

/* blocks.c */
SEXP pm_r_load(SEXP handle, SEXP graph);
SEXP pm_r_prepare(SEXP handle, SEXP graph, SEXP whole);

/* matrix.c */
SEXP pm_r_compress(SEXP handle, SEXP matrix);
SEXP pm_r_transpose(SEXP handle, SEXP rows, SEXP start, SEXP row, SEXP value);

/* negligible.c */
SEXP pm_r_worth_pruning(SEXP handle, SEXP graph);
SEXP pm_r_prune(SEXP handle, SEXP graph, SEXP target, SEXP whole, SEXP limit);

/* lottery.c */
SEXP pm_r_draw_lottery(SEXP handle, SEXP chances, SEXP key, SEXP draws);
SEXP pm_r_has_repeat(SEXP handle, SEXP row, SEXP column, SEXP shape);

/* bottlenecks.c */
SEXP pm_r_bottlenecks(SEXP handle, SEXP graph, SEXP rows);

/* best.c */
SEXP pm_r_best_chances(SEXP handle, SEXP graph, SEXP cap);
SEXP pm_r_best(SEXP handle, SEXP graph, SEXP wanted, SEXP spare);

/* survey.c */
SEXP pm_r_routes(void);
SEXP pm_r_are_planar(SEXP handle, SEXP blocks);
SEXP pm_r_survey(SEXP handle, SEXP demand);
SEXP pm_r_drop_surveys(SEXP handle, SEXP order, SEXP dropped);

/* exact.c */
SEXP pm_r_total(SEXP handle, SEXP blocks, SEXP allowance);
SEXP pm_r_enumerate(SEXP handle, SEXP limit, SEXP store);
SEXP pm_r_exact_edges(SEXP handle, SEXP exact);

/* permanent.c */
SEXP pm_r_small_permanent(SEXP x, SEXP vector_bits);
SEXP pm_r_complex_total(SEXP handle, SEXP blocks, SEXP values);

/* method.c */
SEXP pm_r_methods(void);
SEXP pm_r_build_sampler(SEXP handle, SEXP blocks, SEXP name, SEXP settings);
SEXP pm_r_bounds(SEXP handle, SEXP blocks, SEXP work);

/* draw.c */
SEXP pm_r_draw(SEXP handle, SEXP blocks, SEXP key, SEXP first, SEXP count, SEXP keep);
SEXP pm_r_weigh(SEXP handle, SEXP blocks, SEXP matching, SEXP fixed);
SEXP pm_r_allows(SEXP handle, SEXP row, SEXP column);

/* tally.c */
SEXP pm_r_tally_edges(SEXP handle, SEXP blocks, SEXP matching, SEXP weight, SEXP group);
SEXP pm_r_consistent_edges(SEXP handle, SEXP blocks, SEXP expected, SEXP variance, SEXP draws);

/* statistic.c */
SEXP pm_r_statistic(SEXP handle, SEXP spec, SEXP matchings);
SEXP pm_r_score_by(SEXP handle, SEXP spec);
SEXP pm_r_group_scores(SEXP handle, SEXP spec, SEXP matching);

/* rows.c */
SEXP pm_r_row_blocks(SEXP handle, SEXP rows);
SEXP pm_r_curve(SEXP handle, SEXP rows);
SEXP pm_r_comparisons(SEXP handle, SEXP model, SEXP beta);
SEXP pm_r_replicate(SEXP handle, SEXP source, SEXP key, SEXP first, SEXP count);

/* band.c */
SEXP pm_r_band_states(SEXP handle, SEXP s, SEXP t);
SEXP pm_r_band_transitions(SEXP handle, SEXP s, SEXP t, SEXP remaining);
SEXP pm_r_band_walk(SEXP handle, SEXP s, SEXP t, SEXP steps, SEXP are_columns);
SEXP pm_r_band_rates(SEXP handle, SEXP s, SEXP t);
SEXP pm_r_band_moments(SEXP handle, SEXP n, SEXP s, SEXP t, SEXP method, SEXP proposal);
SEXP pm_r_band_theta(SEXP handle, SEXP n, SEXP s, SEXP t);

/* genfun.c */
SEXP pm_r_genfun(SEXP handle, SEXP s, SEXP t, SEXP bivariate);
SEXP pm_r_poles(SEXP handle, SEXP genfun);
SEXP pm_r_genfun_moments(SEXP handle, SEXP genfun, SEXP n, SEXP order);

#endif
