#pragma once

// Small services on the problem that every stepper and starter needs.

#include <algorithm>
#include <cmath>
#include <genlin/interfaces.hpp>
#include <limits>
#include <vector>

namespace genlin::kit {

/// out = M x. The two must not overlap.
inline void multiply_mass(const genlin_problem& problem, const double* x, double* out) {
  if (problem.mass_starts == nullptr) {
    std::copy_n(x, problem.n, out);
    return;
  }
  std::fill_n(out, problem.n, 0.0);
  for (int j = 0; j < problem.n; ++j) {
    for (int k = problem.mass_starts[j]; k < problem.mass_starts[j + 1]; ++k) {
      out[problem.mass_rows[k]] += problem.mass_values[k] * x[j];
    }
  }
}

/// The variables whose column of M is zero.
inline std::vector<int> algebraic_variables(const genlin_problem& problem) {
  std::vector<int> algebraic;
  if (problem.mass_starts == nullptr) return algebraic;
  for (int j = 0; j < problem.n; ++j) {
    if (std::all_of(problem.mass_values + problem.mass_starts[j],
                    problem.mass_values + problem.mass_starts[j + 1],
                    [](double value) { return value == 0; })) {
      algebraic.push_back(j);
    }
  }
  return algebraic;
}

/// The number of values that the problem's `jacobian` writes.
inline size_t jacobian_size(const genlin_problem& problem) {
  const auto n = static_cast<size_t>(problem.n);
  return problem.pattern_starts != nullptr ? problem.pattern_starts[n] : n * n;
}

/// 1 / (atol + rtol |y|), times |h|^(index - 1) for variables of index 2 and 3, whose errors are
/// larger by that factor (Hairer and Wanner, Solving ODEs II, VII.4).
inline void error_weights(const Setup& setup, const double* y, double h, double* weights) {
  const int32_t* index = setup.problem().index;
  for (int i = 0; i < setup.n(); ++i) {
    weights[i] = 1 / (setup.atol()[i] + setup.rtol() * std::abs(y[i]));
    for (int k = 1; index != nullptr && k < index[i]; ++k) weights[i] *= std::min(1.0, std::abs(h));
  }
}

/// The root mean square of weights[i] * v[i].
inline double weighted_norm(int n, const double* v, const double* weights) {
  double sum = 0;
  for (int i = 0; i < n; ++i) sum += (weights[i] * v[i]) * (weights[i] * v[i]);
  return std::sqrt(sum / n);
}

/// The norm of one rounding error in y, for Equations::rounding, under `error_weights`.
inline double rounding_norm(const Setup& setup) {
  return std::numeric_limits<double>::epsilon() / std::max(setup.rtol(), 1e-14);
}

/// The C view of stage equations with the members `correction(x, v)` and `refresh(x)`. The caller
/// fills in the weights and the tolerances.
template <class Stage>
Equations equations_of(Stage& stage, int n) {
  Equations equations{};
  equations.size = sizeof(equations);
  equations.self = &stage;
  equations.n = n;
  equations.correction = [](void* self, const double* x, double* v) -> Status {
    return static_cast<Stage*>(self)->correction(x, v);
  };
  equations.refresh = [](void* self, const double* x) -> Status {
    return static_cast<Stage*>(self)->refresh(x);
  };
  equations.max_iterations = 7;
  return equations;
}

}  // namespace genlin::kit
