#include "loop/subsets.h"

enum { MOST_BITS = 20, MOST = MOST_BITS + 1 };

struct pm_loop_table {
  const pm_loops *loops;
  int32_t n;
  uint32_t lowest, all;  /* the first set in the table, and the last */
  uint32_t takers[MOST]; /* the set of those who may take each */
  uint32_t
      may_return;   /* those who may be in a loop of two: paths of several people, or everybody */
  uint32_t *offset; /* of each set's numbers in `path`, one for each member but the last */
  uint64_t *path, *cover;
};

static uint32_t bit(int32_t v) { return UINT32_C(1) << v; }

static int32_t last_in(uint32_t set) { return pm_bit_length(set) - 1; }

static bool takes(const pm_loop_table *t, int32_t u, int32_t v) { return t->takers[v] >> u & 1; }

/* The ways to cover a set by closed loops before another loop begins. */
static uint64_t covers(const pm_loop_table *t, uint32_t set) {
  return t->loops->one_loop ? set == 0 : t->cover[set];
}

static int64_t offset_of(const pm_loop_table *t, uint32_t set) {
  return t->offset[set - t->lowest];
}

/* The ways for a set in which the path to v is a single pair. */
static uint64_t short_paths(const pm_loop_table *t, uint32_t set, int32_t v) {
  return takes(t, last_in(set), v) ? covers(t, set ^ bit(last_in(set)) ^ bit(v)) : 0;
}

static bool closes_short(const pm_loop_table *t, int32_t last, int32_t v) {
  return (t->may_return & (bit(last) | bit(v))) != 0;
}

double pm_loop_sets(const pm_loops *l) {
  const int32_t bits = l->paths - l->one_loop;
  return l->paths > 0 && bits <= MOST_BITS && l->listed != NULL ? ldexp(1, bits) : 0;
}

static void fill_set(const pm_loop_table *t, uint32_t set) {
  const int32_t last = last_in(set);
  const uint32_t others = set ^ bit(last);
  uint64_t *own = t->path + offset_of(t, set),
           closed = takes(t, last, last) ? covers(t, others) : 0;
  for (uint32_t ends = others; ends != 0; ends &= ends - 1) {
    const int32_t v = __builtin_ctz(ends);
    const uint64_t *before = t->path + offset_of(t, set ^ bit(v)), single = short_paths(t, set, v);
    uint64_t longer = 0;
    for (uint32_t rest = others ^ bit(v); rest != 0; rest &= rest - 1)
      longer += *before++ & (0 - (uint64_t)takes(t, __builtin_ctz(rest), v));
    *own++ = longer + single;
    if (takes(t, v, last)) closed += longer + (closes_short(t, last, v) ? single : 0);
  }
  t->cover[set - t->lowest] = closed;
}

pm_status pm_fill_loop_table(pm_context *ctx, const pm_loops *l, const pm_loop_table **out) {
  const int32_t n = l->paths;
  pm_loop_table *t;
  uint32_t size = 0;
  PM_NEW(ctx, t, 1);
  *t = (pm_loop_table){l, n, .lowest = l->one_loop ? bit(n - 1) : 0, .all = bit(n) - 1};
  for (int32_t v = 0; v < n; v++) {
    if (l->one_loop || l->first_of[l->open[v]] != l->open[v]) t->may_return |= bit(v);
    for (int32_t u = 0; u < n; u++)
      if (pm_loops_allow(l, l->open[u], l->first_of[l->open[v]])) t->takers[v] |= bit(u);
  }
  PM_NEW(ctx, t->offset, pm_loop_sets(l) + 1);
  PM_NEW(ctx, t->cover, pm_loop_sets(l));
  for (uint32_t set = t->lowest; set <= t->all; t->offset[++set - t->lowest] = size)
    size += (uint32_t)pm_max(__builtin_popcount(set) - 1, 0);
  PM_NEW(ctx, t->path, size);
  t->cover[0] = 1;
  for (uint32_t set = t->lowest > 0 ? t->lowest : 1; set <= t->all;
       set++, pm_tick(ctx, n * n / 3.0))
    fill_set(t, set);
  *out = t;
  return PM_OK;
}

uint64_t pm_loop_count(const pm_loop_table *t) { return t->cover[t->all - t->lowest]; }

/* The number of a member of a set among its members. */
static int32_t rank_in(uint32_t set, int32_t v) { return __builtin_popcount(set & (bit(v) - 1)); }

/* The ways for a set in which the path ends with the pair of u and v. With `closing`, v then takes
 * the last person. If v is the last person, so is u, and the loop is that person alone. */
