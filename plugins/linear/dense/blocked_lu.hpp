#pragma once

#include <genlin/kit/dense_lu.hpp>
#include <genlin/kit/linear.hpp>

namespace genlin::dense {

/// LU with partial pivoting, for systems too large to invert.
template <class T>
class BlockedLu final : public kit::Factors {
 public:
  explicit BlockedLu(const kit::IterationMatrix& matrix)
      : matrix_(matrix),
        n_(matrix.n()),
        stride_(kit::padded(n_) | 4),  // no large power of two, whose columns share cache sets
        layout_(matrix.layout([this](int i, int j) { return i + j * stride_; })),
        factors_(static_cast<size_t>(stride_) * n_),
        swaps_(n_),
        scales_(n_, 1.0),
        x_(n_) {}

  Status factor(double gamma_re, double gamma_im) override {
    std::fill(factors_.begin(), factors_.end(), 0.0);
    const T gamma = kit::scalar_of<T>(gamma_re, gamma_im);
    if (!matrix_.assemble(gamma, layout_, factors_.data(), scales_.data())) return GENLIN_RETRY;
    const double growth = kit::with_best_simd([this](auto simd) {
      return kit::eliminate<decltype(simd)>(n_, n_, view(), swaps_.data(), matrix_.sound_pivot());
    });
    return std::isfinite(growth) ? GENLIN_OK : GENLIN_RETRY;
  }

  Status solve(double* re, double* im) override {
    const kit::SplitVector<T> b{re, im};
    for (int i = 0; i < n_; ++i) x_[i] = b[i] * scales_[i];
    kit::with_best_simd([this](auto simd) {
      kit::substitute_forward<decltype(simd)>(n_, view(), swaps_.data(), x_.data());
      kit::substitute_backward<decltype(simd)>(n_, view(), x_.data());
    });
    for (int i = 0; i < n_; ++i) b.set(i, x_[i]);
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(factors_, swaps_, scales_);
    return true;
  }

 private:
  kit::MatrixView<T> view() { return {factors_.data(), stride_}; }

  const kit::IterationMatrix& matrix_;
  int n_;
  int stride_;
  kit::IterationMatrix::Layout layout_;
  kit::Array<T> factors_;
  std::vector<int32_t> swaps_;
  std::vector<double> scales_;
  kit::Array<T> x_;
};

}  // namespace genlin::dense
