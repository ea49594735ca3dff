#include "model/scales.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <genlin/kit/system.hpp>

namespace genlin::model {
namespace {

/// Each sweep reaches one step further down a cascade.
constexpr int most_sweeps = 40;
/// An input may be off at most of them.
constexpr std::array sampled_times{0.0, 0.013, 0.21, 0.47, 1.0};
/// The estimate supposes that a source lasts, and it may well not.
constexpr double caution = 1e-2;
/// Below this part of the terms that make it up, a rate is their rounding.
constexpr double cancellation = 1e-10;

/// No estimate is below this part of the least known size: a sink that saturates makes it far too
/// low.
constexpr double least_share = 1e-4;

/// Of those above 0.
double least_of(const std::vector<double>& sizes, double if_none) {
  double least = HUGE_VAL;
  for (const double size : sizes) least = size > 0 ? std::min(least, size) : least;
  return least < HUGE_VAL ? least : if_none;
}

}  // namespace

std::vector<double> estimate_scales(const genlin_problem& problem, std::vector<double> sizes) {
  const int n = problem.n;
  const double length = std::abs(problem.t1 - problem.t0);
  std::vector<double> y(n), f(n),
      jacobian(problem.jacobian != nullptr ? kit::jacobian_size(problem) : 0);
  std::vector<double> decay(n), terms(n), source(n);
  for (int i = 0; i < n; ++i) y[i] = problem.y0[i] != 0 ? problem.y0[i] : sizes[i];
  const double floor = least_share * least_of(sizes, 0);
  size_t time = 0;
  for (int sweep = 0;
       sweep < most_sweeps && time < sampled_times.size() && std::ranges::count(sizes, 0) > 0;
       ++sweep) {
    const double t = problem.t0 + sampled_times[time] * (problem.t1 - problem.t0);
    problem.f(problem.self, t, y.data(), f.data());
    if (!jacobian.empty()) problem.jacobian(problem.self, t, y.data(), jacobian.data());
    for (std::vector<double>* sums : {&decay, &terms, &source}) std::ranges::fill(*sums, 0);
    for (int j = 0, k = 0; j < n && !jacobian.empty(); ++j) {
      for (; k < (problem.pattern_starts != nullptr ? problem.pattern_starts[j + 1] : (j + 1) * n);
           ++k) {
        const int i = problem.pattern_starts != nullptr ? problem.pattern_rows[k] : k % n;
        if (!std::isfinite(jacobian[k]) || jacobian[k] == 0) continue;
        if (i == j) decay[i] = std::abs(jacobian[k]);
        terms[i] += std::abs(jacobian[k] * y[j]);
        source[i] = std::max(source[i], std::abs(y[j]));
      }
    }
    bool has_spread = false;
    for (int i = 0; i < n; ++i) {
      double size = std::abs(f[i]) / (decay[i] + 1 / length);
      if (sizes[i] != 0 || !std::isnormal(size) || std::abs(f[i]) < cancellation * terms[i])
        continue;
      if (source[i] > 0) size = std::min(size, source[i]);
      y[i] = std::copysign(size, f[i]);
      sizes[i] = std::max(caution * size, floor);
      has_spread = true;
    }
    if (!has_spread) ++time;
  }
  std::ranges::replace(sizes, 0.0, least_of(sizes, caution));
  return sizes;
}

}  // namespace genlin::model