static uint64_t ways_by(const pm_loop_table *t, uint32_t set, int32_t u, int32_t v, bool closing) {
  const int32_t last = last_in(set);
  if (!(set >> u & 1) || !takes(t, u, v) || (closing && !takes(t, v, last))) return 0;
  if (u == v || v == last) return u == v && v == last ? covers(t, set ^ bit(last)) : 0;
  if (u == last) return !closing || closes_short(t, last, v) ? short_paths(t, set, v) : 0;
  return t->path[offset_of(t, set ^ bit(v)) + rank_in(set ^ bit(v), u)];
}

static int32_t pick_taker(const pm_loop_table *t, uint32_t set, int32_t v, bool closing,
                          pm_random *random, double *sum) {
  double cumulative[MOST] = {0};
  *sum = 0;
  for (int32_t u = 0; u < t->n; u++) cumulative[u] = *sum += (double)ways_by(t, set, u, v, closing);
  return random == NULL ? 0 : pm_pick(random, cumulative, t->n);
}

static void write_pair(const pm_loops *l, int32_t u, int32_t v, int32_t *filling) {
  filling[l->table.slot[l->open[u]]] = l->first_of[l->open[v]];
}

void pm_draw_loops(const pm_loop_table *t, pm_random *random, int32_t *filling) {
  for (uint32_t set = t->all; set != 0;) {
    const int32_t last = last_in(set);
    double cumulative[MOST] = {0}, sum = 0, own = 0;
    for (int32_t v = 0; v <= last; cumulative[v++] = sum)
      if (set >> v & 1) pick_taker(t, set, v, true, NULL, &own), sum += own;
    int32_t v = pm_pick(random, cumulative, last + 1);
    write_pair(t->loops, v, last, filling);
    for (bool closing = true; v != last; closing = false) {
      const int32_t u = pick_taker(t, set, v, closing, random, &own);
      write_pair(t->loops, u, v, filling);
      set ^= bit(v);
      v = u;
    }
    set ^= bit(last);
  }
}

/* The ways to finish from each number of the table, and the ways that use each pair. */
typedef struct {
  double *path, *cover;
  double uses[MOST][MOST];
} completions;

static void add_completions(const pm_loop_table *t, completions *c, uint32_t set) {
  const int32_t last = last_in(set);
  const uint32_t others = set ^ bit(last);
  const bool several = !t->loops->one_loop;
  const double closed = c->cover[set - t->lowest], *own = c->path + offset_of(t, set);
  if (takes(t, last, last)) c->uses[last][last] += closed * (double)covers(t, others);
  if (takes(t, last, last) && several) c->cover[others] += closed;
  for (uint32_t ends = others; ends != 0; ends &= ends - 1, own++) {
    const int32_t v = __builtin_ctz(ends);
    const double closing = takes(t, v, last) ? closed : 0;
    const double closing_short = closes_short(t, last, v) ? closing : 0;
    const double single = (double)short_paths(t, set, v);
    double longer = 0;
    int64_t at = offset_of(t, set ^ bit(v));
    for (uint32_t rest = others ^ bit(v); rest != 0; rest &= rest - 1, at++) {
      const int32_t u = __builtin_ctz(rest);
      if (!takes(t, u, v)) continue;
      c->path[at] += *own + closing;
      c->uses[u][v] += (*own + closing) * (double)t->path[at];
      longer += (double)t->path[at];
    }
    c->uses[last][v] += (*own + closing_short) * single;
    c->uses[v][last] += closing * longer + closing_short * single;
    if (takes(t, last, v) && several) c->cover[others ^ bit(v)] += *own + closing_short;
  }
}

pm_status pm_loop_edges(pm_context *ctx, const pm_loop_table *t, double *chance) {
  const pm_loops *const l = t->loops;
  completions c = {0};
  PM_NEW(ctx, c.path, offset_of(t, t->all + 1));
  PM_NEW(ctx, c.cover, pm_loop_sets(l));
  c.cover[t->all - t->lowest] = 1 / (double)pm_loop_count(t);
  for (uint32_t set = t->all; set >= t->lowest && set > 0; set--, pm_tick(ctx, t->n * t->n / 2.0))
    add_completions(t, &c, set);
  for (int32_t u = 0; u < t->n; u++)
    for (int32_t v = 0; v < t->n; v++)
      if (takes(t, u, v))
        chance[pm_find_edge(l->listed, l->open[u], l->first_of[l->open[v]])] =
            fmin(c.uses[u][v], 1);
  return PM_OK;
}
