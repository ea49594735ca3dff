// A Step's coupled stages on their own, for starters and for methods that are no tableau.

#include <algorithm>
#include <genlin/kit/coupled_stages.hpp>
#include <genlin/kit/newton.hpp>
#include <genlin/kit/system.hpp>
#include <limits>
#include <stdexcept>

#include "kit/step/combine.hpp"
#include "kit/step/step.hpp"

namespace genlin::kit {

void combine(const Matrix& C, const double* in, int n, double* out, const double* start) {
  with_best_simd([&](auto simd) { combine_vectors<decltype(simd)>(C, in, n, out, start); });
}

double attainable(double tolerance, int n, const double* y, const double* weights) {
  constexpr double least_error = 4 * std::numeric_limits<double>::epsilon();
  return std::max(tolerance, least_error * weighted_norm(n, y, weights));
}

class CoupledStages::Solver {
 public:
  Solver(const Setup& setup, const std::vector<Scheme>& schemes, int part)
      : is_fixed(setup.fixed_steps()) {
    Step::Design design{.schemes = {}, .part = part};
    size_t longest = 0;
    for (const Scheme& scheme : schemes) {
      Tableau tableau;
      tableau.c = scheme.c;
      tableau.A = scheme.A;
      tableau.U = Matrix(scheme.A.rows, 1);
      if (!design.schemes.emplace_back(tableau).is_coupled()) design.schemes.back().couple_stages();
      longest = std::max(longest, scheme.c.size() * setup.n());
    }
    step = Step::make(setup, std::move(design));
    increments.resize(longest);
  }

  /// The factor of the largest real eigenvalue, if that is positive; else -1.
  int real_factor() const {
    const int factor = step->scheme().largest_real_factor();
    const Complex eigenvalue = step->scheme().factors[factor];
    return eigenvalue.im == 0 && eigenvalue.re > 0 ? factor : -1;
  }

  const bool is_fixed;
  std::unique_ptr<Step> step;
  std::vector<double> increments;
};

CoupledStages::CoupledStages(const Setup& setup, const std::vector<Scheme>& schemes, int part)
    : solver_(std::make_unique<Solver>(setup, schemes, part)) {}

CoupledStages::~CoupledStages() = default;

void CoupledStages::select(int scheme) { solver_->step->select(scheme); }

bool CoupledStages::is_singular() const { return solver_->step->scheme().basis.A_inverse.empty(); }

Status CoupledStages::linearize(double t, const double* y) {
  return solver_->step->linearize(t, y);
}

Status CoupledStages::factor(double h) {
  solver_->step->set_scale(h);
  return solver_->step->factor();
}

Status CoupledStages::solve(double t, double h, const double* base, const double* weights,
                            double* K) {
  Step& step = *solver_->step;
  Status status = factor(h);
  if (status != GENLIN_OK && !(status == GENLIN_RETRY && solver_->is_fixed)) return status;
  step.iteration.tolerance = limits.tolerance;
  step.iteration.single_iteration_rate = limits.single_iteration_rate;
  step.iteration.max_iterations = limits.max_iterations;
  std::copy_n(weights, step.n(), step.weights());
  step.unpack(base, step.anchor(0));
  step.unpack(K, step.defect(0));
  step.form_increments(step.defect(0), step.value(0));
  std::transform(step.anchor(0), step.value(0), step.value(0), step.value(0), std::plus());
  if ((status = step.solve_coupled(t)) != GENLIN_OK) {
    step.convergence.rate = 1;
    return status;
  }
  step.pack(step.defect(0), K);
  step.form_increments(step.defect(0), step.transformed(0));
  step.pack(step.transformed(0), solver_->increments.data());
  return GENLIN_OK;
}

const double* CoupledStages::increments() const { return solver_->increments.data(); }

const Convergence& CoupledStages::convergence() const { return solver_->step->convergence; }

void CoupledStages::forget() { solver_->step->convergence = unknown_convergence; }

void CoupledStages::transfer_state(Archive& archive) { solver_->step->transfer_state(archive); }

Status CoupledStages::solve_linearized(double* x) {
  Step& step = *solver_->step;
  step.unpack(x, step.change(0));
  const Status status = step.precondition();
  step.pack(step.change(0), x);
  return status;
}

double CoupledStages::real_eigenvalue() const {
  const int factor = solver_->real_factor();
  return factor >= 0 ? solver_->step->scheme().factors[factor].re : 0;
}

Status CoupledStages::filter(double* x) {
  const int factor = solver_->real_factor();
  if (factor < 0) throw std::logic_error("A has no positive eigenvalue to filter with");
  return solver_->step->matrix().solve(solver_->step->slot_of(factor), x);
}

}  // namespace genlin::kit
