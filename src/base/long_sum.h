/* A sum with its rounding error kept apart (Neumaier 1974), so that large terms may cancel. */
#ifndef PM_LONG_SUM_H
#define PM_LONG_SUM_H

typedef struct {
  double high, low;
} pm_long_sum;

static inline void pm_add_term(pm_long_sum *s, double term) {
  const double high = s->high + term, part = high - s->high;
  s->low += (s->high - (high - part)) + (term - part);
  s->high = high;
}

static inline double pm_long_total(pm_long_sum s) { return s.high + s.low; }

#endif
