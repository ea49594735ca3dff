#pragma once

#include <cmath>
#include <limits>

namespace genlin {

/// Tells when the times at which one event fires converge, as a bouncing ball's do.
class Accumulation {
 public:
  /// Takes in a firing, and returns the time since the last; NaN for the first.
  double see(double t) {
    const double gap = std::abs(t - last_time_);
    last_time_ = t;
    // Errors make the gaps waver, so only a clear fall counts, and only a clear rise starts anew.
    if (gap > clear_rise * narrowest_gap_) {
      falls_ = 0;
      narrowest_gap_ = widest_gap_ = gap;
    } else if (gap < clear_fall * narrowest_gap_) {
      ++falls_;
      narrowest_gap_ = gap;
    }
    instant_ =
        gap <= 1024 * std::numeric_limits<double>::epsilon() * std::abs(t) ? instant_ + 1 : 0;
    is_evident = (falls_ >= least_falls && gap < shrinkage * widest_gap_) || is_stuck();
    return gap;
  }

  /// Time has ceased to pass.
  bool is_stuck() const { return instant_ > most_instant; }

  bool is_evident = false;

 private:
  /// Events accumulate once their gaps have shrunk so many times, and by this factor in all.
  static constexpr int least_falls = 3;
  static constexpr double shrinkage = 1e-5;
  static constexpr double clear_fall = 0.9;
  static constexpr double clear_rise = 10;
  static constexpr int most_instant = 20;

  double last_time_ = NAN;
  double narrowest_gap_ = 0, widest_gap_ = 0;
  int falls_ = 0, instant_ = 0;
};

}  // namespace genlin
