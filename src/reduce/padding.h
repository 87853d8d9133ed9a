/* The reduction of an assignment to a square, by padding it with rows.
 *
 * It applies to a block in which every vertex has one place, and one side must be served whole.
 * That side becomes the rows of the square. If the other side has k more vertices, just k of them
 * stay empty in every assignment. So k equal rows are added, each with a vertex's weight `alone` as
 * its entry there. An assignment extends to a perfect matching in k! ways, each of which has the
 * assignment's weight. Hence the total is the permanent over k!, a draw is a matching without the
 * added rows, and a vertex is empty when an added row takes it.
 *
 * Every edge of the square lies in a perfect matching, so it is one block. Making it takes linear
 * time in its edges. */
#ifndef PM_PADDING_H
#define PM_PADDING_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "graph/structure.h"

typedef struct {
  int32_t added;      /* rows; 0 if the block cannot be padded, or the square would be too large */
  double edges;       /* of the square */
  bool nearly_square; /* the added rows have no more edges than the block has */
  bool even;          /* each row of the square has equal weights, so it has structure to find */
} pm_padding_size;

/* For any block, in a pass over its edges. */
pm_padding_size pm_size_padding(const pm_block *block);

typedef struct {
  const pm_assignment *source;
  pm_block square;       /* its rows and columns are numbered within their sides of the source */
  int32_t added;         /* these rows come last */
  bool transposed;       /* its rows are the source's columns */
  const int32_t *column; /* the square's own number of each vertex of the optional side */
  pm_wide unit;          /* taken out of weights that came as logs, to bring them into range */
} pm_padding;

/* pm_size_padding() must have allowed it. */
pm_status pm_pad(pm_context *ctx, const pm_block *block, pm_padding *out);

/* These turn the square's results into the source's. Counts lack the square's row factors on entry.
 * The first is the factor for a count that has them. */
pm_wide pm_padding_factor(const pm_padding *p);
pm_wide pm_unpad_count(const pm_padding *p, pm_wide count);
/* The count is count * 2^shift before and after, and lacks `unit`. */
pm_status pm_unpad_digits(pm_context *ctx, const pm_padding *p, mpz_ptr count, int64_t *shift);
/* Adds the probability of each of the square's edges to the source's edge or empty place. */
void pm_unpad_edges(pm_context *ctx, const pm_padding *p, const double *probability,
                    double *expected);
/* `view` is the square as the sampler numbers it, and the sampler's weights have the row factors.
 * The `seed` is that with which the new sampler completes an assignment, to weigh it. */
pm_status pm_unpad_sampler(pm_context *ctx, const pm_padding *p, const pm_block *view,
                           uint64_t seed, pm_sampler *sampler);

/* Extends an assignment to a uniform one of its k! matchings. `partner` has the column of each of
 * the source's rows, or -1; `column_of` gets the column of each of the square's, and needs room for
 * twice as many. */
void pm_pad_assignment(const pm_padding *p, const int32_t *partner, uint64_t seed,
                       int32_t *column_of);

#endif
