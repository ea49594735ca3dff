#pragma once

// Blocked LU of a matrix stored by columns, for use inside `with_best_simd`. It is here, and not
// taken from a library, because it must use the wide vectors of a CPU that is unknown at build
// time, and because the fronts of a sparse LU need it to stop part of the way.

#include <algorithm>
#include <genlin/kit/scalar.hpp>
#include <limits>
#include <utility>

namespace genlin::kit {

template <class T>
struct MatrixView {
  T* values;
  ptrdiff_t stride;

  T& operator()(int i, int j) const { return values[i + j * stride]; }
  MatrixView from(int i, int j) const { return {&(*this)(i, j), stride}; }
};

namespace detail {

inline constexpr int strip_width = 4;
inline constexpr int panel_width = 48;

/// C -= A B on a tile of `packs` vectors by `columns`, which stays in registers.
template <class Simd, int packs, int columns, class T>
void subtract_tile(int depth, MatrixView<T> a, MatrixView<T> b, MatrixView<T> c) {
  using P = Pack<Simd, T>;
  P tile[packs * columns];
#pragma GCC unroll 12
  for (int e = 0; e < packs * columns; ++e) tile[e] = P::load(&c(e % packs * P::size, e / packs));
  for (int k = 0; k < depth; ++k) {
#pragma GCC unroll 12
    for (int e = 0; e < packs * columns; ++e) {
      tile[e].subtract_product(P::load(&a(e % packs * P::size, k)), b(k, e / packs));
    }
  }
#pragma GCC unroll 12
  for (int e = 0; e < packs * columns; ++e) tile[e].store(&c(e % packs * P::size, e / packs));
}

/// C -= A B, where B and C have `columns` columns.
template <class Simd, int columns, class T>
void subtract_strip(int rows, int depth, MatrixView<T> a, MatrixView<T> b, MatrixView<T> c) {
  constexpr int size = Pack<Simd, T>::size;
  constexpr int packs = columns == 1 ? 4 : 2;
  int i = 0;
  for (; i + packs * size <= rows; i += packs * size) {
    subtract_tile<Simd, packs, columns>(depth, a.from(i, 0), b, c.from(i, 0));
  }
  for (; i + size <= rows; i += size) {
    subtract_tile<Simd, 1, columns>(depth, a.from(i, 0), b, c.from(i, 0));
  }
  if constexpr (size == 4) {
    if (i + 2 <= rows)
      subtract_tile<BaselineSimd, 1, columns>(depth, a.from(i, 0), b, c.from(i, 0));
    i = rows / 2 * 2;
  }
  if (i < rows) {
    T row[columns];
#pragma GCC unroll 4
    for (int j = 0; j < columns; ++j) row[j] = c(i, j);
    for (int k = 0; k < depth; ++k) {
#pragma GCC unroll 4
      for (int j = 0; j < columns; ++j) row[j] -= a(i, k) * b(k, j);
    }
#pragma GCC unroll 4
    for (int j = 0; j < columns; ++j) c(i, j) = row[j];
  }
}

/// C -= A B.
template <class Simd, class T>
void subtract_product(int rows, int columns, int depth, MatrixView<T> a, MatrixView<T> b,
                      MatrixView<T> c) {
  constexpr int cached_rows = 192;  // of A
  for (int i = 0; i < rows && depth > 0; i += cached_rows) {
    const int height = std::min(cached_rows, rows - i);
    int j = 0;
    for (; j + strip_width <= columns; j += strip_width) {
      subtract_strip<Simd, strip_width>(height, depth, a.from(i, 0), b.from(0, j), c.from(i, j));
    }
    for (; j < columns; ++j) {
      subtract_strip<Simd, 1>(height, depth, a.from(i, 0), b.from(0, j), c.from(i, j));
    }
  }
}

}  // namespace detail

/// The position of the first of the largest of n values.
template <class T>
int largest_of(int n, const T* values) {
  int best = 0;
  double largest = magnitude(values[0]);
  for (int i = 1; i < n; ++i) {
    if (magnitude(values[i]) > largest) largest = magnitude(values[best = i]);
  }
  return best;
}

/// y -= factor x.
template <class Simd, class T>
void subtract_multiple(int n, const T* x, T factor, T* y) {
  using P = Pack<Simd, T>;
  int i = 0;
  for (; i + P::size <= n; i += P::size) {
    P sum = P::load(y + i);
    sum.subtract_product(P::load(x + i), factor);
    sum.store(y + i);
  }
  for (; i < n; ++i) y[i] -= x[i] * factor;
}

/// y -= A x.
template <class Simd, class T>
void subtract_columns(int rows, int columns, MatrixView<T> a, T* x, T* y) {
  constexpr int streams = 8;  // as many columns as the prefetcher follows at once
  for (int j = 0; j < columns; j += streams) {
    const int depth = std::min(streams, columns - j);
    detail::subtract_strip<Simd, 1, T>(rows, depth, a.from(0, j), {x + j, 0}, {y, 0});
  }
}

/// Eliminates the first `count` of n unknowns, by row swaps among the first `count` rows, and
/// leaves the Schur complement of the rest. The diagonal then holds the reciprocal pivots.
/// Returns the largest multiplier, which exceeds 1 only in the rows that could not be swapped;
/// infinity if a pivot is zero. A diagonal entry of the size `sound_pivot` is kept, and its
/// multipliers do not count.
template <class Simd, class T>
double eliminate(int n, int count, MatrixView<T> a, int32_t* swaps, double sound_pivot = HUGE_VAL) {
  double growth = 0;
  const auto eliminate_column = [&](int k, int strip_end) {
    const int best = swaps[k] =
        magnitude(a(k, k)) >= sound_pivot ? k : k + largest_of(count - k, &a(k, k));
    if (!is_pivot(a(best, k))) return false;
    for (int j = 0; best != k && j < n; ++j) std::swap(a(k, j), a(best, j));
    const bool is_sound = magnitude(a(k, k)) >= sound_pivot;
    const T inverse = a(k, k) = reciprocal(a(k, k));
    for (int i = k + 1; i < n; ++i) {
      a(i, k) = a(i, k) * inverse;
      growth = std::max(growth, is_sound ? 0 : magnitude(a(i, k)));
    }
    for (int j = k + 1; j < strip_end; ++j) {
      subtract_multiple<Simd>(n - k - 1, &a(k + 1, k), a(k, j), &a(k + 1, j));
    }
    return true;
  };
  // Subtracts the products of the eliminated unknowns [first, last) from a block at (i, j).
  const auto update = [&](int i, int j, int rows, int columns, int first, int last) {
    if (rows == 0 || columns == 0) return;
    detail::subtract_product<Simd>(rows, columns, last - first, a.from(i, first), a.from(first, j),
                                   a.from(i, j));
  };

  // Crout's order within a panel, and one large product after it.
  for (int panel = 0; panel < count; panel += detail::panel_width) {
    const int panel_end = std::min(count, panel + detail::panel_width);
    for (int strip = panel; strip < panel_end; strip += detail::strip_width) {
      const int end = std::min(panel_end, strip + detail::strip_width);
      update(strip, strip, n - strip, end - strip, panel, strip);
      for (int k = strip; k < end; ++k) {
        if (!eliminate_column(k, end)) return std::numeric_limits<double>::infinity();
      }
      update(strip, end, end - strip, n - end, panel, strip);
      for (int i = strip + 1; i < end; ++i) {
        for (int k = strip; k < i; ++k) {
          const T multiplier = a(i, k);
          for (int j = end; j < n; ++j) a(i, j) -= multiplier * a(k, j);
        }
      }
    }
    update(panel_end, panel_end, n - panel_end, n - panel_end, panel, panel_end);
  }
  return growth;
}

/// x <- L^-1 P x, for the leading triangle of order n that `eliminate` left.
template <class Simd, class T>
void substitute_forward(int n, MatrixView<T> a, const int32_t* swaps, T* x) {
  for (int k = 0; k < n; ++k) {
    if (swaps[k] != k) std::swap(x[k], x[swaps[k]]);
  }
  for (int strip = 0; strip < n; strip += detail::strip_width) {
    const int end = std::min(n, strip + detail::strip_width);
    for (int i = strip + 1; i < end; ++i) {
      T sum = x[i];
      for (int k = strip; k < i; ++k) sum -= a(i, k) * x[k];
      x[i] = sum;
    }
    subtract_columns<Simd>(n - end, end - strip, a.from(end, strip), x + strip, x + end);
  }
}

/// x <- U^-1 x, for the leading triangle of order n that `eliminate` left.
template <class Simd, class T>
void substitute_backward(int n, MatrixView<T> a, T* x) {
  for (int end = n; end > 0;) {
    const int strip = (end - 1) / detail::strip_width * detail::strip_width;
    for (int i = end - 1; i >= strip; --i) {
      T sum = x[i];
      for (int k = end - 1; k > i; --k) sum -= a(i, k) * x[k];
      x[i] = sum * a(i, i);
    }
    subtract_columns<Simd>(strip, end - strip, a.from(0, strip), x + strip, x);
    end = strip;
  }
}

}  // namespace genlin::kit
