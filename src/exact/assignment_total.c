#include "exact/assignment_total.h"

#include <float.h>

#include "graph/dyadic.h"

enum { PRIME_BITS = 61 };

bool pm_has_whole_weights(const pm_assignment *a) {
  for (int32_t k = a->weight == NULL ? a->edges : 0; k < a->edges + a->vertices; k++) {
    const double x = pm_narrow(k < a->edges ? pm_edge_weight(a, k) : a->alone[k - a->edges]);
    if (x != floor(x)) return false;
  }
  return !a->from_logs;
}

double pm_assignment_bits(const pm_assignment *a, int64_t *shift) {
  double bits = 0, ways[2] = {0};
  *shift = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    const int32_t edges = v < a->rows && a->weight != NULL ? pm_edges_at(a, v) : 0;
    double largest = 1;
    int32_t lowest = 0;
    for (int32_t k = -1; k < edges && !a->from_logs; k++) {
      const double x = fabs(pm_narrow(k < 0 ? a->alone[v] : a->weight[a->start[v] + k]));
      if (x > 0) largest = fmax(largest, x), lowest = pm_min(lowest, pm_lowest_bit(x));
    }
    *shift += (int64_t)a->takes[v] * lowest;
    bits += a->takes[v] * (log2(largest) - lowest);
    ways[v < a->rows] += fmin(pm_edges_at(a, v), a->takes[v] * log2(pm_edges_at(a, v) + 1.0));
  }
  return bits + fmin(ways[0], ways[1]);
}

double pm_primes_needed(const pm_assignment *a) {
  int64_t shift = 0;
  return a->from_logs ? INFINITY : 1 + pm_assignment_bits(a, &shift) / PRIME_BITS;
}

pm_status pm_assignment_count(pm_context *ctx, pm_assignment_sum sum, pm_wide *count,
                              double *error) {
  const pm_graph g = {.form = PM_ASSIGNMENT, .assignment = sum.graph};
  pm_wide absolute = {0, 0};
  PM_TRY(sum.rounded(ctx, sum.self, false, count));
  if (!pm_has_negative(&g)) return PM_OK;
  PM_TRY(sum.rounded(ctx, sum.self, true, &absolute));
  *error = DBL_EPSILON * sum.graph->edges * exp(pm_wide_log(absolute) - pm_wide_log(*count));
  return PM_OK;
}

pm_status pm_assignment_digits(pm_context *ctx, pm_assignment_sum sum, mpz_ptr count,
                               int64_t *shift) {
  const double bits = pm_assignment_bits(sum.graph, shift) + 3;
  mpz_ptr modulus;
  PM_TRY(pm_reserve(ctx, bits));
  PM_TRY(pm_new_integers(ctx, 1, &modulus));
  mpz_set_ui(count, 0);
  mpz_set_ui(modulus, 1);
  for (pm_field f = {.p = UINT64_C(1) << 61}; (double)mpz_sizeinbase(modulus, 2) < bits;) {
    uint64_t residue = 0;
    f = pm_next_field(f.p);
    PM_TRY(sum.residue(ctx, sum.self, &f, &residue));
    residue = pm_mod_mul(&f, residue, pm_mod_power_of_two(&f, -*shift));
    pm_chinese_step(&f, &residue, 1, count, modulus);
  }
  pm_free(ctx, modulus);
  return PM_OK;
}
