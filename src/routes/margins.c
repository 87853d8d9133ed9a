/* Assignment graphs with many equal rows or columns, by the states of exact/margins.h. The number
 * of states is known only once they are listed, so the search is a good part of the whole work. */
#include "exact/assignment_total.h"
#include "exact/margin_sums.h"
#include "routes/table.h"

/* Less work than this is not worth a search for ties. */
static const double SLIGHT_WORK = 2e5;

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const double rival = to_beat.possible ? to_beat.work : INFINITY;
  const pm_margins *margins;
  if (demand.hurried || rival < SLIGHT_WORK) return PM_OK;
  PM_TRY(pm_find_margins(ctx, block->graph.assignment, fmin(demand.limit, rival) / 2, &margins));
  *self = margins;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_margins *const m = self;
  const bool edges = goal == PM_FOR_EDGES, recorded = edges || goal == PM_FOR_DRAWS;
  double passes = recorded ? 2 : goal == PM_FOR_DIGITS ? pm_primes_needed(m->graph) : 1;
  for (int32_t p = 0; edges && p < m->receivers; p++) passes += pm_starts_kind(m, p);
  return (pm_cost){true,
                   passes * (60 * m->moves + 4.0 * m->receivers * (edges ? m->moves : m->states)),
                   (edges ? 4.0 * m->receivers : 16) * m->states + (recorded ? 8 * m->moves : 0),
                   .each = m->turns * (10.0 * m->receivers + m->moves / m->states)};
}

static pm_status rounded(pm_context *ctx, const void *self, bool absolute, pm_wide *out) {
  return pm_margins_count(ctx, self, absolute, out);
}

static pm_status residue(pm_context *ctx, const void *self, const pm_field *f, uint64_t *out) {
  return pm_margins_residue(ctx, self, f, out);
}

static pm_assignment_sum sum_of(const pm_margins *margins) {
  return (pm_assignment_sum){margins->graph, margins, rounded, residue};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  return pm_assignment_count(ctx, sum_of(self), out, error);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  return pm_assignment_digits(ctx, sum_of(self), out, shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  return pm_margins_edges(ctx, self, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_margins_sampler(ctx, self, out);
}

const pm_route pm_margins_route = {.name = "margins",
                                   .find = find,
                                   .cost = cost,
                                   .count = count,
                                   .digits = digits,
                                   .edges = edges,
                                   .sampler = sampler,
                                   .forms = 1 << PM_ASSIGNMENT};
