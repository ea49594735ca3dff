#include "runtime/solve/domain/bounds.hpp"

#include <genlin/ext/switches.h>

#include <algorithm>

#include "runtime/compose/component.hpp"
#include "runtime/solve/crossing.hpp"

namespace genlin {
namespace {

/// The depths of noise, in units of atol. Errors of a few atol take a state that has decayed across
/// a proved bound, and die away again. They would ruin one whose whole range is not far above them.
constexpr double least_depth = 1e-2;
constexpr double proved_depth = 3;
constexpr double depth_by_range = 1e-3;
/// A proved state that falls through 0 from so many atol has missed a bend, as that of a saturated
/// rate. The step is then trusted only for part of the way.
constexpr double plunge = 1e3;
constexpr double trusted_part = 0.8;

}  // namespace

Bounds::Bounds(System& system, const Settings& settings, const genlin_ext_domain* domain,
               const std::vector<double>& range)
    : system_(system),
      settings_(settings),
      domain_(domain),
      range_(range),
      scratch_(system.original().n) {
  const genlin_problem& problem = system.original();
  const auto* switches = extension_of<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES);
  const int32_t* is_constant =
      switches != nullptr && !settings.is_quad ? switches->constant : nullptr;
  for (int i = 0; i < problem.n; ++i) {
    if (problem.nonnegative != nullptr && problem.nonnegative[i] != 0) declared_.push_back(i);
    if (is_constant != nullptr && is_constant[i] != 0) constants_.push_back({i, problem.y0[i]});
  }
  if (domain == nullptr) return;
  flags_.resize(problem.n);
  safe_edges_.resize(domain->edge_count);
}

void Bounds::adopt(double t, double* y) {
  for (const int i : declared_) y[i] = std::max(y[i], 0.0);
  for (Constant& constant : constants_) constant.value = y[constant.state];
  if (domain_ == nullptr || settings_.t1 < settings_.t0) return;
  domain_->prove(system_.original().self, t, y, flags_.data(), safe_edges_.data());
  proved_.clear();
  for (int i = 0; i < std::ssize(flags_); ++i) {
    if ((flags_[i] & GENLIN_PROVED) != 0) proved_.push_back(i);
  }
}

void Bounds::restart(const double* y) {
  for (const int i : declared_) system_.hold(i, false);
  const genlin_problem& table = system_.table();
  // With a mass matrix a row of f is not the rate of one state, and cannot be held.
  if (declared_.empty() || table.mass_starts != nullptr ||
      table.f(table.self, 0, y, scratch_.data()) != GENLIN_OK) {
    return;
  }
  const double direction = settings_.t1 < settings_.t0 ? -1 : 1;
  for (const int i : declared_) system_.hold(i, y[i] == 0 && direction * scratch_[i] < 0);
}

double Bounds::excess(const double* y) const {
  double most = -HUGE_VAL;
  for (const int i : proved_) {
    const double atol = settings_.atol[i];
    const double depth = std::clamp(depth_by_range * range_[i] / atol, least_depth, proved_depth);
    most = std::max(most, -y[i] / atol - leniency_ * depth);
  }
  for (const int i : declared_) most = std::max(most, -y[i] / settings_.atol[i] - least_depth);
  return most;
}

std::optional<Cut> Bounds::check(const TakenStep& step) {
  const double at_end = excess(step.y_end);
  if (at_end <= 0) {
    for (const int i : declared_) {
      if (system_.is_held(i) && step.y_end[i] > settings_.atol[i]) system_.hold(i, false);
    }
    return std::nullopt;
  }
  if (settings_.steps > 0) return Cut();  // fixed steps keep their grid
  const auto at = [&](double theta) {
    step.at(theta, scratch_.data());
    return excess(scratch_.data());
  };
  constexpr double resolution = 1e-15;
  const double theta = first_outside(at, 0, excess(step.y_start), 1, at_end, resolution);
  step.at(theta, scratch_.data());
  const bool has_plunged = std::ranges::any_of(proved_, [&](int i) {
    return scratch_[i] < 0 && step.y_start[i] > plunge * settings_.atol[i];
  });
  // The errors of a method's start would cut each new start again.
  if (!has_plunged) leniency_ = step.from.elapsed == 0 ? 4 * leniency_ : 1;
  if (!has_plunged || theta < 1e3 * resolution) return Cut{theta, theta, std::abs(step.h)};
  return Cut{theta, trusted_part * theta, (1 - trusted_part) / 4 * theta * std::abs(step.h)};
}

void Bounds::tidy(double* y) const {
  for (const auto& [i, value] : constants_) y[i] = value;
  for (const int i : proved_) y[i] = std::max(y[i], 0.0);
}

void Bounds::clip(double* y) const {
  tidy(y);
  for (const int i : declared_) y[i] = std::max(y[i], 0.0);
  if (safe_edges_.empty()) return;
  for (size_t i = 0; i < flags_.size(); ++i) {
    if ((flags_[i] & GENLIN_UNDER_ROOT) != 0 && y[i] > -2 * proved_depth * settings_.atol[i])
      y[i] = std::max(y[i], 0.0);
  }
}

}  // namespace genlin
