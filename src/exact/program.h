/* A program is the plan of a transfer-matrix sweep (exact/sweep.h): for one order of the rows, it
 * says how a state is stored and how each row changes it. The scheme is our own.
 *
 * Columns that have the same weight in every row to come form a class. Exchanging two of them
 * changes the weight of no completion, so a state says only how many columns of each class are
 * used. The counts are bit fields of the state's key, and a field's bits are used again once its
 * class is gone. After each row, each of its classes either closes, and must then be full, or joins
 * a class of a later row. A state is dropped as soon as too few rows are left to fill one of its
 * classes.
 *
 * Classes are found by partition refinement from the last row back. Making a program takes
 * O(edges), and includes an estimate of what its sweep would cost. */
#ifndef PM_PROGRAM_H
#define PM_PROGRAM_H

#include "graph/graph.h"

typedef struct {
  int32_t word, shift;
  uint32_t mask; /* 0 for a field that does not exist, and so reads as 0 */
} pm_key_field;

typedef struct {
  pm_key_field from, to; /* its count before the row, and that of the class it joins */
  int32_t size;
  int32_t target; /* the class it joins; one that closes is its own target */
  int32_t least;  /* the target's count after the row, if later rows are to finish it */
  int32_t edge;   /* one of its edges in the row; all have the same weight */
} pm_class;

typedef struct {
  pm_graph graph;       /* sparse, with the rows in the order of the sweep */
  const int32_t *order; /* the block's number of each */
  bool transposed;      /* these rows are the block's columns */
  int32_t *first_class; /* row i has classes first_class[i], ..., first_class[i + 1] - 1 */
  int32_t *class_of;    /* for each edge */
  pm_class *classes;
  int32_t words, most_classes, most_open;
  double moves, widest; /* estimates: the moves of all rows, and the states of the largest layer */
} pm_program;

/* O(edges). */
pm_status pm_compile(pm_context *ctx, const pm_graph *g, const int32_t *order, pm_program *out);

static inline int32_t pm_read_field(const uint64_t *key, pm_key_field field) {
  return (int32_t)((key[field.word] >> field.shift) & field.mask);
}

#endif
