#include "jit/lu.hpp"

#include <mutex>
#include <system_error>

#include "jit/elimination.hpp"
#include "jit/jit.hpp"

namespace genlin::jit {
namespace {

/// The gain ends where the code outgrows the second-level cache.
constexpr size_t most_operations = 50'000;

using Directed = decltype(genlin_problem::total_derivative);

/// A study solves one problem many times in a row, so the last code is kept.
Functions code_for(const kit::EliminationPlan& plan) {
  struct Last {
    std::mutex mutex;
    std::array<std::vector<int32_t>, 3> structure;
    Functions code;
  };
  static Last& last = *new Last;  // never destroyed: runs may begin while the process exits
  std::array structure{plan.layout.jacobian, plan.pivots, std::vector<int32_t>()};
  for (const auto& [row, column] : plan.entries)
    structure[2].insert(structure[2].end(), {row, column});
  const std::lock_guard lock(last.mutex);
  if (structure != last.structure) {
    const model::Code factor = factor_code(plan), solve = solve_code(plan);
    last.code = assemble({{&factor, false}, {&solve, true}});
    last.structure = std::move(structure);
  }
  return last.code;
}

class GeneratedLu final : public kit::Factors {
 public:
  GeneratedLu(const kit::IterationMatrix& matrix, const kit::EliminationPlan& plan)
      : matrix_(matrix),
        plan_(plan),
        code_(code_for(plan)),
        work_(code_.work_size),
        values_(plan.entries.size() + matrix.n()),
        frame_{elimination_constants.data(), work_.data(), nullptr} {}

  Status factor(double gamma, double /*imaginary*/) override {
    if (!matrix_.is_finite(gamma)) return GENLIN_RETRY;
    reinterpret_cast<genlin_function>(code_.entries[0])(
        &frame_, -gamma, matrix_.jacobian().values.data(), values_.data());
    return is_stable() ? GENLIN_OK : GENLIN_RETRY;
  }

  Status solve(double* x, double* /*imaginary*/) override {
    return reinterpret_cast<Directed>(code_.entries[1])(&frame_, 0, x, values_.data(), x);
  }

  bool transfer_state(Archive& archive) override {
    std::vector<double> no_scales;  // as StaticLu saves them
    archive(values_, no_scales);
    return true;
  }

 private:
  /// StaticLu's test, after the fact. Only a small pivot can fail it.
  bool is_stable() const {
    const double* inverses = values_.data() + plan_.entries.size();
    const auto is_sound = [limit = matrix_.sound_pivot()](double inverse) {
      return inverse != 0 && std::abs(inverse) * limit <= 1;
    };
    if (std::all_of(inverses, inverses + matrix_.n(), is_sound)) return true;
    if (!std::all_of(inverses, inverses + matrix_.n(), kit::is_pivot<double>)) return false;
    for (size_t k = 0; k < plan_.lower_count; ++k) {
      if (!(std::abs(values_[k]) <= kit::multiplier_limit) &&
          !is_sound(inverses[plan_.entries[k].column]))
        return false;
    }
    return true;
  }

  const kit::IterationMatrix& matrix_;
  const kit::EliminationPlan& plan_;
  Functions code_;
  std::vector<double> work_;
  kit::Array<double> values_;
  model::Frame frame_;
};

}  // namespace

bool suits_generated_lu(const kit::IterationMatrix& matrix, const kit::EliminationPlan& plan) {
  return kit::has_wide_simd() && !matrix.scales_rows() &&
         plan.updates.size() + 3 * plan.entries.size() <= most_operations;
}

std::unique_ptr<kit::Factors> real_lu(const kit::IterationMatrix& matrix,
                                      const kit::EliminationPlan& plan) {
  try {
    if (suits_generated_lu(matrix, plan) && is_wanted())
      return std::make_unique<GeneratedLu>(matrix, plan);
  } catch (const std::system_error&) {
    // The lists give the same numbers.
  }
  return std::make_unique<kit::StaticLu<double>>(matrix, plan);
}

}  // namespace genlin::jit
