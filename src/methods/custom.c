/* Each row chooses in proportion to the user's table, or as the user's function says. */
#include "methods/method.h"

static pm_status cut_table(pm_context *ctx, pm_block_plan *plan, const pm_graph *matrix,
                           const pm_scaling **out) {
  const pm_block *const block = plan->survey.block;
  pm_scaling *table;
  PM_NEW(ctx, table, 1);
  PM_TRY(pm_cut_table(ctx, block, matrix, table));
  for (int32_t i = block->graph.n - 1; i >= 0; i--)
    for (int32_t e = table->graph.start[i + 1] - 1; e >= table->graph.start[i]; e--) {
      if (table->entry[e] > 0) continue;
      plan->left_out[0] = pm_label(block->row, i);
      plan->left_out[1] = pm_label(block->column, table->graph.column[e]);
    }
  *out = table;
  return PM_OK;
}

pm_status pm_build_custom(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  pm_proposal proposal;
  PM_TRY(pm_start_proposal(ctx, plan, settings, &proposal));
  proposal.rule = settings->table == NULL ? PM_BY_HOST : PM_BY_TABLE;
  proposal.oracle = settings->oracle;
  if (settings->table != NULL) PM_TRY(cut_table(ctx, plan, settings->table, &proposal.table));
  return pm_sequential(ctx, plan->survey.block, &proposal, &plan->sampler);
}
