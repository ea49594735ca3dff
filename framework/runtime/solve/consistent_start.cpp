// A backward Euler step of vanishing length, M (x - y) = gamma f(x), leaves the differential part
// of y where it is and puts the rest on the constraints. That holds for any singular M, and needs
// only the run's own linear solver.

#include "runtime/solve/consistent_start.hpp"

#include <algorithm>
#include <cmath>
#include <genlin/kit/newton.hpp>
#include <genlin/kit/system.hpp>
#include <utility>

#include "runtime/solve/failure.hpp"

namespace genlin {
namespace {

using Vector = std::vector<double>;

/// Step lengths, as fractions of the problem's shortest time scale.
constexpr double vanishing_step = 1e-8;
constexpr double probing_step = 1e-4;
/// A change below this many tolerances is none.
constexpr double negligible = 1e-2;
/// Newton's method takes one iteration for each factor e of an exponential.
constexpr int longest_descent = 400;
constexpr double largest_residual = 1e100;
/// Above this size, a problem without a pattern may have no room for its Jacobian.
constexpr int largest_full_jacobian = 500;

/// The least |M| / |J| over the rows that have a mass, and at most `span`.
double shortest_time_scale(const genlin_problem& problem, const Vector& y, double span) {
  const int n = problem.n;
  Vector mass(n);
  for (int k = 0; k < problem.mass_starts[n]; ++k) {
    mass[problem.mass_rows[k]] += std::abs(problem.mass_values[k]);
  }
  const auto see = [&](size_t row, double entry) {
    if (mass[row] > 0 && std::abs(entry) * span > mass[row]) span = mass[row] / std::abs(entry);
  };
  const bool has_pattern = problem.pattern_starts != nullptr;
  if (has_pattern || n <= largest_full_jacobian) {
    Vector jacobian(kit::jacobian_size(problem));
    if (problem.jacobian(problem.self, 0, y.data(), jacobian.data()) != GENLIN_OK) return span;
    for (size_t k = 0; k < jacobian.size(); ++k) {
      see(has_pattern ? problem.pattern_rows[k] : k % n, jacobian[k]);
    }
    return span;
  }
  // Only the order of magnitude matters, and J v shows it for a v in which no two entries are
  // alike.
  Vector v(n), by_time(n), product(n);
  const auto derivative = [&](Vector& out) {
    return problem.total_derivative(problem.self, 0, y.data(), v.data(), out.data()) == GENLIN_OK;
  };
  if (!derivative(by_time)) return span;
  for (int i = 0; i < n; ++i) v[i] = std::sin(1.0 + 2.4 * i);
  if (!derivative(product)) return span;
  for (int i = 0; i < n; ++i) see(i, product[i] - by_time[i]);
  return span;
}

class EulerStep {
 public:
  EulerStep(Composition& composition, double span, const Vector& y)
      : composition_(composition),
        problem_(composition.system().table()),
        linear_(composition.linear()),
        slot_(composition.spare_slot()),
        n_(problem_.n),
        weights_(n_),
        scale_(std::copysign(shortest_time_scale(problem_, y, std::abs(span)), span)) {}

  int index(int i) const { return problem_.index != nullptr ? std::max(1, problem_.index[i]) : 1; }

  /// Sets up the step from `from` at `time`, with errors measured against `tolerance`.
  void prepare(double time, const Vector& from, double fraction, const Vector& tolerance) {
    from_ = from;
    gamma_ = fraction * scale_;
    time_ = time * scale_;
    for (int i = 0; i < n_; ++i) weights_[i] = std::pow(fraction, index(i) - 1) / tolerance[i];
  }

  /// Simplified Newton from x, which is enough where x is nearly right.
  bool settle(Vector& x, int iterations) {
    Vector v(n_);
    Equations limits{};
    limits.tolerance = negligible;
    limits.single_iteration_rate = 1;
    limits.max_iterations = iterations;
    Convergence convergence = kit::unknown_convergence;
    // In the maximum norm, so that one wrong variable is not lost among many.
    const auto iterate = [&](double& square) -> genlin_status {
      if (correction(x.data(), v.data()) != GENLIN_OK) return GENLIN_RETRY;
      for (int i = 0; i < n_; ++i) {
        x[i] += v[i];
        square = std::isfinite(v[i]) ? std::max(square, std::pow(v[i] * weights_[i], 2)) : HUGE_VAL;
      }
      return GENLIN_OK;
    };
    return refresh(x.data()) == GENLIN_OK &&
           kit::newton_to_tolerance(limits, convergence, iterate) == GENLIN_OK;
  }

