#pragma once

#include <genlin/kit/static_lu.hpp>
#include <optional>

#include "inverse_kernels.hpp"

namespace genlin::dense {

/// The explicit inverse. A solve is then one product, with none of the waiting of a substitution,
/// and its rounding errors are those of a Newton correction, which the next one mends.
template <class T>
class Inverse final : public kit::Factors {
 public:
  /// With a `plan`, the inverse comes from sparse factors wherever they are stable.
  Inverse(const kit::IterationMatrix& matrix, const std::optional<kit::EliminationPlan>& plan)
      : matrix_(matrix),
        n_(matrix.n()),
        kernels_(InverseKernels<T>::for_order(n_)),
        layout_(matrix.layout([this](int i, int j) { return i + j * kernels_.stride; })),
        inverse_(n_ * kernels_.stride),
        swaps_(n_),
        scales_(matrix.scales_rows() ? n_ : 0) {
    if (plan) sparse_.emplace(matrix, *plan);
  }

  Status factor(double gamma_re, double gamma_im) override {
    std::fill(inverse_.begin(), inverse_.end(), 0.0);
    if (sparse_ && sparse_->factor(gamma_re, gamma_im) == GENLIN_OK) {
      kernels_.expand(n_, *sparse_, inverse_.data());
      scale_columns(sparse_->scales());
      return GENLIN_OK;
    }
    const T gamma = kit::scalar_of<T>(gamma_re, gamma_im);
    if (!matrix_.assemble(gamma, layout_, inverse_.data(), scales_.data()) ||
        !kernels_.invert(n_, inverse_.data(), swaps_.data(), matrix_.sound_pivot())) {
      return GENLIN_RETRY;
    }
    scale_columns(scales_);
    return GENLIN_OK;
  }

  Status solve(double* re, double* im) override {
    kernels_.multiply(n_, inverse_.data(), {re, im});
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(inverse_);
    return true;
  }

 private:
  void scale_columns(const std::vector<double>& scales) {
    T* column = inverse_.data();
    for (const double scale : scales) {
      for (int i = 0; i < n_; ++i) column[i] = column[i] * scale;
      column += kernels_.stride;
    }
  }

  const kit::IterationMatrix& matrix_;
  int n_;
  InverseKernels<T> kernels_;
  kit::IterationMatrix::Layout layout_;
  kit::Array<T> inverse_;
  std::vector<int32_t> swaps_;
  std::vector<double> scales_;
  std::optional<kit::StaticLu<T>> sparse_;
};

}  // namespace genlin::dense
