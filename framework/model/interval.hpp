#pragma once

#include <cmath>

#include "text/operation.hpp"

namespace genlin::model {

/// Holds every value that a computation in doubles gives, so it needs no outward rounding. It is
/// the whole line where some of them may be NaN, and NaN where all are.
struct Interval {
  static constexpr Interval whole() { return {-HUGE_VAL, HUGE_VAL}; }
  bool is_whole() const { return low == -HUGE_VAL && high == HUGE_VAL; }
  bool is_nan() const { return std::isnan(low); }
  bool contains(double x) const { return low <= x && x <= high; }

  double low = 0, high = 0;
};

/// As `apply`, for the operations that a graph has before it is lowered.
Interval enclose(Op op, Interval a, Interval b, Interval c, const double* data);

}  // namespace genlin::model
