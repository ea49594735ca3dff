#pragma once

#include <functional>
#include <vector>

#include "runtime/compose/composition.hpp"

namespace genlin {

/// Whether two states lie on the same side of every pole and root.
using Connects = std::function<bool(const double* from, const double* to)>;

/// Changes the algebraic variables in y so that they satisfy the constraints at time 0, and returns
/// the states that changed by more than their tolerance. Throws Failure where no such values are
/// found.
std::vector<int> make_consistent(Composition& composition, double span, double* y,
                                 const Connects& connects);

}  // namespace genlin
