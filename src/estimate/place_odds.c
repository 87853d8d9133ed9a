#include "estimate/place_odds.h"

/* The terms are e(k) / alone^k, so a window's sum is G(c) / alone^c. `tail` holds the terms of the
 * run in hand, and for each term of an earlier run, the sum from there to that run's end. */
static void slide_window(const double *ratio, int32_t places, double alone, int32_t limit,
                         pm_wide *tail, double *odds) {
  pm_wide term = {1, 0}, head = term, last = term;
  tail[0] = term;
  for (int32_t c = 1, begin = 0; c <= places; c++) {
    if (c - begin > limit) {
      for (int32_t k = c - 2; k >= begin; k--) tail[k] = pm_wide_add(tail[k], tail[k + 1]);
      begin = c;
      head = (pm_wide){0, 0};
    }
    tail[c] = term = pm_wide_mul(term, pm_widen(ratio[c] / alone));
    head = pm_wide_add(head, term);
    const pm_wide sum = begin > 0 && c - limit < begin ? pm_wide_add(head, tail[c - limit]) : head;
    odds[c] = sum.mantissa == 0 ? INFINITY : pm_narrow(pm_wide_div(last, sum)) / alone;
    last = sum;
  }
}

void pm_place_odds(const double *ratio, int32_t places, double alone, int32_t limit,
                   pm_wide *scratch, double *odds) {
  double full = 1;
  if (alone > 0 && limit < places) slide_window(ratio, places, alone, limit, scratch, odds);
  else
    for (int32_t c = 1; c <= places; c++)
      odds[c] = alone > 0 ? pm_add_place(alone, ratio[c], &full) : 1 / ratio[c];
}
