#pragma once

#include <genlin/json.hpp>
#include <genlin/result.hpp>
#include <vector>

namespace genlin {

/// Those of a run, which decide what counts as zero.
struct Tolerances {
  /// From a resolved recipe.
  static Tolerances of(const Json& recipe, size_t states);

  double rtol = 0;
  std::vector<double> atol;
};

/// How far `y` is from `truth`, over the states where that is not NaN.
Result::Error measure_error(const std::vector<double>& y, const std::vector<double>& truth,
                            const Tolerances& tolerances);
Result::Error summarize_error(const std::vector<double>& differences,
                              const std::vector<double>& truth, const Tolerances& tolerances,
                              double most_digits);

/// The largest |y - truth| / (|truth| + a) over rows of so many states, where a is a thousandth of
/// the state's peak. NaN if the rows differ in number.
double trajectory_error(const std::vector<double>& rows, const std::vector<double>& truth,
                        size_t states);

}  // namespace genlin
