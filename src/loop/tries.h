/* Rejection sampling under a rule on loops, where no place is optional.
 *
 * For one loop, a try puts the people in a uniform order round a circle, and fails at the first who
 * may not take the next. Without mutual pairs, a try gives each place of each row a uniform one of
 * the columns' places that are left (the configuration model of Bollobas, European Journal of
 * Combinatorics 1980), and fails at a pair that is barred, repeated or returned. Every valid
 * assignment has the same chance in a try, so one that passes is an exact draw. With k partners
 * each and d people barred to each, about exp(-k d - k^2) of the tries pass, however many people
 * there are.
 *
 * A weighed try picks only among the places that would not fail, and its weight is the inverse of
 * its chance, as in pool/tries.h. It takes a step for each place and each listed bar. */
#ifndef PM_LOOP_TRIES_H
#define PM_LOOP_TRIES_H

#include "base/sampler.h"
#include "loop/rules.h"

/* `log_count` is a rough one, for the acceptance; weighed tries do not use it. */
pm_status pm_loop_tries(pm_context *ctx, const pm_loops *l, pm_trying trying, double log_count,
                        pm_sampler *out);

/* The rows in a fixed order that owes nothing to their groups. */
pm_status pm_mixed_rows(pm_context *ctx, int32_t rows, int32_t **order);

#endif
