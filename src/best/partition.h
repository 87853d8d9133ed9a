/* The k best assignments, by the binary partition of Hamacher and Queyranne (Annals of Operations
 * Research 1985), a variant of Murty's (Operations Research 1968).
 *
 * A branch is the set of assignments that agree on some frozen edges. Its best is already listed,
 * and its second best differs from that by the cheapest cycle (best/cycles.h). The next assignment
 * is the best of all the branches' second bests. Freezing one edge of that cycle, either as it is
 * or as the cycle leaves it, splits the branch in two, each of which again has its best listed. So
 * every assignment comes once, in order, for two searches for a cycle. The potentials are inherited
 * (Miller, Stone and Cox, IEEE Transactions on Aerospace and Electronic Systems 1997), and a branch
 * stores only how it differs from its parent. */
#ifndef PM_PARTITION_H
#define PM_PARTITION_H

#include "best/changes.h"
#include "best/ranked.h"

/* Adds the assignments within the graph's limit to the list, in order, until it has `wanted`. */
pm_status pm_rank_by_partition(pm_context *ctx, const pm_changes *g, int32_t wanted,
                               pm_ranked *list);

#endif
