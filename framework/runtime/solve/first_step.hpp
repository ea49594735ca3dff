#pragma once

#include "runtime/solve/system.hpp"

namespace genlin {

/// The magnitude of a first step from y at time 0, over `span` of the `interval`: short enough for
/// a start of first order. `scratch` has room for four states.
double first_step(const System& system, const double* y, double span, double interval,
                  double* scratch);

}  // namespace genlin
