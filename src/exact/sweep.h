/* The permanent by the frontier sweep, which is the transfer-matrix method (Stanley, Enumerative
 * Combinatorics, volume 1, section 4.7) with the states kept in a hash table.
 *
 * The rows take their columns one after another. The frontier is the set of columns that both an
 * earlier and a later row have. Two partial matchings that use the same columns of the frontier
 * have the same completions, so they are merged into one state, whose value is the sum of their
 * weights. exact/program.h merges further those that differ by an exchange of like columns. After
 * the last row one state is left, and its value is the permanent.
 *
 * The states between two rows are a layer, and a move leads from a state to one in the next layer.
 * A frontier of w columns has at most choose(w, w / 2) states, and each has at most one move for
 * each edge of the row. The time is proportional to the moves times the words of a key, and the
 * memory is that of two layers. */
#ifndef PM_SWEEP_H
#define PM_SWEEP_H

#include "base/wide.h"
#include "exact/layer.h"

/* What is carried along the moves. Each state has a value of `width` bytes, zero when new. */
typedef struct pm_visitor pm_visitor;
struct pm_visitor {
  void *self;
  size_t width;
  /* Before each row; it may widen the values from here on. May be NULL. */
  pm_status (*begin)(pm_context *ctx, pm_visitor *visitor, int32_t row, int32_t states,
                     const void *values);
  pm_status (*apply)(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                     const void *from, void *to);
};

/* `*value` is that of the first state on entry, and of the last on return; the context owns it. */
pm_status pm_sweep(pm_context *ctx, const pm_program *p, pm_visitor *visitor, void **value);

/* The permanent in floating point; with `absolute`, that of the weights without their signs. */
pm_status pm_sweep_count(pm_context *ctx, const pm_program *p, bool absolute, pm_wide *count);

/* Replaces the program's estimates by the truth, if that is found within a small budget. */
pm_status pm_sweep_measure(pm_context *ctx, pm_program *p);

#endif
