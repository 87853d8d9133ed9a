#include "driver/part.h"

#include "band/samplers.h"
#include "base/sort.h"
#include "estimate/beam.h"
#include "estimate/lanes.h"
#include "estimate/lookahead.h"
#include "exact/solve.h"
#include "exact/staircase.h"

static pm_status need_scaling(pm_context *ctx, pm_part *part) {
  pm_scaling *scaling;
  if (part->scaling != NULL) return PM_OK;
  PM_NEW(ctx, scaling, 1);
  PM_TRY(pm_scale(ctx, &part->survey.block->graph, scaling));
  part->scaling = scaling;
  return PM_OK;
}

static pm_status need_order(pm_context *ctx, pm_part *part) {
  if (part->order != NULL) return PM_OK;
  PM_TRY(need_scaling(ctx, part));
  return pm_lookahead_order(ctx, &part->survey.block->graph, part->scaling, &part->order);
}

/* The block's rows in the fixed order that the recipe asks for; NULL for top-down. */
static pm_status fixed_order(pm_context *ctx, pm_part *part, const pm_recipe *recipe,
                             const int32_t **out) {
  const pm_block *const block = part->survey.block;
  *out = NULL;
  if (recipe->own_order) {
    if (block->nested == NULL) PM_TRY(need_order(ctx, part));
    *out = block->nested != NULL ? block->nested : part->order;
  } else if (recipe->place != NULL) {
    int32_t *order, *key, largest = 0;
    PM_TRY(pm_identity(ctx, block->graph.n, &order));
    PM_NEW(ctx, key, block->graph.n);
    for (int32_t i = 0; i < block->graph.n; i++)
      largest = pm_max(largest, key[i] = recipe->place[pm_label(block->row, i)]);
    PM_TRY(pm_sort_by(ctx, order, block->graph.n, key, largest));
    *out = order;
  }
  return PM_OK;
}

static bool climbs_staircase(const pm_block *block, const int32_t *order) {
  for (int32_t k = 1; block->nested != NULL && k < block->graph.n; k++)
    if (pm_degree(&block->graph, pm_label(order, k)) <
        pm_degree(&block->graph, pm_label(order, k - 1)))
      return false;
  return block->nested != NULL;
}

static pm_status cut_custom_table(pm_context *ctx, pm_part *part, const pm_graph *matrix,
                                  const pm_scaling **out) {
  const pm_block *const block = part->survey.block;
  pm_scaling *table;
  PM_NEW(ctx, table, 1);
  PM_TRY(pm_cut_table(ctx, block, matrix, table));
  for (int32_t i = block->graph.n - 1; i >= 0; i--)
    for (int32_t e = table->graph.start[i + 1] - 1; e >= table->graph.start[i]; e--) {
      if (table->entry[e] > 0) continue;
      part->left_out[0] = pm_label(block->row, i);
      part->left_out[1] = pm_label(block->column, table->graph.column[e]);
    }
  *out = table;
  return PM_OK;
}

static pm_status equip_sequential(pm_context *ctx, pm_part *part, const pm_recipe *recipe) {
  const pm_block *const block = part->survey.block;
  const bool fixed = recipe->turn == PM_FIXED_ORDER;
  pm_proposal proposal = {.rule = PM_EVEN, .turn = recipe->turn, .oracle = recipe->oracle};
  if (fixed) PM_TRY(fixed_order(ctx, part, recipe, &proposal.order));
  if (recipe->method == PM_CUSTOM) {
    proposal.rule = recipe->table == NULL ? PM_BY_HOST : PM_BY_TABLE;
    if (recipe->table != NULL) PM_TRY(cut_custom_table(ctx, part, recipe->table, &proposal.table));
    return pm_sequential(ctx, block, &proposal, &part->sampler);
  }
  /* Up a staircase, look-ahead's shares are even too. */
  if (fixed && recipe->method != PM_SINKHORN && climbs_staircase(block, proposal.order))
    return pm_staircase_sampler(ctx, block, &part->sampler);
  if (recipe->method == PM_UNIFORM) {
    if (fixed && proposal.order == NULL && block->graph.form == PM_BAND)
      return pm_band_uniform(ctx, &block->graph, &part->sampler);
    return pm_sequential(ctx, block, &proposal, &part->sampler);
  }
  PM_TRY(need_scaling(ctx, part));
  proposal.table = part->scaling;
  proposal.rule = recipe->method == PM_SINKHORN ? PM_BY_TABLE : PM_LOOK_AHEAD;
  if (!fixed || recipe->method == PM_SINKHORN || recipe->refresh < 0)
    return pm_sequential(ctx, block, &proposal, &part->sampler);
  if (part->lane_table.step == NULL)
    PM_TRY(pm_lane_tables(ctx, part->scaling, proposal.order, &part->lane_table));
  return pm_lanes(ctx, &part->lane_table, recipe->refresh, &part->sampler);
}

static pm_status equip_beam(pm_context *ctx, pm_part *part, const pm_recipe *recipe) {
  const pm_graph *const g = &part->survey.block->graph;
  pm_program *program;
  const int32_t *order = NULL;
  PM_TRY(need_scaling(ctx, part));
  if (part->survey.program == NULL) {
    PM_NEW(ctx, program, 1);
    if (!recipe->own_order) PM_TRY(fixed_order(ctx, part, recipe, &order));
    PM_TRY(recipe->own_order ? pm_find_program(ctx, g, 1e7, 1e20, program)
                             : pm_compile(ctx, g, order, program));
    part->survey.program = program;
  }
  return pm_beam(ctx, part->survey.program, part->scaling, recipe->width, &part->sampler);
}

static pm_status find_sampler(pm_context *ctx, pm_part *part, const pm_recipe *recipe) {
  switch (recipe->method) {
  case PM_EXACT:
    return pm_exact_sampler(ctx, &part->survey, &part->view, &part->sampler);
  case PM_PERRON:
    PM_TRY(pm_band_view(ctx, part->survey.block, &part->view));
    return pm_band_perron(ctx, &part->view.graph, &part->sampler);
  case PM_BEAM:
    return equip_beam(ctx, part, recipe);
  default:
    return equip_sequential(ctx, part, recipe);
  }
}

pm_status pm_equip(pm_context *ctx, pm_part *part, const pm_recipe *recipe) {
  part->view = *part->survey.block;
  part->left_out[0] = -1;
  part->seconds = 0;
  PM_TRY(find_sampler(ctx, part, recipe));
  part->sampler.log_factor += pm_log_row_factors(part->survey.block);
  return PM_OK;
}
