#pragma once

#include <genlin/abi.h>

#include <algorithm>
#include <cmath>
#include <genlin/archive.hpp>
#include <optional>
#include <vector>

#include "runtime/compose/quad_run.hpp"
#include "runtime/compose/settings.hpp"
#include "runtime/solve/differences.hpp"
#include "runtime/solve/jacobian_watch.hpp"
#include "runtime/solve/time_window.hpp"

namespace genlin {

class Sliding;

inline bool all_finite(const double* values, int count) {
  return std::all_of(values, values + count, [](double value) { return std::isfinite(value); });
}

/// The problem as the other components see it: missing derivatives filled in, calls counted, time
/// counted from the latest restart and kept inside its TimeWindow.
class System {
 public:
  /// What went wrong inside the problem, for the message of a failed run.
  struct Trouble {
    bool failed = false;   ///< it returned GENLIN_FAILED, and is not called again
    bool refused = false;  ///< it returned GENLIN_RETRY
    int not_finite = -1;   ///< the state whose derivative was NaN or infinite
  };

  /// The rate of a state, as a sum of multiples of those of others.
  struct Balance {
    int state = 0;
    std::vector<std::pair<int, double>> terms;
  };

  /// `problem` has its names. All four must outlive this.
  System(const genlin_problem& problem, const Settings& settings, genlin_work& work, Log& log);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  const genlin_problem& table() const { return table_; }
  const genlin_problem& original() const { return problem_; }

  void enter(const TimeWindow& window);
  /// From now on, components find it as the problem's extension.
  void offer(QuadRun& quad);
  OutsideTimes& outside_times() { return outside_; }
  void reset();
  void transfer_state(Archive& archive);
  /// By the recipe's tolerances, whatever the index of a state.
  void error_weights(const double* y, double* weights) const;
  /// The largest move of a state from y, in tolerances, that adding `impulse` to M y would make.
  /// That is rough where M is not diagonal, and algebraic equations are left out.
  double largest_move(const double* impulse, const double* y) const;

  double own_time(double t) const { return window_.clamped(t); }
  double method_time(double time) const { return time - window_.origin; }

  /// While on, every value of f is checked, which costs a pass over it.
  void inspect(bool on);
  const Trouble& trouble() const { return trouble_; }

  /// From `enter` on, every Jacobian is watched, and replaced by differences where it is not
  /// finite. That costs a pass over it, which this spares a method that drives itself.
  void serve(const genlin_method& method) {
    checks_jacobians_ = method.drive == nullptr || has_undefined_jacobian_;
    outside_.serve(&method);
  }
  /// After such a method has failed at (t, y): whether an unchecked Jacobian is the cause. The
  /// method then gets checked ones, and may start again.
  bool mends_jacobian(double t, const double* y);
  JacobianWatch& jacobian_watch() { return watch_; }

  /// While a nonnegative state is held at its bound, f may raise it but not lower it.
  void hold(int state, bool held);
  bool is_held(int state) const { return held_[state] != 0; }
  /// From now on f, and its Jacobian, come from there.
  void evaluate_through(Sliding& sliding);
  /// These replace their rows of f.
  void balance(std::vector<Balance> balances);

 private:
  template <genlin_function genlin_problem::*part>
  static genlin_status evaluate(void* self, double t, const double* y, double* out);
  genlin_status evaluate_with_care(genlin_function part, double t, const double* y, double* out);
  genlin_status evaluate_outside(genlin_function part, double time, const double* y, double* out);
  genlin_status unsplit_implicit_part(double t, const double* y, double* out);
  genlin_status jacobian(genlin_function exact, genlin_function of, double t, const double* y,
                         double* values);
  genlin_status total_derivative(double t, const double* y, const double* v, double* out);
  void drop_held_rows(double t, const double* y, double* values);
  genlin_status noted(genlin_status status);
  Differences& differences();
  void complete();
  void choose_path();

  bool is_sliding() const;
  bool is_outside(double time) const { return time < window_.earliest || time > window_.latest; }

  const genlin_problem problem_;
  genlin_work& work_;
  TimeWindow window_;
  bool careful_ = false;
  bool inspecting_ = false;
  bool checks_jacobians_ = true;
  bool has_undefined_jacobian_ = false;
  int held_count_ = 0;
  Trouble trouble_;
  const Settings& settings_;
  genlin_problem table_;
  size_t jacobian_size_;
  JacobianWatch watch_;
  OutsideTimes outside_;
  QuadRun* quad_ = nullptr;
  Sliding* sliding_ = nullptr;
  std::vector<Balance> balances_;
  std::vector<char> held_;
  std::vector<double> clipped_, scratch_, jacobian_values_;
  std::optional<Differences> differences_;
};

}  // namespace genlin
