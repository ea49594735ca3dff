#pragma once

#include <array>
#include <functional>
#include <genlin/archive.hpp>
#include <vector>

#include "runtime/solve/domain/bounds.hpp"
#include "runtime/solve/switching/sliding.hpp"

namespace genlin {

/// Follows the arguments of some switches along the interpolant of each step.
///
/// Their values at a step's ends would miss an excursion from a cell. So a step is covered by
/// stretches of five samples, each short enough that its samples show the shape of every argument.
class Sampler {
 public:
  using Values = std::vector<double>;
  /// Gets neighbouring samples in order, as fractions of the step, and ends the scan with true.
  using Visit =
      std::function<bool(double from, double to, const Values& x_from, const Values& x_to)>;

  /// Shapes that are smaller than `grain` tolerances, or than rounding, are not resolved.
  Sampler(const std::vector<int>& watched, const Switches& switches, Sliding& sliding,
          const Bounds& bounds, const Settings& settings, double grain);

  /// Where the next scan begins.
  void restart(double t, const double* y) { sliding_.arguments(t, y, x_[0].data()); }
  const Values& latest() const { return x_[0]; }
  /// True if `visit` has ended it; a `restart` must then follow.
  bool scan(const TakenStep& step, double from, double to, const Visit& visit);
  /// In place of a scan of the whole step, if every argument stays far from the ends of its cell.
  bool can_skip(const TakenStep& step);
  /// The next change may come this soon.
  void shorten(double time) { state_.reach = std::min(state_.reach, time); }

  void evaluate(const TakenStep& step, double theta, Values& x);
  /// At the last place that was evaluated.
  const double* y() const { return y_.data(); }
  void transfer_state(Archive& archive) { archive(x_[0], speeds_, state_); }
  void reset() { state_ = {}; }

 private:
  static constexpr int samples = 5;

  bool is_resolved(const TakenStep& step, double theta);
  bool is_resolved(int k, double end, double noise) const;

  const std::vector<int>& watched_;
  const Switches& switches_;
  Sliding& sliding_;
  const Bounds& bounds_;
  const Settings& settings_;
  double grain_;
  std::array<Values, samples> x_;
  Values speeds_, y_;
  Noise noise_;
  struct {
    double reach = 0;         ///< the length in time of the next stretch; 0 for a whole step
    bool was_simple = false;  ///< one stretch has covered the last step that was scanned
  } state_;
};

}  // namespace genlin
