#pragma once

#include <genlin/json.hpp>
#include <vector>

#include "model/scope.hpp"

namespace genlin::model {

/// The values under `states` as constants. In them, a state stands for its starting value and t
/// for `t0`. Throws InputError, as for a cycle.
std::vector<Id> read_starting_values(const Json& states, Id t0, Scope& scope, Graph& graph);

}  // namespace genlin::model
