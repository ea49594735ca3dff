/* Extension: a problem offers named quantities beside its states, for `output.variables`. */
#ifndef GENLIN_EXT_OUTPUTS_H
#define GENLIN_EXT_OUTPUTS_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_EXT_OUTPUTS "genlin.outputs/1"

typedef struct genlin_ext_outputs {
  uint32_t size;
  int32_t count;
  const char* const* names;
  /* Says which of them `values` is to write, and in what order. */
  genlin_status (*choose)(void* self, int32_t count, const int32_t* chosen);
  genlin_function values;
} genlin_ext_outputs;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
