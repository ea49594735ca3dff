#pragma once

#include <optional>
#include <vector>

#include "runtime/solve/switching/switches.hpp"

namespace genlin {

/// f where switches depend on the states.
///
/// If f points at a switch from both sides, the solution slides along it, by the mixture of the two
/// that keeps its argument constant (Filippov, Differential Equations with Discontinuous Righthand
/// Sides, 1988). The switch's argument is then the share of the upper side, and its cell is [0, 1].
class Sliding {
 public:
  /// How fast an argument moves, as the run proceeds, with f of each side.
  struct Pull {
    bool attracts() const { return below > 0 && above < 0; }
    double share_above() const;

    double below = NAN, above = NAN;
  };

  Sliding(const genlin_problem& problem, const Settings& settings, Switches& switches);

  const std::optional<Switches::Boundary>& along() const { return along_; }
  /// NaN where that is not known: if the argument depends on algebraic states, or M is not
  /// diagonal.
  Pull pull(Switches::Boundary boundary, double t, const double* y);
  void begin(Switches::Boundary boundary, double t, const double* y);
  void end() { along_.reset(); }
  /// As the switches do, with the share in the place of the sliding one.
  void arguments(double t, const double* y, double* x);

  /// A part of f. Where a held branch does not exist, the switches follow their arguments.
  genlin_status evaluate(genlin_function part, double t, const double* y, double* out);
  /// While sliding. It neglects the curvature of the switch, and entries outside the pattern.
  genlin_status jacobian(genlin_function exact, double t, const double* y, double* values);

 private:
  genlin_status evaluate_held(genlin_function part, double t, const double* y, double* out);
  /// Leaves f of the two sides in `below_` and `above_`.
  Pull own_pull(double t, const double* y);
  double rate_of(int k, double t, const double* y, const double* f);

  const genlin_problem& problem_;
  Switches& switches_;
  double direction_;
  std::optional<Switches::Boundary> along_;
  /// Per state, 1 / its mass; NaN where f does not give its rate.
  std::vector<double> mobility_;
  std::vector<int> support_;  ///< the states in the argument
  std::vector<double> below_, above_, velocity_, rates_, other_jacobian_;
};

}  // namespace genlin
