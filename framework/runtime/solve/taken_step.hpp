#pragma once

#include <genlin/abi.h>

#include <vector>

#include "runtime/solve/run_clock.hpp"

namespace genlin {

/// The step that a method has just taken.
struct TakenStep {
  /// The state at the fraction theta of the step. Throws Failure if the method cannot give it.
  void at(double theta, double* out) const;
  double time(double theta) const {
    return theta >= 1 ? t_end : from.after(theta * h + from.carry);
  }
  double fraction(double time) const {
    if (ends_segment && time == t_end) return 1;
    return (((time - from.segment_start) - from.offset) - from.elapsed) / h;
  }
  /// Copies the interpolant, which a method that drives itself offers only until it returns,
  /// and another only until f changes.
  void keep_interpolant();
  /// Makes the interpolant a straight line between the ends.
  void straighten();

  const genlin_method* method = nullptr;
  int n = 0;
  RunClock from;
  double h = 0;
  double t_end = 0;
  const double* y_start = nullptr;  ///< while the step is being judged
  const double* y_end = nullptr;
  bool ends_segment = false;
  /// Empty, or the kept interpolant as its values at Chebyshev points.
  std::vector<double> samples;
};

}  // namespace genlin
