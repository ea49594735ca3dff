#include "inverse_kernels.hpp"

#include <genlin/kit/dense_lu.hpp>

namespace genlin::dense {
namespace {

template <class Simd, class T, int stride>
struct Kernels {
  /// A whole column.
  using Pack = kit::Pack<Simd, T, stride / kit::Pack<Simd, T>::size>;

  /// Gauss-Jordan elimination, on whole columns.
  static bool invert(int n, T* values, int32_t* swaps, double sound_pivot) {
    const kit::MatrixView<T> a{values, stride};
    for (int k = 0; k < n; ++k) {
      const int best = swaps[k] =
          kit::magnitude(a(k, k)) >= sound_pivot ? k : k + kit::largest_of(n - k, &a(k, k));
      if (!kit::is_pivot(a(best, k))) return false;
      for (int j = 0; best != k && j < n; ++j) std::swap(a(k, j), a(best, j));
      const T inverse = kit::reciprocal(a(k, k));
      Pack negated{};
      negated.subtract_product(&a(0, k), inverse);
      for (int j = 0; j < n; ++j) {
        const T entry = a(k, j);
        if (j == k || kit::magnitude(entry) == 0) continue;
        negated.add_multiple_to(&a(0, j), entry);
        a(k, j) = entry * inverse;
      }
      negated.store(&a(0, k));
      a(k, k) = inverse;
    }
    for (int k = n - 1; k >= 0; --k) {
      if (swaps[k] != k) std::swap_ranges(&a(0, k), &a(n, k), &a(0, swaps[k]));
    }
    return true;
  }

  /// The inverse is the product of a solve's steps, so it grows from D^-1 by taking them
  /// backwards, on columns.
  static void expand(int n, const kit::StaticLu<T>& lu, T* values) {
    const kit::MatrixView<T> a{values, stride};
    const kit::EliminationPlan::Entry* entries = lu.plan().entries.data();
    const T* factors = lu.values();
    for (int j = 0; j < n; ++j) a(j, j) = lu.inverse_diagonal()[j];
    for (ptrdiff_t k = std::ssize(lu.plan().entries) - 1; k >= 0;) {
      const int j = entries[k].column;
      Pack sum = Pack::load(&a(0, j));
      for (; k >= 0 && entries[k].column == j; --k) {
        sum.subtract_product(&a(0, entries[k].row), factors[k]);
      }
      sum.store(&a(0, j));
    }
  }

  static void multiply(int n, const T* a, kit::SplitVector<T> x) {
    Pack sum{};
    for (int j = 0; j < n; ++j) sum.add_product(a + j * stride, x[j]);
    if constexpr (!kit::is_complex<T>) {
      if (n == stride) return sum.store(x.re);
    }
    T product[stride];
    sum.store(product);
    for (int i = 0; i < n; ++i) x.set(i, product[i]);
  }
};

template <class T, int stride>
InverseKernels<T> kernels_of() {
  return {stride,
          [](int n, T* a, int32_t* swaps, double sound_pivot) {
            return kit::with_best_simd([=](auto simd) {
              return Kernels<decltype(simd), T, stride>::invert(n, a, swaps, sound_pivot);
            });
          },
          [](int n, const kit::StaticLu<T>& lu, T* a) {
            kit::with_best_simd(
                [&](auto simd) { Kernels<decltype(simd), T, stride>::expand(n, lu, a); });
          },
          [](int n, const T* a, kit::SplitVector<T> x) {
            kit::with_best_simd(
                [&](auto simd) { Kernels<decltype(simd), T, stride>::multiply(n, a, x); });
          }};
}

template <class T, int stride, int... larger>
InverseKernels<T> least_of(int n) {
  if constexpr (sizeof...(larger) > 0) {
    if (n > stride) return least_of<T, larger...>(n);
  }
  return kernels_of<T, stride>();
}

}  // namespace

template <>
InverseKernels<double> InverseKernels<double>::for_order(int n) {
  return least_of<double, 12, 16, 20, 24, 32, 40, largest>(n);
}

template <>
InverseKernels<kit::Complex> InverseKernels<kit::Complex>::for_order(int n) {
  return least_of<kit::Complex, 2, 4, 8, 12, 16, 20, largest>(n);
}

}  // namespace genlin::dense
