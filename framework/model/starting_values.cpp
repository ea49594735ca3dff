#include "model/starting_values.hpp"

#include <algorithm>

#include "text/typography.hpp"

namespace genlin::model {
namespace {

[[noreturn]] void refuse_cycle(const Json& states, const Graph& graph, const std::vector<Id>& path,
                               Id again) {
  constexpr size_t longest_listing = 200;
  std::vector<int32_t> cycle;
  for (auto step = std::ranges::find(path, again); step != path.end(); ++step) {
    if (graph[*step].op == Op::state) cycle.push_back(graph[*step].index);
  }
  std::string names;
  for (const int32_t state : cycle) names.append(states.members()[state].first).append(" -> ");
  const auto& [name, written] = states.members()[cycle.front()];
  written.refuse("the starting values form a cycle: " + excerpt(names + name, 0, longest_listing));
}

}  // namespace

std::vector<Id> read_starting_values(const Json& states, Id t0, Scope& scope, Graph& graph) {
  std::vector<Id> values;
  for (const Json::Member& member : states.members())
    values.push_back(scope.expression(member.second));

  // Depth first, on a stack of its own: a chain of values may be very long.
  std::vector<Id> at_start(graph.size(), none);
  std::vector<bool> is_on_path(graph.size());
  const auto known = [&](Id id) {
    return id == none || graph[id].is_constant() ? id : at_start[id];
  };
  for (const Id value : values) {
    for (std::vector<Id> path{value}; known(value) == none;) {
      const Id id = path.back();
      const Node node = graph[id];
      is_on_path[id] = true;
      const std::span<const Id> needed =
          node.op == Op::state ? std::span<const Id>(&values[node.index], 1) : node.operands();
      const auto missing = std::ranges::find(needed, none, known);
      if (missing != needed.end()) {
        if (is_on_path[*missing]) refuse_cycle(states, graph, path, *missing);
        path.push_back(*missing);
        continue;
      }
      at_start[id] = node.op == Op::time    ? t0
                     : node.op == Op::state ? known(needed[0])
                                            : graph.make(node.op, known(node.in[0]),
                                                         known(node.in[1]), known(node.in[2]));
      path.pop_back();
    }
  }
  for (size_t i = 0; i < values.size(); ++i)
    values[i] = scope.require_constant(known(values[i]), states.members()[i].second);
  return values;
}

}  // namespace genlin::model
