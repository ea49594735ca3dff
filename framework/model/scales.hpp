#pragma once

#include <genlin/abi.h>

#include <vector>

namespace genlin::model {

/// A cautious estimate of the size that each state reaches, from its start or from the rates that
/// feed it. `sizes` holds what is known beforehand, and 0 for the rest.
std::vector<double> estimate_scales(const genlin_problem& problem, std::vector<double> sizes);

}  // namespace genlin::model
