/* Every double is a whole number times a power of two. With that power taken out of each row, any
 * matrix has whole entries, and its permanent can be found without rounding. */
#ifndef PM_DYADIC_H
#define PM_DYADIC_H

#include "base/modular.h"
#include "graph/graph.h"

/* The largest k for which x / 2^k is whole; x is not 0. */
int32_t pm_lowest_bit(double x);
/* The same for all weights of a row. */
int32_t pm_row_shift(const pm_graph *g, int32_t row);
/* out = x / 2^shift, which must be whole. */
void pm_dyadic_integer(mpz_ptr out, double x, int32_t shift);
/* 2^power, and any finite x, modulo a prime. */
uint64_t pm_mod_power_of_two(const pm_field *f, int64_t power);
uint64_t pm_dyadic_residue(const pm_field *f, double x);
/* A bound on log2 of the sum of a row's absolute whole entries. */
double pm_row_bits(const pm_graph *g, int32_t row);
/* A bound on log2 of the absolute permanent of the whole matrix. */
double pm_permanent_bits(const pm_graph *g);

#endif
