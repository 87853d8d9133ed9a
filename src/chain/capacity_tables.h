/* The numbered places and the alias tables (base/alias.h) from which the capacity worm chooses;
 * chain/capacity_worm.h describes the chain. Making them takes linear time. */
#ifndef PM_CAPACITY_TABLES_H
#define PM_CAPACITY_TABLES_H

#include "base/alias.h"
#include "graph/balance.h"

/* A heavy edge has so large a scaled weight that its row usually holds it, and would draw it in
 * vain. A row with no more than this many looks at each of them, and keeps them out of its alias
 * table. */
enum { PM_MOST_HEAVY = 16 };

typedef struct {
  double weight;
  int32_t edge;
} pm_heavy_edge;

typedef struct {
  double alone, total; /* the scaled weight of an empty place, and the sum of the alias table's */
  int32_t start, edges;
  int32_t first_heavy, heavy;
  int32_t most_empty;
} pm_row_choices;

typedef struct {
  int32_t first, count;
} pm_place_range;

typedef struct {
  const pm_balance *balance;
  const pm_assignment *a;
  int32_t row_places, places; /* the places of all rows, and of all columns */
  pm_row_choices *row;
  pm_heavy_edge *heavy;
  pm_alias *edge, *emptying; /* a choice of a row's edge, and of a column to empty a place of */
  pm_place_range *of_edge, *column; /* the column's places */
  int32_t *place_row, *place_column;
  double row_rate, column_rate; /* at which open worms begin on each side */
  bool bounded;                 /* some column has a least load */
} pm_capacity_worm;

pm_status pm_make_capacity_worm(pm_context *ctx, const pm_balance *b, const pm_capacity_worm **out);

/* A column that its least load holds up may have a scaled weight `alone` far above 1. Worms would
 * then begin there so often that they crowded out all others. So its places are emptied and filled
 * more seldom, both by this factor. */
static inline double pm_column_damping(const pm_balance *b, int32_t column) {
  const int32_t v = b->graph->rows + column;
  return pm_has_least(b->graph, v) && b->alone[v] > 1 ? 1 / b->alone[v] : 1;
}

#endif
