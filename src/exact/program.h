/* The plan of a frontier sweep.
 *
 * Columns that the remaining rows cannot tell apart form a class, and a state says only how many
 * of each class are used. The counts are bit fields of the state's key. After each row, each of
 * its classes closes or joins a class of a later row. */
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
