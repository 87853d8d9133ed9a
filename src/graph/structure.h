/* Recognition of bands, staircases and intervals. */
#ifndef PM_STRUCTURE_H
#define PM_STRUCTURE_H

#include "graph/blocks.h"

/* Gives the block its most special form, in linear time, and sets its flags. Its columns may be
 * renumbered; its rows never are. */
pm_status pm_recognise(pm_context *ctx, pm_block *block);

#endif
