#include "planar/network.h"

#include "graph/matching.h"
#include "planar/faces.h"

enum { ALL_STATES = (1 << PM_STATES) - 1, BOTH_BY_ROW = 1 << 0, BOTH_BY_COLUMN = 1 << 2 };

typedef struct {
  pm_network *net;
  const pm_embedding *embedding;
  pm_matching wire[2]; /* a wire goes from row to column by the first, and back by the second */
  int32_t last;        /* the port by which it last left a crossing */
} builder;

static int32_t edge_of(const pm_graph *g, const pm_matching *m, int32_t row) {
  return g->start[row] + pm_find(g, row, m->column_of[row]);
}

/* The second matching shares few edges with the first, since each that it does adds a crossing. */
static pm_status find_wires(pm_context *ctx, const pm_graph *g, pm_matching wire[2]) {
  int32_t *start, *column;
  PM_TRY(pm_match(ctx, g, wire));
  PM_NEW(ctx, start, g->n + 1.0);
  PM_NEW(ctx, column, g->start[g->n]);
  for (int32_t i = 0, size = 0; i < g->n; start[++i] = size)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      if (g->column[e] != wire->column_of[i]) column[size++] = g->column[e];
  const pm_graph rest = {.form = PM_SPARSE, .n = g->n, .start = start, .column = column};
  PM_TRY(pm_match(ctx, &rest, wire + 1));
  return pm_grow_matching(ctx, g, wire + 1);
}

/* Of the two ports at a dart's end of its crossing, the first is on the side of the next dart. */
static void cross(builder *b, int32_t dart, bool forward) {
  const int32_t port = 4 * b->net->factor[dart / 2].crossing + 2 * (dart % 2), in = port + forward;
  if (b->last >= 0) b->net->mate[b->net->mate[in] = b->last] = in;
  b->last = in ^ 1;
}

/* The edges on one side of the wire, then those on the other. */
static void pass_vertex(builder *b, int32_t in, int32_t out) {
  const pm_embedding *const e = b->embedding;
  for (int32_t dart = e->next[in]; dart != out; dart = e->next[dart]) cross(b, dart, true);
  for (int32_t dart = e->previous[in]; dart != out && in != out; dart = e->previous[dart])
    cross(b, dart, false);
}

/* Where both matchings have one edge, the wire comes back beside it by an edge of weight 0. The
 * first lap only finds the port that comes before the start. */
static void lay_wire(pm_context *ctx, builder *b, int32_t start, bool *laid) {
  pm_network *const net = b->net;
  const pm_graph *const g = net->graph;
  b->last = -1;
  for (int32_t lap = 0, row = start; lap < 2; lap += row == start) {
    const int32_t next = b->wire[1].row_of[b->wire[0].column_of[row]];
    const int32_t in = edge_of(g, b->wire + 1, row), out = edge_of(g, b->wire, row);
    if (lap == 1)
      net->factor[in == out ? net->factors++ : in] = (pm_factor){b->last / 4, pm_entering(b->last)};
    pass_vertex(b, 2 * in, 2 * out);
    if (lap == 1) net->factor[out] = (pm_factor){b->last / 4, ALL_STATES ^ pm_entering(b->last)};
    pass_vertex(b, 2 * out + 1, 2 * edge_of(g, b->wire + 1, next) + 1);
    laid[row] = true;
    row = next;
    pm_tick(ctx, 200);
  }
}

static pm_status lay_wires(pm_context *ctx, builder *b) {
  pm_network *const net = b->net;
  const pm_graph *const g = net->graph;
  bool *laid;
  PM_NEW(ctx, laid, g->n);
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      if (g->column[e] == b->wire[0].column_of[i] || g->column[e] == b->wire[1].column_of[i])
        continue;
      net->factor[e] = (pm_factor){net->crossings, BOTH_BY_ROW};
      net->factor[net->factors++] = (pm_factor){net->crossings++, BOTH_BY_COLUMN};
    }
  for (int32_t i = 0; i < g->n; i++)
    if (!laid[i]) lay_wire(ctx, b, i, laid);
  return PM_OK;
}

/* Neighbours are then near each other in memory too. */
static pm_status number_by_depth(pm_context *ctx, pm_network *net) {
  const int32_t ports = 4 * net->crossings;
  int32_t *follow, *mate, *depth, *order, *number, faces = 0, left = net->crossings;
  int32_t **const arrays[] = {&follow, &mate, &depth, &order};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], ports);
  PM_NEW(ctx, number, net->crossings);
  for (int32_t p = 0; p < ports; p++) {
    follow[p] = net->mate[pm_turn_port(p, 1)];
    mate[p] = net->mate[p];
    number[p / 4] = -1;
  }
  pm_face_depths(ctx, ports, follow, mate, depth, order, &faces);
  for (int32_t k = 0; k < faces; k++, pm_tick(ctx, 100)) {
    int32_t p = order[k];
    do
      if (number[p / 4] < 0) number[p / 4] = --left;
    while ((p = follow[p]) != order[k]);
  }
  for (int32_t p = 0; p < ports; p++, pm_tick(ctx, 20)) {
    net->mate[4 * number[p / 4] + p % 4] = 4 * number[mate[p] / 4] + mate[p] % 4;
    net->depth[4 * number[p / 4] + p % 4] = depth[p];
  }
  for (pm_factor *f = net->factor; f < net->factor + net->factors; f++)
    f->crossing = number[f->crossing];
  return PM_OK;
}

pm_status pm_make_network(pm_context *ctx, const pm_graph *g, const pm_embedding *embedding,
                          pm_network *out) {
  const int32_t edges = g->start[g->n];
  builder b = {.net = out, .embedding = embedding};
  *out = (pm_network){.graph = g, .factors = edges};
  PM_NEW(ctx, out->factor, 2.0 * edges);
  PM_NEW(ctx, out->mate, 4.0 * (edges - g->n));
  PM_NEW(ctx, out->depth, 4.0 * (edges - g->n));
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(find_wires(ctx, g, b.wire));
  PM_TRY(lay_wires(ctx, &b));
  PM_TRY(number_by_depth(ctx, out));
  pm_release(ctx, mark);
  return PM_OK;
}
