/* One pairing of a pool, or the reason why it has none.
 *
 * A listed pool is matched by pool/blossom.h, through its double if some people are optional. The
 * reason is then Tutte's: a set of people, the partners, without whom the others fall into more odd
 * circles than there are partners. An odd circle is an odd number of people who must all be served,
 * and who may take only each other and the partners. So each circle needs a partner of its own.
 *
 * A pool that has only bars is matched within an excerpt, which begins as a few random pairs for
 * each person. A pairing of the excerpt is one of the pool. A reason holds for the pool unless some
 * allowed pair leads out of a circle to somebody who is no partner; such pairs are added, and the
 * search is repeated. The excerpt is our own device. A round takes about linear time in the people
 * and the listed bars, and a few rounds are usual. */
#ifndef PM_PAIRING_H
#define PM_PAIRING_H

#include "base/random.h"
#include "graph/pool.h"

/* As a person's circle. */
enum { PM_PARTNER_OF_CIRCLES = -1, PM_NO_CIRCLE = -2 };

typedef struct {
  int32_t left_out; /* the fewest people who must be served and are not */
  int32_t *partner; /* if there are none */
  int32_t *circle;  /* otherwise: one member of each person's circle, the same for all of it */
} pm_pairing;

pm_status pm_find_pairing(pm_context *ctx, const pm_pool *pool, pm_random random, pm_pairing *out);

#endif
