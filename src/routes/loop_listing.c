/* Tables under a rule on loops that have few valid assignments, by going through them all
 * (loop/listing.h). The only way to price that is to do it, so `find` does, within a budget. It
 * gives up as soon as the work so far suggests that the whole would not fit. */
#include "loop/listing.h"
#include "loop/write.h"
#include "routes/table.h"

/* The search may take this share of the limit, and at most the first of these; or the second, where
 * the limit is so high that the user must have insisted. */
static const double LIMIT_SHARE = 0.25, USUAL_WORK = 2e9, INSISTED_WORK = 2e10;
/* The work before the first look at how far it has come. */
static const double FIRST_LOOK = 2e6;

typedef struct {
  const pm_loops *loops;
  double count, work;
  pm_wide total;
  /* For draws: */
  int32_t *filling;
  double *cumulative;
} listed;

/* What a pass does with each assignment. */
typedef struct {
  pm_listing *listing;
  int32_t *filling, *load;
  pm_wide weight;
} pass;

static pm_status start_pass(pm_context *ctx, const pm_loops *loops, pass *p) {
  PM_NEW(ctx, p->filling, pm_slot_count(&loops->table));
  PM_NEW(ctx, p->load, loops->table.sides.vertices);
  return pm_start_listing(ctx, loops, &p->listing);
}

static void read_next(pm_context *ctx, const pm_loops *loops, pass *p) {
  pm_read_listed(p->listing, p->filling);
  p->weight = pm_filling_weight(loops, p->filling, p->load);
  pm_tick(ctx, loops->listed->edges + 4.0 * loops->people);
}

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const pm_loops *const loops = block->graph.loops;
  const double most = demand.limit >= PM_MOST_WORK ? INSISTED_WORK : USUAL_WORK, start = ctx->spent;
  const double budget =
      fmin(fmin(LIMIT_SHARE * demand.limit, most), to_beat.possible ? to_beat.work / 2 : most);
  const uint64_t mark = pm_mark(ctx);
  const bool weighted = pm_has_optional(&loops->table.sides);
  listed found = {.loops = loops}, *out;
  pm_listing_outcome outcome = PM_LISTED_ONE;
  pass p = {.weight = {1, 0}};
  if (loops->listed == NULL) return PM_OK;
  PM_TRY(start_pass(ctx, loops, &p));
  for (double look = fmin(FIRST_LOOK, budget); outcome != PM_LISTED_ALL;) {
    outcome = pm_list_next(ctx, p.listing, start + look);
    if (outcome == PM_LISTED_ONE && weighted) read_next(ctx, loops, &p);
    if (outcome == PM_LISTED_ONE) found.count++, found.total = pm_wide_add(found.total, p.weight);
    if (outcome != PM_LISTING_PAUSED) continue;
    if (look >= budget || ldexp(look, pm_unrevised_decisions(p.listing)) > 8 * budget) break;
    look = fmin(2 * look, budget);
  }
  pm_release(ctx, mark);
  if (outcome != PM_LISTED_ALL) return PM_OK;
  found.work = ctx->spent - start + found.count * (loops->listed->edges + 4.0 * loops->people);
  PM_NEW(ctx, out, 1);
  *out = found;
  *self = out;
  return PM_OK;
}

/* A sum of whole numbers is exact while it is under 2^53. */
static bool is_whole(const listed *l) {
  const pm_assignment *const a = &l->loops->table.sides;
  for (int32_t v = 0; v < a->vertices; v++)
    if (pm_narrow(a->alone[v]) != floor(pm_narrow(a->alone[v]))) return false;
  return !a->from_logs && pm_narrow(l->total) < 0x1p53;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const listed *const l = self;
  const double places = pm_slot_count(&l->loops->table);
  if (goal == PM_FOR_DIGITS && !is_whole(l)) return PM_IMPOSSIBLE;
  if (goal == PM_FOR_COUNT || goal == PM_FOR_DIGITS) return (pm_cost){.possible = true};
  const double kept = goal == PM_FOR_DRAWS ? l->count * (8 + 4 * places) : 0;
  return (pm_cost){true, l->work, kept + 9.0 * l->loops->listed->edges + 60.0 * l->loops->people,
                   .each = 100 + 5 * places};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)ctx, (void)error;
  *out = ((const listed *)self)->total;
  return PM_OK;
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  (void)ctx, (void)shift;
  mpz_set_d(out, pm_narrow(((const listed *)self)->total));
  return PM_OK;
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  const listed *const l = self;
  const pm_table *const t = &l->loops->table;
  const pm_assignment *const a = l->loops->listed;
  pass p;
  PM_TRY(start_pass(ctx, l->loops, &p));
  while (pm_list_next(ctx, p.listing, INFINITY) == PM_LISTED_ONE) {
    read_next(ctx, l->loops, &p);
    const double share = pm_narrow(pm_wide_div(p.weight, l->total));
    for (int32_t i = 0; i < a->rows; i++)
      for (int32_t k = 0; k < p.load[i]; k++, pm_tick(ctx, 10))
        probability[pm_find_edge(a, i, p.filling[t->slot[i] + k])] += share;
    for (int32_t v = 0; v < a->vertices; v++)
      probability[a->edges + v] += share * (a->takes[v] - p.load[v]);
  }
  for (int32_t e = 0; e < a->edges; e++) probability[e] = fmin(probability[e], 1);
  return PM_OK;
}

static void draw(const void *self, const pm_batch *batch) {
  const listed *const l = self;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    int64_t low = 0, count = (int64_t)l->count;
    const double point = pm_uniform(batch->random + lane) * l->cumulative[count];
    for (; count > 1; count -= count / 2)
      low += l->cumulative[low + count / 2] <= point ? count / 2 : 0;
    pm_place_filling(l->loops, l->filling + low * pm_slot_count(&l->loops->table), batch, lane);
  }
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  listed *l;
  pass p;
  PM_NEW(ctx, l, 1);
  *l = *(const listed *)self;
  const int32_t places = pm_slot_count(&l->loops->table);
  PM_NEW(ctx, l->filling, l->count * places);
  PM_NEW(ctx, l->cumulative, l->count + 1);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(start_pass(ctx, l->loops, &p));
  for (int64_t k = 0; pm_list_next(ctx, p.listing, INFINITY) == PM_LISTED_ONE; k++) {
    p.filling = l->filling + k * places;
    read_next(ctx, l->loops, &p);
    l->cumulative[k + 1] = l->cumulative[k] + pm_narrow(pm_wide_div(p.weight, l->total));
  }
  pm_release(ctx, mark);
  *out = (pm_sampler){.self = l,
                      .draw = draw,
                      .log_factor = pm_wide_log(l->total),
                      .work = cost(l, PM_FOR_DRAWS).each,
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}

const pm_route pm_loop_listing_route = {.name = "loop_listing",
                                        .find = find,
                                        .cost = cost,
                                        .count = count,
                                        .digits = digits,
                                        .edges = edges,
                                        .sampler = sampler,
                                        .forms = 1 << PM_LOOPS};
