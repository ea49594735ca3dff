/* A component that translates a file of another format into a model. */
#ifndef GENLIN_EXT_READER_H
#define GENLIN_EXT_READER_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_READER_ID "genlin.reader/1"

/* Valid until the reader's next call. */
typedef struct genlin_translation {
  uint32_t size;
  const char* text; /* the model as JSON; after a failure, its cause */
  int32_t line;     /* of that cause; 0 if it has none */
  int32_t file_count;
  const char* const* files; /* the others that were read */
} genlin_translation;

typedef struct genlin_reader {
  uint32_t size;
  void* self;
  genlin_status (*read)(void* self, const char* path, genlin_translation* translation);
} genlin_reader;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
