#include <genlin/kit/linear.hpp>
#include <genlin/kit/small_inverse.hpp>
#include <genlin/plugin.hpp>

#include "blocked_lu.hpp"
#include "inverse.hpp"
#include "jit/lu.hpp"
#include "markowitz.hpp"
#include "small_inverse.hpp"

namespace genlin::dense {

class Dense final : public kit::SlottedSolver {
 public:
  static Info info() {
    return {"dense", "Full matrices: the explicit inverse of small ones, blocked LU of the rest"};
  }

  explicit Dense(const Setup& setup) : n_(setup.n()), matrix_(setup.problem()) {
    if (n_ <= kit::largest_small_inverse) kernel = kit::dense_kernel;
    if (kernel != nullptr || n_ > InverseKernels<double>::largest) return;
    plan_ = kit::EliminationPlan::make(matrix_, markowitz_order(matrix_.pattern()),
                                       sparse_share * n_ * n_ * n_);
  }

  int add_slot(bool is_complex) override {
    return add(is_complex ? make_slot<kit::Complex>() : make_slot<double>());
  }
  Status linearize(double t, const double* y, int part) override {
    return matrix_.linearize(t, y, part);
  }
  double factor_cost() override { return 2 + n_ / 4.0; }
  bool transfer_state(Archive& archive) override {
    matrix_.transfer_state(archive);
    return transfer_slots(archive);
  }

 private:
  /// Of n^3: the most scalar updates that are faster than the vectors of Gauss-Jordan.
  static constexpr double sparse_share = 0.06;

  template <class T>
  std::unique_ptr<kit::Factors> make_slot() const {
    if (kernel != nullptr && !kit::is_complex<T>) return make_small_inverse(matrix_);
    if (!kit::is_complex<T> && plan_ && jit::suits_generated_lu(matrix_, *plan_)) {
      return std::make_unique<kit::WithFallback>(
          jit::real_lu(matrix_, *plan_), std::make_unique<Inverse<T>>(matrix_, std::nullopt));
    }
    if (n_ <= InverseKernels<T>::largest) return std::make_unique<Inverse<T>>(matrix_, plan_);
    auto pivoted = std::make_unique<BlockedLu<T>>(matrix_);
    if (!plan_) return pivoted;
    return std::make_unique<kit::WithFallback>(std::make_unique<kit::StaticLu<T>>(matrix_, *plan_),
                                               std::move(pivoted));
  }

  int n_;
  kit::IterationMatrix matrix_;
  std::optional<kit::EliminationPlan> plan_;
};

}  // namespace genlin::dense

GENLIN_PLUGIN(genlin::dense::Dense)
