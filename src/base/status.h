/* What a function of the core reports to its caller. */
#ifndef PM_STATUS_H
#define PM_STATUS_H

typedef enum {
  PM_OK = 0,
  PM_NO_MEMORY, /* past the memory budget, or refused by the system */
  PM_TOO_LARGE, /* past a limit on size or work */
  PM_INACCURATE /* a numerical method did not reach its accuracy */
} pm_status;

/* Passes a failure up. Nothing is freed here: the context owns all memory. */
#define PM_TRY(call)                  \
  do {                                \
    const pm_status tried = (call);   \
    if (tried != PM_OK) return tried; \
  } while (0)

#endif
