#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "runtime/solve/switching/accumulation.hpp"
#include "runtime/solve/switching/agenda.hpp"
#include "runtime/solve/switching/kinks.hpp"
#include "runtime/solve/switching/locator.hpp"

namespace genlin {

/// The discrete side of a problem that has switches or events. Time passes in smooth pieces, and
/// between them lie instants at which switches change and events are executed.
class Hybrid {
 public:
  /// Puts y on the constraints of a DAE, or throws Failure. Empty for an ODE.
  using Project = std::function<void(double* y)>;

  /// What a scan of a step has found.
  struct Finding {
    double theta = 0;            ///< of the last change
    bool is_instant = false;     ///< the step ends there
    bool has_changed_f = false;  ///< harmlessly
  };
  /// What the events of an instant have done.
  struct Outcome {
    bool sets = false;
    bool stops = false;
  };

  static bool is_needed(const genlin_problem& problem);
  Hybrid(System& system, const Settings& settings, Log& log, const Bounds& bounds, Project project,
         std::vector<Result::Event>& record);
  Hybrid(const Hybrid&) = delete;
  Hybrid& operator=(const Hybrid&) = delete;

  /// For a run that begins at t.
  void reset(double t);

  /// At an instant: moves the switches until each contains its argument. `is_consistent` says
  /// whether y is on the constraints.
  void stabilize(double t, double* y, bool is_consistent);
  /// Then executes the events, and those that they trigger.
  Outcome fire(double t, double* y);
  /// Whether timed switches change just after t, as `t > 8` does. They are then due to `stabilize`.
  bool moves_on(double t, const double* y);

  /// With the system entered at t: the next time up to `limit` at which to stop; else NaN.
  double next_stop(double t, const double* y, double limit, bool judges_steps);
  void restart(double t, const double* y);
  /// Whether steps must be shown to `was_missed` and `scan`.
  bool watches_steps() const;
  bool was_missed(const TakenStep& step) { return kinks_.was_missed(step); }
  Finding scan(const TakenStep& step, double until);
  /// Whether kinks are still to come before the next stop.
  bool has_kinks_ahead() const { return kinks_.has_more(); }

  Json progress() const;
  void resume(const Json& progress, double t, const double* y);
  void transfer_state(Archive& archive);

 private:
  bool is_harmless(const TakenStep& step, double theta);

  /// Timed switches may be ahead of the clock by rounding.
  double time_of(double t) const {
    return settings_.precedes(t, state_.reached) ? state_.reached : t;
  }
  const std::vector<double>& noise_at(double t, const double* y, double tolerances);
  void cross(double t, const double* y);
  /// Puts switches in the cells of their arguments, until one changes the constraints. True if one
  /// does.
  bool follow(double t, const double* y, bool is_consistent, bool minds_constraints);
  void project(double t, double* y);
  void converge(double t, double* y, bool is_consistent);
  void review_sliding(double t, const double* y);
  void leave_sliding(double x, double member, double slack);
  void look(double t, const double* y);
  void execute_all(double t, double* y, Outcome& outcome);
  void watch_for_chatter(double t, const double* y);
  bool note_firing(int event, double t, const double* y, const std::vector<double>& before);

  System& system_;
  const Settings& settings_;
  Log& log_;
  Project project_;
  std::vector<Result::Event>& record_;
  Switches switches_;
  Sliding sliding_;
  Locator locator_;
  Kinks kinks_;
  Agenda agenda_;

  /// Crossed continuously at this instant, and still there.
  std::vector<Switches::Boundary> crossed_;
  std::vector<int> passed_;  ///< those of them that the events have seen in passing
  bool is_located_ = false;  ///< a scan has found this instant
  std::vector<double> x_, y_, f_, other_f_;
  /// The magnitudes of the states in the last step, which set their rounding.
  std::vector<double> sizes_;
  std::vector<bool> is_algebraic_;
  std::vector<Switches::Cell> earlier_cells_, later_cells_;
  Noise noise_;
  std::vector<Accumulation> accumulations_;
  struct State {
    double reached = NAN;
    double last_reversal = NAN;
    int reversals = 0;
  } state_;
};

}  // namespace genlin
