#include "runtime/solve/steady_state.hpp"

#include <cmath>

namespace genlin {
namespace {

/// Of the time so far.
constexpr double still_share = 0.1;
/// In lengths of the interval. A shorter one serves where that matrix is singular to rounding.
constexpr double horizon = 1e3;
/// f is tried at so many times from now to the end, in case it has something in store.
constexpr int later_times = 16;
/// In tolerances: a move this small may be rounding, and its direction says nothing.
constexpr double aimless = 1e-6;

}  // namespace

void SteadyState::restart(const double* y) {
  anchor_.assign(y, y + composition_.system().table().n);
  since_ = std::abs(clock_.elapsed);
}

bool SteadyState::is_still(const double* y) {
  const double now = std::abs(clock_.elapsed);
  bool has_moved = false;
  for (int i = 0; i < std::ssize(anchor_); ++i)
    has_moved |= std::abs(y[i] - anchor_[i]) > composition_.settings().tolerance(i, y[i]);
  if (!has_moved && now - since_ < still_share * now) return false;
  restart(y);
  return !has_moved;
}

bool SteadyState::is_reached(const double* y) {
  const Settings& settings = composition_.settings();
  const genlin_problem& problem = composition_.system().table();
  const genlin_linear& linear = composition_.linear();
  const int slot = composition_.spare_slot();
  if (linear.linearize(linear.self, clock_.elapsed, y, GENLIN_WHOLE) != GENLIN_OK) return false;
  double length = horizon * (settings.t1 - settings.t0);
  while (linear.factor(linear.self, slot, length, 0) != GENLIN_OK) {
    length /= 3;
    if (!(std::abs(length) > still_share * std::abs(clock_.elapsed))) return false;
  }

  std::vector<double> f(problem.n), move(problem.n);
  for (int k = 0; k <= later_times; ++k) {
    // Irregular, so that they keep in step with no period.
    const double t = clock_.elapsed + std::pow(1.0 * k / later_times, 1.3) * clock_.remaining();
    if (problem.f(problem.self, t, y, f.data()) != GENLIN_OK) return false;
    for (int i = 0; i < problem.n; ++i) move[i] = length * f[i];
    if (linear.solve(linear.self, slot, move.data(), nullptr) != GENLIN_OK) return false;
    double largest = 0;
    double heading = 0;
    for (int i = 0; i < problem.n; ++i) {
      const double weight = 1 / settings.tolerance(i, y[i]);
      heading += (move[i] * weight) * (length * f[i] * weight);
      if (std::abs(move[i]) * weight <= largest) continue;
      largest = std::abs(move[i]) * weight;
      farthest_ = i;
    }
    // The solution moves away from an equilibrium that is unstable.
    const bool is_leaving = heading < 0 && largest > aimless && problem.mass_starts == nullptr;
    if (!(largest <= 1) || (k == 0 && is_leaving && !clock_.at_segment_end)) return false;
  }
  return true;
}

std::string SteadyState::explain() const {
  return std::string("the solution has not settled by the end of the interval, with ") +
         composition_.system().table().names[farthest_] +
         " farthest from rest. Lengthen the interval, or check whether it oscillates or grows";
}

}  // namespace genlin
