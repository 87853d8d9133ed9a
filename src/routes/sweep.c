/* Narrow blocks, by the frontier sweep of exact/sweep.h, in the best order that a search finds. */
#include "exact/sweep.h"

#include <float.h>

#include "exact/program_search.h"
#include "exact/sweep_whole.h"
#include "exact/trellis.h"
#include "graph/dyadic.h"
#include "graph/order.h"
#include "graph/piece.h"
#include "graph/plainly_wide.h"
#include "routes/table.h"

/* A planar block with more star-triangle moves than this for each face is too wide for a sweep. */
static const double WIDE_PLANE = 8;
/* In a block with this many edges in all and in a row, only ties on a grand scale would do. */
static const double MANY_EDGES = 1e6, MANY_IN_A_ROW = 64;
/* A block with no more edges than this is quicker to search than to estimate, even in a hurry. */
static const double FEW_EDGES = 200;
/* The edges of a block that is first judged by two pieces, and those of a piece. */
static const double VAST_BLOCK = 5e5, PIECE = 5e4;
/* Pieces may mislead, so they must put the whole this many times past the limit. */
static const double PIECE_MARGIN = 4;
/* The search for an order may take the least of this work, and these shares of the limit and of the
 * cost to beat. */
static const double MOST_EFFORT = 2e8, LIMIT_SHARE = 1 / 500.0, RIVAL_SHARE = 0.1;
/* Past this many moves by the estimate, a trial shows whether few of the states are reached. */
static const double MANY_MOVES = 1e7;

typedef struct {
  const pm_graph *graph;
  pm_program program;
  double hopeless_work; /* if not 0, pieces showed that no order will do, and there is no program */
} sweep;

static pm_cost cost(const void *self, pm_goal goal) {
  const sweep *const s = self;
  const pm_program *const p = &s->program;
  if (s->hopeless_work > 0) return (pm_cost){.work = s->hopeless_work};
  double per_move = (10 + 3.0 * p->words) * (p->widest > 2e6 ? 2 : 1); /* slower past the caches */
  double per_state = 60 + 20.0 * p->words;
  if (goal == PM_FOR_DIGITS) {
    const bool weighted = p->graph.weight != NULL;
    const double limbs = (pm_permanent_bits(&p->graph) / 64 + 1) * (weighted ? 2 : 1);
    per_move += limbs * (weighted ? 1 : 0.3);
    per_state += 20 * limbs - 40;
  }
  pm_cost out = {.possible = true, .bytes = per_state * p->widest, .each = 10.0 * p->graph.n};
  if (goal == PM_FOR_DRAWS || goal == PM_FOR_EDGES) {
    per_move += 25 + (goal == PM_FOR_EDGES ? 2.0 * p->most_open : 0);
    out.bytes += PM_TRELLIS_BYTES * p->moves + 200.0 * p->graph.n;
  }
  out.work = per_move * p->moves + 100.0 * p->graph.n;
  return out;
}

static pm_status search(pm_context *ctx, double limit, pm_cost to_beat, sweep *s) {
  const double rival = to_beat.possible ? to_beat.work : INFINITY;
  const double effort = fmin(MOST_EFFORT, fmin(LIMIT_SHARE * limit, RIVAL_SHARE * rival));
  PM_TRY(pm_find_program(ctx, s->graph, effort, limit, &s->program));
  return s->program.moves > MANY_MOVES ? pm_sweep_measure(ctx, &s->program) : PM_OK;
}

