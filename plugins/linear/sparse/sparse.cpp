#include <genlin/kit/static_lu.hpp>
#include <genlin/plugin.hpp>
#include <optional>

#include "frontal_lu.hpp"
#include "fronts.hpp"
#include "jit/lu.hpp"
#include "pivoted_lu.hpp"

namespace genlin::sparse {

class Sparse : public kit::SlottedSolver {
 public:
  static Info info() {
    return {"sparse",
            "Sparse LU in the AMD ordering, with fixed pivots while they are stable and KLU's "
            "otherwise",
            "Davis and Palamadai Natarajan, Algorithm 907: KLU (2010)",
            {Option::text("pivots", "auto", "auto|klu",
                          "auto tries a fixed order first, where that is faster; klu leaves every "
                          "factorization to KLU")}};
  }

  explicit Sparse(const Setup& setup) : matrix_(setup.problem()), analysis_(matrix_) {
    if (analysis_.factor_entries() > most_entries) {
      throw Unsuited(
          "the sparse factors would have more than a billion entries: use the linear "
          "solver gmres");
    }
    if (setup.text("pivots") == "klu") return;
    const double work = analysis_.multiply_adds() + analysis_.factor_entries();
    if (work < light_fill * analysis_.factor_entries()) {
      plan_ = kit::EliminationPlan::make(matrix_, analysis_.order(), plan_excess * work);
    } else {
      fronts_.emplace(analysis_.pattern(), analysis_.order());
      if (fronts_->multiply_adds > frontal_excess * work) fronts_.reset();
      if (fronts_) fronts_->complete(matrix_);
    }
  }

  int add_slot(bool is_complex) override {
    return add(is_complex ? make_slot<kit::Complex>() : make_slot<double>());
  }
  Status linearize(double t, const double* y, int part) override {
    return matrix_.linearize(t, y, part);
  }
  double factor_cost() override {
    const double per_entry = analysis_.multiply_adds() / analysis_.factor_entries();
    return 2 + per_entry * (fronts_ ? frontal_speed : 1);
  }
  bool transfer_state(Archive& archive) override {
    matrix_.transfer_state(archive);
    return transfer_slots(archive);
  }

 private:
  static constexpr double most_entries = 1e9;
  /// The operations for each entry of the factors, below which the fronts would be tiny.
  static constexpr double light_fill = 5;
  /// How much more work than KLU each may take, knowing nothing of the triangular blocks.
  static constexpr double plan_excess = 2;
  static constexpr double frontal_excess = 8;
  /// The time of an operation within a front, as a share of that of an entry in a solve.
  static constexpr double frontal_speed = 0.2;

  template <class T>
  std::unique_ptr<kit::Factors> make_slot() {
    auto pivoted = std::make_unique<PivotedLu<T>>(matrix_, analysis_);
    if (plan_ && !kit::is_complex<T>)
      return std::make_unique<kit::WithFallback>(jit::real_lu(matrix_, *plan_), std::move(pivoted));
    if (plan_) {
      return std::make_unique<kit::WithFallback>(
          std::make_unique<kit::StaticLu<T>>(matrix_, *plan_), std::move(pivoted));
    }
    if (!fronts_) return pivoted;
    return std::make_unique<kit::WithFallback>(std::make_unique<FrontalLu<T>>(matrix_, *fronts_),
                                               std::move(pivoted));
  }

  kit::IterationMatrix matrix_;
  Analysis analysis_;
  std::optional<kit::EliminationPlan> plan_;
  std::optional<Fronts> fronts_;
};

struct Klu final : Sparse {
  using Sparse::Sparse;
  static Info info() {
    Info info = Sparse::info();
    info.name = "klu";
    info.summary = "Another name for sparse";
    return info;
  }
};

}  // namespace genlin::sparse

GENLIN_PLUGIN(genlin::sparse::Sparse, genlin::sparse::Klu)
