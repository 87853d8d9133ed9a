#include "reduce/loop_block.h"

#include "graph/table_flow.h"
#include "loop/listing.h"
#include "loop/repair.h"
#include "loop/subsets.h"

/* The pairs are listed if there are at most the first of these, or at most the second and under
 * half of all. */
static const double FEW_PAIRS = 2.5e5, MOST_PAIRS = 2e7;
/* The work of each search at its first turn, and at its second. */
static const double FIRST_LISTING = 2e5, FIRST_REPAIR = 2e7, LAST_SEARCH = 2e9;

/* The functions that look for an obstacle list its people in out->matching.crowded. */
static void blame(pm_blocks *out, pm_obstacle obstacle, int32_t person) {
  out->obstacle = obstacle;
  out->matching.crowded[out->matching.crowded_count++] = person;
}

static pm_status fix_included(pm_context *ctx, const pm_table *t, pm_common *s) {
  const pm_included in = t->sides.included;
  PM_NEW(ctx, s->filling, pm_slot_count(t));
  for (int32_t i = 0, k = 0; i < t->sides.rows; i++)
    for (int32_t p = t->slot[i]; p < t->slot[i + 1]; p++)
      s->filling[p] = k < in.count && in.row[k] == i ? in.column[k++] : PM_NO_PARTNER;
  s->fixed = in.count;
  return PM_OK;
}

static void find_mutual_included(const pm_table *t, pm_blocks *out) {
  const pm_included in = t->sides.included;
  for (int32_t k = 0; k < in.count && out->obstacle == PM_NO_OBSTACLE; k++) {
    const int32_t i = in.row[k], j = in.column[k], from = pm_rank(in.row, in.count, j);
    const int32_t to = pm_rank(in.row, in.count, j + 1),
                  at = from + pm_rank(in.column + from, to - from, i);
    if (i == j || at == to || in.column[at] != i) continue;
    blame(out, PM_INCLUDED_LOOP, i);
    blame(out, PM_INCLUDED_LOOP, j);
  }
}

/* Somebody is on no path exactly if their included pairs close a loop. */
static void find_included_loop(const pm_loops *l, bool *seen, pm_blocks *out) {
  const int32_t *const next = out->settled.filling;
  int32_t first = 0;
  for (int32_t k = 0; k < l->paths; k++)
    for (int32_t i = l->first_of[l->open[k]]; i != PM_NO_PARTNER; i = next[i]) seen[i] = true;
  while (first < l->people && seen[first]) first++;
  for (int32_t i = first; i < l->people && !seen[i]; i = next[i])
    seen[i] = true, blame(out, PM_INCLUDED_LOOP, i);
  if (out->matching.crowded_count == l->people)
    out->obstacle = PM_NO_OBSTACLE, out->matching.crowded_count = 0;
}

/* Without mutual pairs, a person's partners and takers are all different people. */
static void find_too_few_others(pm_context *ctx, const pm_table *t, pm_blocks *out) {
  const pm_assignment *const a = &t->sides;
  for (int32_t i = 0; i < a->rows; i++) {
    int64_t others = t->degree[i] + !pm_is_barred(t, i, a->rows + i);
    for (int32_t k = t->first[i]; k < t->first[i + 1]; k++, pm_tick(ctx, 20))
      others += !pm_is_barred(t, t->barred[k] - a->rows, a->rows + i);
    if ((int64_t)pm_least_load(a, i) + pm_least_load(a, a->rows + i) > others)
      blame(out, PM_TOO_FEW_OTHERS, i);
  }
}

/* One loop leads from the first path to every other, and back. The queue of those reached and the
 * list of those not share one array, and each pair that is looked at in vain is a bar. */
static void find_cut_off(pm_context *ctx, const pm_loops *l, int32_t *path, pm_blocks *out) {
  for (int32_t back = 0; back < 2 && out->obstacle == PM_NO_OBSTACLE; back++) {
    int32_t size = 1;
    for (int32_t k = 0; k < l->paths; k++) path[k] = l->open[k];
    for (int32_t head = 0; head < size && size < l->paths; head++)
      for (int32_t k = size; k < l->paths; k++, pm_tick(ctx, 10)) {
        const int32_t other = path[k];
        if (pm_loops_allow(l, back ? other : path[head], l->first_of[back ? path[head] : other]))
          path[k] = path[size], path[size++] = other;
      }
    for (int32_t k = back ? size : 0; size < l->paths && k < (back ? l->paths : size); k++)
      for (int32_t i = l->first_of[path[k]]; i != PM_NO_PARTNER; i = out->settled.filling[i])
        blame(out, PM_CUT_OFF, i);
  }
}

static pm_status find_plain_obstacle(pm_context *ctx, const pm_loops *l, pm_blocks *out) {
  const pm_table *const whole = out->graph.table;
  int32_t *path;
  bool *seen;
  PM_NEW(ctx, path, l->people);
  PM_NEW(ctx, seen, l->people);
  if (l->one_loop) find_included_loop(l, seen, out);
  if (l->one_loop) find_cut_off(ctx, l, path, out);
  if (whole->no_mutual && out->obstacle == PM_NO_OBSTACLE) find_too_few_others(ctx, whole, out);
  pm_free(ctx, path);
  pm_free(ctx, seen);
  return PM_OK;
}

