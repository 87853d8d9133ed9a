#include "reduce/negligible.h"

#include <float.h>

#include "base/sets.h"
#include "base/sort.h"
#include "best/centre.h"

/* The quick guess drops edges whose priced log weight is under SLIGHT. It asks whether a part of
 * LEAST_EDGES or more falls into pieces that each have at most the share SMALLER of its edges. */
static const double SLIGHT = -9, SMALLER = 0.7;
enum { LEAST_EDGES = 100 };
/* An edge with a priced log weight over this is always kept. */
static const double HEAVY = -3;
/* A part that has not reached its target after this many rounds keeps all its edges. */
enum { MOST_ROUNDS = 24 };
/* A share whose log is this far under the threshold is rounded up to that, which saves an exp(). */
static const double FAR_UNDER = 25;
/* A threshold that falls does so by this much more than seems needed, so that few rounds will do.
 */
static const double OVERSHOOT = 0.2;

/* Sets `set` to each vertex's set under the edges of priced log weight `least` or more, and counts
 * each set's edges. */
static pm_status count_pieces(pm_context *ctx, const pm_best *b, double least, int32_t **set,
                              int32_t **edges) {
  const pm_assignment *const a = &b->graph;
  PM_TRY(pm_identity(ctx, a->vertices, set));
  PM_NEW(ctx, *edges, a->vertices);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 5))
    if (pm_priced_edge(b, e) >= least) {
      pm_join_sets(*set, a->row[e], pm_column_vertex(a, e));
      (*edges)[a->row[e]]++;
    }
  for (int32_t v = 0; v < a->vertices; v++)
    if (((*set)[v] = pm_set_of(*set, v)) != v) (*edges)[(*set)[v]] += (*edges)[v], (*edges)[v] = 0;
  return PM_OK;
}

pm_status pm_is_worth_pruning(pm_context *ctx, const pm_best *b, bool *worth) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *part, *before, *piece, *after;
  PM_TRY(count_pieces(ctx, b, -INFINITY, &part, &before));
  PM_TRY(count_pieces(ctx, b, SLIGHT, &piece, &after));
  for (int32_t v = 0; v < b->graph.vertices; v++)
    if (after[v] > SMALLER * before[part[v]]) before[part[v]] = 0;
  *worth = false;
  for (int32_t v = 0; v < b->graph.vertices; v++) *worth = *worth || before[v] >= LEAST_EDGES;
  pm_release(ctx, mark);
  return PM_OK;
}

/* A dropped edge is PAIRED if no assignment has it without another dropped edge. */
typedef enum { SINGLE, PAIRED, KINDS } kind;

typedef struct {
  double threshold[KINDS];         /* edges with a log share over this are kept */
  double least[KINDS];             /* exp(threshold - FAR_UNDER) */
  double sum[KINDS], under[KINDS]; /* of all the shares, and of those under the threshold */
  bool done;
} part_state;

/* The scaled weights at a vertex, over the edges that vary. */
typedef struct {
  double log_alone; /* -INFINITY if its number of empty places never varies */
  int32_t load, empty;
  double inverse;    /* of a row: the sum of 1 / weight over its edges in the best assignment */
  double others;     /* and the sum of the weights of its other kept edges */
  double log_best;   /* of a row's edges in the best assignment, and of any vertex's empty places */
  double log_kept;   /* the sum of the logs of a row's kept edges, */
  int32_t kept;      /* and their number */
  double log_defect; /* the factor for each of its defects, beside its cluster's gap */
  double log_end;    /* the whole factor for a dropped edge that ends here */
} vertex_state;

typedef struct {
  double log_gap; /* an upper bound on its total weight, over a lower bound */
  double log_best, log_kept, kept, rows, columns; /* sums over its vertices */
  bool has_optional, has_several;                 /* of a vertex, and of a vertex's places */
} cluster_state;

typedef struct {
  const pm_best *b;
  const pm_pruning *out;
  int32_t level, dropped; /* the level in hand, and the mark of an edge that is not kept yet */
  double *scaled;         /* the priced log weight of each edge */
  int32_t *cluster;       /* as in base/sets.h */
  vertex_state *vertex;
  cluster_state *of_cluster;
  part_state *of_part;
} pruner;

