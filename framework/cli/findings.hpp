#pragma once

#include <genlin/abi.h>

#include <genlin/json.hpp>

namespace genlin::cli {

/// Adds what a problem's equations show, as lists of texts: switches, edges, states that stay
/// nonnegative, linear invariants and indices. A list that would be empty is left out.
void add_findings(const genlin_problem& problem, Json& facts);

}  // namespace genlin::cli
