#pragma once

#include <string>

namespace genlin {

/// Watches a run. An exception from any of these ends the run and reaches its caller.
class Observer {
 public:
  virtual ~Observer() = default;

  /// A note or a warning, as it arises. The result has them too.
  virtual void on_message(int /*level*/, const std::string& /*text*/) {}
  /// A row of output: the states, then any `output.variables`. Returning true takes it, and it is
  /// then not kept in the result.
  virtual bool on_row(double /*t*/, const double* /*y*/) { return false; }
  /// Called often, though not at every step. Returning false pauses the run as interrupted.
  virtual bool keep_going(double /*t*/) { return true; }
};

}  // namespace genlin