static void keep(const pruner *p, int32_t e) {
  const pm_assignment *const a = &p->b->graph;
  vertex_state *const row = p->vertex + a->row[e];
  p->out->level[e] = p->level;
  pm_join_sets(p->cluster, a->row[e], pm_column_vertex(a, e));
  row->kept++;
  row->log_kept += p->scaled[e];
  if (!p->b->flow.used[e]) row->others += exp(p->scaled[e]);
}

/* Each of a row's partners stays or gives way to another choice, and so may each empty place. */
static double row_gap(const vertex_state *s) {
  const double alone = exp(s->log_alone);
  double gap = s->load == 0 ? 0 : s->load * log1p((s->others + alone) * s->inverse / s->load);
  if (s->empty > 0) gap += fmin(s->others / alone, s->empty * log1p(s->others / alone));
  return gap;
}

/* The prices prove the assignment best, so a column's log_alone is at most 0 if it is full, and 0
 * if it could have more or fewer empty places. The gap is then 0 but for rounding. Only a column at
 * its least load can have more. */
static double column_gap(const vertex_state *s) {
  return (s->load + s->empty) * fmax(s->log_alone, 0) -
         (s->empty > 0 ? s->empty * s->log_alone : 0);
}

/* The lower bound on a cluster's weight is that of its part of the best assignment. For a full
 * square of k rows, Jensen's inequality gives another: k! times the geometric mean of the weights
 * to the power k. This returns the log of the factor that is gained. */
static double gain_of_full_square(const cluster_state *c) {
  if (c->has_several || c->rows != c->columns || c->kept != c->rows * c->rows) return 0;
  return fmax(lgamma(c->rows + 1) + c->log_kept / c->rows - c->log_best, 0);
}

/* A row of one place that has a defect makes no choice, so its own gap is divided out. */
static void add_vertex(vertex_state *s, bool is_row, cluster_state *c) {
  const bool several = s->load + s->empty > 1;
  const double gap = is_row ? row_gap(s) : column_gap(s);
  /* In the proof's letters this is h + 1 / a, where h is `inverse` and s is `others`. */
  const double each_defect = s->inverse + (s->empty > 0 ? exp(-s->log_alone) : 0);
  s->log_defect =
      is_row ? log(DBL_MIN + each_defect) - (several ? 0 : gap) : -fmax(s->log_alone, 0);
  c->log_gap += gap;
  c->log_best += s->log_best;
  c->log_kept += s->log_kept;
  c->kept += s->kept;
  *(is_row ? &c->rows : &c->columns) += 1;
  c->has_optional = c->has_optional || s->log_alone > -INFINITY;
  c->has_several = c->has_several || several;
}

static void find_factors(pm_context *ctx, const pruner *p) {
  const pm_assignment *const a = &p->b->graph;
  for (int32_t v = 0; v < a->vertices; v++, pm_tick(ctx, 30)) {
    cluster_state *const c = p->of_cluster + (p->cluster[v] = pm_set_of(p->cluster, v));
    if (p->cluster[v] == v) *c = (cluster_state){0}; /* a set's lowest vertex stands for it */
    add_vertex(p->vertex + v, v < a->rows, c);
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    vertex_state *const s = p->vertex + v;
    cluster_state *const c = p->of_cluster + p->cluster[v];
    if (p->cluster[v] == v) c->log_gap -= gain_of_full_square(c);
    s->log_end = s->log_defect + c->log_gap / (c->has_optional ? 1 : 2);
    /* A defect can be turned into an empty place, unless that could break a least load. */
    if (!pm_has_least(a, v)) s->log_end = fmin(s->log_end, -s->log_alone);
  }
}

