#pragma once

#include <genlin/json.hpp>
#include <vector>

#include "model/graph.hpp"

namespace genlin::model {

/// A leaf of the graph, and the expression that it has at the start.
struct Start {
  Id leaf, value;
  std::string name;
  const Json* written;
};

/// The value of each, with the leaves of the others replaced by theirs. Throws InputError for a
/// cycle.
std::vector<Id> resolve_starts(const std::vector<Start>& starts, Graph& graph);

}  // namespace genlin::model
