#include "plan/survey.h"

#include "dense/square.h"
#include "exact/program_search.h"
#include "routes/table.h"

/* Draws by rejection do not need the count, so it is worth this much less of a wait. */
static const double COUNT_CHARGE = 30;
/* The work of a draw for each row, past which a chain would be far quicker. */
static const double SLOW_DRAW = 3000;
/* A block that costs less than this is not searched. Counts of many small blocks add up, so there
 * the bar is the least that a search would take, if that is lower. */
static const double SLIGHT_WORK = 1e6, LEAST_SEARCH = 1e5;
/* The work of padding a block: in any case, and for each edge of the square. */
static const double PADDING_WORK = 2e5, PADDING_AN_EDGE = 50;
/* The probabilities of a padded square are held beside those of its block. */
static const double PADDED_EDGE_BYTES = 12;
/* Far from square, equal weights are worth a look only if this share of the pairs is allowed. */
static const double LEAST_DENSITY = 0.125;

typedef struct {
  pm_survey *survey;
  pm_demand demand;
  const pm_route *only;
  pm_offer found[PM_ROUTE_COUNT];
  /* A cost may take a pass over the block, so each is found only once. */
  pm_cost cost[PM_ROUTE_COUNT][PM_GOALS];
  bool priced[PM_ROUTE_COUNT][PM_GOALS];
  int32_t count;
  bool short_of_memory;
} surveyor;

static bool serves(const pm_route *route, pm_goal goal) {
  const bool has[PM_GOALS] = {[PM_FOR_COUNT] = route->count != NULL,
                              [PM_FOR_DIGITS] = route->digits != NULL,
                              [PM_FOR_DRAWS] = route->sampler != NULL,
                              [PM_FOR_EDGES] = route->edges != NULL};
  return has[goal];
}

/* `charge` is added to the cost of draws by a route that needs another's count. */
static pm_offer cheapest(const pm_context *ctx, surveyor *s, pm_goal goal, pm_cost charge) {
  const bool forced = s->only != NULL && (goal == s->demand.goal || s->demand.goal == PM_FOR_COUNT);
  const double draws = goal == PM_FOR_DRAWS ? s->demand.draws : 0;
  pm_offer best = {.cost = PM_IMPOSSIBLE};
  double least = INFINITY;
  for (int32_t k = 0; k < s->count; k++) {
    pm_offer offer = s->found[k];
    pm_cost *const c = &offer.cost;
    if (!serves(offer.route, goal) || (forced && offer.route != s->only)) continue;
    if (!s->priced[k][goal]) s->cost[k][goal] = offer.route->cost(offer.self, goal);
    s->priced[k][goal] = true;
    *c = s->cost[k][goal];
    if (goal == PM_FOR_DRAWS && offer.route->count == NULL)
      c->work += charge.work, c->bytes += charge.bytes;
    if (offer.padded && goal == PM_FOR_EDGES)
      c->bytes += PADDED_EDGE_BYTES * pm_edge_count(&s->survey->padded->form.square.graph);
    const double in_all = c->work + (draws > 0 ? draws * c->each : 0);
    if (draws > 0) c->work += draws * fmax(0, c->each - SLOW_DRAW * s->survey->block->graph.n);
    c->possible = c->possible && c->bytes <= ctx->budget - ctx->used &&
                  (c->uncapped || c->work <= PM_MOST_WORK);
    if (c->possible == best.cost.possible ? in_all <= least : c->possible)
      best = offer, least = in_all;
  }
  return best;
}

static pm_cost count_charge(const pm_context *ctx, surveyor *s) {
  if (s->demand.goal != PM_FOR_DRAWS) return PM_IMPOSSIBLE;
  pm_cost count = cheapest(ctx, s, PM_FOR_COUNT, PM_IMPOSSIBLE).cost;
  count.work = fmax(count.work, fmin(COUNT_CHARGE * count.work, PM_MOST_WORK / 2));
  return count.possible ? count : PM_IMPOSSIBLE;
}

static pm_offer best_so_far(const pm_context *ctx, surveyor *s) {
  return cheapest(ctx, s, s->demand.goal, count_charge(ctx, s));
}

static bool is_wanted(const pm_context *ctx, surveyor *s, const pm_route *route,
                      const pm_graph *g) {
  if (s->only != NULL && s->only->count != NULL && route != s->only) return false;
  if (s->demand.coded && route->coded_count == NULL && (g->weight != NULL || g->assignment != NULL))
    return false;
  if (route->count != NULL) return true;
  if (s->demand.goal == PM_FOR_COUNT) return route->digits != NULL;
  if (s->demand.goal == PM_FOR_EDGES) return route->edges != NULL;
  return route->sampler != NULL && count_charge(ctx, s).work <= s->demand.limit;
}

static bool is_slight(const surveyor *s, const pm_block *block, pm_cost cost) {
  const double search = LEAST_SEARCH + PM_SEARCH_WORK * pm_edge_count(&block->graph);
  return cost.possible &&
         cost.work < (s->demand.goal == PM_FOR_COUNT ? fmin(SLIGHT_WORK, search) : SLIGHT_WORK);
}

