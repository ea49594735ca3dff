#pragma once

// Turns what the time loop saw into messages that name the cause, the state and what to try.

#include <string>
#include <vector>

#include "runtime/compose/composition.hpp"
#include "runtime/solve/failure.hpp"

namespace genlin {

/// At (t, y) in the method's time, in a run from `y_start`.
std::string explain_breakdown(Composition& composition, const Breakdown& breakdown, double t,
                              const double* y, const double* y_start);
/// y', about, over a step h.
std::vector<double> rates_at(Composition& composition, double t, double h, const double* y);
/// The state whose change is the largest in units of its tolerance at y.
int fastest_state(const System& system, const double* y, const std::vector<double>& change);
/// Empty unless some state never left the reach of its atol. `range` holds the largest |y| of each.
std::string explain_loose_atol(const Settings& settings, const genlin_problem& problem,
                               const std::vector<double>& range);
std::string describe_changes(const genlin_problem& problem, const std::vector<int>& states,
                             const double* y);

}  // namespace genlin
