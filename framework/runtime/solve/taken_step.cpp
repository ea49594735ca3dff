#include "runtime/solve/taken_step.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "runtime/solve/failure.hpp"

namespace genlin {
namespace {

/// They reproduce a polynomial of degree 11; CVODE's, the highest among the rivals, have degree 5.
const auto sample_points = [] {
  std::array<double, 12> points{};
  for (size_t j = 0; j < points.size(); ++j) {
    points[j] = (1 - std::cos((j + 0.5) * std::numbers::pi / points.size())) / 2;
  }
  return points;
}();

}  // namespace

void TakenStep::at(double theta, double* out) const {
  theta = std::max(theta, 0.0);
  if (theta >= 1) {
    std::copy_n(y_end, n, out);
  } else if (theta == 0 && y_start != nullptr) {
    std::copy_n(y_start, n, out);
  } else if (!samples.empty()) {
    std::fill_n(out, n, 0.0);
    const double* sample = samples.data();
    for (const double point : sample_points) {
      double weight = 1;
      for (const double other : sample_points) {
        if (other != point) weight *= (theta - other) / (point - other);
      }
      for (int i = 0; i < n; ++i) out[i] += weight * *sample++;
    }
  } else if (method->interpolate(method->self, theta, out) != GENLIN_OK) {
    throw Failure{"the method cannot give values between its steps"};
  }
}

void TakenStep::straighten() {
  samples.clear();
  for (const double point : sample_points) {
    for (int i = 0; i < n; ++i) samples.push_back(y_start[i] + point * (y_end[i] - y_start[i]));
  }
}

void TakenStep::keep_interpolant() {
  if (!samples.empty()) return;
  std::vector<double> values(sample_points.size() * n);
  for (size_t j = 0; j < sample_points.size(); ++j) at(sample_points[j], &values[j * n]);
  samples = std::move(values);
}

}  // namespace genlin
