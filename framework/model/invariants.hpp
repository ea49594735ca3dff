#pragma once

#include <vector>

#include "model/model.hpp"

namespace genlin::model {

constexpr size_t most_states_for_invariants = 1000;

/// A basis of the vectors c for which the terms of c f cancel, at the graph's present parameters:
/// n values for each. None for a model that is larger than the above, or has a mass matrix.
std::vector<double> linear_invariants(Model& model);

}  // namespace genlin::model
