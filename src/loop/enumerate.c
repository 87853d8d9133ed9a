#include "loop/enumerate.h"

#include "loop/listing.h"

/* A search gives up after this much work without a new assignment. */
static const double PATIENCE = 3e9;

/* Writes one row of the matrix, with each row's partners rising. `own` is scratch. */
static void write_whole(const pm_loops *l, const int32_t *fixed, const int32_t *filling,
                        uint32_t *own, int32_t *matching, int64_t stride) {
  const pm_table *const t = &l->table;
  for (int32_t i = 0, from = 0; i < l->people; i++) {
    const int32_t open = t->sides.place[i], to = open + t->sides.takes[i];
    for (int32_t p = from; p < to; p++)
      own[p] = (uint32_t)(p < open ? fixed[p] : filling[t->slot[i] + p - open]);
    pm_sort_unsigned(own + from, to - from);
    for (; from < to; from++)
      matching[from * stride] = own[from] > INT32_MAX ? PM_EMPTY_PLACE : 1 + (int32_t)own[from];
  }
}

pm_status pm_enumerate_loops(pm_context *ctx, const pm_loops *loops, const int32_t *fixed,
                             int64_t limit, int32_t *matching, double *log_product,
                             int64_t *count) {
  const pm_assignment *const a = &loops->table.sides;
  const uint64_t mark = pm_mark(ctx);
  const double places = a->place[a->rows - 1] + a->takes[a->rows - 1];
  pm_listing *s;
  int32_t *filling, *load;
  uint32_t *own;
  *count = -1;
  if (loops->listed == NULL) return matching == NULL ? PM_OK : PM_TOO_LARGE;
  PM_TRY(pm_start_listing(ctx, loops, &s));
  PM_NEW(ctx, filling, places);
  PM_NEW(ctx, own, places);
  PM_NEW(ctx, load, a->vertices);
  for (*count = 0; *count < limit; ctx->progress = (double)++*count / (double)limit) {
    const pm_listing_outcome outcome =
        pm_list_next(ctx, s, matching == NULL ? ctx->spent + PATIENCE : INFINITY);
    if (outcome == PM_LISTING_PAUSED) *count = -1;
    if (outcome != PM_LISTED_ONE) break;
    if (matching == NULL) continue;
    pm_read_listed(s, filling);
    write_whole(loops, fixed, filling, own, matching + *count, limit);
    log_product[*count] = pm_wide_log(pm_filling_weight(loops, filling, load));
    pm_tick(ctx, 20 * places);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
