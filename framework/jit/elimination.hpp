#pragma once

// The operations of kit::StaticLu as codes. Each value is finished at once, so that it stays in a
// register, and takes its terms in the plan's order, so that it rounds as there.

#include <genlin/kit/static_lu.hpp>

#include "model/code.hpp"

namespace genlin::jit {

/// The constants that `factor_code` reads.
inline constexpr std::array elimination_constants{0.0, 1.0};

/// The plan's values for I + t J. The states are the entries of J.
model::Code factor_code(const kit::EliminationPlan& plan);

/// The states are the right-hand side, and the direction is the plan's values. No state is read
/// after its output is written, so it may work in place.
model::Code solve_code(const kit::EliminationPlan& plan);

}  // namespace genlin::jit
