#include "runtime/solve/domain/edges.hpp"

#include <algorithm>
#include <limits>

#include "runtime/solve/crossing.hpp"

namespace genlin {
namespace {

/// In tolerances: how far beyond a root's edge errors may take a step, and the width of its guard.
constexpr double overshoot = 4;
constexpr double guard_width = 0.1;
constexpr double guard_margin = 100;
constexpr int most_strikes = 8;
/// After so many, a pole is no longer tested for: from very near, rounding would hide it.
constexpr int certain_poles = 3;
/// Of the way to a pole, this much is kept.
constexpr double approach = 0.8;

}  // namespace

Edges::Edges(System& system, const Settings& settings, const genlin_ext_domain* domain,
             const Bounds& bounds)
    : system_(system),
      settings_(settings),
      domain_(domain),
      bounds_(bounds),
      self_(system.original().self),
      edges_(domain != nullptr ? domain->edge_count : 0),
      x_(edges_.size()),
      probe_(edges_.size()) {
  if (edges_.empty()) return;
  has_roots_ = std::count(domain->kinds, domain->kinds + edges_.size(), GENLIN_EDGE_ROOT) > 0;
  y_.resize(system.original().n);
  rates_.resize(4 * y_.size());
}

void Edges::reset() {
  state_ = {};
  for (int k = 0; k < std::ssize(edges_); ++k) {
    edges_[k] = {};
    domain_->guard(self_, k, 0);
  }
}

void Edges::evaluate(double t, const double* y, std::vector<double>& x) const {
  if (domain_->edges(self_, t, y, x.data()) != GENLIN_OK) std::ranges::fill(x, NAN);
}

void Edges::restart(double t, const double* y) {
  if (edges_.empty()) return;
  has_unsafe_ = std::ranges::count(bounds_.safe_edges(), 0) > 0;
  evaluate(t, y, x_);
  for (size_t k = 0; k < edges_.size(); ++k) edges_[k].x = x_[k];
  reconsider();
}

void Edges::reconsider() {
  for (Edge& edge : edges_) edge.is_harmless = false;
}

bool Edges::connects(double t, const double* from, const double* to) {
  if (edges_.empty()) return true;
  evaluate(t, from, x_);
  evaluate(t, to, probe_);
  for (size_t k = 0; k < edges_.size(); ++k) {
    if (x_[k] > 0 ? probe_[k] < 0
                  : x_[k] < 0 && probe_[k] > 0 && domain_->kinds[k] == GENLIN_EDGE_POLE)
      return false;
  }
  return true;
}

double Edges::noise_of(int k, const TakenStep& step) {
  if (step_noise_ == nullptr) {
    const double* y = step.y_end;
    step_noise_ = &noise_.of(
        [&](const double* moved, double* x) { domain_->edges(self_, step.t_end, moved, x); }, x_, y,
        step.n, [&](int i) { return settings_.tolerance(i, y[i]); });
  }
  return (*step_noise_)[k];
}

std::optional<Cut> Edges::check(const TakenStep& step, int64_t rejected) {
  if (edges_.empty()) return std::nullopt;
  evaluate(system_.own_time(step.from.elapsed + step.h), step.y_end, x_);
  step_noise_ = nullptr;
  const bool has_struggled = std::exchange(state_.rejected, rejected) != rejected;
  bool is_beyond_root = false;
  std::optional<Cut> cut;
  for (int k = 0; k < std::ssize(edges_); ++k) {
    Edge& edge = edges_[k];
    const double x = x_[k];
    const int32_t kind = domain_->kinds[k];
    if (kind == GENLIN_EDGE_ROOT && !edge.is_harmless &&
        (x < 0 || (has_struggled && x > 0 && x <= edge.x)))
      widen_guard(k, step);
    const bool is_beyond = kind == GENLIN_EDGE_POLE
                               ? x * std::copysign(1, edge.x) < 0 && edge.x != 0
                               : x < 0 && !edge.is_harmless;
    if (is_beyond) {
      const std::optional<Cut> own = check_edge(k, step);
      if (own && (!cut || own->sound_until < cut->sound_until)) {
        cut = own;
        culprit_ = k;
      }
      is_beyond_root |= kind == GENLIN_EDGE_ROOT && !edge.is_harmless;
    }
    if (x >= 0) edge.is_harmless = false;
    if (x != 0) edge.x = x;
  }
  if (!is_beyond_root) state_.strikes = 0;
  return cut;
}

/// No wider than the noise that was seen: under a low power, values far below atol still matter.
void Edges::widen_guard(int k, const TakenStep& step) {
  Edge& edge = edges_[k];
  if (edge.is_widest) return;
  const double noise = noise_of(k, step);
  if (std::abs(x_[k]) > (x_[k] < 0 ? overshoot : guard_width) * noise) return;
  const double wanted = guard_margin * std::abs(x_[k]);
  edge.is_widest = wanted >= guard_width * noise;
  edge.width = std::max(edge.width, std::min(wanted, guard_width * noise));
  domain_->guard(self_, k, edge.width);
}

std::optional<Cut> Edges::check_edge(int k, const TakenStep& step) {
  const bool is_root = domain_->kinds[k] == GENLIN_EDGE_ROOT;
  if (is_root && (bounds_.safe_edges()[k] != 0 || -x_[k] <= overshoot * noise_of(k, step)))
    return std::nullopt;
  const bool is_defined = is_defined_at_end(k, step);
  if (is_defined && domain_->kinds[k] == GENLIN_EDGE_LIMIT) {
    edges_[k].is_harmless = true;
    return std::nullopt;
  }
  const double theta = crossing(k, step);
  if (is_defined && edges_[k].poles < certain_poles) {
    const bool is_pole = theta > 0 && has_pole(step, theta);
    edges_[k].poles = is_pole ? edges_[k].poles + 1 : 0;
  }
  if (is_defined && edges_[k].poles == 0) {
    edges_[k].is_harmless = is_root;
    return std::nullopt;
  }
  const double way = theta * std::abs(step.h);
  if (is_root && !is_defined) {
    const bool is_stuck = ++state_.strikes > most_strikes;
    return Cut{theta, theta, std::abs(step.h) / 10, is_stuck};
  }
  const double grain = std::numeric_limits<double>::epsilon() * std::abs(step.t_end - settings_.t0);
  return Cut{theta, approach * theta, (1 - approach) / 4 * way,
             way <= std::max(64 * grain, 1e-200)};
}

bool Edges::is_defined_at_end(int k, const TakenStep& step) {
  domain_->guard(self_, k, NAN);
  const bool is_defined = rates_in(system_, step, 1, step.y_end, rates_.data());
  domain_->guard(self_, k, edges_[k].width);
  for (int i = step.n - 1; i >= 0; --i) {
    if (!std::isfinite(rates_[i])) undefined_equation_ = i;
  }
  return is_defined;
}

/// The first place beyond the edge.
double Edges::crossing(int k, const TakenStep& step) {
  const double outward = std::copysign(1, x_[k]);
  const auto excess = [&](double theta) {
    step.at(theta, y_.data());
    evaluate(step.time(theta), y_.data(), probe_);
    return outward * probe_[k];
  };
  const double at_start = excess(0);
  return at_start > 0 ? 0 : first_outside(excess, 0, at_start, 1, outward * x_[k], 1e-18);
}

/// A pole makes f grow by one factor each time that the distance halves, and a removable
/// singularity such as x / (exp(x) - 1) only makes it noisy. A weak pole shows only from near.
bool Edges::has_pole(const TakenStep& step, double theta) {
  constexpr double least_growth = 1.3;
  constexpr double steadiness = 0.05;
  const int n = step.n;
  for (const double nearness : {1e-4, 1e-8, 1e-12}) {
    const double distance = nearness * (theta < 0.5 ? 1 : -1);
    bool is_finite = true;
    for (int j = 0; j < 4 && is_finite; ++j) {
      const double place = theta + distance * (1 << j);
      step.at(place, y_.data());
      is_finite = rates_in(system_, step, place, y_.data(), &rates_[static_cast<size_t>(j) * n]);
    }
    for (int i = 0; i < n && is_finite; ++i) {
      const auto change = [&](int j) { return rates_[j * n + i] - rates_[(j + 1) * n + i]; };
      const double growth = change(0) / change(1);
      const bool is_rounding = std::abs(change(2)) <= 1e-12 * std::abs(rates_[i]);
      if (!is_rounding && growth > least_growth &&
          std::abs(change(1) / change(2) - growth) < steadiness * growth) {
        return true;
      }
    }
  }
  return false;
}

std::string Edges::explain() const {
  const std::string name = domain_->name(self_, culprit_);
  if (domain_->kinds[culprit_] == GENLIN_EDGE_POLE)
    return "the equations divide by " + name + ", which reaches 0 here";
  return name + " falls below 0, where a root, power or logarithm makes the equation of " +
         system_.table().names[undefined_equation_] +
         " NaN. Stop there with an event, or declare a state 'nonnegative' to hold it at 0";
}

void Edges::transfer_state(Archive& archive) {
  archive(edges_, has_unsafe_, state_);
  for (int k = 0; k < std::ssize(edges_); ++k) domain_->guard(self_, k, edges_[k].width);
}

}  // namespace genlin
