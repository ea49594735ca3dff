/* Extension: events with conditions, schedules, delays and priorities, as docs/models.md describes
 * them. It needs the extension for switches. The problem's `event_count` and `event_flags` still
 * hold, and its `apply_event` is not called. */
#ifndef GENLIN_EXT_EVENTS_H
#define GENLIN_EXT_EVENTS_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */
#include <genlin/abi.h>

#define GENLIN_EXT_EVENTS "genlin.events/1"

enum {
  GENLIN_ON_SIGN = 0,      /* the argument of the switch `sign_switch` changes its sign */
  GENLIN_ON_CONDITION = 1, /* its value in `events`, which only switches decide, turns positive */
  GENLIN_ON_TIMES = 2,
  GENLIN_ON_PERIOD = 3
};

enum {
  GENLIN_AT_START = 1,    /* a condition that is true at the start fires */
  GENLIN_CANCELLABLE = 2, /* it is dropped if the condition turns false before it is executed */
  GENLIN_DELAYED = 4,
  GENLIN_VALUES_AT_TRIGGER = 8
};

typedef struct genlin_event {
  uint32_t size;
  const char* name; /* for messages */
  int32_t trigger;
  uint32_t flags;
  int32_t sign_switch; /* which nothing else uses, and whose cells are the three signs */
  int32_t time_count;
  const double* times;       /* ascending */
  double every, from, until; /* the last two may be NaN */
  int32_t target_count;
  const int32_t* targets; /* a state, or n + the number of a parameter (see ext/parameters.h) */
} genlin_event;

typedef struct genlin_ext_events {
  uint32_t size;
  const genlin_event* const* events;
  /* Writes the delay, the priority (NaN for none), and then a value and a factor for each target.
   * The target becomes their product; the factor is always taken at the execution. */
  genlin_status (*evaluate)(void* self, int32_t event, double t, const double* y, double* out);
} genlin_ext_events;
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