static pm_status ask_route(pm_context *ctx, surveyor *s, const pm_route *route,
                           const pm_block *block, pm_demand demand, pm_offer *best) {
  const uint64_t mark = pm_mark(ctx);
  const pm_clues before = *demand.clues;
  const void *self = NULL;
  const pm_status status = route->find(ctx, block, demand, best->cost, &self);
  if (status == PM_NO_MEMORY) {
    pm_release(ctx, mark);
    *demand.clues = before;
    s->short_of_memory = true;
    return PM_OK;
  }
  if (status != PM_OK || self == NULL) return status;
  s->found[s->count++] = (pm_offer){route, self, .padded = block != s->survey->block};
  *best = best_so_far(ctx, s);
  return PM_OK;
}

pm_status pm_need_padding(pm_context *ctx, pm_survey *s) {
  const uint64_t mark = pm_mark(ctx);
  pm_padded *padded;
  if (s->padded != NULL) return PM_OK;
  PM_NEW(ctx, padded, 1);
  const pm_status status = pm_pad(ctx, s->block, &padded->form);
  if (status == PM_OK) s->padded = padded;
  else pm_release(ctx, mark);
  return status;
}

/* Far from square, elimination has tried what a sweep would, so the `demand` is then hurried. */
static bool is_worth_padding(const pm_block *block, pm_cost known, pm_demand *demand) {
  const pm_assignment *const a = block->graph.assignment;
  if (known.possible && known.work < PADDING_WORK) return false;
  const pm_padding_size size = pm_size_padding(block);
  if (size.added == 0 || (known.possible && known.work < PADDING_AN_EDGE * size.edges))
    return false;
  const bool dense = a->edges >= LEAST_DENSITY * a->rows * (a->vertices - a->rows);
  demand->hurried = demand->hurried || !size.nearly_square;
  return size.nearly_square || block->graph.n <= PM_DENSE_MAX || (size.even && dense);
}

/* The block that the routes for square graphs get, or NULL, and the demand that goes with it. */
static const pm_block *square_form(pm_context *ctx, surveyor *s, pm_cost known, pm_demand *demand) {
  const pm_block *const block = s->survey->block;
  if (pm_vertices_of(&block->graph) == NULL) return block;
  if (block->graph.form != PM_ASSIGNMENT || !is_worth_padding(block, known, demand) ||
      pm_need_padding(ctx, s->survey) != PM_OK)
    return NULL;
  demand->clues = &s->survey->padded->clues;
  return &s->survey->padded->form.square;
}

static pm_status ask_routes(pm_context *ctx, surveyor *s, pm_offer *best) {
  const pm_block *const block = s->survey->block, *square = NULL;
  pm_demand on_square = s->demand;
  bool square_known = false, searching = false, slight = false;
  for (int32_t k = 0; k < PM_ROUTE_COUNT && (!on_square.clues->settled || s->only != NULL); k++) {
    const pm_route *const route = pm_routes[k];
    if (route->forms != 0) {
      if ((route->forms >> block->graph.form & 1) && is_wanted(ctx, s, route, &block->graph))
        PM_TRY(ask_route(ctx, s, route, block, s->demand, best));
      continue;
    }
    if (!square_known) square = square_form(ctx, s, best->cost, &on_square);
    square_known = true;
    if (square == NULL) continue;
    /* Once searches have begun they all run, since another may be a better way to the digits. */
    if (route->searches && !searching) slight = is_slight(s, square, best->cost);
    searching = searching || route->searches;
    if (!(route->searches && slight) && is_wanted(ctx, s, route, &square->graph))
      PM_TRY(ask_route(ctx, s, route, square, on_square, best));
  }
  return PM_OK;
}

pm_status pm_survey_block(pm_context *ctx, pm_demand demand, const pm_route *only, pm_survey *s) {
  surveyor own = {.survey = s, .demand = demand, .only = only};
  pm_offer *const best = s->best + demand.goal;
  own.demand.clues = &s->clues;
  for (pm_goal goal = PM_FOR_COUNT; goal < PM_GOALS; goal++)
    s->best[goal] = (pm_offer){.cost = PM_IMPOSSIBLE};
  PM_TRY(ask_routes(ctx, &own, best));
  if (!best->cost.possible) return own.short_of_memory ? PM_NO_MEMORY : PM_OK;
  if (demand.goal == PM_FOR_DRAWS && best->route->count == NULL)
    s->best[PM_FOR_COUNT] = cheapest(ctx, &own, PM_FOR_COUNT, PM_IMPOSSIBLE);
  if (s->best[PM_FOR_COUNT].route != NULL)
    s->best[PM_FOR_DIGITS] = cheapest(ctx, &own, PM_FOR_DIGITS, PM_IMPOSSIBLE);
  return PM_OK;
}
