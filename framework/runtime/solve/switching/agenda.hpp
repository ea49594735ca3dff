#pragma once

#include <genlin/ext/events.h>
#include <genlin/ext/parameters.h>

#include <genlin/archive.hpp>
#include <genlin/result.hpp>
#include <optional>
#include <vector>

#include "runtime/solve/switching/switches.hpp"

namespace genlin {

/// The events of a run: which triggers hold, what waits for its time, and what is executed next.
/// docs/models.md gives the rules.
class Agenda {
 public:
  Agenda(const genlin_problem& problem, const Settings& settings, const Switches& switches);

  /// For a run that begins at t.
  void reset(double t);
  /// Queues the events whose triggers the switches have turned true, and those that are scheduled.
  /// With `is_fleeting`, the switches are where they stay for no time.
  void look(double t, const double* y, bool is_fleeting = false);
  /// Whether one in the queue will change the run, so that the step must end at t.
  bool interrupts(double t) const;
  /// Executes the next that is due, and records it. Throws Failure.
  std::optional<int> execute_next(double t, double* y, std::vector<Result::Event>& record);
  /// After the last at this time. Returns the switches of those that fired on a change of sign.
  std::vector<int> end_instant();
  /// The function of this switch is now at 0, and leaves it without an event.
  void rest_at_root(int sign_switch);
  /// The earliest time at which one is due; else NaN.
  double next_time() const;

  bool has(int event, int32_t flag) const { return (problem_.event_flags[event] & flag) != 0; }
  std::string name(int event) const;

  Json progress() const;
  void resume(const Json& progress);

 private:
  struct Trigger {
    int side = 0;            ///< a sign, or whether the condition holds
    int64_t occurrence = 0;  ///< the next in its schedule
    bool has_fired = false;  ///< at this instant
  };
  struct Entry {
    int event = 0;
    double time = 0;
    bool is_firm = false;
    std::vector<double> values;  ///< as `evaluate` wrote them at the trigger
  };

  double scheduled(int event, int64_t occurrence) const;
  bool is_due(double time, double now) const;
  void look_at_sign(int event, double t, const double* y);
  void enqueue(int event, double t, const double* y, bool is_firm);
  std::vector<double> evaluate(int event, double t, const double* y) const;
  std::optional<size_t> choose(double t, const double* y);
  void assign(const Entry& entry, double t, double* y);

  const genlin_problem& problem_;
  const Settings& settings_;
  const Switches& switches_;
  const genlin_ext_events* extension_;
  const genlin_ext_parameters* parameters_;
  std::vector<genlin_event> rules_;
  std::vector<Trigger> triggers_;
  std::vector<Entry> queue_;
  std::vector<double> parameter_values_;  ///< empty until an event changes one
  std::vector<double> conditions_;
  bool has_looked_ = false;
  uint64_t draws_ = 0;
};

/// JSON has no NaN or infinity.
Json portable(const std::vector<double>& values);
std::vector<double> from_portable(const Json& values);

}  // namespace genlin
