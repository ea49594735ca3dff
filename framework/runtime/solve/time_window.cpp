#include "runtime/solve/time_window.hpp"

#include <algorithm>
#include <cmath>
#include <genlin/detail/algebra.hpp>
#include <limits>

#include "runtime/solve/system.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
/// Each further point doubles the rounding error.
constexpr int most_points = 10;

bool is_defined(genlin_status status, const double* values, size_t count) {
  return status == GENLIN_OK && all_finite(values, static_cast<int>(count));
}

}  // namespace

void OutsideTimes::serve(const genlin_method* method) {
  is_starter_ = method == nullptr;
  const bool asks = !is_starter_ && (method->abilities & GENLIN_OUTSIDE_NODES) != 0;
  points_ = asks ? std::clamp(method->order + 1, 2, most_points) : 0;
}

genlin_status OutsideTimes::evaluate(const TimeWindow& window, double time, const Function& f,
                                     double* out) {
  const bool is_late = time > window.latest;
  const double edge = is_late ? window.latest : window.earliest;
  const double size = std::abs(window.origin) + std::abs(edge) + std::numeric_limits<double>::min();
  if (!(std::abs(time - edge) > rounding * size)) return f(edge, out);
  if (points_ == 0) {
    log_.add(GENLIN_WARNING,
             std::string(is_starter_ ? "the starter" : "the method") +
                 " asked for f beyond the interval or a breakpoint, and got f at that end, which "
                 "costs order if f depends on t; " +
                 (is_starter_ ? "take more steps, or another starter"
                              : "a plugin gets the true time with GENLIN_OUTSIDE_NODES"));
    return f(edge, out);
  }

  const double inward = (is_late ? window.earliest : window.latest) - edge;
  if (is_late ? window.jumps_after : window.jumps_before)
    return extrapolate(edge, inward, time, f, out);
  genlin_status status = f(time, out);
  if (status == GENLIN_FAILED || is_defined(status, out, term_.size())) return status;
  status = extrapolate(edge, inward, time, f, out);
  if (is_defined(status, out, term_.size())) {
    log_.add(GENLIN_NOTE, "the method has nodes outside its step, and f is undefined beyond t = " +
                              short_text(edge) + ", so it was extrapolated in t");
  }
  return status;
}

/// Continues f smoothly in t, from inside the window. The points are as far apart as `time` is out.
genlin_status OutsideTimes::extrapolate(double edge, double inward, double time, const Function& f,
                                        double* out) {
  const double spacing =
      std::copysign(std::min(std::abs(time - edge), std::abs(inward) / points_), inward);
  if (edge + spacing == edge) return f(edge, out);
  std::vector<double> times(points_);
  std::vector<double> offsets(points_);
  for (int k = 0; k < points_; ++k) {
    times[k] = edge + k * spacing;
    offsets[k] = times[k] - edge;
  }
  const std::vector<double> weights = algebra::lagrange_weights(offsets, time - edge);
  // By differences from the edge, so that an f without t keeps its every digit.
  if (const genlin_status status = f(edge, out)) return status;
  const std::vector<double> at_edge(out, out + term_.size());
  for (int k = 1; k < points_; ++k) {
    if (const genlin_status status = f(times[k], term_.data())) return status;
    for (size_t i = 0; i < term_.size(); ++i) out[i] += weights[k] * (term_[i] - at_edge[i]);
  }
  return GENLIN_OK;
}

}  // namespace genlin
