#include "small_inverse.hpp"

#include <genlin/kit/small_inverse.hpp>

namespace genlin::dense {
namespace {

template <int N>
class SmallInverse final : public kit::Factors {
 public:
  explicit SmallInverse(const kit::IterationMatrix& matrix)
      : matrix_(matrix), layout_(matrix.layout([](int i, int j) { return i + j * stride; })) {
    for (size_t k = 0; k < layout_.mass.size(); ++k) {
      mass_[layout_.mass[k]] = matrix.mass().values[k];
    }
  }

  Status factor(double gamma, double /*gamma_im*/) override {
    if (!matrix_.is_finite(gamma)) return GENLIN_RETRY;
    const double* values = matrix_.jacobian().values.data();
    for (const int32_t place : layout_.jacobian) jacobian_[place] = *values++;
    const bool regular = kit::with_best_simd([this, gamma](auto simd) {
      alignas(32) double shifted[N * stride];
      for (int k = 0; k < N * stride; ++k) shifted[k] = mass_[k] - gamma * jacobian_[k];
      return kit::invert_small<typename decltype(simd)::Vector, N>(shifted, inverse_,
                                                                   matrix_.sound_pivot());
    });
    return regular ? GENLIN_OK : GENLIN_RETRY;
  }

  Status solve(double* x, double* /*im*/) override {
    kit::with_best_simd([this, x](auto simd) {
      using Simd = decltype(simd);
      kit::Pack<Simd, double, stride / Simd::lanes> product;
      const auto entry = [x](int j) { return x[j]; };
      kit::multiply_small<typename Simd::Vector, N>(inverse_, entry, &product.vector(0));
#pragma GCC unroll 8
      for (int i = 0; i < N; ++i) x[i] = product[i];
    });
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(inverse_);
    return true;
  }

 private:
  static constexpr int stride = kit::padded(N);

  alignas(32) double mass_[N * stride] = {};
  alignas(32) double jacobian_[N * stride] = {};
  alignas(32) double inverse_[N * stride] = {};
  const kit::IterationMatrix& matrix_;
  kit::IterationMatrix::Layout layout_;
};

template <int N>
std::unique_ptr<kit::Factors> make_of_order(const kit::IterationMatrix& matrix) {
  if constexpr (N > 1) {
    if (matrix.n() < N) return make_of_order<N - 1>(matrix);
  }
  return std::make_unique<SmallInverse<N>>(matrix);
}

}  // namespace

std::unique_ptr<kit::Factors> make_small_inverse(const kit::IterationMatrix& matrix) {
  return make_of_order<kit::largest_small_inverse>(matrix);
}

}  // namespace genlin::dense
