/* The board of a nearly full block, which is rook theory's name for its forbidden cells, cut into
 * connected parts.
 *
 * Rows that are forbidden the same columns form a class, and so do columns that are forbidden to
 * the same rows. The classes are the vertices of a small graph, each of whose edges is a full
 * rectangle of forbidden cells. A part is a connected component of that graph. Parts share no line,
 * that is no row or column, so the board's rook polynomial is the product of theirs.
 *
 * The classes come from partition refinement, and a greedy rule of our own orders each part for the
 * sweep in full/part_rooks.h. Both take time linear in the size of the exclusion form. */
#ifndef PM_BOARD_H
#define PM_BOARD_H

#include "graph/graph.h"

/* A sweep of a part may have 2 to this power of states. */
enum { PM_BOARD_WIDTH = 20 };

/* A rectangle may have no rows, or no columns. In a chain, no line has more than two cells. */
typedef enum { PM_RECTANGLE, PM_CHAIN_OF_CELLS, PM_OTHER_SHAPE } pm_shape;

typedef struct {
  pm_shape shape;
  int32_t rows, columns;
  int32_t first, classes; /* it has order[first], ..., order[first + classes - 1] */
  int32_t model, copies;  /* the first of the equal rectangles, else itself; and their number */
  int32_t states;         /* the most in its sweep */
  double cells, steps;    /* the sweep's steps are counted for each state */
} pm_part;

typedef struct {
  int32_t n;
  int32_t row_classes, classes; /* those of rows come first */
  int32_t *class_of;            /* row i is at i, and column j at n + j */
  int32_t *size, *part_of;      /* of each class */
  pm_graph side[2];             /* the neighbours of the classes of rows, and of columns */
  int32_t *order;               /* the classes part by part, in the order of each sweep */
  int32_t parts, rectangles;    /* rectangles come first, the largest first of all */
  pm_part *part;
  double cells;
} pm_board;

/* `g` is in the exclusion form. Sets *out, or NULL if some part is too wide for a sweep. */
pm_status pm_find_board(pm_context *ctx, const pm_graph *g, const pm_board **out);

static inline const int32_t *pm_neighbours(const pm_board *b, int32_t v, int32_t *count) {
  const pm_graph *const side = b->side + (v >= b->row_classes);
  *count = side->start[v + 1] - side->start[v];
  return side->column + side->start[v];
}

/* Classes that equal rectangles make alike are of one type. */
typedef struct {
  int32_t *of_class;
  int32_t *model; /* a class of each type */
  int32_t rows, all;
} pm_types;

pm_status pm_find_types(pm_context *ctx, const pm_board *b, pm_types *out);

/* Gives each edge of `sparse` its entry in a table of types, [type of row][type of column]. */
void pm_types_to_edges(pm_context *ctx, const pm_board *b, const pm_types *types,
                       const double *table, const pm_graph *sparse, double *out);

#endif