static pm_status judge_by_pieces(pm_context *ctx, const pm_block *block, pm_demand demand,
                                 sweep *out) {
  const pm_graph *const g = &block->graph;
  const uint64_t mark = pm_mark(ctx);
  const int32_t *row_of;
  double least = INFINITY;
  bool tangled = false; /* as a random graph is, whose small pieces are trees */
  if (g->form == PM_SPARSE) PM_TRY(pm_is_tangled(ctx, g, &tangled));
  PM_TRY(pm_block_matching(ctx, block, &row_of));
  for (int32_t third = 1; third <= 2 && !tangled && least > PIECE_MARGIN * PM_MOST_WORK; third++) {
    pm_graph piece;
    sweep part = {.graph = &piece};
    PM_TRY(pm_cut_piece(ctx, g, row_of, g->n / 3 * third, PIECE, &piece));
    PM_TRY(search(ctx, demand.limit * ((double)piece.n / g->n), PM_IMPOSSIBLE, &part));
    least = fmin(least, cost(&part, demand.goal).work / piece.n * g->n);
  }
  if (least > PIECE_MARGIN * PM_MOST_WORK) out->hopeless_work = least;
  pm_release(ctx, mark);
  return PM_OK;
}

static bool is_worth_a_search(const pm_graph *g, const pm_clues *clues, pm_cost to_beat) {
  const double edges = pm_edge_count(g);
  if (g->form == PM_EXCLUSION || (edges > MANY_EDGES && edges > MANY_IN_A_ROW * g->n)) return false;
  if (clues->board != NULL && to_beat.possible && to_beat.work < PM_SEARCH_WORK * edges)
    return false;
  return clues->plane == NULL || clues->plane->moves <= WIDE_PLANE * clues->plane->faces;
}

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const uint64_t mark = pm_mark(ctx);
  sweep *s;
  bool wide = false;
  const bool hurried = demand.hurried && pm_edge_count(&block->graph) > FEW_EDGES;
  if (hurried || !is_worth_a_search(&block->graph, demand.clues, to_beat)) return PM_OK;
  PM_TRY(pm_is_plainly_wide(ctx, &block->graph, &wide));
  if (wide) return PM_OK;
  PM_NEW(ctx, s, 1);
  s->graph = &block->graph;
  if (pm_edge_count(s->graph) > VAST_BLOCK) PM_TRY(judge_by_pieces(ctx, block, demand, s));
  if (s->hopeless_work == 0) PM_TRY(search(ctx, demand.limit, to_beat, s));
  /* A sweep that loses narrowly is kept, since it may still be the best way to the digits. */
  if (to_beat.possible && s->program.moves > to_beat.work &&
      pm_all_work(cost(s, demand.goal), demand) > pm_all_work(to_beat, demand)) {
    pm_release(ctx, mark);
    return PM_OK;
  }
  if (s->hopeless_work == 0) demand.clues->program = &s->program;
  *self = s;
  return PM_OK;
}

static const pm_program *program_of(const void *self) { return &((const sweep *)self)->program; }

/* Where signs differ, the same sweep without them shows how much has cancelled. */
static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  const pm_program *const p = program_of(self);
  pm_wide absolute;
  PM_TRY(pm_sweep_count(ctx, p, false, out));
  if (!pm_has_negative(&p->graph)) return PM_OK;
  PM_TRY(pm_sweep_count(ctx, p, true, &absolute));
  *error = DBL_EPSILON * pm_edge_count(&p->graph) * exp(pm_wide_log(absolute) - pm_wide_log(*out));
  return PM_OK;
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  return pm_sweep_whole(ctx, program_of(self), out, shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  pm_graph sparse;
  PM_TRY(pm_as_sparse(ctx, ((const sweep *)self)->graph, &sparse));
  return pm_trellis_edges(ctx, program_of(self), &sparse, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_trellis_sampler(ctx, program_of(self), out);
}

static pm_status coded_count(pm_context *ctx, const void *self, const double *values,
                             pm_complex *out, double *error) {
  return pm_complex_sweep(ctx, program_of(self), values, out, error);
}

const pm_route pm_sweep_route = {.name = "sweep",
                                 .find = find,
                                 .cost = cost,
                                 .count = count,
                                 .digits = digits,
                                 .edges = edges,
                                 .sampler = sampler,
                                 .coded_count = coded_count,
                                 .searches = true};
