/* The inner loops of Glynn's formula, written once for vectors of any width.
 *
 * Before it includes this, a file defines WIDTH, the doubles in a vector; TARGET, the attribute
 * that allows those; and, if there is such an instruction, FUSED(a, b, c) for a * b + c. Rounded
 * sums never use it, and each lane does the same arithmetic at any width. */
#ifndef PM_KERNEL_H
#define PM_KERNEL_H

#include "base/vector.h"
#include "dense/glynn.h"

typedef double reals __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));
typedef int64_t longs __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));

/* A lane has STEPS patterns of the table. Taking SIDE_BY_SIDE of them at once, each with its
 * opposite, keeps the multipliers busy. */
enum { STEPS = PM_PATTERNS / PM_TERM_LANES, SIDE_BY_SIDE = 4, TERMS = 2 * SIDE_BY_SIDE };

#define UNROLLED _Pragma("GCC unroll 8")
#define AT(pointer) (*(reals *)(pointer))
#define MAGNITUDE(x) ((reals)((longs)(x)&INT64_MAX))

/* Left to itself, the compiler starts all terms at once, and AVX2 has too few registers for that.
 */
#if WIDTH == 4
#define FINISH(a, b) __asm__ volatile("" : "+x"(a), "+x"(b))
#else
#define FINISH(a, b)
#endif

/* Terms 2 k and 2 k + 1 come from the k-th pattern and its opposite, which has the other sign. */
#define SIGNED_SUM(t) \
  ((((t)[0] - (t)[1]) - ((t)[2] - (t)[3])) - (((t)[4] - (t)[5]) - ((t)[6] - (t)[7])))

TARGET PM_KERNEL void add_middle(const pm_glynn *g, const double *top, int64_t pattern,
                                 double *high) {
  for (int32_t j = 0; j < g->stride; j += WIDTH)
    AT(high + j) = AT(top + j) + AT(g->middle + pattern * g->stride + j);
}

/* One column's sum in each of the terms. */
TARGET PM_KERNEL void sum_column(const double *low, const double *high, int64_t j, int32_t terms,
                                 reals *sum) {
  UNROLLED for (int64_t k = 0; k < terms; k += 2) {
    const reals own = AT(low + j * PM_PATTERNS + k / 2 * PM_TERM_LANES);
    sum[k] = high[j] + own;
    sum[k + 1] = high[j] - own;
  }
}

TARGET PM_KERNEL void multiply_columns(const double *low, const double *high, int32_t from,
                                       int32_t to, reals *product) {
  sum_column(low, high, from, TERMS, product);
  for (int32_t j = from + 1; j < to; j++) {
    reals sum[TERMS];
    sum_column(low, high, j, TERMS, sum);
    UNROLLED for (int32_t k = 0; k < TERMS; k++) product[k] *= sum[k];
  }
}

/* Half as many terms, in their two parts. */
TARGET PM_KERNEL void multiply_complex(const double *low, const double *high, int32_t n, reals *re,
                                       reals *im) {
  sum_column(low, high, 0, TERMS / 2, re);
  sum_column(low, high, 1, TERMS / 2, im);
  for (int64_t j = 1; j < n; j++) {
    UNROLLED for (int64_t k = 0; k < TERMS / 2; k++) {
      const double *const own = low + 2 * j * PM_PATTERNS + k / 2 * PM_TERM_LANES;
      const reals x = k % 2 ? high[2 * j] - AT(own) : high[2 * j] + AT(own);
      const reals y =
          k % 2 ? high[2 * j + 1] - AT(own + PM_PATTERNS) : high[2 * j + 1] + AT(own + PM_PATTERNS);
      const reals real_part = re[k] * x - im[k] * y;
      im[k] = re[k] * y + im[k] * x;
      re[k] = real_part;
      FINISH(re[k], im[k]);
    }
  }
}

typedef struct {
  reals sum[2], rest[2], absolute, squares;
} totals;

/* By Knuth's two-sum. */
TARGET PM_KERNEL void add_terms(const reals *t, double sign, int32_t part, totals *total) {
  const reals term = sign * SIGNED_SUM(t), sum = total->sum[part] + term;
  const reals gain = sum - total->sum[part];
  reals absolute = MAGNITUDE(t[0]), squares = t[0] * t[0];
  total->rest[part] += (total->sum[part] - (sum - gain)) + (term - gain);
  total->sum[part] = sum;
  UNROLLED for (int32_t k = 1; k < TERMS; k++) {
    absolute += MAGNITUDE(t[k]);
    squares += t[k] * t[k];
  }
  total->absolute += absolute;
  total->squares += squares;
}