/* Sets `example` to an assignment that ignores the rule, and `found` to whether there is one. */
static pm_status meet_places(pm_context *ctx, const pm_table *t, int32_t *example, bool *found) {
  const uint64_t mark = pm_mark(ctx);
  pm_table_flow flow;
  PM_TRY(pm_find_table_flow(ctx, t, &flow));
  *found = flow.crowded_count == 0;
  for (int32_t i = 0; i < t->sides.rows && *found; i++)
    for (int32_t p = t->slot[i], end = flow.head[i]; p < t->slot[i + 1]; p++) {
      example[p] = end < 0 ? PM_NO_PARTNER : flow.end[end].partner - t->sides.rows;
      if (end >= 0) end = flow.end[end].next;
    }
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status search(pm_context *ctx, const pm_loops *l, int32_t *example,
                        pm_obstacle *obstacle) {
  pm_listing *listing = NULL;
  pm_slots slots;
  const pm_loop_table *table;
  pm_random random = pm_stream(0, 0);
  bool found = false;
  *obstacle = PM_SEARCH_GAVE_UP;
  if (l->listed != NULL) PM_TRY(pm_start_listing(ctx, l, &listing));
  PM_TRY(pm_make_slots(ctx, l, &slots));
  for (int32_t turn = 0; turn < 2 && !found && *obstacle == PM_SEARCH_GAVE_UP; turn++) {
    const double limit = ctx->spent + (turn == 0 ? FIRST_LISTING : LAST_SEARCH);
    const pm_listing_outcome outcome =
        listing == NULL ? PM_LISTING_PAUSED : pm_list_next(ctx, listing, limit);
    const pm_repair how = {pm_stream(0, (uint64_t)turn), false,
                           turn == 0 ? FIRST_REPAIR : LAST_SEARCH};
    if ((found = outcome == PM_LISTED_ONE)) pm_read_listed(listing, example);
    else if (outcome == PM_LISTED_ALL) *obstacle = PM_SEARCHED_ALL;
    else PM_TRY(pm_repair_filling(ctx, &slots, how, example, &found));
    if (found || *obstacle == PM_SEARCHED_ALL || pm_loop_sets(l) == 0) continue;
    PM_TRY(pm_fill_loop_table(ctx, l, &table));
    if ((found = pm_loop_count(table) > 0)) pm_draw_loops(table, &random, example);
    else *obstacle = PM_SEARCHED_ALL;
  }
  if (found) *obstacle = PM_NO_OBSTACLE;
  return PM_OK;
}

static pm_status find_example(pm_context *ctx, pm_loops *l, pm_blocks *out) {
  const double cells = (double)l->people * l->people, pairs = l->table.pairs;
  int32_t *example;
  pm_assignment *listed;
  bool found = false;
  PM_NEW(ctx, example, pm_slot_count(&l->table));
  l->table.example = example;
  PM_TRY(meet_places(ctx, &l->table, example, &found));
  if (found) PM_TRY(find_plain_obstacle(ctx, l, out));
  else out->obstacle = PM_SEARCHED_ALL;
  if (out->obstacle != PM_NO_OBSTACLE) return PM_OK;
  if (pairs <= FEW_PAIRS || pairs <= fmin(cells / 2, MOST_PAIRS)) {
    PM_NEW(ctx, listed, 1);
    PM_TRY(pm_list_table(ctx, &l->table, listed));
    l->listed = listed;
  }
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(search(ctx, l, example, &out->obstacle));
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_split_loops(pm_context *ctx, pm_blocks *out) {
  const pm_table *const whole = out->graph.table;
  pm_loops *l;
  PM_NEW(ctx, l, 1);
  PM_NEW(ctx, out->matching.crowded, whole->sides.rows + 1.0);
  PM_TRY(fix_included(ctx, whole, &out->settled));
  if (whole->no_mutual) find_mutual_included(whole, out);
  if (out->obstacle == PM_NO_OBSTACLE) PM_TRY(pm_make_loops(ctx, whole, l));
  if (out->obstacle == PM_NO_OBSTACLE) PM_TRY(find_example(ctx, l, out));
  if (out->obstacle != PM_NO_OBSTACLE) {
    out->matching.crowded_count = pm_max(out->matching.crowded_count, 1);
    out->settled.fixed = 0;
    return PM_OK;
  }
  const pm_assignment *const a = &l->table.sides;
  PM_NEW(ctx, out->block, 1);
  out->block_count = 1;
  out->block->unsifted = true;
  out->block->graph = (pm_graph){.form = PM_LOOPS,
                                 .n = pm_max(pm_slot_count(&l->table), 1),
                                 .assignment = a,
                                 .table = &l->table,
                                 .loops = l};
  return PM_OK;
}
