#pragma once

#include <cstdint>
#include <genlin/interfaces.hpp>
#include <genlin/kit/scalar.hpp>
#include <genlin/kit/simd.hpp>
#include <genlin/kit/small_inverse.hpp>
#include <vector>

namespace genlin::kit {

/// The explicit inverse of matrices with `size` columns, laid out as in small_inverse.hpp. The
/// imaginary part of a complex one follows its real part.
struct SmallInversion {
  int size;
  bool (*invert)(const double* mass, const double* jacobian, double gamma_re, double gamma_im,
                 double sound_pivot, double* inverse);
  /// In place, on padded vectors. `im` is null for a real matrix.
  void (*multiply)(const double* inverse, double* re, double* im);
};

/// One Jacobian, and the factors of M - gamma J that are made from it, each in a slot. It knows
/// which are up to date. They are the linear solver's, or else inverses for a Step to inline.
class NewtonMatrix {
 public:
  /// `small` is null for the linear solver, which is loaded only with the first slot.
  NewtonMatrix(const Setup& setup, int part, const SmallInversion* small);

  int add_slot(bool is_complex);
  Status linearize(double t, const double* y);
  /// Does nothing if the slot already holds that matrix. gamma comes in parts, since a Complex
  /// would be spilled in halves and loaded whole, which stalls.
  Status factor(int slot, double gamma_re, double gamma_im);
  Status solve(int slot, double* re, double* im = nullptr) const;
  /// x <- M^-1 x, for a regular M. (t, y) is any point at which J is defined.
  Status solve_mass(double t, const double* y, double* x);
  /// In solves.
  double factor_cost() const;
  void forget();
  void transfer_state(Archive& archive);

  const double* small_mass() const { return small_matrices_.data(); }
  const double* small_inverse(int slot) const { return &small_matrices_[slots_[slot].place]; }

  /// Call it while the component is being created, if `solve_mass` will be needed.
  void add_mass_slot() { mass_slot_ = mass_slot_ < 0 ? add_slot(false) : mass_slot_; }

 private:
  struct Slot {
    int place;  ///< among the linear solver's slots, or in `small_matrices_`
    double gamma_re = 0, gamma_im = 0;
    int64_t jacobian = 0;  ///< the number of the one that it was made from; 0 if it is empty
  };

  int small_size() const { return small_->size * padded(small_->size); }

  Setup setup_;
  const genlin_problem& problem_;
  int part_;
  const genlin_linear* linear_ = nullptr;
  std::vector<Slot> slots_;
  int mass_slot_ = -1;
  int64_t jacobians_ = 0;
  bool has_jacobian_ = false;

  const SmallInversion* small_;
  AlignedVector small_matrices_;  ///< M, J, then the inverses
  std::vector<int> places_;       ///< of the Jacobian's values among those
};

inline Status NewtonMatrix::linearize(double t, const double* y) {
  if (slots_.empty()) return GENLIN_OK;
  ++jacobians_;
  Status status = GENLIN_OK;
  if (small_ == nullptr) {
    status = linear_->linearize(linear_->self, t, y, part_);
  } else {
    double values[largest_small_inverse * largest_small_inverse];
    const genlin_function jacobian =
        part_ == GENLIN_WHOLE ? problem_.jacobian : problem_.implicit_jacobian;
    status = jacobian(problem_.self, t, y, values);
    const size_t count = status == GENLIN_OK ? places_.size() : 0;
    for (size_t k = 0; k < count; ++k) small_matrices_[places_[k]] = values[k];
  }
  has_jacobian_ = status == GENLIN_OK;
  return status;
}

inline Status NewtonMatrix::factor(int slot, double gamma_re, double gamma_im) {
  Slot& held = slots_[slot];
  if (held.jacobian == jacobians_ && held.gamma_re == gamma_re && held.gamma_im == gamma_im) {
    return GENLIN_OK;
  }
  Status status = GENLIN_OK;
  if (small_ == nullptr) {
    status = linear_->factor(linear_->self, held.place, gamma_re, gamma_im);
  } else {
    ++setup_.work().factorizations;
    double* matrices = small_matrices_.data();
    const bool regular =
        small_->invert(matrices, matrices + small_size(), gamma_re, gamma_im,
                       sound_pivot_for(problem_.mass_starts != nullptr), matrices + held.place);
    status = regular ? GENLIN_OK : GENLIN_RETRY;
  }
  held.gamma_re = gamma_re;
  held.gamma_im = gamma_im;
  held.jacobian = status == GENLIN_OK ? jacobians_ : 0;
  return status;
}

}  // namespace genlin::kit
