#include "reduce/blocks.h"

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
