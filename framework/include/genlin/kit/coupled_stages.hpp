#pragma once

#include <genlin/interfaces.hpp>
#include <genlin/kit/system.hpp>
#include <genlin/tableau.hpp>
#include <memory>
#include <vector>

namespace genlin::kit {

/// out_i = start_i + sum_j C(i, j) in_j, for vectors of n values that lie one after the other.
/// `start` may be null or `out`; `in` must not overlap `out`.
void combine(const Matrix& C, const double* in, int n, double* out, const double* start = nullptr);

/// The tolerance of an iteration near y, raised to what rounding allows.
double attainable(double tolerance, int n, const double* y, const double* weights);

/// Solves the s stage equations of a fully implicit step together:
///
///   M K_i = h f(t + c_i h, Y_i),   Y_i = base_i + sum_j a_ij K_j.
///
/// A may be any matrix. In its eigenbasis, or in a Schur basis where that is ill conditioned, the
/// Newton matrix splits into one factor M - h lambda J for each real eigenvalue or complex pair.
///
/// A singular A on a DAE needs index 1 and a diagonal M, or the constructor throws Unsuited. It is
/// solved in the semi-explicit form: for an algebraic variable, K_i stands for Y_i - base_i.
class CoupledStages {
 public:
  struct Scheme {
    std::vector<double> c;
    Matrix A;
  };

  /// When the iteration ends under error control; see genlin_equations. Under fixed steps the
  /// stages are solved to rounding, by full Newton and by continuation in h where need be.
  struct Limits {
    double tolerance = 0.03;  ///< 0: to rounding, with a new Jacobian whenever progress is slow
    double single_iteration_rate = 0.01;
    int max_iterations = 7;
  };

  /// Call it while the component is being created. Several schemes share their slots in the linear
  /// solver. `part` is GENLIN_WHOLE or GENLIN_IMPLICIT_PART.
  CoupledStages(const Setup& setup, const std::vector<Scheme>& schemes, int part = GENLIN_WHOLE);
  ~CoupledStages();

  /// Chooses among the schemes; at first, scheme 0.
  void select(int scheme);
  /// Whether the A of that scheme is singular.
  bool is_singular() const;
  /// Takes the Jacobian at (t, y). Needed before the first `solve`.
  Status linearize(double t, const double* y);
  /// Does nothing if the factors are already those of this h, Jacobian and scheme.
  Status factor(double h);

  /// Factors and solves. `base` and `K` are s vectors of n values; K holds the guess, then the
  /// root. `weights` are the n error weights. GENLIN_RETRY: no convergence, and K is spoilt.
  Status solve(double t, double h, const double* base, const double* weights, double* K);
  /// Y_i - base_i, after a successful `solve`.
  const double* increments() const;
  /// Of the last solve.
  const Convergence& convergence() const;
  /// Forgets the rate of convergence, as a method must when it starts.
  void forget();
  /// For the `transfer_state` of a method that keeps its Jacobian from one step to the next.
  void transfer_state(Archive& archive);

  /// x <- (I (x) M - h A (x) J)^-1 x, for s vectors, with the present factors.
  Status solve_linearized(double* x);
  /// The largest real eigenvalue lambda of A; 0 if none is positive.
  double real_eigenvalue() const;
  /// x <- (M - h lambda J)^-1 x, for one vector and that eigenvalue, with the present factors.
  Status filter(double* x);

  Limits limits;

 private:
  class Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace genlin::kit
