#pragma once

#include <genlin/archive.hpp>
#include <string>
#include <vector>

#include "runtime/compose/composition.hpp"
#include "runtime/solve/run_clock.hpp"

namespace genlin {

/// Tells when a solution has settled. A small f is not enough, since a slow process has one too.
/// The solution must have stood still for a while, and a backward Euler step far longer than the
/// interval, which lands on the nearest equilibrium, must stay within the tolerances.
class SteadyState {
 public:
  SteadyState(Composition& composition, const RunClock& clock)
      : composition_(composition), clock_(clock) {}

  void restart(const double* y);
  /// After each step: whether it is worth asking `is_reached`.
  bool is_still(const double* y);
  bool is_reached(const double* y);
  /// After `is_reached` has said no at the end of the interval.
  std::string explain() const;
  void transfer_state(Archive& archive) { archive(anchor_, since_); }

 private:
  Composition& composition_;
  const RunClock& clock_;
  /// The solution has been within a tolerance of these values since then.
  std::vector<double> anchor_;
  double since_ = 0;
  int farthest_ = 0;
};

}  // namespace genlin
