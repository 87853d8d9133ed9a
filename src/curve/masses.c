#include "curve/masses.h"

#include <math.h>
#include <string.h>

#include "base/conjugate.h"

/* No mass may fall below this share of the largest, so that w / F and its sums stay finite. */
static const double LEAST_MASS = 1e-280;
/* A step that changes no log ratio of masses by more than this is sure to raise the likelihood. */
static const double SAFE_STEP = 0.1;
enum { MOST_ROUNDS = 200, MOST_HALVINGS = 30, MOST_PRODUCTS = 2000 };

typedef struct {
  const pm_mass_problem *p;
  int32_t n;
  const double *weight;
  double *mass, *within, *sum; /* f, F, and the column sums of B */
  double *step, *miss, *direction, *image, *spare, *table;
} solver;

static solver carve(const pm_mass_problem *p, pm_arena *arena) {
  solver s = {.p = p, .n = p->matrix.n};
  double **const arrays[] = {&s.within, &s.sum, &s.step, &s.miss, &s.direction, &s.image, &s.spare};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    *arrays[k] = pm_carve(arena, s.n, sizeof(double));
  s.table = pm_carve(arena, p->matrix.size, sizeof *s.table);
  return s;
}

static double pass_work(const solver *s) { return 10.0 * s->n + 2.0 * s->p->matrix.size; }

/* A change with slope 1 has the variance (length^2 - 1) / 12 in a window that spreads its mass
 * evenly. Shared among the window's gaps, that gives each the conductance (length + 1) / 12. */
pm_status pm_make_mass_problem(pm_context *ctx, int32_t n, const int32_t *first,
                               const int32_t *last, int32_t offset, pm_mass_problem *out) {
  pm_arena arena = {0};
  double *resistance, lengths = 0;
  PM_TRY(pm_make_window_matrix(ctx, n, first, last, offset, &out->matrix));
  PM_NEW(ctx, resistance, n);
  for (int32_t i = 0; i < n; i++) {
    resistance[first[i] - offset] += last[i] - first[i] + 2;
    resistance[last[i] - offset] -= last[i] - first[i] + 2;
  }
  for (int32_t j = 0; j < n; j++) resistance[j] = 12 / fmax(lengths += resistance[j], 1);
  out->resistance = resistance;
  carve(out, &arena);
  out->scratch = arena.used;
  return PM_OK;
}

/* Scales the largest mass to 1. Returns whether the others are within range. */
static bool level(double *mass, int32_t n) {
  double most = 0, least = INFINITY;
  for (int32_t j = 0; j < n; j++) {
    if (mass[j] > most) most = mass[j];
    if (!(mass[j] >= least)) least = mass[j];
  }
  for (int32_t j = 0; j < n; j++) mass[j] /= most;
  return least / most >= LEAST_MASS;
}

static void find_sums(const solver *s, pm_context *poll) {
  pm_sum_by_window(&s->p->matrix, s->mass, s->table, s->within);
  for (int32_t i = 0; i < s->n; i++) s->sum[i] = s->weight[i] / s->within[i];
  pm_sum_by_column(&s->p->matrix, s->sum, s->table, s->sum);
  for (int32_t j = 0; j < s->n; j++) s->sum[j] *= s->mass[j];
  pm_tick(poll, pass_work(s));
}

/* By the Hessian, with its sign changed: diag(sum) less B' diag(1 / w) B. */
static void multiply(const void *self, const double *from, double *to) {
  const solver *const s = self;
  for (int32_t j = 0; j < s->n; j++) to[j] = s->mass[j] * from[j];
  pm_sum_by_window(&s->p->matrix, to, s->table, to);
  for (int32_t i = 0; i < s->n; i++) to[i] = to[i] / s->within[i] * (s->weight[i] / s->within[i]);
  pm_sum_by_column(&s->p->matrix, to, s->table, to);
  for (int32_t j = 0; j < s->n; j++) to[j] = s->sum[j] * from[j] - s->mass[j] * to[j];
}

/* On the path, the sum of `from` so far flows through each gap. Taking out the means keeps the map
 * symmetric, and keeps rounding from drifting along the constants, where the Hessian is 0. */
static void precondition(const void *self, const double *from, double *to) {
  const solver *const s = self;
  double mean = 0, flow = 0, potential = 0, total = 0;
  for (int32_t j = 0; j < s->n; j++) mean += from[j];
  mean /= s->n;
  for (int32_t j = 0; j < s->n; j++) {
    total += to[j] = (from[j] - mean) / s->sum[j] + potential;
    flow += from[j] - mean;
    potential -= flow * s->p->resistance[j];
  }
  total /= s->n;
  for (int32_t j = 0; j < s->n; j++) to[j] -= total;
}

/* Sets `step`, and returns its range. */
static double find_step(const solver *s, pm_context *poll) {
  const pm_linear_system hessian = {.self = s,
                                    .n = s->n,
                                    .multiply = multiply,
                                    .precondition = precondition,
                                    .work = pass_work(s),
                                    .direction = s->direction,
                                    .image = s->image};
  double most = -INFINITY, least = INFINITY;
  for (int32_t j = 0; j < s->n; j++) s->miss[j] = s->weight[j] - s->sum[j];
  pm_solve_roughly(poll, &hessian, MOST_PRODUCTS * hessian.work, s->miss, s->step);
  for (int32_t j = 0; j < s->n; j++) {
    if (!(s->step[j] <= most)) most = s->step[j];
    if (s->step[j] < least) least = s->step[j];
  }
  return most - least;
}

/* Whether the masses in `spare` are likelier than the present ones. */
static bool is_better(const solver *s, pm_context *poll) {
  double gain = 0;
  pm_sum_by_window(&s->p->matrix, s->spare, s->table, s->image);
  for (int32_t i = 0; i < s->n; i++)
    gain += s->weight[i] * log(s->spare[i] / s->image[i] / (s->mass[i] / s->within[i]));
  pm_tick(poll, 2 * pass_work(s));
  return gain > 0;
}

/* Halves the step until it raises the likelihood. Returns whether it did. */
static bool take_step(const solver *s, double range, pm_context *poll) {
  for (int32_t halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    const double share = ldexp(1, -halvings);
    for (int32_t j = 0; j < s->n; j++) s->spare[j] = s->mass[j] * exp(share * s->step[j]);
    if (level(s->spare, s->n) && (share * range <= SAFE_STEP || is_better(s, poll))) {
      memcpy(s->mass, s->spare, (size_t)s->n * sizeof *s->mass);
      return true;
    }
  }
  return false;
}

bool pm_find_masses(const pm_mass_problem *p, const double *weight, double tolerance, double *mass,
                    void *scratch, pm_context *poll) {
  solver s = carve(p, PM_ARENA(scratch));
  s.weight = weight, s.mass = mass;
  for (int32_t round = 0; round < MOST_ROUNDS && level(mass, s.n); round++) {
    find_sums(&s, poll);
    for (int32_t j = 0; j < s.n; j++) mass[j] *= weight[j] / s.sum[j];
    find_sums(&s, poll);
    const double range = find_step(&s, poll);
    if (!take_step(&s, range, poll)) return false;
    if (range <= tolerance) return true;
  }
  return false;
}
