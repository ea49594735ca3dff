#include "runtime/solve/switching/sliding.hpp"

#include <genlin/kit/system.hpp>

#include "runtime/solve/system.hpp"

namespace genlin {

double Sliding::Pull::share_above() const {
  if (below > above) return below / (below - above);
  return above > 0 ? 2 : below < 0 ? -1 : below == above ? 0.5 : NAN;
}

Sliding::Sliding(const genlin_problem& problem, const Settings& settings, Switches& switches)
    : problem_(problem),
      switches_(switches),
      direction_(settings.t1 < settings.t0 ? -1 : 1),
      mobility_(problem.n, problem.mass_starts == nullptr ? 1 : NAN),
      below_(problem.n),
      above_(problem.n),
      velocity_(problem.n),
      rates_(switches.count()) {
  if (problem.mass_starts == nullptr) return;
  std::vector<int> entries(problem.n);
  for (int j = 0; j < problem.n; ++j) {
    for (int k = problem.mass_starts[j]; k < problem.mass_starts[j + 1]; ++k) {
      const int i = problem.mass_rows[k];
      if (problem.mass_values[k] == 0) continue;
      mobility_[i] = i == j && entries[i] == 0 ? 1 / problem.mass_values[k] : NAN;
      ++entries[i];
    }
  }
}

double Sliding::rate_of(int k, double t, const double* y, const double* f) {
  const auto rates = switches_.extension()->rates;
  for (int i = 0; i < problem_.n; ++i) velocity_[i] = mobility_[i] * f[i];
  if (rates == nullptr || rates(problem_.self, t, y, velocity_.data(), rates_.data()) != GENLIN_OK)
    return NAN;
  return direction_ * rates_[k];
}

Sliding::Pull Sliding::pull(Switches::Boundary boundary, double t, const double* y) {
  const int k = boundary.which;
  if (along_ && along_->which == k) return own_pull(t, y);
  std::vector<double> f(problem_.n);
  const auto on_side = [&](double member) {
    switches_.pretend(k, member);
    return evaluate_held(problem_.f, t, y, f.data()) == GENLIN_OK ? rate_of(k, t, y, f.data())
                                                                  : NAN;
  };
  const Pull pull{on_side(boundary.below()), on_side(boundary.above())};
  switches_.restore(k);
  return pull;
}

Sliding::Pull Sliding::own_pull(double t, const double* y) {
  if (!along_) return {};
  const int k = along_->which;
  const auto on_side = [&](double member, double* f) {
    switches_.pretend(k, member);
    return problem_.f(problem_.self, t, y, f) == GENLIN_OK ? rate_of(k, t, y, f) : NAN;
  };
  const Pull pull{on_side(along_->below(), below_.data()), on_side(along_->above(), above_.data())};
  switches_.restore(k);
  return pull;
}

void Sliding::begin(Switches::Boundary boundary, double t, const double* y) {
  const int k = boundary.which;
  along_ = boundary;
  switches_.enter(k, boundary.on);
  switches_[k].low = 0;
  switches_[k].high = 1;
  support_.clear();
  std::ranges::fill(velocity_, 0);
  for (int i = 0; i < problem_.n; ++i) {
    velocity_[i] = NAN;
    switches_.extension()->rates(problem_.self, t, y, velocity_.data(), rates_.data());
    if (std::isnan(rates_[k])) support_.push_back(i);
    velocity_[i] = 0;
  }
}

void Sliding::arguments(double t, const double* y, double* x) {
  switches_.evaluate(t, y, x);
  if (along_) x[along_->which] = own_pull(t, y).share_above();
}

genlin_status Sliding::evaluate_held(genlin_function part, double t, const double* y, double* out) {
  if (!along_) return part(problem_.self, t, y, out);
  const Switches::Boundary boundary = *along_;
  const double share = own_pull(t, y).share_above();
  genlin_status status = GENLIN_OK;
  if (part != problem_.f) {
    switches_.pretend(boundary.which, boundary.below());
    status = part(problem_.self, t, y, below_.data());
    switches_.pretend(boundary.which, boundary.above());
    status = std::max(status, part(problem_.self, t, y, above_.data()));
    switches_.restore(boundary.which);
  }
  for (int i = 0; i < problem_.n; ++i) out[i] = below_[i] + share * (above_[i] - below_[i]);
  // Not even rounding may move a state that is the whole argument.
  if (const int i = support_.size() == 1 && part == problem_.f ? support_[0] : -1;
      i >= 0 && std::abs(out[i]) <= 1e-14 * (std::abs(below_[i]) + std::abs(above_[i]))) {
    out[i] = 0;
  }
  return status;
}

genlin_status Sliding::evaluate(genlin_function part, double t, const double* y, double* out) {
  genlin_status status = evaluate_held(part, t, y, out);
  if (status == GENLIN_FAILED || (status == GENLIN_OK && all_finite(out, problem_.n)))
    return status;
  for (const int k : switches_.moving) switches_.pretend(k, NAN);
  status = part(problem_.self, t, y, out);
  for (const int k : switches_.moving) switches_.restore(k);
  return status;
}

genlin_status Sliding::jacobian(genlin_function exact, double t, const double* y, double* values) {
  if (!along_) return exact(problem_.self, t, y, values);
  const Switches::Boundary boundary = *along_;
  const int n = problem_.n;
  const Pull pull = own_pull(t, y);
  other_jacobian_.resize(kit::jacobian_size(problem_));
  switches_.pretend(boundary.which, boundary.below());
  genlin_status status = exact(problem_.self, t, y, values);
  switches_.pretend(boundary.which, boundary.above());
  status = std::max(status, exact(problem_.self, t, y, other_jacobian_.data()));
  switches_.restore(boundary.which);
  for (size_t k = 0; k < other_jacobian_.size(); ++k)
    values[k] += pull.share_above() * (other_jacobian_[k] - values[k]);
  if (!pull.attracts()) return status;

  // The share moves so as to undo whatever a change of y would do to the argument's rate.
  std::vector<double> unit(n), gradient(n);
  const double by_time = rate_of(boundary.which, t, y, unit.data());
  for (const int i : support_) {
    unit[i] = 1;
    gradient[i] =
        (rate_of(boundary.which, t, y, unit.data()) - by_time) / (pull.above - pull.below);
    unit[i] = 0;
  }
  const int32_t* starts = problem_.pattern_starts;
  for (int j = 0; j < n; ++j) {
    const int first = starts != nullptr ? starts[j] : j * n;
    const int last = starts != nullptr ? starts[j + 1] : first + n;
    const auto row = [&](int k) {
      return starts != nullptr ? problem_.pattern_rows[k] : k - first;
    };
    double push = 0;
    for (int k = first; k < last; ++k) push += gradient[row(k)] * values[k];
    for (int k = first; k < last; ++k) values[k] -= push * (above_[row(k)] - below_[row(k)]);
  }
  return status;
}

}  // namespace genlin
