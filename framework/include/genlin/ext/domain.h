/* Extension: a problem says where its solution can lie. */
#ifndef GENLIN_EXT_DOMAIN_H
#define GENLIN_EXT_DOMAIN_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_EXT_DOMAIN "genlin.domain/1"

/* An edge is a function x(t, y) at whose zero f may cease to exist. It need not: the singularity
 * may be removable, or lie in a branch that is not taken. The host finds out. */
enum {
  GENLIN_EDGE_POLE = 0, /* f divides by x */
  GENLIN_EDGE_ROOT = 1, /* f needs x >= 0, and can be continued below: see `guard` */
  GENLIN_EDGE_LIMIT = 2 /* f needs x >= 0 or x > 0, as a logarithm does */
};

enum {
  GENLIN_PROVED = 1,     /* the equations keep this state nonnegative */
  GENLIN_UNDER_ROOT = 2, /* f exists only where it is nonnegative */
  GENLIN_DIVISOR = 4     /* f has a pole where it is 0 */
};

typedef struct genlin_ext_domain {
  uint32_t size;
  int32_t edge_count;
  const int32_t* kinds;
  const char* (*name)(void* self, int32_t k); /* for messages; valid until the next call */
  genlin_function edges;
  /* Continues the root at edge k. With a width of 0 it is 0 for x < 0. With more it is linear for
   * x < width, so that its slope is finite. NaN, as in a new instance, leaves it as written. */
  void (*guard)(void* self, int32_t k, double width);
  /* For a run forwards from (t, y), with the present parameters: writes the flags of each state,
   * and for each edge whether it keeps its sign while the proved states are nonnegative. */
  void (*prove)(void* self, double t, const double* y, int32_t* states, int32_t* is_safe);
  /* Points `rows` to vectors c of n values each, with c f = 0 everywhere, and returns how many.
   * They stay valid until the parameters change. */
  int32_t (*invariants)(void* self, const double** rows);
  const double* scales; /* per state, about the size that it reaches, for a default atol; or NULL */
} genlin_ext_domain;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
