#pragma once

#include <algorithm>
#include <cmath>
#include <genlin/kit/small_inverse.hpp>
#include <type_traits>
#include <utility>

#include "kit/step/newton_matrix.hpp"

namespace genlin::kit {

/// Runs `work(Simd())`, inlined whole and compiled for that instruction set.
template <class Simd, class Work>
auto with_simd(const Work& work) {
  // By address: a copy of the closure would be wide loads that wait for its narrow stores.
  const auto call = [&work](Simd simd) { return work(simd); };
  if constexpr (std::is_same_v<Simd, WideSimd>) {
    return with_wide_simd(call);
  } else {
    return with_baseline_simd(call);
  }
}

/// The SmallInversion for N columns, with the parts of complex numbers in separate vectors.
template <class Simd, int N>
struct SmallMatrices {
  using Vector = std::conditional_t<N == 2, Double2, typename Simd::Vector>;
  static constexpr int lanes = lanes_of<Vector>;
  static constexpr int blocks = (N + lanes - 1) / lanes;
  static constexpr int rows = padded(N);

  static void multiply(const double* inverse, double* re, double* im) {
    const auto product = [&](int part, const double* x, Vector* out) {
      multiply_small<Vector, N>(
          inverse + part * N * rows, [x](int j) { return x[j]; }, out);
    };
    if (im == nullptr) return product(0, re, reinterpret_cast<Vector*>(re));
    Vector terms[4][blocks];
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) product(k / 2, k % 2 == 0 ? re : im, terms[k]);
#pragma GCC unroll 4
    for (int b = 0; b < blocks; ++b) {
      reinterpret_cast<Vector*>(re)[b] = terms[0][b] - terms[3][b];
      reinterpret_cast<Vector*>(im)[b] = terms[1][b] + terms[2][b];
    }
  }

  static bool invert(const double* mass, const double* jacobian, double gamma_re, double gamma_im,
                     double sound_pivot, double* inverse) {
    constexpr int count = N * rows / lanes;
    const auto* J = reinterpret_cast<const Vector*>(jacobian);
    if (gamma_im == 0) {
      Vector real[count];
#pragma GCC unroll 32
      for (int k = 0; k < count; ++k)
        real[k] = reinterpret_cast<const Vector*>(mass)[k] - gamma_re * J[k];
      return invert_small<Vector, N>(reinterpret_cast<const double*>(real), inverse, sound_pivot);
    }
    auto* re = reinterpret_cast<Vector*>(inverse);
    for (int k = 0; k < count; ++k) {
      re[k] = reinterpret_cast<const Vector*>(mass)[k] - gamma_re * J[k];
      re[count + k] = -gamma_im * J[k];
    }
    return invert_complex(re, re + count, sound_pivot);
  }

  /// As `invert_small`, but in place, since twice as many vectors would not fit the registers.
  static bool invert_complex(Vector* re, Vector* im, double sound_pivot) {
    constexpr int stride = rows / lanes;
    constexpr double pivot_threshold = 8;
    int pivots[N];
    double check = 0;
#pragma GCC unroll 8
    for (int k = 0; k < N; ++k) {
      const auto in_row = [&](int j) {
        return Complex(re[j * stride + k / lanes][k % lanes],
                       im[j * stride + k / lanes][k % lanes]);
      };
      pivots[k] = k;
      const int candidates = magnitude(in_row(k)) >= sound_pivot ? 0 : N;
      for (int j = k + 1; j < candidates; ++j) {
        if (magnitude(in_row(j)) > pivot_threshold * magnitude(in_row(pivots[k]))) pivots[k] = j;
      }
      if (pivots[k] != k) {
        std::swap_ranges(re + k * stride, re + (k + 1) * stride, re + pivots[k] * stride);
        std::swap_ranges(im + k * stride, im + (k + 1) * stride, im + pivots[k] * stride);
      }
      const Complex scale = reciprocal(in_row(k));
      check += (scale * in_row(k)).re;
      // Row k is finished with this step, and its place takes a row of the inverse.
      Vector unit = {};
      unit[k % lanes] = 1;
      const auto cleared = [&](Vector v, int b) { return b == k / lanes ? v * (1 - unit) : v; };
      Vector pivot_re[blocks], pivot_im[blocks];
#pragma GCC unroll 4
      for (int b = 0; b < blocks; ++b) {
        const Vector x = cleared(re[k * stride + b], b) + (b == k / lanes ? unit : Vector{});
        const Vector y = cleared(im[k * stride + b], b);
        re[k * stride + b] = pivot_re[b] = x * scale.re - y * scale.im;
        im[k * stride + b] = pivot_im[b] = x * scale.im + y * scale.re;
      }
      for (int j = 0; j < N; ++j) {
        if (j == k) continue;
        const Complex factor = in_row(j);
#pragma GCC unroll 4
        for (int b = 0; b < blocks; ++b) {
          Vector& x = re[j * stride + b];
          Vector& y = im[j * stride + b];
          x = cleared(x, b) - factor.re * pivot_re[b] + factor.im * pivot_im[b];
          y = cleared(y, b) - factor.re * pivot_im[b] - factor.im * pivot_re[b];
        }
      }
    }
    // Swapped columns of the matrix are swapped rows of its inverse.
    auto* entries = reinterpret_cast<double*>(re);
    for (int k = N - 1; k >= 0; --k) {
      if (pivots[k] == k) continue;
      for (int j = 0; j < 2 * N; ++j)
        std::swap(entries[j * rows + k], entries[j * rows + pivots[k]]);
    }
    return std::isfinite(check);
  }

  static constexpr SmallInversion inversion{
      N,
      [](const double* mass, const double* jacobian, double gamma_re, double gamma_im,
         double sound_pivot, double* inverse) {
        return with_simd<Simd>(
            [=](Simd) { return invert(mass, jacobian, gamma_re, gamma_im, sound_pivot, inverse); });
      },
      [](const double* inverse, double* re, double* im) {
        with_simd<Simd>([=](Simd) { multiply(inverse, re, im); });
      }};
};

}  // namespace genlin::kit
