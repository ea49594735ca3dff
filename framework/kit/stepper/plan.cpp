#include "kit/stepper/plan.hpp"

#include <algorithm>
#include <genlin/detail/algebra.hpp>
#include <utility>

#include "kit/scheme/structure.hpp"
#include "kit/step/step.hpp"

namespace genlin::kit {
namespace {

/// Whether to estimate the error from a derivative of y, as a multivalue method must.
bool trusts_derivatives(const Tableau& tableau) {
  if (accurate_degree(tableau) == 0) return false;
  if (!is_one_step(tableau)) return true;
  // Such an estimate takes steps for the stage order, which a low one cannot afford.
  const int lost = tableau.order - accurate_degree(tableau);
  const bool is_accurate = lost == 0 || tableau.stage_order >= (lost == 1 ? 2 : 3);
  // Without damping, stiff errors stay, and those of the slopes grow with h.
  return is_accurate && (is_explicit(tableau) || damps_at_infinity(tableau));
}

/// The first of the estimates, from the cheapest on, whose form exists.
Plan choose_form(const Tableau& tableau, const std::vector<double>& collocation_nodes,
                 bool is_declared, bool is_embedded, bool must_be_direct) {
  struct Candidate {
    Plan::Estimate estimate;
    int degree, exactness;
  };
  std::vector<Candidate> candidates;
  const int reach = reach_of(tableau);
  if (is_embedded) candidates.push_back({Plan::Estimate::embedded, reach, reach});
  if (const int s = static_cast<int>(collocation_nodes.size()); s > 0 && !must_be_direct) {
    candidates.push_back({Plan::Estimate::collocation, s, s});
  }
  // Where y'' comes from a stage equation, it holds the iteration's error multiplied by hJ.
  const bool has_noisy_slopes = has_second_derivatives(tableau) && !is_explicit(tableau);
  if (!must_be_direct && (is_declared || trusts_derivatives(tableau))) {
    if (has_noisy_slopes && !is_declared) {
      candidates.push_back({Plan::Estimate::differences, reach, tableau.order});
    } else {
      for (int degree = std::max(reach, accurate_degree(tableau)); degree >= std::max(reach, 1);
           --degree) {
        candidates.push_back({Plan::Estimate::nordsieck, degree, degree});
      }
    }
  }
  candidates.push_back({Plan::Estimate::doubling, reach, tableau.order});
  candidates.push_back({Plan::Estimate::restarting, 0, tableau.order});
  for (const auto& [estimate, degree, exactness] : candidates) {
    if (auto form = NordsieckForm::of(tableau, degree, exactness)) {
      return {tableau, estimate, std::move(*form), collocation_nodes};
    }
  }
  throw Unsuited("no stage, input or combination of them is the solution of " + tableau.name +
                 "; name a solution_stage, or make y one of the inputs");
}

void settle_options(const Setup& setup, Plan& plan) {
  const Scheme& scheme = plan.form.scheme;
  const bool is_nordsieck = plan.estimate == Plan::Estimate::nordsieck;
  const bool is_collocation = plan.estimate == Plan::Estimate::collocation;
  const bool high_index = setup.dae_index() > 1;

  // A one-step method is more accurate than its estimate says, so its iteration must be too.
  double tolerance = is_nordsieck ? 0.1 : 0.01;
  // In the stiff limit, one iteration a stage is itself unstable above a rate of a few per cent,
  // unless there is but one stage.
  double single_rate = is_nordsieck && scheme.stages() == 1 ? 1 : 0.01;
  if (scheme.is_coupled() && is_nordsieck) {
    // Weights in the thousands are common here, and magnify what the iteration leaves.
    const double gain = std::max(algebra::largest_entry(scheme.outputs), 30.0);
    tolerance = 0.3 / gain;
    single_rate = std::min(single_rate, 1 / gain);
  } else if (scheme.is_coupled()) {
    single_rate = 0;  // in such long steps, one iteration takes more calls of f than two do
  }
  tolerance *= tightening(setup.rtol());
  // Variables of index 2 and 3 amplify what the iteration leaves by 1/h and 1/h^2.
  if (high_index) tolerance = std::min(tolerance, is_collocation ? 1e-3 : 1e-4);
  // At index 3, what an unchecked iteration leaves in the velocities adds up as a drift of energy.
  if (setup.dae_index() > 2) single_rate = 0;
  // The Nordsieck estimate is sharp, and at 0.9 a tenth of its steps would be rejected.
  const double safety = is_nordsieck && !plan.is_declared ? 0.6 : high_index ? 0.7 : 0.8;

  StepperOptions& options = plan.options;
  options.iteration_tolerance =
      setup.fixed_steps() ? 0 : options.iteration_tolerance.value_or(tolerance);
  options.single_iteration_rate = options.single_iteration_rate.value_or(single_rate);
  options.max_iterations =
      options.max_iterations.value_or(scheme.is_coupled() ? scheme.stages() + 5 : 7);
  options.safety = options.safety.value_or(safety);
  // Its order rests on the Jacobian at the start of each step.
  if (!scheme.Gamma.empty()) options.jacobian_contraction = 0;
  options.min_ratio = options.min_ratio.value_or(0.2);
}

std::string stepper_name(Plan::Estimate estimate, const Tableau& tableau) {
  using enum Plan::Estimate;
  const std::string inputs = estimate == restarting                             ? "restarting"
                             : estimate == nordsieck || estimate == collocation ? "nordsieck"
                                                                                : "direct";
  if (is_explicit(tableau)) return inputs + "-explicit";
  if (is_rosenbrock(tableau)) return inputs + "-linear";
  return inputs + (is_sequential(tableau) ? "-diagonal" : "-coupled");
}

int highest_index(const Setup& setup, const Plan& plan) {
  // Every stage meets the constraints, and z_0 is as accurate as they are. So it need not be one.
  const bool stays_near_constraints =
      plan.estimate == Plan::Estimate::nordsieck && plan.form.scheme.is_taylor &&
      is_singly_diagonal(plan.tableau) && damps_at_infinity(plan.tableau);
  if (stays_near_constraints || is_diagonal_nordsieck(plan.tableau)) return 3;
  return supported_index(plan.tableau, setup.dae_index());
}

}  // namespace

bool is_one_step(const Tableau& tableau) {
  const int reach = reach_of(tableau);
  return reach <= (has_second_derivatives(tableau) ? 2 : 1) &&
         NordsieckForm::of(tableau, reach, tableau.order).has_value();
}

Plan Plan::of(const Setup& setup, const Tableau& given, const StepperOptions& options,
              const Declarations& declarations, bool is_rung) {
  Tableau tableau = given;
  if (is_imex(given) && setup.problem().explicit_part == nullptr) {
    setup.report(GENLIN_NOTE, "the problem has no explicit part, so all of it is taken implicitly");
    tableau = implicit_half(given);
  }
  require_solvable(tableau);
  tableau.solution_stage = find_solution_stage(tableau);
  const bool is_declared = declarations.estimate.has_value();
  const auto nodes = is_collocation(tableau) && !is_declared ? tableau.c : std::vector<double>();
  // No estimate holds the output between fixed steps, so it must have the order of the method.
  const bool polynomial_loses_order = !nodes.empty() && tableau.order > std::ssize(nodes) + 1;
  const bool must_be_direct = setup.fixed_steps()
                                  ? polynomial_loses_order && !is_rung && setup.dae_index() == 0
                                  : options.step_doubling;
  const bool is_embedded =
      !tableau.b_embedded.empty() && !is_declared && !setup.fixed_steps() && !options.step_doubling;
  Plan plan = choose_form(is_declared ? tableau : without_repeated_stage(tableau), nodes,
                          is_declared, is_embedded, must_be_direct || is_rosenbrock(tableau));
  if (!setup.fixed_steps() && !is_declared && !is_one_step(plan.tableau) &&
      options.restarts.value_or(!rescales_well(plan, setup.dae_index() > 0))) {
    if (auto form = NordsieckForm::of(tableau, 0, tableau.order))
      plan = {tableau, Estimate::restarting, std::move(*form)};
  }
  plan.options = options;

  MethodTraits& traits = plan.traits;
  traits.order = given.order;
  traits.max_index = declarations.max_index ? *declarations.max_index : highest_index(setup, plan);
  traits.abilities = GENLIN_ERROR_CONTROL | GENLIN_FIXED_STEPS | GENLIN_MASS_MATRIX;
  traits.stepper = stepper_name(plan.estimate, tableau);
  plan_estimate(tableau, declarations, setup.dae_index() > 0, plan);
  settle_options(setup, plan);
  plan_start(setup, is_imex(given), plan);
  return plan;
}

}  // namespace genlin::kit
