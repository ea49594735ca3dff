#include "model/signs.hpp"

#include <algorithm>
#include <queue>
#include <utility>

namespace genlin::model {
namespace {

constexpr Signs negative = Sign::negative, zero = Sign::zero, positive = Sign::positive;
constexpr Signs nonnegative = zero | positive;
constexpr Signs any = negative | nonnegative;
constexpr Signs anything = any | Sign::unbounded;
/// Each round may lose one state of a chain, and a long chain is not worth that.
constexpr int most_rounds = 50;

Signs of_value(double x) {
  return !std::isfinite(x) ? anything : x < 0 ? negative : x > 0 ? positive : zero;
}

Signs given(bool condition, Signs signs) { return condition ? signs : 0; }
bool can_be(Signs a, Signs signs) { return (a & signs) != 0; }

Signs negated(Signs a) {
  return (a & (zero | Sign::unbounded)) | given(can_be(a, negative), positive) |
         given(can_be(a, positive), negative);
}

Signs sum(Signs a, Signs b) {
  const bool cancels = can_be(a, negated(b) & (negative | positive));
  return ((a | b) & ~zero) | (a & b & zero) | given(cancels, zero);
}

Signs product(Signs a, Signs b) {
  const Signs either = a | b;
  if (can_be(either, Sign::unbounded)) return anything;
  return (either & zero) | given(can_be(a, b & ~zero), positive) |
         given(can_be(a, negated(b) & ~zero), negative);
}

/// A divisor that is 0 only at places, such as a total, is taken to be away from them.
Signs inverse(Signs a) { return a == zero || can_be(a, Sign::unbounded) ? anything : a & ~zero; }

Signs magnitude(Signs a) { return (a & ~negative) | given(can_be(a, negative), positive); }

Signs larger(Signs a, Signs b) {
  const Signs either = a | b;
  return (either & (positive | Sign::unbounded)) | (a & b & negative) |
         given(can_be(a, zero | negative) && can_be(b, zero | negative), either & zero);
}

Signs truth(bool can_fail, bool can_hold) {
  return given(can_fail, zero) | given(can_hold, positive);
}

/// Whether a difference has one of these signs.
Signs has_sign(Signs difference, Signs wanted) {
  return truth(can_be(difference, any & ~wanted), can_be(difference, wanted));
}

Signs of_operation(const Node& node, const std::vector<Signs>& signs) {
  const Signs a = signs[node.in[0]];
  const Signs b = arity(node.op) > 1 ? signs[node.in[1]] : 0;
  const Signs unbounded = (a | b) & Sign::unbounded;
  // clang-format off
  switch (node.op) {
    case Op::negate: return negated(a);
    case Op::add: return sum(a, b);
    case Op::subtract: return sum(a, negated(b));
    case Op::multiply: return node.in[0] == node.in[1] ? magnitude(a) : product(a, b);
    case Op::divide: return product(a, inverse(b));
    case Op::power:
      if (can_be(a, negative)) return any | unbounded;
      return b == positive || !can_be(a, zero) ? a : a == zero ? anything : nonnegative | unbounded;
    case Op::exp: case Op::cosh: case Op::exprel: return positive | unbounded;
    case Op::abs: case Op::sqrt: return magnitude(a);
    case Op::cbrt: case Op::sinh: case Op::tanh: case Op::asin: case Op::atan: case Op::asinh:
    case Op::atanh: case Op::expm1: case Op::log1p: case Op::erf: case Op::sign: return a;
    case Op::sin: case Op::tan: return a == zero ? zero : any;
    case Op::log: case Op::log10: return a == zero ? anything : any | unbounded;
    case Op::floor: return a | given(can_be(a, positive), zero);
    case Op::max: return larger(a, b);
    case Op::min: return negated(larger(negated(a), negated(b)));
    case Op::less: return has_sign(sum(a, negated(b)), negative);
    case Op::less_equal: return has_sign(sum(a, negated(b)), negative | zero);
    case Op::equal: return has_sign(sum(a, negated(b)), zero);
    case Op::unequal: return has_sign(sum(a, negated(b)), negative | positive);
    case Op::both: return truth(can_be(a | b, zero), a != zero && b != zero);
    case Op::either: return truth(can_be(a & b, zero), a != zero || b != zero);
    case Op::select: return given(a != zero, b) | given(can_be(a, zero), signs[node.in[2]]);
    default: return any | unbounded;
  }
  // clang-format on
}

}  // namespace

std::vector<Signs> signs_anywhere(const Graph& graph, Id count) {
  std::vector<Signs> signs(count);
  for (Id id = 0; id < count; ++id) {
    const Node node = graph[id];
    signs[id] = node.op == Op::literal ? of_value(node.value)
                : arity(node.op) == 0  ? any
                                       : of_operation(node, signs);
  }
  return signs;
}

Positivity::Positivity(Model& model, const std::vector<Id>& others)
    : model_(model),
      f_(whole_of(model.graph, model.equations, model.explicit_terms)),
      mass_(diagonal_mass(model)),
      states_(f_.size(), none) {
  const Graph& graph = model.graph;
  std::vector<Id> roots = f_;
  roots.insert(roots.end(), others.begin(), others.end());
  const Id count = std::ranges::max(roots) + 1;
  const std::vector<bool> is_needed = graph.needed_by(roots);
  users_.resize(count);
  signs_.resize(count);
  for (Id id = 0; id < count; ++id) {
    if (!is_needed[id]) continue;
    const Node node = graph[id];
    nodes_.push_back(id);
    if (node.op == Op::state) states_[node.index] = id;
    for (const Id in : node.operands()) {
      if (graph[in].uses_state) users_[in].push_back(id);
    }
  }
  is_nonnegative_table_.resize(graph.size());
  for (const Tables::Call& call : model.tables.calls())
    is_nonnegative_table_[call.value] = model.tables[call.table].is_nonnegative;
}

Signs Positivity::derive(Id id) const {
  return is_nonnegative_table_[id] ? nonnegative : of_operation(model_.graph[id], signs_);
}

void Positivity::prove(bool is_time_nonnegative, std::vector<char>& holds) {
  const Graph& graph = model_.graph;
  for (size_t i = 0; i < holds.size(); ++i) {
    if (mass_.empty() || mass_[i] == none || !(graph[mass_[i]].value > 0)) holds[i] = 0;
  }
  for (int round = 0;; ++round) {
    if (round == most_rounds) std::ranges::fill(holds, 0);
    for (const Id id : nodes_) {
      const Node node = graph[id];
      if (node.is_constant()) {
        signs_[id] = of_value(node.value);
      } else if (node.op == Op::state) {
        const bool is_declared = !model_.nonnegative.empty() && model_.nonnegative[node.index] != 0;
        signs_[id] = holds[node.index] != 0 || is_declared ? nonnegative : any;
      } else {
        signs_[id] = node.op != Op::time ? derive(id) : is_time_nonnegative ? nonnegative : any;
      }
    }
    bool has_lost = false;
    for (size_t i = 0; i < holds.size(); ++i) {
      if (holds[i] == 0 || is_rate_nonnegative_at_zero(i)) continue;
      holds[i] = 0;
      has_lost = true;
    }
    if (!has_lost) return;
  }
}

/// Follows the state's 0 only as far as it changes signs, and then takes it back.
bool Positivity::is_rate_nonnegative_at_zero(size_t state) {
  std::vector<std::pair<Id, Signs>> changed;
  std::priority_queue<Id, std::vector<Id>, std::greater<>> pending;
  if (states_[state] != none) pending.push(states_[state]);
  while (!pending.empty() && pending.top() <= f_[state]) {
    const Id id = pending.top();
    pending.pop();
    const Signs signs = id == states_[state] ? zero : derive(id);
    if (signs == signs_[id]) continue;
    changed.emplace_back(id, std::exchange(signs_[id], signs));
    for (const Id user : users_[id]) pending.push(user);
  }
  const bool holds = !can_be(signs_[f_[state]], negative);
  for (const auto& [id, signs] : changed) signs_[id] = signs;
  return holds;
}

}  // namespace genlin::model
