/* Extension: a problem shows where its f or its events' conditions jump or have a kink.
 *
 * Each switch has a continuous argument x(t, y), whose range falls into cells: the three signs of
 * a - b for a comparison, [k, k + 1) for a floor. The host holds each switch in a cell, so that f
 * is smooth within a step, and finds where x leaves it. A switch that is not held follows its
 * argument, and none is held in a new instance. An argument may depend on earlier switches.
 */
#ifndef GENLIN_EXT_SWITCHES_H
#define GENLIN_EXT_SWITCHES_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_EXT_SWITCHES "genlin.switches/1"

enum {
  GENLIN_SWITCH_IN_F = 1,
  GENLIN_SWITCH_IN_EVENT = 2,
  GENLIN_SWITCH_TIMED = 4, /* its argument depends only on t and on states that are `constant` */
  GENLIN_SWITCH_KINK = 8,  /* f is continuous there and ignores `hold`; a step may span it */
  GENLIN_SWITCH_PEAK = 16  /* a timed kink at which f is smooth, but may have a narrow peak */
};

typedef struct genlin_ext_switches {
  uint32_t size;
  int32_t count;
  const int32_t* flags;
  const char* (*name)(void* self, int32_t k); /* for messages; valid until the next call */
  genlin_function arguments;                  /* `count` values */
  /* out = dx/dt + dx/dy v. May be NULL; the solution then cannot slide along a switch. */
  genlin_status (*rates)(void* self, double t, const double* y, const double* v, double* out);
  /* Holds switch k in the cell that contains x, and writes that cell's least and greatest member.
   * NaN releases the switch. */
  void (*hold)(void* self, int32_t k, double x, double* low, double* high);
  /* For a timed switch: the first time after t, up to and including `limit`, at which its argument
   * is in another cell than at t. NaN if there is none. */
  double (*next_time)(void* self, int32_t k, double t, const double* y, double limit);
  const int32_t* constant; /* per state, non-zero where only events change it; may be NULL */
} genlin_ext_switches;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
