/* The worm: a Markov chain on the perfect matchings whose law is in proportion to their weights.
 * It is a worm algorithm (Prokof'ev and Svistunov, Physical Review Letters 2001) in the form
 * that is used for dimers (Sandvik and Moessner, Physical Review B 2006). The choice by rotors
 * and the caps are ours.
 *
 * A random column is given up. Its row chooses another by the doubly stochastic scaling B
 * (chain/choices.h), which frees that column's row, and so on until the first column is taken
 * again. A path and its reverse have chances in the ratio of the two matchings' weights, so no
 * step is refused. They also have the same length, so a path longer than a cap fixed beforehand
 * may be undone. Any matching can follow any other. vignette("derivations") has the proof.
 *
 * A step takes constant time, or about log(n) if the edges are not listed. A worm takes about n
 * steps where the weights are even. No bound on the mixing time is known, so a pilot measures
 * it. */
#ifndef PM_WORM_H
#define PM_WORM_H

#include "chain/chain.h"
#include "chain/choices.h"

pm_status pm_worm_chain(pm_context *ctx, const pm_choices *choices, pm_chain *out);

#endif
