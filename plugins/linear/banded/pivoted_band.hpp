#pragma once

#include <genlin/kit/dense_lu.hpp>
#include <genlin/kit/linear.hpp>

namespace genlin::banded {

struct Band {
  int lower = 0;
  int upper = 0;

  /// Row swaps widen U by `lower`.
  int stored_rows() const { return 2 * lower + upper + 1; }
};

/// LU with partial pivoting, stored as in LAPACK's gbtrf.
template <class T>
class PivotedBand final : public kit::Factors {
 public:
  PivotedBand(const kit::IterationMatrix& matrix, Band band)
      : matrix_(matrix),
        n_(matrix.n()),
        band_(band),
        values_(static_cast<size_t>(band.stored_rows()) * n_),
        a_{values_.data() + band.lower + band.upper, band.stored_rows() - 1},
        layout_(matrix.layout([this](int i, int j) { return &a_(i, j) - values_.data(); })),
        swaps_(n_),
        tops_(n_),
        scales_(n_, 1.0),
        x_(n_) {}

  Status factor(double gamma_re, double gamma_im) override {
    std::fill(values_.begin(), values_.end(), 0.0);
    const T gamma = kit::scalar_of<T>(gamma_re, gamma_im);
    if (!matrix_.assemble(gamma, layout_, values_.data(), scales_.data())) return GENLIN_RETRY;
    return kit::with_best_simd(
        [this](auto simd) { return this->template eliminate<decltype(simd)>(); });
  }

  Status solve(double* re, double* im) override {
    const kit::SplitVector<T> b{re, im};
    for (int i = 0; i < n_; ++i) x_[i] = b[i] * scales_[i];
    kit::with_best_simd(
        [this](auto simd) { this->template substitute<decltype(simd)>(x_.data()); });
    for (int i = 0; i < n_; ++i) b.set(i, x_[i]);
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(values_, swaps_, tops_, scales_);
    return true;
  }

 private:
  int rows_below(int k) const { return std::min(band_.lower, n_ - 1 - k); }

  template <class Simd>
  Status eliminate() {
    const kit::MatrixView<T> a = a_;
    int end = 0;  // of the columns that the pivot rows so far reach
    for (int k = 0; k < n_; ++k) {
      const int below = rows_below(k);
      const int best = swaps_[k] = kit::magnitude(a(k, k)) >= matrix_.sound_pivot()
                                       ? k
                                       : k + kit::largest_of(below + 1, &a(k, k));
      if (!kit::is_pivot(a(best, k))) return GENLIN_RETRY;
      for (; end < std::min(n_, best + band_.upper + 1); ++end) tops_[end] = k;
      for (int j = k; best != k && j < end; ++j) std::swap(a(k, j), a(best, j));
      const T inverse = a(k, k) = kit::reciprocal(a(k, k));
      for (int i = k + 1; i <= k + below; ++i) a(i, k) = a(i, k) * inverse;
      for (int j = k + 1; j < end; ++j) {
        kit::subtract_multiple<Simd>(below, &a(k + 1, k), a(k, j), &a(k + 1, j));
      }
    }
    return GENLIN_OK;
  }

  template <class Simd>
  void substitute(T* x) const {
    const kit::MatrixView<T> a = a_;
    for (int k = 0; k + 1 < n_; ++k) {
      if (swaps_[k] != k) std::swap(x[k], x[swaps_[k]]);
      kit::subtract_multiple<Simd>(rows_below(k), &a(k + 1, k), x[k], x + k + 1);
    }
    for (int k = n_ - 1; k >= 0; --k) {
      const int top = tops_[k];
      x[k] = x[k] * a(k, k);
      kit::subtract_multiple<Simd>(k - top, &a(top, k), x[k], x + top);
    }
  }

  const kit::IterationMatrix& matrix_;
  int n_;
  Band band_;
  kit::Array<T> values_;
  kit::MatrixView<T> a_;  // skewed, so that a_(i, j) is the entry of the full matrix
  kit::IterationMatrix::Layout layout_;
  std::vector<int32_t> swaps_;
  std::vector<int32_t> tops_;  // the first row of each column of U
  std::vector<double> scales_;
  kit::Array<T> x_;
};

}  // namespace genlin::banded
