#include "planar/faces.h"

enum { UNSEEN = 0, MEASURED = -1 };

/* Returns the length of the face. */
static int32_t paint(const int32_t *follow, int32_t *depth, int32_t dart, int32_t value) {
  int32_t length = 0;
  for (; depth[dart] != value; dart = follow[dart], length++) depth[dart] = value;
  return length;
}

void pm_face_depths(pm_context *ctx, int32_t darts, const int32_t *follow, const int32_t *across,
                    int32_t *depth, int32_t *order, int32_t *faces) {
  int32_t size = 1;
  for (int32_t dart = 0; dart < darts; dart++) depth[dart] = UNSEEN;
  for (int32_t dart = 0, longest = 0; dart < darts; dart++) {
    const int32_t length = paint(follow, depth, dart, MEASURED);
    if (length > longest) longest = length, order[0] = dart;
    pm_tick(ctx, 20);
  }
  paint(follow, depth, order[0], 0);
  for (int32_t head = 0; head < size; head++) {
    int32_t dart = order[head];
    do {
      if (depth[across[dart]] == MEASURED)
        paint(follow, depth, order[size++] = across[dart], depth[dart] + 1);
      pm_tick(ctx, 30);
    } while ((dart = follow[dart]) != order[head]);
  }
  *faces = size;
}
