#include "reduce/blocks.h"

pm_status pm_cut_least(pm_context *ctx, const pm_assignment *whole, const pm_common *s,
                       pm_assignment *block) {
  int32_t *least = NULL;
  for (int32_t v = 0; whole->least != NULL && v < block->vertices; v++) {
    const int32_t own = pm_open_least(whole, s, block->own_vertex[v]);
    if (own == 0 || !pm_is_optional(block, v)) continue;
    if (least == NULL) PM_NEW(ctx, least, block->vertices);
    least[v] = own;
  }
  block->least = least;
  return PM_OK;
}

void pm_join_blocks(pm_blocks *blocks) {
  bool contiguous = true;
  for (int32_t k = 0; k < blocks->block_count; k++)
    contiguous = contiguous && blocks->block[k].contiguous;
  if (blocks->block_count == 0) return;
  blocks->block[0] =
      (pm_block){.graph = blocks->graph, .column = blocks->label, .contiguous = contiguous};
  blocks->block_count = 1;
  blocks->fixed_count = 0;
}

double pm_fixed_weight(const pm_blocks *blocks, int32_t k) {
  const int32_t row = blocks->fixed[k];
  return pm_entry(&blocks->graph, row, blocks->matching.column_of[row]);
}

pm_wide pm_settled_weight(const pm_blocks *blocks) {
  const pm_common *const s = &blocks->settled;
  pm_wide product = {1, 0};
  for (int32_t k = 0; k < s->factors; k++)
    product = pm_wide_mul(product, pm_wide_power(s->factor[k].base, s->factor[k].exponent));
  return product;
}
