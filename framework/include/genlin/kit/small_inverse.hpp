#pragma once

// The explicit inverse of a matrix with N <= 8 columns, so that a solve is one product. The `dense`
// plugin wraps these templates, and a stepper may inline them when its `kernel` is `dense_kernel`.
// Matrices are aligned and stored by columns, `padded(N)` apart, with zeros in the padding.

#include <cmath>
#include <genlin/kit/simd.hpp>
#include <utility>

namespace genlin::kit {

inline constexpr const char* dense_kernel = "genlin.dense/1";
inline constexpr int largest_small_inverse = 8;

template <class Vector>
inline constexpr int lanes_of = sizeof(Vector) / sizeof(double);

/// Gauss-Jordan elimination on whole columns. The pivot is sought along its row, so the scale of
/// the rows, which in a DAE differ by powers of h, does not matter. False if singular or not
/// finite. A diagonal entry of the size `sound_pivot` is kept.
template <class Vector, int N>
bool invert_small(const double* matrix, double* inverse, double sound_pivot = HUGE_VAL) {
  constexpr int lanes = lanes_of<Vector>;
  constexpr int blocks = (N + lanes - 1) / lanes;
  constexpr int stride = padded(N) / lanes;
  // The diagonal stays the pivot until another entry is this much larger: the branch then predicts
  // well.
  constexpr double pivot_threshold = 8;
  auto* out = reinterpret_cast<Vector*>(inverse);

  if constexpr (N == 2) {
    const double determinant = matrix[0] * matrix[5] - matrix[1] * matrix[4];
    if (std::abs(determinant) > 1e-200 && std::abs(determinant) < 1e200) {
      out[0] = Vector{matrix[5], -matrix[1]} * (1 / determinant);
      out[stride] = Vector{-matrix[4], matrix[0]} * (1 / determinant);
      return true;
    }
  }

  Vector a[N][blocks];
  Vector x[N][blocks];
#pragma GCC unroll 8
  for (int j = 0; j < N; ++j) {
#pragma GCC unroll 4
    for (int b = 0; b < blocks; ++b) {
      a[j][b] = reinterpret_cast<const Vector*>(matrix)[j * stride + b];
      Vector unit = {};
      if (b == j / lanes) unit[j % lanes] = 1;
      x[j][b] = unit;
    }
  }
  double check = 0;
#pragma GCC unroll 8
  for (int k = 0; k < N; ++k) {
    const int first = k / lanes;  // the rows above are finished
    const int lane = k % lanes;
    const bool is_sound = std::abs(a[k][first][lane]) >= sound_pivot;
#pragma GCC unroll 8
    for (int j = k + 1; j < N; ++j) {
      if (is_sound) break;
      if (__builtin_expect(
              std::abs(a[j][first][lane]) <= pivot_threshold * std::abs(a[k][first][lane]), 1))
        continue;
#pragma GCC unroll 4
      for (int b = 0; b < blocks; ++b) {
        std::swap(a[j][b], a[k][b]);
        std::swap(x[j][b], x[k][b]);
      }
    }
    const double reciprocal = 1 / a[k][first][lane];
    check += reciprocal * a[k][first][lane];
#pragma GCC unroll 4
    for (int b = 0; b < blocks; ++b) {
      a[k][b] *= reciprocal;
      x[k][b] *= reciprocal;
    }
#pragma GCC unroll 8
    for (int j = 0; j < N; ++j) {
      if (j == k) continue;
      const double multiplier = a[j][first][lane];
#pragma GCC unroll 4
      for (int b = 0; b < blocks; ++b) {
        if (b >= first) a[j][b] -= multiplier * a[k][b];
        x[j][b] -= multiplier * x[k][b];
      }
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < N; ++j) {
#pragma GCC unroll 4
    for (int b = 0; b < blocks; ++b) out[j * stride + b] = x[j][b];
  }
  return std::isfinite(check);
}

/// out = matrix * x, where `x(j)` gives entry j. Two sums halve the chain of dependent operations.
template <class Vector, int N, class Entry>
void multiply_small(const double* matrix, Entry x, Vector* out) {
  constexpr int lanes = lanes_of<Vector>;
  constexpr int blocks = (N + lanes - 1) / lanes;
  constexpr int stride = padded(N) / lanes;
  const auto* columns = reinterpret_cast<const Vector*>(matrix);
  Vector sums[2][blocks];
#pragma GCC unroll 8
  for (int j = 0; j < N; ++j) {
    const auto entry = x(j);
#pragma GCC unroll 4
    for (int b = 0; b < blocks; ++b) {
      const Vector term = columns[j * stride + b] * entry;
      sums[j % 2][b] = j < 2 ? term : sums[j % 2][b] + term;
    }
  }
#pragma GCC unroll 4
  for (int b = 0; b < blocks; ++b) out[b] = N > 1 ? sums[0][b] + sums[1][b] : sums[0][b];
}

}  // namespace genlin::kit
