#pragma once

// The common part of linear solvers: the matrix M - gamma J, and slots of factors.

#include <algorithm>
#include <cstdint>
#include <genlin/interfaces.hpp>
#include <genlin/kit/scalar.hpp>
#include <memory>
#include <stdexcept>
#include <vector>

namespace genlin::kit {

/// Calls `visit(row, column)` for the entries of compressed columns, in their order.
template <class Visit>
void for_each_entry(const SparseMatrix& matrix, Visit visit) {
  for (int j = 0; j + 1 < static_cast<int>(matrix.starts.size()); ++j) {
    for (int k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) visit(matrix.rows[k], j);
  }
}

/// The offset of an entry that is in the pattern.
int32_t place_in(const SparseMatrix& pattern, int row, int column);

SparseMatrix transposed_pattern(const SparseMatrix& pattern);

/// The largest multiplier that an elimination in a fixed order may use. It is KLU's threshold.
inline constexpr double multiplier_limit = 1000;

/// Holds J and M, and writes M - gamma J into the storage of a solver.
class IterationMatrix {
 public:
  /// Where each entry of J and of M goes.
  struct Layout {
    std::vector<int32_t> jacobian;
    std::vector<int32_t> mass;
  };

  /// Throws Unsuited for a problem without a pattern that is too large for a full matrix.
  explicit IterationMatrix(const genlin_problem& problem);

  int n() const { return problem_.n; }
  /// With every entry where the problem has no pattern.
  const SparseMatrix& jacobian() const { return jacobian_; }
  /// The identity where the problem has none.
  const SparseMatrix& mass() const { return mass_; }
  /// The entries of J, of M and of the diagonal.
  SparseMatrix pattern() const;

  /// `place(row, column)` is an offset into the solver's storage.
  template <class Place>
  Layout layout(Place place) const {
    Layout places;
    places.jacobian.reserve(jacobian_.rows.size());
    places.mass.reserve(mass_.rows.size());
    for_each_entry(jacobian_, [&](int i, int j) { places.jacobian.push_back(place(i, j)); });
    for_each_entry(mass_, [&](int i, int j) { places.mass.push_back(place(i, j)); });
    return places;
  }

  Status linearize(double t, const double* y, int part);

  void transfer_state(Archive& archive) {
    archive(jacobian_.values, jacobian_sum_, jacobian_row_sizes_);
  }

  bool is_finite(double gamma) const { return std::isfinite(gamma * jacobian_sum_); }

  /// The rows of a DAE shrink with gamma, which would mislead the choice of pivots. So with a mass
  /// matrix, `assemble` brings each row to a size near 1, by an exact power of two.
  bool scales_rows() const { return problem_.mass_starts != nullptr; }

  /// A diagonal entry of this size is a sound pivot, whatever stands beside it.
  double sound_pivot() const { return sound_pivot_for(scales_rows()); }

  /// Writes the matrix into `out`, which must hold zeros, and if `scales_rows()` the n factors by
  /// which a right-hand side must be multiplied too. False if an entry is not finite.
  template <class T>
  bool assemble(T gamma, const Layout& places, T* out, double* scales) const {
    if (!is_finite(magnitude(gamma))) return false;
    const double* values = jacobian_.values.data();
    const int32_t* to = places.jacobian.data();
    const size_t count = places.jacobian.size();
    if (!scales_rows()) {
      for (size_t k = 0; k < count; ++k) out[to[k]] = -gamma * values[k];
      for (const int32_t diagonal : places.mass) out[diagonal] += 1.0;
      return true;
    }
    choose_scales(magnitude(gamma), scales);
    for (size_t k = 0; k < count; ++k) {
      out[to[k]] = -gamma * (values[k] * scales[jacobian_.rows[k]]);
    }
    for (size_t k = 0; k < places.mass.size(); ++k) {
      out[places.mass[k]] += mass_.values[k] * scales[mass_.rows[k]];
    }
    return true;
  }

 private:
  void choose_scales(double gamma, double* scales) const;

  const genlin_problem& problem_;
  SparseMatrix jacobian_;
  SparseMatrix mass_;
  double jacobian_sum_ = 0;  // of magnitudes: finite if J is
  std::vector<double> jacobian_row_sizes_;
  std::vector<double> mass_row_sizes_;
};

/// One slot of a linear solver.
class Factors : public Component {
 public:
  virtual Status factor(double gamma_re, double gamma_im) = 0;
  virtual Status solve(double* re, double* im) = 0;
};

/// A slot that tries an elimination in a fixed order, and pivots where that one gives up.
class WithFallback final : public Factors {
 public:
  WithFallback(std::unique_ptr<Factors> fast, std::unique_ptr<Factors> safe)
      : fast_(std::move(fast)), safe_(std::move(safe)) {}

  Status factor(double gamma_re, double gamma_im) override {
    fell_back_ = fast_->factor(gamma_re, gamma_im) != GENLIN_OK;
    return fell_back_ ? safe_->factor(gamma_re, gamma_im) : GENLIN_OK;
  }
  Status solve(double* re, double* im) override {
    return (fell_back_ ? safe_ : fast_)->solve(re, im);
  }
  bool transfer_state(Archive& archive) override {
    archive(fell_back_);
    return fast_->transfer_state(archive) && safe_->transfer_state(archive);
  }

 private:
  std::unique_ptr<Factors> fast_;
  std::unique_ptr<Factors> safe_;
  bool fell_back_ = false;
};

/// A linear solver whose slots are objects.
class SlottedSolver : public LinearSolver {
 public:
  Status factor(int slot, double gamma_re, double gamma_im) final {
    return slots_[slot]->factor(gamma_re, gamma_im);
  }
  Status solve(int slot, double* re, double* im) final { return slots_[slot]->solve(re, im); }

 protected:
  /// Returns the number of the slot.
  int add(std::unique_ptr<Factors> slot) {
    slots_.push_back(std::move(slot));
    return static_cast<int>(slots_.size()) - 1;
  }

  /// For a `transfer_state`, where every slot has one.
  bool transfer_slots(Archive& archive) {
    size_t count = slots_.size();
    archive(count);
    if (count > slots_.size()) throw std::runtime_error("the saved state has more slots");
    for (size_t k = 0; k < count; ++k) {
      if (!slots_[k]->transfer_state(archive)) throw std::logic_error("a slot cannot be saved");
    }
    return true;
  }

 private:
  std::vector<std::unique_ptr<Factors>> slots_;
};

}  // namespace genlin::kit
