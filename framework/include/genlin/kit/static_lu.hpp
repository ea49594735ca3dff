#pragma once

// Sparse LU with the pivots on the diagonal, as flat lists of operations that are made once. It
// suits light fill, where a general sparse solver spends its time in short loops.

#include <genlin/kit/linear.hpp>
#include <optional>
#include <vector>

namespace genlin::kit {

/// The operations that give A = L U D, with unit triangles. The values are stored as the entries of
/// L, then of U, each in the order in which a solve uses them, and then D.
struct EliminationPlan {
  /// A solve's step x[row] -= value * x[column].
  struct Entry {
    int32_t row, column;
  };
  /// values[target] -= values[lower] * values[upper].
  struct Update {
    int32_t target, lower, upper;
  };
  /// Where the lists end after a set of pivots that do not depend on each other.
  struct Level {
    int32_t pivots, lower, updates;
  };

  /// Eliminates the unknowns in `order`. None if that takes more than `most_updates`.
  static std::optional<EliminationPlan> make(const IterationMatrix& matrix,
                                             const std::vector<int32_t>& order,
                                             double most_updates);

  std::vector<Entry> entries;
  size_t lower_count = 0;
  std::vector<int32_t> pivots;
  std::vector<Update> updates;
  std::vector<Level> levels;
  IterationMatrix::Layout layout;
};

/// `factor` gives up at a small pivot.
template <class T>
class StaticLu final : public Factors {
 public:
  StaticLu(const IterationMatrix& matrix, const EliminationPlan& plan)
      : matrix_(matrix),
        plan_(plan),
        values_(plan.entries.size() + matrix.n()),
        scales_(matrix.scales_rows() ? matrix.n() : 0) {}

  Status factor(double gamma_re, double gamma_im) override {
    std::fill(values_.begin(), values_.end(), 0.0);
    const T gamma = scalar_of<T>(gamma_re, gamma_im);
    if (!matrix_.assemble(gamma, plan_.layout, values_.data(), scales_.data())) return GENLIN_RETRY;
    return with_best_simd([this](auto /*simd*/) { return eliminate(); });
  }

  Status solve(double* re, double* im) override {
    const SplitVector<T> x{re, im};
    for (size_t i = 0; i < scales_.size(); ++i) x.set(i, x[i] * scales_[i]);
    with_best_simd([this, x](auto /*simd*/) {
      const EliminationPlan::Entry* entries = plan_.entries.data();
      const T* values = values_.data();
      const T* diagonal = inverse_diagonal();
      for (size_t k = 0, count = plan_.entries.size(); k < count; ++k) {
        x.set(entries[k].row, x[entries[k].row] - values[k] * x[entries[k].column]);
      }
      for (int i = 0, n = matrix_.n(); i < n; ++i) x.set(i, x[i] * diagonal[i]);
    });
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(values_, scales_);
    return true;
  }

  const EliminationPlan& plan() const { return plan_; }
  /// Those of the plan's entries.
  const T* values() const { return values_.data(); }
  const T* inverse_diagonal() const { return values_.data() + plan_.entries.size(); }
  /// The factors of the rows; empty if they are not scaled.
  const std::vector<double>& scales() const { return scales_; }

 private:
  Status eliminate() {
    T* values = values_.data();
    T* diagonal = values + plan_.entries.size();
    const EliminationPlan::Entry* entries = plan_.entries.data();
    const EliminationPlan::Update* updates = plan_.updates.data();
    EliminationPlan::Level done{};
    for (const EliminationPlan::Level level : plan_.levels) {
      for (int k = done.pivots; k < level.pivots; ++k) {
        T& pivot = diagonal[plan_.pivots[k]];
        if (!is_pivot(pivot)) return GENLIN_RETRY;
        pivot = reciprocal(pivot);
      }
      for (int k = done.lower; k < level.lower; ++k) {
        values[k] = values[k] * diagonal[entries[k].column];
        if (magnitude(values[k]) <= multiplier_limit) continue;
        if (!(magnitude(diagonal[entries[k].column]) * matrix_.sound_pivot() <= 1))
          return GENLIN_RETRY;
      }
      for (int k = done.updates; k < level.updates; ++k) {
        values[updates[k].target] -= values[updates[k].lower] * values[updates[k].upper];
      }
      done = level;
    }
    for (size_t k = plan_.lower_count; k < plan_.entries.size(); ++k) {
      values[k] = values[k] * diagonal[entries[k].column];
    }
    return GENLIN_OK;
  }

  const IterationMatrix& matrix_;
  const EliminationPlan& plan_;
  Array<T> values_;
  std::vector<double> scales_;
};

}  // namespace genlin::kit
