#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "runtime/solve/system.hpp"
#include "runtime/solve/taken_step.hpp"

namespace genlin {

/// A verdict on an accepted step that cannot be kept whole. Places in it are fractions.
struct Cut {
  double sound_until = 1;  ///< events are sought up to here
  double resume_at = 1;    ///< where the method restarts, if none comes first
  double first_step = 0;   ///< a limit on its first step there; 0 for none
  bool is_final = false;   ///< the run cannot go on
};

/// How far some functions of the state move when each state moves by its `radius`.
class Noise {
 public:
  /// `evaluate(y, out)` writes the functions, and x holds them at y.
  template <class Evaluate, class Radius>
  const std::vector<double>& of(Evaluate evaluate, const std::vector<double>& x, const double* y,
                                int n, Radius radius) {
    moved_.resize(n);
    values_.resize(x.size());
    noise_.assign(x.size(), 0);
    // Two irregular directions, since the moves of two states may cancel in one.
    for (const double phase : {1.0, 2.9}) {
      for (int i = 0; i < n; ++i) {
        const double wave = std::sin(phase + (1.4 + phase) * i);
        moved_[i] = y[i] + radius(i) * (std::copysign(0.5, wave) + wave / 2);
      }
      evaluate(moved_.data(), values_.data());
      for (size_t k = 0; k < x.size(); ++k) {
        if (const double change = std::abs(values_[k] - x[k]); change < HUGE_VAL)
          noise_[k] = std::max(noise_[k], change);
      }
    }
    return noise_;
  }

 private:
  std::vector<double> moved_, values_, noise_;
};

/// f at a place in a step. False if it is not finite.
inline bool rates_in(const System& system, const TakenStep& step, double theta, const double* y,
                     double* f) {
  const genlin_problem& table = system.table();
  return table.f(table.self, step.from.elapsed + theta * step.h, y, f) == GENLIN_OK &&
         all_finite(f, table.n);
}

}  // namespace genlin
