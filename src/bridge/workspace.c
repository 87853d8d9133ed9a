#include "bridge/workspace.h"

#include <R_ext/Utils.h>
#include <string.h>

#include "base/threads.h"

static void poll_r(void *host, double progress) {
  const pm_workspace *const ws = host;
  R_CheckUserInterrupt();

  SEXP share = PROTECT(Rf_ScalarReal(progress));
  Rf_eval(PROTECT(Rf_lang2(ws->progress, share)), R_BaseEnv);
  UNPROTECT(2);
}

/* There is no finalizer, which R would call after the library was unloaded. The workspace itself
 * is R's memory. */
SEXP pm_r_open(SEXP threads, SEXP budget, SEXP vector_bits, SEXP progress) {
  SEXP memory = PROTECT(Rf_allocVector(RAWSXP, sizeof(pm_workspace)));
  SEXP handle = PROTECT(R_MakeExternalPtr(NULL, memory, R_NilValue));
  pm_keep(handle, progress);
  pm_workspace *const ws = memset(RAW(memory), 0, sizeof *ws);
  R_SetExternalPtrAddr(handle, ws);
  ws->progress = progress;
  ws->ctx = (pm_context){.budget = Rf_asReal(budget),
                         .threads = pm_threads_usable(Rf_asInteger(threads)),
                         .vector_bits = Rf_asInteger(vector_bits),
                         .poll = poll_r,
                         .host = ws};
  UNPROTECT(2);
  return handle;
}

SEXP pm_r_close(SEXP handle) {
  pm_workspace *const ws = R_ExternalPtrAddr(handle);
  if (ws != NULL) pm_release(&ws->ctx, 0);
  R_ClearExternalPtr(handle);
  R_SetExternalPtrProtected(handle, R_NilValue);
  return R_NilValue;
}

SEXP pm_r_has_room(SEXP bytes, SEXP budget) {
  pm_context ctx = {.budget = Rf_asReal(budget)};
  return Rf_ScalarLogical(pm_reserve(&ctx, Rf_asReal(bytes)) == PM_OK);
}

/* The counted work so far, the bytes in use, and the most that were since the last call. */
SEXP pm_r_usage(SEXP handle) {
  pm_context *const ctx = &pm_workspace_of(handle)->ctx;
  const double usage[] = {ctx->spent, ctx->used, ctx->peak};
  ctx->peak = ctx->used;
  return pm_named_numbers((const char *[]){"work", "bytes", "peak", ""}, usage);
}

/* Counts some bytes as used, so that nothing else takes them. A negative number gives them back. */
SEXP pm_r_set_aside(SEXP handle, SEXP bytes) {
  pm_workspace_of(handle)->ctx.used += Rf_asReal(bytes);
  return R_NilValue;
}

pm_workspace *pm_workspace_of(SEXP handle) {
  pm_workspace *const ws = TYPEOF(handle) == EXTPTRSXP ? R_ExternalPtrAddr(handle) : NULL;
  if (ws == NULL) Rf_error("permatch: the workspace is closed");
  return ws;
}

void pm_keep(SEXP handle, SEXP x) {
  R_SetExternalPtrProtected(handle, Rf_cons(x, R_ExternalPtrProtected(handle)));
}

void pm_stop(const char *function, SEXP argument) {
  PROTECT(argument);
  SEXP package = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("permatch"))));
  Rf_eval(PROTECT(Rf_lang2(Rf_install(function), argument)), package);
  UNPROTECT(4);
  Rf_error("permatch: %s() returned", function);
}

void pm_check(const pm_workspace *ws, pm_status status) {
  if (status == PM_NO_MEMORY) pm_stop("stop_memory", Rf_ScalarReal(ws->ctx.wanted));
  if (status != PM_OK) pm_stop("stop_core", Rf_ScalarLogical(status == PM_INACCURATE));
}

void *pm_scratch(pm_workspace *ws, double count, size_t size) {
  void *const memory = pm_alloc(&ws->ctx, count, size);
  if (memory == NULL) pm_stop("stop_memory", Rf_ScalarReal(ws->ctx.wanted));
  return memory;
}

SEXP pm_add(pm_workspace *ws, SEXP list, int32_t index, SEXPTYPE type, double length) {
  const double bytes = length * (type == INTSXP || type == LGLSXP ? 4 : 8);
  pm_context result = {.budget = ws->ctx.budget}; /* a result has the whole limit to itself */
  if (bytes > 1e5 && pm_reserve(&result, bytes) != PM_OK)
    pm_stop("stop_memory", Rf_ScalarReal(bytes));
  return SET_VECTOR_ELT(list, index, Rf_allocVector(type, (R_xlen_t)length));
}

int32_t *pm_add_matrix(pm_workspace *ws, SEXP list, int32_t index, int32_t rows, int32_t columns) {
  SEXP matrix = pm_add(ws, list, index, INTSXP, (double)rows * columns);
  pm_ask_for_large_pages(INTEGER(matrix), (size_t)rows * (size_t)columns * sizeof(int32_t));
  SEXP shape = PROTECT(Rf_allocVector(INTSXP, 2));
  INTEGER(shape)[0] = rows;
  INTEGER(shape)[1] = columns;
  Rf_setAttrib(matrix, R_DimSymbol, shape);
  UNPROTECT(1);
  return INTEGER(matrix);
}

SEXP pm_element(SEXP list, const char *name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t k = 0; TYPEOF(list) == VECSXP && k < Rf_xlength(names); k++)
    if (strcmp(CHAR(STRING_ELT(names, k)), name) == 0) return VECTOR_ELT(list, k);
  return R_NilValue;
}

int32_t pm_choice(SEXP name, const char *const *names) {
  const char *const text = CHAR(Rf_asChar(name));
  for (int32_t k = 0; names[k][0] != '\0'; k++)
    if (strcmp(names[k], text) == 0) return k;
  Rf_error("permatch: the core does not know \"%s\"", text);
}

uint64_t pm_seed_of(SEXP key) {
  uint64_t seed = 0;
  for (int32_t k = 0; k < Rf_length(key); k++) seed = pm_mix(seed) + (uint64_t)INTEGER(key)[k];
  return seed;
}

SEXP pm_named_numbers(const char **names, const double *values) {
  SEXP out = Rf_mkNamed(REALSXP, names);
  memcpy(REAL(out), values, (size_t)Rf_xlength(out) * sizeof *values);
  return out;
}
