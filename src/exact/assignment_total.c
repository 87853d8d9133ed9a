#include "exact/assignment_total.h"

#include <float.h>

#include "base/chinese.h"
#include "graph/dyadic.h"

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
    const bool owns = a->weight != NULL && (v < a->rows || a->one_pool);
    const int32_t edges = owns ? a->start[v + 1] - a->start[v] : 0;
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
  /* In a pool, two pairings give each person one choice, as in pool/bounds.h. */
  return bits + (a->one_pool ? ways[0] / 2 : fmin(ways[0], ways[1]));
}

double pm_primes_needed(const pm_assignment *a) {
  int64_t shift = 0;
  return a->from_logs ? INFINITY : 1 + pm_assignment_bits(a, &shift) / PM_PRIME_BITS;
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

typedef struct {
  pm_assignment_sum sum;
  int64_t shift;
} shifted_sum;

static pm_status find_residue(pm_context *ctx, void *self, pm_prime_pass *pass) {
  const shifted_sum *const s = self;
  uint64_t residue = 0;
  PM_TRY(s->sum.residue(ctx, s->sum.self, pass->field, &residue));
  *pass->residue = pm_mod_mul(pass->field, residue, pm_mod_power_of_two(pass->field, -s->shift));
  return PM_OK;
}

pm_status pm_assignment_digits(pm_context *ctx, pm_assignment_sum sum, mpz_ptr count,
                               int64_t *shift) {
  const double bits = pm_assignment_bits(sum.graph, shift) + 1;
  const pm_chinese_problem problem = {.self = &(shifted_sum){sum, *shift},
                                      .find_residues = find_residue,
                                      .values = 1,
                                      .bits = bits,
                                      .prime_bits = PM_PRIME_BITS,
                                      .primes = 1};
  return pm_chinese_remainder(ctx, &problem, count);
}