static inline double log_share(const pruner *p, int32_t e, kind *of) {
  const int32_t i = p->b->graph.row[e], j = pm_column_vertex(&p->b->graph, e);
  const cluster_state *const from = p->of_cluster + p->cluster[i];
  const cluster_state *const to = p->of_cluster + p->cluster[j];
  const double ends = p->vertex[i].log_end + p->vertex[j].log_end;
  const double within = p->vertex[i].log_defect + p->vertex[j].log_defect + from->log_gap;
  *of = from == to || (from->has_optional && to->has_optional) ? SINGLE : PAIRED;
  return p->scaled[e] + (from == to && within < ends ? within : ends);
}

static void add_shares(const pruner *p, int32_t row, part_state *s) {
  for (int32_t e = p->b->graph.start[row]; e < p->b->graph.start[row + 1]; e++) {
    kind k = SINGLE;
    if (p->out->level[e] != p->dropped) continue;
    const double own = log_share(p, e, &k);
    const double share = own < s->threshold[k] - FAR_UNDER ? s->least[k] : exp(own);
    s->sum[k] += share;
    if (own <= s->threshold[k]) s->under[k] += share;
  }
}

static void keep_large_shares(const pruner *p, int32_t row, const part_state *s, bool all) {
  for (int32_t e = p->b->graph.start[row]; e < p->b->graph.start[row + 1]; e++) {
    kind k = SINGLE;
    if (p->out->level[e] != p->dropped) continue;
    const double own = log_share(p, e, &k);
    if (all || !(own <= s->threshold[k])) p->out->level[e] = -1;
  }
}

/* Sets the part's bound if that meets the target, and else lowers its thresholds. */
static void review_part(part_state *s, double target, const double *allowed, double *bound) {
  const double all = s->sum[SINGLE] + s->sum[PAIRED];
  const double d = s->sum[SINGLE] + all * all * exp(all) / 2; /* the second is over e^x - 1 - x */
  s->done = d <= target;
  if (s->done) *bound = d;
  for (kind k = SINGLE; k < KINDS; k++)
    if (s->under[k] > allowed[k]) s->threshold[k] -= log(s->under[k] / allowed[k]) + OVERSHOOT;
}

/* Returns whether every part has met the target. */
static bool run_round(pm_context *ctx, const pruner *p, double target, const double *allowed,
                      bool last) {
  const pm_assignment *const a = &p->b->graph;
  const int32_t *const part = p->out->part;
  bool done = true;
  find_factors(ctx, p);
  for (int32_t i = 0; i < a->rows; i++) {
    part_state *const s = p->of_part + part[i];
    if (s->done) continue;
    for (kind k = SINGLE; part[i] == i && k < KINDS; k++)
      s->sum[k] = s->under[k] = 0, s->least[k] = exp(s->threshold[k] - FAR_UNDER);
    add_shares(p, i, s);
    pm_tick(ctx, 8.0 * pm_edges_at(a, i));
  }
  for (int32_t i = 0; i < a->rows; i++) {
    part_state *const s = p->of_part + part[i];
    if (part[i] == i && !s->done)
      review_part(s, target, allowed, p->out->bound + (int64_t)p->level * a->vertices + i);
    if (s->done) continue;
    done = false;
    keep_large_shares(p, i, s, last);
    pm_tick(ctx, 4.0 * pm_edges_at(a, i));
  }
  /* Only now may the clusters change, since the shares depend on them. */
  for (int32_t e = 0; !done && e < a->edges; e++)
    if (p->out->level[e] < 0) keep(p, e);
  return done;
}

static void prune_level(pm_context *ctx, const pruner *p, double target) {
  const pm_assignment *const a = &p->b->graph;
  /* With sums within these, d is within the target, for any target under 0.05. */
  const double allowed[KINDS] = {target / 2, 0.75 * sqrt(target)};
  for (int32_t v = 0; v < a->vertices; v++) {
    p->of_part[v] = (part_state){.threshold = {log(allowed[SINGLE]), log(allowed[PAIRED])}};
    p->out->bound[(int64_t)p->level * a->vertices + v] = 0;
  }
  for (int32_t round = 1; round <= MOST_ROUNDS; round++)
    if (run_round(ctx, p, target, allowed, round == MOST_ROUNDS)) return;
}

