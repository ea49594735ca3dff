/* Extension: a problem takes new values of its parameters without being created again. */
#ifndef GENLIN_EXT_PARAMETERS_H
#define GENLIN_EXT_PARAMETERS_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_EXT_PARAMETERS "genlin.parameters/1"

typedef struct genlin_ext_parameters {
  uint32_t size;
  int32_t count;
  const char* const* names;
  const double* values; /* those that it was created with */
  /* Within a run, as when an event sets one: the problem's functions follow, and its data stay. */
  void (*change)(void* self, const double* values);
} genlin_ext_parameters;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
