#pragma once

#include <optional>
#include <vector>

#include "runtime/solve/switching/sampler.hpp"

namespace genlin {

/// Lets steps span the kinks of f, since error control copes with one that it sees, and makes sure
/// that it has seen them.
///
/// A kink in time is a stop if it is sharp. At every other, the slope of the interpolant is
/// compared with f. Where the two disagree, the step has missed something: it is void, and that
/// time a stop.
class Kinks {
 public:
  Kinks(System& system, const Settings& settings, Switches& switches, Sliding& sliding,
        const Bounds& bounds);

  void reset();
  /// With the system entered at t: the first time up to `limit` at which to stop; else NaN.
  /// `stops_at_all` is for a method whose steps cannot be judged.
  double plan(double t, const double* y, double limit, bool stops_at_all);
  void restart(double t, const double* y);
  bool was_missed(const TakenStep& step);
  /// Whether the plan has any ahead.
  bool has_more() const { return state_.next < times_.size(); }
  void transfer_state(Archive& archive);

 private:
  bool is_sharp(double t, double gap, const double* y);
  bool are_peaks_broad(const TakenStep& step);
  void find_places(const TakenStep& step);
  bool is_missed_at(const TakenStep& step, double theta);

  System& system_;
  const Settings& settings_;
  Switches& switches_;
  Sampler sampler_;
  bool has_only_peaks_;
  std::vector<double> times_;  ///< of the mild ones before the next stop
  struct {
    size_t next = 0;
    double stop = NAN;  ///< where a step has missed one
  } state_;
  std::vector<double> places_;  ///< in the step
  std::vector<double> x_, y_, f_, slope_, other_;
  Noise noise_;
};

}  // namespace genlin
