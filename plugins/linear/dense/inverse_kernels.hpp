#pragma once

#include <genlin/kit/static_lu.hpp>

namespace genlin::dense {

/// Operations on an n by n matrix whose columns are padded with zeros to `stride`, compiled for
/// that stride so that a column stays in registers.
template <class T>
struct InverseKernels {
  /// For the least stride that holds n, which is at most `largest`.
  static InverseKernels for_order(int n);

  /// Beyond this order, LU with its slower solves is the faster.
  static constexpr int largest = kit::is_complex<T> ? 24 : 48;

  int stride;
  /// In place, with partial pivoting. False if the matrix is singular.
  bool (*invert)(int n, T* a, int32_t* swaps, double sound_pivot);
  /// Writes the inverse of the matrix that `lu` has factored into `a`, which must hold zeros.
  void (*expand)(int n, const kit::StaticLu<T>& lu, T* a);
  /// x <- A x.
  void (*multiply)(int n, const T* a, kit::SplitVector<T> x);
};

template <>
InverseKernels<double> InverseKernels<double>::for_order(int n);
template <>
InverseKernels<kit::Complex> InverseKernels<kit::Complex>::for_order(int n);

}  // namespace genlin::dense
