#include "runtime/solve/first_step.hpp"

#include <algorithm>
#include <cmath>
#include <genlin/kit/system.hpp>

namespace genlin {

double first_step(const System& system, const double* y, double span, double interval,
                  double* scratch) {
  const genlin_problem& problem = system.table();
  const int n = problem.n;
  const double part = std::min(std::abs(span) / 4, std::abs(interval) / 1000);
  const double longest = part > 0 ? part : std::abs(span);
  if (problem.mass_starts != nullptr) return longest;  // f is not y'; the method tests its start

  double* weights = scratch + 3 * n;
  system.error_weights(y, weights);
  const auto norm = [&](const double* v) { return kit::weighted_norm(n, v, weights); };
  double* slope = scratch;
  double* ahead = scratch + n;
  double* change = scratch + 2 * n;
  if (problem.f(problem.self, 0, y, slope) != GENLIN_OK) return longest;
  const double speed = norm(slope);
  if (!std::isfinite(speed)) return longest;

  // y'' as the difference quotient of f over an Euler step of about one tolerance.
  const double probe = std::min(longest, 1 / speed);
  for (int i = 0; i < n; ++i) ahead[i] = y[i] + std::copysign(probe, span) * slope[i];
  if (problem.f(problem.self, std::copysign(probe, span), ahead, change) != GENLIN_OK) return probe;
  for (int i = 0; i < n; ++i) change[i] -= slope[i];
  const double h = std::sqrt(probe) / std::sqrt(norm(change));
  return h > 0 ? std::min(longest, h) : probe;
}

}  // namespace genlin