/* Keeps the best assignment, and the edges that do not vary, which cost nothing. */
static void start_edges(pm_context *ctx, const pruner *p, const int32_t *component) {
  const pm_assignment *const a = &p->b->graph;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10)) {
    const int32_t i = a->row[e], j = pm_column_vertex(a, e);
    const bool varies = pm_edge_varies(a, component, e);
    p->scaled[e] = pm_priced_edge(p->b, e);
    p->out->level[e] = varies ? p->dropped : 0;
    if (!varies) continue;
    pm_join_sets(p->out->part, i, j);
    if (!p->b->flow.used[e]) continue;
    keep(p, e);
    p->vertex[i].load++, p->vertex[j].load++;
    p->vertex[i].log_best += p->scaled[e];
    p->vertex[i].inverse += exp(-p->scaled[e]);
  }
}

static void start_vertex(const pruner *p, int32_t v, bool optional) {
  vertex_state *const s = p->vertex + v;
  s->log_alone = optional ? pm_priced_alone(p->b, v) : -INFINITY;
  s->empty = optional ? p->b->empty[v] : 0;
  if (s->empty > 0) s->log_best += s->empty * s->log_alone;
}

/* A first set of kept edges: the heavy ones, and then all but the slight ones inside the clusters
 * that those make. A full square thus has its better lower bound before it could be merged. */
static void keep_close_edges(pm_context *ctx, const pruner *p) {
  const pm_assignment *const a = &p->b->graph;
  for (int32_t pass = 0; pass < 2; pass++)
    for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 2)) {
      if (p->out->level[e] != p->dropped || p->scaled[e] < 2 * SLIGHT) continue;
      const int32_t from = pm_set_of(p->cluster, a->row[e]);
      if (pass == 0 ? p->scaled[e] > HEAVY : from == pm_set_of(p->cluster, pm_column_vertex(a, e)))
        keep(p, e);
    }
}

static double as_chance(double log_chance) {
  return log_chance < log(DBL_MIN) ? DBL_MIN : exp(fmin(log_chance, 0));
}

/* An edge's guess is its share without the gaps. */
static void guess_chances(pm_context *ctx, const pruner *p, const int32_t *component) {
  const pm_assignment *const a = &p->b->graph;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10)) {
    const int32_t i = a->row[e], j = pm_column_vertex(a, e);
    const double own = p->scaled[e] + p->vertex[i].log_defect + p->vertex[j].log_defect;
    p->out->guess[e] = pm_edge_varies(a, component, e) ? as_chance(own) : 0;
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    const double own = p->vertex[v].log_alone;
    p->out->guess[a->edges + v] = own > -INFINITY ? as_chance(own) : 0;
  }
}

pm_status pm_prune(pm_context *ctx, pm_best *b, pm_pruning_demand demand, const pm_pruning *out) {
  const pm_assignment *const a = &b->graph;
  pruner p = {.b = b, .out = out, .dropped = demand.levels};
  int32_t *component;
  PM_TRY(pm_find_best(ctx, demand.limit, b));
  PM_TRY(pm_flow_components(ctx, a, &b->flow, &component));
  PM_TRY(pm_centre_prices(ctx, component, b));
  PM_TRY(pm_identity(ctx, a->vertices, &p.cluster));
  PM_NEW(ctx, p.scaled, a->edges);
  PM_NEW(ctx, p.vertex, a->vertices);
  PM_NEW(ctx, p.of_cluster, a->vertices);
  PM_NEW(ctx, p.of_part, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) out->part[v] = demand.whole ? 0 : v;
  start_edges(ctx, &p, component);
  for (int32_t v = 0; v < a->vertices; v++) {
    out->part[v] = pm_set_of(out->part, v);
    start_vertex(&p, v, pm_most_empty(a, v) > 0 && component[v] == component[a->vertices]);
  }
  find_factors(ctx, &p);
  guess_chances(ctx, &p, component);
  keep_close_edges(ctx, &p);
  for (; p.level < demand.levels; p.level++) prune_level(ctx, &p, demand.target[p.level]);
  return PM_OK;
}