  /// With a line search and new Jacobians, from anywhere.
  bool search(Vector& x) {
    const genlin_nonlinear& solver = composition_.global_nonlinear();
    Equations equations = kit::equations_of(*this, n_);
    equations.weights = weights_.data();
    equations.tolerance = negligible / std::sqrt(n_);
    equations.max_iterations = 200;
    Convergence convergence = kit::unknown_convergence;
    return refresh(x.data()) == GENLIN_OK &&
           solver.solve(solver.self, &equations, x.data(), &convergence) == GENLIN_OK &&
           settle(x, 4);
  }

  /// Newton's method with a new Jacobian at each iterate, and steps that are only as short as they
  /// must be for f to exist there. A line search crawls down an exponential, and this does not.
  bool descend(Vector& x, const Connects& connects) {
    Vector v(n_), next(n_), f(n_);
    for (int iteration = 0; iteration < longest_descent; ++iteration) {
      if (refresh(x.data()) != GENLIN_OK || correction(x.data(), v.data()) != GENLIN_OK ||
          !all_finite(v.data(), n_)) {
        return false;
      }
      double share = 1;
      for (;; share /= 2) {
        if (share < 1e-30) return false;
        for (int i = 0; i < n_; ++i) next[i] = x[i] + share * v[i];
        if (problem_.f(problem_.self, time_, next.data(), f.data()) == GENLIN_OK &&
            std::ranges::all_of(f,
                                [](double value) { return std::abs(value) < largest_residual; }) &&
            (!connects || connects(x.data(), next.data()))) {
          break;
        }
      }
      x.swap(next);
      if (share == 1 && distance(x, next) <= negligible) return true;
    }
    return false;
  }

  /// In tolerances, each of which is no less than the rounding of its state.
  double distance(const Vector& a, const Vector& b) const {
    double largest = 0;
    for (int i = 0; i < n_; ++i)
      largest =
          std::max(largest, std::abs(a[i] - b[i]) / (1 / weights_[i] + 1e-12 * std::abs(a[i])));
    return largest;
  }

  genlin_status refresh(const double* x) {
    const genlin_status status = linear_.linearize(linear_.self, time_, x, GENLIN_WHOLE);
    return status != GENLIN_OK ? status : linear_.factor(linear_.self, slot_, gamma_, 0);
  }

  genlin_status correction(const double* x, double* v) {
    if (const genlin_status status = problem_.f(problem_.self, time_, x, v); status != GENLIN_OK)
      return status;
    // Summed apart: the terms of M (x - y) cancel, and would swamp gamma f on the way.
    Vector change(n_), moved(n_);
    for (int i = 0; i < n_; ++i) change[i] = x[i] - from_[i];
    kit::multiply_mass(problem_, change.data(), moved.data());
    for (int i = 0; i < n_; ++i) v[i] = gamma_ * v[i] - moved[i];
    return linear_.solve(linear_.self, slot_, v, nullptr);
  }

