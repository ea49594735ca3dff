#include "runtime/solve/errors.hpp"

#include <algorithm>
#include <cmath>

namespace genlin {

Tolerances Tolerances::of(const Json& recipe, size_t states) {
  const Json* atol = recipe.find("atol");
  const Json* rtol = recipe.find("rtol");
  return {rtol != nullptr ? rtol->number() : 0,
          atol != nullptr && atol->is_array()
              ? atol->numbers()
              : std::vector(states, atol != nullptr ? atol->number() : 0)};
}

Result::Error measure_error(const std::vector<double>& y, const std::vector<double>& truth,
                            const Tolerances& tolerances) {
  constexpr double double_digits = 16;
  std::vector<double> differences(y.size());
  std::ranges::transform(y, truth, differences.begin(), std::minus());
  return summarize_error(differences, truth, tolerances, double_digits);
}

Result::Error summarize_error(const std::vector<double>& differences,
                              const std::vector<double>& truth, const Tolerances& tolerances,
                              double most_digits) {
  Result::Error error;
  double relative = -1;
  double mixed = 0;
  for (size_t i = 0; i < truth.size(); ++i) {
    if (std::isnan(truth[i])) continue;
    const double difference = std::abs(differences[i]);
    const double size = std::abs(truth[i]);
    error.max = std::max(error.max, difference);
    error.l2 = std::hypot(error.l2, difference);
    if (size > tolerances.atol[i]) relative = std::max(relative, difference / size);
    mixed = std::max(
        mixed,
        difference / (size + (tolerances.rtol > 0 ? tolerances.atol[i] / tolerances.rtol : 1)));
  }
  error.digits = std::min(most_digits, -std::log10(relative >= 0 ? relative : error.max));
  error.mixed_digits = std::min(most_digits, -std::log10(mixed));
  return error;
}

double trajectory_error(const std::vector<double>& rows, const std::vector<double>& truth,
                        size_t states) {
  constexpr double floor_share = 1e-3;
  constexpr double least_peak = 1e-6;  // of the median, since a state may be all rounding
  if (rows.size() != truth.size()) return NAN;
  std::vector<double> peaks(states);
  for (size_t k = 0; k < truth.size(); ++k)
    peaks[k % states] = std::max(peaks[k % states], std::abs(truth[k]));
  std::vector<double> sorted = peaks;
  std::erase(sorted, 0);
  std::ranges::sort(sorted);
  const double least = sorted.empty() ? 1 : least_peak * sorted[sorted.size() / 2];
  double error = 0;
  for (size_t k = 0; k < truth.size(); ++k) {
    const double floor = floor_share * std::max(peaks[k % states], least);
    error = std::max(error, std::abs(rows[k] - truth[k]) / (std::abs(truth[k]) + floor));
  }
  return error;
}

}  // namespace genlin
