#include "runtime/solve/diagnosis.hpp"

#include <algorithm>
#include <cmath>

#include "text/words.hpp"

namespace genlin {
namespace {

constexpr size_t most_states_named = 3;
/// A state that has grown by this factor, and still grows, is blowing up.
constexpr double blow_up_factor = 1e4;

genlin_status factor_at(Composition& composition, double t, double h, const double* y) {
  const genlin_linear& linear = composition.linear();
  if (linear.linearize(linear.self, t, y, GENLIN_WHOLE) != GENLIN_OK) return GENLIN_FAILED;
  return linear.factor(linear.self, composition.spare_slot(), h, 0);
}

template <class Describe>
std::string some_of(const std::vector<int>& states, Describe describe) {
  std::vector<std::string> words;
  for (size_t i = 0; i < std::min(states.size(), most_states_named); ++i)
    words.push_back(describe(states[i]));
  const size_t more = states.size() - words.size();
  return join(words) + (more > 0 ? " and " + std::to_string(more) + " more" : "");
}

}  // namespace

std::vector<double> rates_at(Composition& composition, double t, double h, const double* y) {
  const genlin_problem& problem = composition.system().table();
  std::vector<double> f(problem.n);
  problem.f(problem.self, t, y, f.data());
  // With a mass matrix, f is not the rate: a linearly implicit Euler step gives it.
  if (problem.mass_starts != nullptr && factor_at(composition, t, h, y) == GENLIN_OK) {
    const genlin_linear& linear = composition.linear();
    linear.solve(linear.self, composition.spare_slot(), f.data(), nullptr);
  }
  return f;
}

int fastest_state(const System& system, const double* y, const std::vector<double>& change) {
  std::vector<double> speeds(change.size());
  system.error_weights(y, speeds.data());
  for (size_t i = 0; i < speeds.size(); ++i) speeds[i] *= std::abs(change[i]);
  return static_cast<int>(std::max_element(speeds.begin(), speeds.end()) - speeds.begin());
}

std::string explain_breakdown(Composition& composition, const Breakdown& breakdown, double t,
                              const double* y, const double* y_start) {
  const genlin_problem& problem = composition.system().table();
  const bool fixed = composition.settings().steps > 0;
  const std::vector<double> rates = rates_at(composition, t, breakdown.h, y);
  const int fastest = fastest_state(composition.system(), y, rates);
  const System::Trouble trouble = composition.system().trouble();
  const double value = y[fastest];
  const std::string state = std::string(problem.names[fastest]) + " = " + short_text(value);
  const std::string said = composition.log.error.empty() ? "" : " (" + composition.log.error + ")";
  const char* remedy = fixed ? "Take more steps, or give rtol in place of steps" : nullptr;

  if (trouble.failed) return "the problem reported a failure" + said;
  const double start = std::abs(y_start[fastest]);
  if (std::abs(value) > blow_up_factor * (start > 0 ? start : 1) &&
      !(value * rates[fastest] * breakdown.h < 0)) {
    return "the solution blows up, with " + state + said + ". " +
           (fixed ? "The method may be unstable at this step size. " + std::string(remedy)
                  : "Check the equations and their signs, or end the interval earlier");
  }
  if (trouble.not_finite >= 0) {
    const std::string name = problem.names[trouble.not_finite];
    return "the equation of " + name + " gives NaN or infinity just ahead, with " + name + " = " +
           short_text(y[trouble.not_finite]) +
           ". Look for a log, root, power or division outside its domain; 'nonnegative' keeps "
           "states from dipping below 0";
  }
  if (trouble.refused) return "the problem cannot be evaluated just ahead, with " + state + said;
  if (breakdown.stages_failed && composition.dae_index() > 0 &&
      factor_at(composition, t, breakdown.h, y) == GENLIN_RETRY) {
    return "the matrix M - hJ is singular, with " + state +
           ". The constraints do not determine every algebraic variable here";
  }
  if (fixed) {
    return std::string(breakdown.stages_failed ? "the stage equations could not be solved"
                                               : "the solution is not finite") +
           " at the fixed step " + short_text(breakdown.h, 3) + ", with " + state +
           " changing fastest" + said + ". " + remedy;
  }
  const std::string what = !said.empty() ? composition.log.error
                           : breakdown.stages_failed
                               ? "the stage equations cannot be solved at any step size"
                               : "the step size fell to rounding level";
  return what + ", with " + state +
         " changing fastest. The solution may be singular here, f may jump (declare a breakpoint "
         "or an event), " +
         (composition.dae_index() > 0 ? "a variable's index may be undeclared, " : "") +
         "or the tolerance is too small";
}

std::string explain_loose_atol(const Settings& settings, const genlin_problem& problem,
                               const std::vector<double>& range) {
  std::vector<int> states;
  for (int i = 0; i < problem.n; ++i) {
    if (range[i] > 0 && range[i] < settings.atol[i]) states.push_back(i);
  }
  if (states.empty()) return "";
  const auto describe = [&](int i) {
    return std::string(problem.names[i]) + " (at most " + short_text(range[i], 2) + ")";
  };
  return "atol exceeds the whole range of " + some_of(states, describe) +
         ", so no digit or sign there is controlled; lower atol if that matters";
}

std::string describe_changes(const genlin_problem& problem, const std::vector<int>& states,
                             const double* y) {
  return some_of(
      states, [&](int i) { return std::string(problem.names[i]) + " = " + short_text(y[i], 9); });
}

}  // namespace genlin
