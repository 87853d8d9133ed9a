/* Truncated data with the rows in the order of their values, so that row k holds value k. They
 * come in parts, such as strata, and no window reaches outside its own part. Within a part the
 * values ascend, with events first among ties. */
#ifndef PM_ROWS_H
#define PM_ROWS_H

#include <stdint.h>

typedef struct {
  int32_t n, parts;
  const int32_t *end;          /* of each part: the rows up to its last */
  const int32_t *first, *last; /* the values in each row's window, numbered from 0 */
  const int32_t *y;            /* a rank, which no other part has */
  const int32_t *event;        /* 1, or 0 for a value that is censored on the right */
} pm_rows;

/* The row after those that tie with row `from`. Counts their events. */
static inline int32_t pm_after_ties(const pm_rows *r, int32_t from, int32_t *events) {
  int32_t to = from;
  for (*events = 0; to < r->n && r->y[to] == r->y[from]; to++) *events += r->event[to];
  return to;
}

#endif
