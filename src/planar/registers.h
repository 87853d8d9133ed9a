/* The numbers that a move reads and writes, and their places among the registers of its
 * straight-line program. */
#ifndef PM_REGISTERS_H
#define PM_REGISTERS_H

#include "planar/network.h"

/* A crossing's six states, as seen from its corner on the face of a move. Its two outer ports, left
 * and right, lead away from that face. In PM_IN arrows enter by both outer ports, and in PM_OUT
 * they leave by both. In the other states an arrow enters by the outer port that is named, and the
 * two arrows on the face run forward or backward around it. */
typedef enum {
  PM_OUT,
  PM_BACKWARD_RIGHT,
  PM_IN,
  PM_FORWARD_LEFT,
  PM_FORWARD_RIGHT,
  PM_BACKWARD_LEFT
} pm_state;

/* The registers hold the weights of the states of up to three crossings, then the divisor, and then
 * the result of each step. PM_ONE stands for the number 1 while a formula is written: a product
 * with it takes no step, so the register is never read. */
enum { PM_DIVISOR = 3 * PM_STATES, PM_ONE, PM_FIRST_RESULT, PM_MOST_STEPS = 96 };
enum { PM_REGISTERS = PM_FIRST_RESULT + PM_MOST_STEPS };

#endif
