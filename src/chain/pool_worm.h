/* A Markov chain on the pairings of a pool whose law is in proportion to their weights. It is the
 * worm of chain/worm.h without sides, and so a form of the chain of Jerrum and Sinclair (SIAM
 * Journal on Computing 1989) that is looked at only when nobody is left over.
 *
 * The head of a worm is a person who has lost their partner. It picks somebody by the scaling B of
 * pool/scaling.h and takes them, and their old partner is the new head. A step and its reverse have
 * chances in the ratio of the two states' weights, so none is refused.
 *
 * - A closed worm breaks a pair, and ends when the head picks the other person of that pair.
 * - An open worm frees somebody who is alone, or leaves a person v alone with chance B_vv and frees
 *   their partner. It ends when the head picks itself, or somebody who is alone.
 * - A shift frees somebody who is alone, and ends at the first optional head, who stays alone if
 *   Metropolis's rule agrees. It moves the people whom only parity leaves alone, whose B_vv is
 * tiny.
 *
 * A worm that passes its cap, or meets the end of another kind, is undone. Two pairings differ by
 * alternating cycles and paths, which closed and open worms can follow, so every pairing can be
 * reached. vignette("derivations") has the proof.
 *
 * A step takes constant time, or log(n) if the pairs are not listed. Odd sets of people with few
 * pairs out of them can slow the chain greatly, which the pilot has to notice. So its runs start
 * from unrelated pairings and from the best one, and it also watches who has their partner of the
 * best. */
#ifndef PM_POOL_WORM_H
#define PM_POOL_WORM_H

#include "chain/chain.h"
#include "pool/scaling.h"

pm_status pm_pool_chain(pm_context *ctx, const pm_pool_scaling *b, pm_chain *out);

#endif