TARGET PM_KERNEL void round_lanes(const pm_glynn *g, const double *top, int32_t lane, int32_t parts,
                                  totals *total) {
  double high[PM_MOST_SUMS] __attribute__((aligned(64)));
  for (int32_t pattern = 0; pattern < 1 << g->middle_rows; pattern++) {
    add_middle(g, top, pattern, high);
    for (int64_t step = 0; step < STEPS; step += SIDE_BY_SIDE) {
      const double *const low = g->low + step * PM_TERM_LANES + lane;
      const double sign = pm_pattern_sign((int64_t)pattern * STEPS + step);
      reals re[TERMS], im[TERMS];
      if (parts == 1) {
        multiply_columns(low, high, 0, g->matrix.n, re);
      } else {
        multiply_complex(low, high, g->matrix.n, re, im);
        multiply_complex(low + PM_TERM_LANES * SIDE_BY_SIDE / 2, high, g->matrix.n, re + TERMS / 2,
                         im + TERMS / 2);
        add_terms(im, sign, 1, total);
      }
      add_terms(re, sign, 0, total);
    }
  }
}

TARGET static void rounded_sheet(const pm_glynn *g, const double *top, pm_lane_terms *out) {
  for (int32_t lane = 0; lane < PM_TERM_LANES; lane += WIDTH) {
    totals total = {0};
    if (g->matrix.parts == 1) round_lanes(g, top, lane, 1, &total);
    else round_lanes(g, top, lane, 2, &total);
    UNROLLED for (int32_t part = 0; part < 2; part++) {
      AT(out->sum[part] + lane) = total.sum[part];
      AT(out->rest[part] + lane) = total.rest[part];
    }
    AT(out->absolute + lane) = total.absolute;
    AT(out->squares + lane) = total.squares;
  }
}

#ifdef FUSED
/* With B = 2^PM_LIMB_BITS, limb i is a multiple of B^i no larger than B^(i + 1). Adding
 * ROUNDER * B^i to a number rounds it to such a multiple, and leaves that in the mantissa. */
static const double LIMB = (double)(INT64_C(1) << PM_LIMB_BITS), ROUNDER = 0x1.8p52;

/* Multiplies terms of `size` limbs by factors up to B / 2. Each half of a limb's product is then at
 * most half the new limb, so no carry travels further. */
TARGET PM_KERNEL void multiply_limbs(reals limb[][TERMS], int32_t size, const reals *factor) {
  reals rounder = (reals){0} + ROUNDER * LIMB, carry[TERMS];
  UNROLLED for (int32_t k = 0; k < TERMS; k++) {
    carry[k] = FUSED(limb[0][k], factor[k], rounder) - rounder;
    limb[0][k] = FUSED(limb[0][k], factor[k], -carry[k]);
  }
  for (int32_t i = 1; i < size; i++) {
    rounder *= LIMB;
    UNROLLED for (int32_t k = 0; k < TERMS; k++) {
      const reals high = FUSED(limb[i][k], factor[k], rounder) - rounder;
      limb[i][k] = FUSED(limb[i][k], factor[k], -high) + carry[k];
      carry[k] = high;
    }
  }
  UNROLLED for (int32_t k = 0; k < TERMS; k++) limb[size][k] = carry[k];
}

TARGET PM_KERNEL void add_whole_terms(const pm_glynn *g, const double *low, const double *high,
                                      bool negative, int64_t *total) {
  const int32_t *const edge = g->groups.edge;
  reals limb[PM_MOST_LIMBS][TERMS] __attribute__((aligned(64))), factor[TERMS];
  multiply_columns(low, high, edge[0], edge[1], factor);
  UNROLLED for (int32_t k = 0; k < TERMS; k++) limb[0][k] = factor[k];
  for (int32_t group = 1; group < g->groups.count; group++) {
    multiply_columns(low, high, edge[group], edge[group + 1], factor);
    multiply_limbs(limb, group, factor);
  }
  reals rounder = (reals){0} + ROUNDER;
  for (int64_t i = 0; i < g->groups.count; i++, rounder *= LIMB) {
    /* Two limbs fit beside the rounder, whose own bits cancel in the sum. */
    longs pair[SIDE_BY_SIDE];
    UNROLLED for (int64_t k = 0; k < SIDE_BY_SIDE; k++) pair[k] =
        (longs)(limb[i][2 * k] - limb[i][2 * k + 1] + rounder);
    const longs sum = (pair[0] - pair[1]) - (pair[2] - pair[3]);
    *(longs *)(total + i * PM_TERM_LANES) += negative ? -sum : sum;
  }
}

TARGET static void whole_sheet(const pm_glynn *g, const double *top,
                               int64_t limb[][PM_TERM_LANES]) {
  double high[PM_MOST_SUMS] __attribute__((aligned(64)));
  for (int32_t pattern = 0; pattern < 1 << g->middle_rows; pattern++) {
    add_middle(g, top, pattern, high);
    for (int32_t lane = 0; lane < PM_TERM_LANES; lane += WIDTH)
      for (int64_t step = 0; step < STEPS; step += SIDE_BY_SIDE)
        add_whole_terms(g, g->low + step * PM_TERM_LANES + lane, high,
                        pm_pattern_sign((int64_t)pattern * STEPS + step) < 0, &limb[0][0] + lane);
  }
}
#define THIS_KERNEL ((pm_kernel){rounded_sheet, whole_sheet})
#else
#define THIS_KERNEL ((pm_kernel){rounded_sheet, NULL})
#endif

#endif
