#pragma once

#include <genlin/abi.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <genlin/json.hpp>
#include <limits>
#include <string>
#include <vector>

namespace genlin {

/// Which rows a run writes.
struct OutputPlan {
  enum class Kind { none, steps, times, every };

  Kind kind = Kind::none;
  std::vector<double> times;
  double every = 0;        ///< signed as the run
  int64_t rows = 0;        ///< for `times` and `every`
  int64_t asked_rows = 0;  ///< if `every` follows from them
  std::vector<std::string> variables;
  /// Of each: a state, or n + its number among the problem's outputs.
  std::vector<int32_t> sources;
};

/// The keys of a recipe that are not components, checked and with their defaults.
struct Settings {
  /// `problem` has its names.
  Settings(const Json& recipe, const genlin_problem& problem);

  /// Adds the resolved keys to a recipe.
  void write(Json& recipe) const;
  /// The time of a row of `output`.
  double output_time(int64_t row) const;
  /// In the direction of the run.
  bool precedes(double a, double b) const { return t1 < t0 ? a > b : a < b; }
  /// The last time after t that differs from it by rounding alone.
  double just_after(double t) const {
    return t +
           std::copysign(std::max(2 * std::numeric_limits<double>::epsilon() * std::abs(t), 1e-100),
                         t1 - t0);
  }
  double tolerance(int state, double value) const { return atol[state] + rtol * std::abs(value); }

  double t0 = 0;
  double t1 = 0;
  double rtol = 1e-6;
  std::vector<double> atol;
  int64_t steps = 0;
  bool is_quad = false;
  bool detects = true;
  bool is_steady = false;
  double first_step = 0;
  double max_step = 0;
  int64_t max_steps = 10'000'000;
  OutputPlan output;
};

/// Refuses an unknown key or format. Needs no component.
void check_recipe_keys(const Json& recipe);
const std::vector<std::string>& recipe_keys();

}  // namespace genlin
