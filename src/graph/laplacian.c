#include "graph/laplacian.h"

#include <string.h>

#include "base/conjugate.h"
#include "base/sets.h"
#include "base/sort.h"

/* An edge lighter than 2^-LIGHTEST stays on the diagonal alone. With sharp weights most edges are
 * so light, and an iteration then costs little. */
enum { LIGHTEST = 30 };

typedef struct {
  int32_t end[2];
  double weight;
} link;

typedef struct {
  int32_t vertices, links, leaves;
  const double *ground;
  link *link;    /* the edges that are kept, heaviest first */
  link *leaf;    /* the forest's edges in order of elimination: the leaf, and then its parent */
  double *pivot; /* of each vertex */
} equations;

static void multiply(const void *self, const double *from, double *to) {
  const equations *const q = self;
  for (int32_t v = 0; v < q->vertices; v++) to[v] = q->ground[v] * from[v];
  for (const link *l = q->link; l < q->link + q->links; l++) {
    const double term = l->weight * (from[l->end[0]] + from[l->end[1]]);
    to[l->end[0]] += term;
    to[l->end[1]] += term;
  }
}

static void solve_on_forest(const void *self, const double *from, double *to) {
  const equations *const q = self;
  memcpy(to, from, (size_t)q->vertices * sizeof *to);
  for (const link *l = q->leaf; l < q->leaf + q->leaves; l++)
    to[l->end[1]] -= l->weight / q->pivot[l->end[0]] * to[l->end[0]];
  for (int32_t v = 0; v < q->vertices; v++) to[v] /= q->pivot[v];
  for (int32_t k = q->leaves - 1; k >= 0; k--) {
    const link l = q->leaf[k];
    to[l.end[0]] -= l.weight / q->pivot[l.end[0]] * to[l.end[1]];
  }
}

/* Sorts the edges by their binary exponents, which is order enough for a forest. */
static pm_status list_links(pm_context *ctx, const pm_laplacian *m, equations *q) {
  const pm_assignment *const a = m->graph;
  int32_t *edge, *key;
  PM_NEW(ctx, edge, a->edges);
  PM_NEW(ctx, key, a->edges);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 5)) {
    if (m->weight[e] >= ldexp(1, -LIGHTEST)) {
      key[edge[q->links++] = e] = pm_max(0, -ilogb(m->weight[e]));
    } else {
      m->ground[a->row[e]] += m->weight[e];
      m->ground[pm_column_vertex(a, e)] += m->weight[e];
    }
  }
  PM_TRY(pm_sort_by(ctx, edge, q->links, key, LIGHTEST));
  pm_free(ctx, key);
  PM_NEW(ctx, q->link, q->links);
  for (int32_t k = 0; k < q->links; k++)
    q->link[k] = (link){{a->row[edge[k]], pm_column_vertex(a, edge[k])}, m->weight[edge[k]]};
  pm_free(ctx, edge);
  return PM_OK;
}

/* Kruskal's forest. A vertex keeps the exclusive or of its links' numbers, which names the last one
 * when it has become a leaf. Until then `pivot` leaves out the forest's links, so that nothing is
 * ever subtracted from it. */
static pm_status factor_forest(pm_context *ctx, equations *q) {
  int32_t *parent, *degree, *last;
  PM_TRY(pm_identity(ctx, q->vertices, &parent));
  PM_NEW(ctx, degree, q->vertices);
  PM_NEW(ctx, last, q->vertices);
  PM_NEW(ctx, q->leaf, q->vertices);
  PM_NEW(ctx, q->pivot, q->vertices);
  memcpy(q->pivot, q->ground, (size_t)q->vertices * sizeof *q->pivot);
  for (int32_t k = 0; k < q->links; k++, pm_tick(ctx, 20)) {
    const link l = q->link[k];
    const bool in_forest = pm_join_sets(parent, l.end[0], l.end[1]);
    for (int32_t side = 0; side < 2; side++)
      if (in_forest) degree[l.end[side]]++, last[l.end[side]] ^= k;
      else q->pivot[l.end[side]] += l.weight;
  }
  for (int32_t first = 0; first < q->vertices; first++)
    for (int32_t v = first; degree[v] == 1; pm_tick(ctx, 20)) {
      const link l = q->link[last[v]];
      const int32_t above = l.end[0] ^ l.end[1] ^ v;
      q->leaf[q->leaves++] = (link){{v, above}, l.weight};
      q->pivot[above] += l.weight * q->pivot[v] / (l.weight + q->pivot[v]);
      q->pivot[v] += l.weight;
      last[above] ^= last[v];
      degree[v]--, degree[above]--;
      v = above;
    }
  return PM_OK;
}

pm_status pm_solve_laplacian(pm_context *ctx, const pm_laplacian *matrix, double *target,
                             double *budget, double *x) {
  const uint64_t mark = pm_mark(ctx);
  equations q = {.vertices = matrix->graph->vertices, .ground = matrix->ground};
  pm_linear_system s = {
      .self = &q, .n = q.vertices, .multiply = multiply, .precondition = solve_on_forest};
  PM_TRY(list_links(ctx, matrix, &q));
  PM_TRY(factor_forest(ctx, &q));
  PM_NEW(ctx, s.direction, s.n);
  PM_NEW(ctx, s.image, s.n);
  s.work = 4.0 * q.links + 15.0 * s.n;
  *budget -= 5.0 * matrix->graph->edges + 5 * s.work;
  *budget -= pm_solve_roughly(ctx, &s, *budget, target, x);
  pm_release(ctx, mark);
  return PM_OK;
}
