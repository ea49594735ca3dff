#include "model/starting_values.hpp"

#include <algorithm>

#include "text/typography.hpp"

namespace genlin::model {
namespace {

[[noreturn]] void refuse_cycle(const std::vector<const Start*>& start_of,
                               const std::vector<Id>& path, Id again) {
  constexpr size_t longest_listing = 200;
  std::vector<const Start*> cycle;
  for (auto step = std::ranges::find(path, again); step != path.end(); ++step) {
    if (start_of[*step] != nullptr) cycle.push_back(start_of[*step]);
  }
  std::string names;
  for (const Start* start : cycle) names.append(start->name).append(" -> ");
  cycle[0]->written->refuse("the starting values form a cycle: " +
                            excerpt(names + cycle[0]->name, 0, longest_listing));
}

}  // namespace

std::vector<Id> resolve_starts(const std::vector<Start>& starts, Graph& graph) {
  std::vector<const Start*> start_of(graph.size());
  for (const Start& start : starts) start_of[start.leaf] = &start;
  std::vector<Id> resolved(graph.size(), none);
  std::vector<bool> is_on_path(graph.size());
  const auto known = [&](Id id) { return id != none ? resolved[id] : none; };

  std::vector<Id> values;
  for (const Start& start : starts) {
    // Depth first, on a stack of its own: a chain of values may be very long.
    for (std::vector<Id> path{start.value}; known(start.value) == none;) {
      const Id id = path.back();
      const Node node = graph[id];
      is_on_path[id] = true;
      const std::span<const Id> needed =
          start_of[id] != nullptr ? std::span(&start_of[id]->value, 1) : node.operands();
      if (const auto missing = std::ranges::find(needed, none, known); missing != needed.end()) {
        if (is_on_path[*missing]) refuse_cycle(start_of, path, *missing);
        path.push_back(*missing);
        continue;
      }
      resolved[id] = start_of[id] != nullptr ? known(needed[0])
                     : needed.empty()        ? id
                                      : graph.make(node.op, known(node.in[0]), known(node.in[1]),
                                                   known(node.in[2]));
      path.pop_back();
    }
    values.push_back(known(start.value));
  }
  return values;
}

}  // namespace genlin::model
