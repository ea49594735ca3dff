#pragma once

#include <genlin/archive.hpp>
#include <genlin/solver.hpp>
#include <optional>
#include <vector>

#include "runtime/compose/composition.hpp"
#include "runtime/solve/domain/bounds.hpp"
#include "runtime/solve/domain/edges.hpp"
#include "runtime/solve/domain/invariants.hpp"
#include "runtime/solve/driver.hpp"
#include "runtime/solve/recorder.hpp"
#include "runtime/solve/run_clock.hpp"
#include "runtime/solve/steady_state.hpp"
#include "runtime/solve/stepping.hpp"
#include "runtime/solve/switching/hybrid.hpp"
#include "runtime/solve/taken_step.hpp"
#include "runtime/solve/watchdog.hpp"

namespace genlin {

/// The course of a run, for every method: it restarts where it must, gets steps from Stepping or
/// from the Driver, and shows each to the domain, the switches and the recorder.
///
/// It can pause after any accepted step. The events at the step's end are then executed already,
/// and the restart waits for the next call.
class TimeLoop {
 public:
  explicit TimeLoop(Composition& composition);

  /// Forgets the run so far, and stands at (t, y).
  void reset(double t, const double* y);
  /// Runs until it must stop, or until a step reaches `pause_at`. An infinite time behind the
  /// run asks for one step; one ahead of it, for a run that can pause whenever it is interrupted.
  Stop run(std::optional<double> pause_at);

  /// Only `ok`, `t`, `y`, the rows, the events and the methods are kept up to date.
  Result& result() { return result_; }
  bool has_failed() const { return stop_ == Stop::failure; }
  /// Empty after success.
  std::string message() const;
  /// The step with which a pausing run has stopped; else null.
  const TakenStep* last_step() const { return course_.has_step ? &step_ : nullptr; }
  const Bounds& bounds() const { return bounds_; }
  Driver& driver() { return driver_; }

  /// What any build needs, beside the result, to go on; docs/files.md lists it.
  Json progress() const;
  /// Stands where that run stood, and will restart there.
  void resume(Result result, const Json& progress);
  /// After `resume`, all else that the same build needs to go on without a restart.
  void transfer_state(Archive& archive);

 private:
  /// What must happen before the next step.
  enum class Pending {
    nothing,
    start,       ///< the instant at which the run begins
    instant,     ///< one at a stop, or where a step was cut
    resumption,  ///< one at a saved time and values
    restart,     ///< after an instant
    hand_over,   ///< only the method starts anew
  };

  struct Course {
    Pending pending = Pending::start;
    size_t integrator = 0;  ///< in the composition
    size_t use = 0;         ///< in the result's methods
    int64_t counted_steps = 0;
    int idle_hand_overs = 0;
    double first_step_limit = 0;
    double cautious_until = 0;
    bool has_step = false;
    bool is_located = false;  ///< a switch in the states has cut the step
    double last_span = 0;     ///< the time from the restart before to that cut
    bool is_clipped = false;
    /// Whether f may jump at the ends of the segment.
    bool begins_at_stop = false, ends_at_stop = false;
  };

  double next_breakpoint(double t) const;
  bool is_breakpoint(double t) const;
  void enter_span(double found_stop);
  void project(double* y);
  void settle();
  bool fire_events();
  void finish();
  void restart();
  void begin_stepping();
  void step();
  void drive();
  Driver::Next take_driven(double h, bool is_last, const double* y);
  void take(double h, bool is_last, const double* y);
  void describe_step(double h, bool is_last, const double* y);
  void watch(double h, bool is_last, const double* y);
  void cut_step(double theta, bool is_instant);
  void seek_steady_state();
  bool finds_switch_ahead(double h);
  void move_to(double h, bool is_last, const double* y);
  bool hand_over();
  void recover(const Breakdown& breakdown);
  void decide_watching();
  void count_steps();
  void update_result();

  Composition& composition_;
  const Settings& settings_;
  const genlin_problem& problem_;
  const genlin_ext_domain* domain_;  ///< null if the run ignores it
  std::vector<double> breakpoints_;  // ascending

  Result result_;
  RunClock clock_;
  Course course_;
  /// The values now, at the start, and the largest magnitudes so far.
  std::vector<double> y_, y_start_, range_;
  TakenStep step_;
  std::vector<double> y_at_cut_;
  std::optional<Stop> stop_;
  std::string failure_;
  std::optional<double> pause_at_;
  bool is_watched_ = false;
  bool has_jumped_ = false;  ///< at this instant

  Bounds bounds_;
  Edges edges_;
  Invariants invariants_;
  std::optional<Hybrid> hybrid_;
  SteadyState steady_;
  Recorder recorder_;
  Watchdog watchdog_;
  Stepping stepping_;
  Driver driver_;
};

}  // namespace genlin