 private:
  Composition& composition_;
  const genlin_problem& problem_;
  const genlin_linear& linear_;
  int slot_;
  int n_;
  Vector weights_;
  double scale_;
  Vector from_;
  double gamma_ = 0;
  double time_ = 0;
};

/// From the guess, or else the nearest of the solutions that are found from around it.
bool explore(EulerStep& step, const genlin_problem& problem, const Connects& connects, Vector& x) {
  const Vector guess = x;
  if (step.descend(x, connects)) return true;
  const std::vector<int> algebraic = kit::algebraic_variables(problem);
  const auto length = [&](const Vector& z) {
    double sum = 0;
    for (const int i : algebraic) sum = std::hypot(sum, z[i] - guess[i]);
    return sum;
  };
  bool has_found = false;
  for (const double scale : {1.0, 1e-2, 1e2, 1e4}) {
    for (const double shift : {scale, -scale}) {
      Vector z = guess;
      // No two alike, since their difference may be what the Jacobian lacks.
      for (const int i : algebraic)
        z[i] += shift * (1 + 0.3 * std::sin(2.4 * i)) * std::max(1.0, std::abs(z[i]));
      if ((connects && !connects(guess.data(), z.data())) || !step.descend(z, connects)) continue;
      if (!std::exchange(has_found, true) || length(z) < length(x)) x = z;
    }
    if (has_found) break;
  }
  return has_found;
}

/// Prefers a solution that no pole separates from the guess: H+ is the positive root.
bool solve_from(EulerStep& step, const genlin_problem& problem, const Connects& connects,
                Vector& x) {
  const Vector guess = x;
  // The second correction shows whether the first was more than drift.
  const bool is_solved = step.settle(x, 2) || step.search(x = guess);
  if (is_solved && connects(guess.data(), x.data())) return true;
  if (Vector connected = guess; explore(step, problem, connects, connected)) {
    x = connected;
    return true;
  }
  return is_solved || explore(step, problem, nullptr, x = guess);
}

/// The variables of index 1. Two step lengths, extrapolated to zero, cancel the drift of the step.
bool fix_first_index(EulerStep& step, const genlin_problem& problem, const Connects& connects,
                     const Vector& tolerance, Vector& y) {
  Vector near = y;
  step.prepare(0, y, vanishing_step, tolerance);
  if (step.settle(near, 1)) return true;
  if (!solve_from(step, problem, connects, near = y)) return false;
  step.prepare(0, y, 2 * vanishing_step, tolerance);
  Vector far = near;
  if (!solve_from(step, problem, connects, far)) return false;
  for (size_t i = 0; i < y.size(); ++i) {
    const double limit = 2 * near[i] - far[i];
    if (step.index(static_cast<int>(i)) == 1 && std::abs(limit - y[i]) > negligible * tolerance[i])
      y[i] = limit;
  }
  if (connects(near.data(), y.data())) return true;
  // A state below its tolerance may be near a pole, and extrapolated across it.
  for (const int i : kit::algebraic_variables(problem)) y[i] = near[i];
  return true;
}

/// Multipliers of index 2 and 3 show only in how the solution moves: take three short steps, and
/// believe them where they plainly contradict the given value.
void fix_higher_index(EulerStep& step, const genlin_problem& problem, Vector& y) {
  double size = 0;
  for (const double value : y) size = std::max(size, std::abs(value));
  const Vector tolerance(y.size(), 1e-10 * (size > 0 ? size : 1));
  Vector previous;
  Vector x = y;
  for (int k = 1; k <= 3; ++k) {
    step.prepare(k * probing_step, previous = x, probing_step, tolerance);
    if (!step.settle(x, 4) && !step.search(x = previous)) return;
  }
  for (int i = 0; i < problem.n; ++i) {
    const bool is_multiplier =
        step.index(i) > 1 && problem.mass_starts[i] == problem.mass_starts[i + 1];
    const double drift = x[i] - previous[i];
    const double estimate = previous[i] - 2 * drift;
    const double doubt = 10 * std::abs(drift) + 1e-3 * (std::abs(estimate) + size);
    if (is_multiplier && std::abs(estimate - y[i]) > doubt) y[i] = estimate;
  }
}

}  // namespace

std::vector<int> make_consistent(Composition& composition, double span, double* y,
                                 const Connects& connects) {
  const genlin_problem& problem = composition.system().table();
  Vector consistent(y, y + problem.n);
  Vector tolerance(problem.n);
  // Returns whether they are far tighter than before.
  const auto set_tolerances = [&] {
    bool is_tighter = false;
    for (int i = 0; i < problem.n; ++i) {
      const double value = consistent[i];
      const double allowed =
          std::max(composition.settings().tolerance(i, value), 1e-12 * std::abs(value));
      is_tighter |= 10 * allowed < std::exchange(tolerance[i], allowed);
    }
    return is_tighter;
  };
  set_tolerances();

  EulerStep step(composition, span != 0 ? span : 1, consistent);
  if (fix_first_index(step, problem, connects, tolerance, consistent)) {
    // A guess that was far too large has made its tolerance so.
    while (set_tolerances() && fix_first_index(step, problem, connects, tolerance, consistent)) {
    }
  } else {
    // The rounding of a large state may reach the small ones.
    double size = 0;
    for (const double value : consistent) size = std::max(size, std::abs(value));
    const Vector strict = tolerance;
    for (double& allowed : tolerance) allowed = std::max(allowed, std::min(1e-12 * size, 1e-6));
    if (tolerance == strict || !fix_first_index(step, problem, connects, tolerance, consistent)) {
      throw Failure{
          "no consistent values of the algebraic variables were found. Give a better guess, check "
          "that the constraints determine them, and declare variables of index 2 or 3 in 'index'"};
    }
  }
  if (composition.dae_index() > 1 && span != 0) fix_higher_index(step, problem, consistent);

  std::vector<int> changed;
  for (int i = 0; i < problem.n; ++i) {
    if (std::abs(consistent[i] - y[i]) > tolerance[i]) changed.push_back(i);
    y[i] = consistent[i];
  }
  return changed;
}

}  // namespace genlin
