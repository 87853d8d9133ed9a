#include "dense/small.h"

#include <float.h>

#include "dense/limbs.h"
#include "dense/rounded.h"

/* No product of PM_SMALL_MAX such entries leaves the range of a double. */
static const double TAME = 1e15;

typedef struct {
  double re, im, absolute;
} minor;

/* Gives a place to each line that the set lacks. */
static void extend(const double *entry, int32_t stride, int32_t parts, uint32_t set,
                   uint32_t lacking, minor *table) {
  const minor from = table[set];
  for (; lacking != 0; lacking &= lacking - 1) {
    const double *const cell = entry + (int64_t)__builtin_ctz(lacking) * stride;
    const double re = cell[0], im = parts == 2 ? cell[1] : 0;
    minor *const to = table + (set | (lacking & -lacking));
    to->re += from.re * re - from.im * im;
    to->im += from.re * im + from.im * re;
    to->absolute += from.absolute * (fabs(re) + fabs(im));
  }
}

/* Place after place, over the sets of lines that have one. */
static minor by_sets(const double *entry, int32_t lines, int32_t places, int32_t parts) {
  const uint32_t all = (UINT32_C(1) << lines) - 1;
  minor table[1 << (PM_GLYNN_MIN - 1)] = {{1, 0, 1}};
  for (int64_t j = 0; j < places; j++)
    for (uint32_t set = all; set-- > 0;) {
      if (table[set].absolute == 0) continue;
      extend(entry + j * parts, places * parts, parts, set, all ^ set, table);
      if (lines == places) table[set] = (minor){0};
    }
  return table[all];
}

static bool by_limbs(pm_context *ctx, const pm_square *a, double *value) {
  mpz_ptr count;
  if (pm_new_integers(ctx, 1, &count) != PM_OK || pm_limb_permanent(ctx, a, count) != PM_OK)
    return false;
  *value = pm_narrow(pm_integer_wide(count));
  return isfinite(*value);
}

static bool by_glynn(pm_context *ctx, pm_square *a, bool whole, double *value) {
  const bool exact = whole && a->parts == 1;
  pm_wide wide[2];
  pm_factors factors;
  double error = 0;
  if (exact && pm_has_limb_kernel(ctx)) return by_limbs(ctx, a, value);
  if (!pm_quick_factors(a, &factors) ||
      pm_rounded_permanent(ctx, a, &factors, wide, &error) != PM_OK)
    return false;
  for (int32_t part = 0; part < a->parts; part++)
    value[part] = whole ? round(pm_narrow(wide[part])) : pm_narrow(wide[part]);
  /* The factors round too. */
  if (exact && (error + 4 * a->n * DBL_EPSILON) * fabs(value[0]) > 0.25) return false;
  return error <= PM_ACCURACY && isfinite(value[0] + value[a->parts - 1]);
}

bool pm_small_permanent(pm_context *ctx, double *entry, int32_t lines, int32_t places,
                        int32_t parts, double *value) {
  bool whole = true;
  for (int32_t k = 0; k < lines * places * parts; k++) {
    const double size = fabs(entry[k]);
    if (!(size <= TAME) || (size > 0 && size < 1 / TAME)) return false;
    whole &= size == (double)(int64_t)size;
  }
  if (lines >= PM_GLYNN_MIN)
    return lines == places && by_glynn(ctx, &(pm_square){lines, parts, entry}, whole, value);
  const minor found = by_sets(entry, lines, places, parts);
  value[0] = found.re;
  if (parts == 2) value[1] = found.im;
  if (whole) return found.absolute < 0x1p53;
  return DBL_EPSILON * (lines + 3) * places * found.absolute <=
         PM_ACCURACY * hypot(found.re, found.im);
}
