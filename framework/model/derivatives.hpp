#pragma once

// Derivatives as further expressions of a graph. Where one does not exist they stay finite: that of
// a jump is 0, and so is that of sqrt(x) or x^p at x = 0, which makes v * sqrt(v^2) harmless.

#include <optional>
#include <vector>

#include "model/graph.hpp"
#include "model/model.hpp"

namespace genlin::model {

/// The products that one Jacobian may take to derive. A dense one takes at least n^2.
constexpr size_t max_jacobian_terms = 4'000'000;

/// For each expression, its derivatives by the states that it depends on, in ascending order.
/// Nothing if that takes more than `max_jacobian_terms`.
std::optional<std::vector<SparseMatrix::Row>> gradients(Graph& graph,
                                                        const std::vector<Id>& expressions,
                                                        size_t states);

/// For each expression f, df/dt + df/dy v, where v is the graph's `direction`.
std::vector<Id> total_derivatives(Graph& graph, const std::vector<Id>& expressions);
/// For each expression f, df/dt at fixed y.
std::vector<Id> time_derivatives(Graph& graph, const std::vector<Id>& expressions);

}  // namespace genlin::model
