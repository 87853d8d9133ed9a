/* The worm: a chain on the perfect matchings whose law is in proportion to their weights.
 *
 * A random column is given up. Its row chooses another by the scaling B, which frees that column's
 * row, and so on until the first column is taken again. A path and its reverse have chances in the
 * ratio of the two matchings' weights, so no step is refused, and a path longer than a cap fixed
 * beforehand may be undone. Any matching can follow any other. */
#ifndef PM_WORM_H
#define PM_WORM_H

#include "chain/chain.h"
#include "chain/choices.h"

pm_status pm_worm_chain(pm_context *ctx, const pm_choices *choices, pm_chain *out);

#endif
