#include "runtime/solve/switching/sampler.hpp"

#include <algorithm>
#include <limits>

namespace genlin {
namespace {

/// Bounds the work on a function that no stretch resolves, such as a jump.
constexpr double shortest_stretch = 1.0 / 16384;
constexpr double interpolant_rounding = 64 * std::numeric_limits<double>::epsilon();
/// A step is skipped if each argument could move so many times faster, and stay in its cell.
constexpr double safe_speed = 3;

}  // namespace

Sampler::Sampler(const std::vector<int>& watched, const Switches& switches, Sliding& sliding,
                 const Bounds& bounds, const Settings& settings, double grain)
    : watched_(watched),
      switches_(switches),
      sliding_(sliding),
      bounds_(bounds),
      settings_(settings),
      grain_(grain),
      speeds_(switches.count()),
      y_(settings.atol.size()) {
  x_.fill(speeds_);
}

void Sampler::evaluate(const TakenStep& step, double theta, Values& x) {
  step.at(theta, y_.data());
  bounds_.tidy(y_.data());
  sliding_.arguments(step.time(theta), y_.data(), x.data());
}

/// Third differences measure what parabolas through the samples miss.
bool Sampler::is_resolved(int k, double end, double noise) const {
  std::array<double, samples> g{};
  double poison = 0;
  for (int i = 0; i < samples; ++i) poison += 0 * (g[i] = x_[i][k] - end);
  if (poison != 0) return true;  // the cell has no such end, or the argument leaves its domain
  const double doubt = std::max(std::abs(g[3] - 3 * g[2] + 3 * g[1] - g[0]),
                                std::abs(g[4] - 3 * g[3] + 3 * g[2] - g[1]));
  const auto [low, high] = std::minmax_element(g.begin(), g.end());
  if (*high - *low <= noise) return true;
  const double clearance = *low > 0 ? *low : *high < 0 ? -*high : 0;
  if (doubt > 0.1 * (*high - *low) && doubt > 0.1 * clearance) return false;

  // A turning point between samples of one sign may hide a pair of roots.
  for (int i = 1; i + 1 < samples; ++i) {
    const double slope = (g[i + 1] - g[i - 1]) / 2;
    const double curvature = g[i + 1] - 2 * g[i] + g[i - 1];
    if (curvature * g[i] <= 0 || std::abs(slope) >= std::abs(curvature)) continue;
    if (g[slope * curvature > 0 ? i - 1 : i + 1] * g[i] <= 0) continue;
    if (std::copysign(1, g[i]) * (g[i] - slope * slope / (2 * curvature)) <= doubt) return false;
  }
  return true;
}

bool Sampler::is_resolved(const TakenStep& step, double theta) {
  const Values* noise = nullptr;
  for (const int k : watched_) {
    const Switches::Cell& cell = switches_[k];
    // The neighbour of 0 would make the arithmetic slow.
    const auto near = [](double end) { return std::abs(end) < 1e-300 ? 0 : end; };
    const auto within = [&](double level) {
      return is_resolved(k, near(cell.low), level) && is_resolved(k, near(cell.high), level);
    };
    if (within(0)) continue;
    if (noise == nullptr) {
      noise = &noise_.of(
          [&](const double* y, double* x) { sliding_.arguments(step.time(theta), y, x); },
          x_.back(), y_.data(), step.n,
          [&](int i) {
            return interpolant_rounding * (std::abs(step.y_start[i]) + std::abs(step.y_end[i])) +
                   grain_ * settings_.tolerance(i, y_[i]);
          });
    }
    if (!within((*noise)[k])) return false;
  }
  return true;
}

bool Sampler::can_skip(const TakenStep& step) {
  evaluate(step, 1, x_[1]);
  bool is_far = state_.was_simple && step.from.elapsed != 0;
  for (const int k : watched_) {
    const auto [low, high] = std::minmax(x_[0][k], x_[1][k]);
    const double speed = (high - low) / std::abs(step.h);
    const double range = safe_speed * std::abs(step.h) * (speed + std::exchange(speeds_[k], speed));
    is_far = is_far && low - range >= switches_[k].low && high + range <= switches_[k].high;
  }
  if (is_far) x_[0].swap(x_[1]);
  return is_far;
}

bool Sampler::scan(const TakenStep& step, double from, double to, const Visit& visit) {
  const double duration = std::abs(step.h);
  double& reach = state_.reach;
  state_.was_simple = true;
  while (from < to) {
    const double wanted = reach > 0 ? std::max(reach / duration, shortest_stretch) : 1;
    const double end = from + 1.25 * wanted < to ? from + wanted : to;
    const auto sample = [&](int i) {
      return i + 1 == samples ? end : from + (end - from) * i / (samples - 1);
    };
    for (int i = 1; i < samples; ++i) evaluate(step, sample(i), x_[i]);
    if (end - from > 2 * shortest_stretch && !is_resolved(step, end)) {
      reach = 0.45 * (end - from) * duration;  // not a half, which could keep a period in step
      state_.was_simple = false;
      continue;
    }
    for (int i = 1; i < samples; ++i) {
      if (visit(sample(i - 1), sample(i), x_[i - 1], x_[i])) return true;
    }
    reach = std::max(reach, 1.7 * (end - from) * duration);
    x_.front().swap(x_.back());
    from = end;
  }
  return false;
}

}  // namespace genlin
