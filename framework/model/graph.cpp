#include "model/graph.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace genlin::model {
namespace {

constexpr double largest_expanded_power = 16;

/// What tells a node from every other.
std::array<uint64_t, 3> identity(const Node& node) {
  const auto pair = [](int32_t high, int32_t low) {
    return static_cast<uint64_t>(high) << 32 | static_cast<uint32_t>(low);
  };
  return {pair(static_cast<int32_t>(node.op), node.in[0]), pair(node.in[1], node.in[2]),
          node.op == Op::literal ? std::bit_cast<uint64_t>(node.value) : node.index};
}

}  // namespace

Id Graph::literal(double value) { return intern({.value = value}); }
Id Graph::time() { return intern({.op = Op::time, .uses_time = true}); }
Id Graph::state(int index) { return intern({.op = Op::state, .uses_state = true, .index = index}); }

Id Graph::parameter(int index, double value) {
  return intern({.op = Op::parameter, .index = index, .value = value});
}

Id Graph::direction(int index) {
  return intern({.op = Op::direction, .uses_state = true, .index = index});
}

Id Graph::held(double value) { return intern({.op = Op::held, .index = size(), .value = value}); }

std::vector<bool> Graph::needed_by(std::span<const Id> roots) const {
  std::vector<bool> is_needed(nodes_.size());
  Id last = none;
  for (const Id id : roots) {
    is_needed[id] = true;
    last = std::max(last, id);
  }
  for (Id id = last; id >= 0; --id) {
    if (!is_needed[id]) continue;
    for (const Id operand : nodes_[id].operands()) is_needed[operand] = true;
  }
  return is_needed;
}

bool Graph::is_literal(Id id, double value) const {
  return nodes_[id].op == Op::literal && nodes_[id].value == value;
}

Id Graph::make(Op op, Id a, Id b, Id c) {
  if ((op == Op::add || op == Op::multiply) && b < a) std::swap(a, b);
  Node node{.op = op, .in = {a, b, c}};
  bool all_literal = true;
  for (int k = 0; k < arity(op); ++k) {
    const Node& operand = nodes_[node.in[k]];
    node.uses_time |= operand.uses_time;
    node.uses_state |= operand.uses_state;
    all_literal &= operand.op == Op::literal;
  }
  if (node.is_constant()) node.value = value_of(node);
  if (all_literal && (literals_ == Literals::folded || op == Op::negate))
    return literal(node.value);
  const Id simpler = simplified(op, a, b, c);
  return simpler != none ? simpler : intern(node);
}

void Graph::set_parameters(std::span<const double> values) {
  for (Node& node : nodes_) {
    if (node.op == Op::parameter) node.value = values[node.index];
    if (node.is_constant() && arity(node.op) > 0) node.value = value_of(node);
  }
}

double Graph::value_of(const Node& node) const {
  const auto in = [&](int k) { return k < arity(node.op) ? nodes_[node.in[k]].value : 0; };
  return apply(node.op, in(0), in(1), in(2), data.data());
}

Id Graph::simplified(Op op, Id a, Id b, Id c) {
  const auto negated = [&](Id id) { return nodes_[id].op == Op::negate ? nodes_[id].in[0] : none; };
  switch (op) {
    case Op::negate:
      return negated(a);
    case Op::add:
      if (is_literal(a, 0)) return b;
      if (is_literal(b, 0)) return a;
      if (negated(b) != none) return make(Op::subtract, a, negated(b));
      return negated(a) != none ? make(Op::subtract, b, negated(a)) : none;
    case Op::subtract:
      return is_literal(b, 0) ? a : none;
    case Op::multiply:
      if (is_literal(b, 1) || is_literal(b, -1)) std::swap(a, b);
      return is_literal(a, 1) ? b : is_literal(a, -1) ? make(Op::negate, b) : none;
    case Op::divide:
      return is_literal(b, 1) ? a : none;
    case Op::power:
      return nodes_[b].op == Op::literal ? expanded_power(a, nodes_[b].value) : none;
    case Op::select:
      if (nodes_[a].op == Op::literal) return nodes_[a].value != 0 ? b : c;
      return b == c ? b : none;
    default:
      return none;
  }
}

/// Small whole and half powers by multiplication, many times faster than pow.
Id Graph::expanded_power(Id base, double exponent) {
  if (!(std::abs(exponent) <= largest_expanded_power) || 2 * exponent != std::floor(2 * exponent)) {
    return none;
  }
  if (exponent < 0) return make(Op::divide, literal(1), expanded_power(base, -exponent));
  Id product = exponent == std::floor(exponent) ? literal(1) : make(Op::sqrt, base);
  for (auto bits = static_cast<unsigned>(exponent); bits > 0; bits /= 2) {
    if (bits % 2 == 1) product = make(Op::multiply, product, base);
    if (bits > 1) base = make(Op::multiply, base, base);
  }
  return product;
}

Id& Graph::bucket_of(const Node& node) {
  constexpr uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  const auto wanted = identity(node);
  uint64_t hash = 0;
  for (const uint64_t word : wanted) hash = (hash ^ hash >> 29 ^ word ^ word >> 32) * golden_ratio;
  for (hash >>= 32;; ++hash) {
    Id& bucket = buckets_[hash & (buckets_.size() - 1)];
    if (bucket == none || identity(nodes_[bucket]) == wanted) return bucket;
  }
}

Id Graph::intern(const Node& node) {
  if (2 * nodes_.size() >= buckets_.size()) {
    buckets_.assign(std::max<size_t>(256, 4 * buckets_.size()), none);
    for (Id id = 0; id < size(); ++id) bucket_of(nodes_[id]) = id;
  }
  Id& bucket = bucket_of(node);
  if (bucket == none) {
    bucket = size();
    nodes_.push_back(node);
  }
  return bucket;
}

std::vector<double> values_of(const Graph& graph, const std::vector<Id>& constants) {
  std::vector<double> values;
  values.reserve(constants.size());
  for (const Id id : constants) values.push_back(graph[id].value);
  return values;
}

}  // namespace genlin::model
