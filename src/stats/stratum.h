/* Truncated data. The columns of an interval graph are the values y, in ascending order within each
 * stratum and with events first among ties. Its rows are the windows, stratum by stratum. */
#ifndef PM_STRATUM_H
#define PM_STRATUM_H

#include "graph/graph.h"

/* Its rows and columns are numbered from 0. */
typedef struct {
  int32_t n, offset;           /* its rows; those of the strata before it */
  const int32_t *first, *last; /* of each row */
  const int32_t *x;            /* of each row: a rank from 1 to at most n, or a group from 0 */
  const int32_t *y, *event;    /* of each column: a rank, and 0 or 1 */
  int32_t side;                /* 1 if no row has an upper limit, -1 if none has a lower; else 0 */
  const int32_t *entering;     /* the rows in the order in which a scan reaches them */
  double edges, tied_pairs;    /* the second are the comparable pairs of equal y */
} pm_stratum;

typedef struct {
  const int32_t *x, *y, *event;
  const int32_t *end; /* of each stratum: the rows up to its last */
  int32_t strata;
  bool backward; /* no row has a lower limit, and scans must start from the top */
} pm_ranks;

/* With `rank_x`, x has ranks from 1 to n + 1 at most, and each stratum gets ranks of its own. */
pm_status pm_make_strata(pm_context *ctx, const pm_graph *g, pm_ranks ranks, bool rank_x,
                         const pm_stratum **out);

/* Row i has column column[i * stride], numbered from 1, in the whole graph. */
typedef struct {
  const int32_t *column;
  int64_t stride;
} pm_strided;

static inline int32_t pm_own_column(const pm_stratum *s, pm_strided m, int32_t row) {
  return m.column[(s->offset + row) * m.stride] - 1 - s->offset;
}

/* A scan starts at the end where the limits are. This is the column that it comes to at a step. */
static inline int32_t pm_scanned(const pm_stratum *s, int32_t step) {
  return s->side < 0 ? s->n - 1 - step : step;
}

/* Whether a scan has reached the window of the k-th row to enter. */
static inline bool pm_has_entered(const pm_stratum *s, int32_t k, int32_t step) {
  if (k == s->n) return false;
  return (s->side < 0 ? s->n - 1 - s->last[s->entering[k]] : s->first[s->entering[k]]) <= step;
}

/* The step after the values that tie with this one. Counts their events. */
static inline int32_t pm_end_of_tie(const pm_stratum *s, int32_t from, int32_t *events) {
  int32_t to = from;
  for (*events = 0; to < s->n && s->y[pm_scanned(s, to)] == s->y[pm_scanned(s, from)]; to++)
    *events += s->event[pm_scanned(s, to)];
  return to;
}

#endif
