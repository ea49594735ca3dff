#include "model/derivatives.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace genlin::model {
namespace {

/// Its value is that of its last two operands, one or the other.
bool is_choice(Op op) { return op == Op::select || op == Op::min || op == Op::max; }

/// The operands through which a change passes to the node.
std::span<const Id> smooth_operands(const Node& node) {
  if (is_stepwise(node.op)) return {};
  return is_choice(node.op) ? node.operands().last(2) : node.operands();
}

/// The rules of differentiation. `none` stands for a zero that is structural.
class Calculus {
 public:
  explicit Calculus(Graph& graph)
      : graph_(graph), zero_(graph.literal(0)), one_(graph.literal(1)) {}

  Id one() const { return one_; }

  Id plus(Id a, Id b) { return a == none ? b : b == none ? a : graph_.make(Op::add, a, b); }

  /// Gathers constant factors, so that they are multiplied once, before the run.
  Id times(Id a, Id b) {
    if (graph_[b].is_constant()) std::swap(a, b);
    const Node other = graph_[b];
    if (graph_[a].is_constant() && a != one_) {
      if (other.op == Op::negate) return product(graph_.make(Op::negate, a), other.in[0]);
      for (int k = 0; k < 2; ++k) {
        if (other.op == Op::multiply && graph_[other.in[k]].is_constant()) {
          return product(product(a, other.in[k]), other.in[1 - k]);
        }
      }
    }
    return product(a, b);
  }

  /// The derivative of a choice, from those of its branches. It is not a weighted sum, since the
  /// branch that is not taken may be NaN.
  Id choose(const Node& node, Id first, Id second) {
    if (first == none && second == none) return none;
    const Id condition = node.op == Op::select ? node.in[0]
                         : node.op == Op::min  ? graph_.make(Op::less, node.in[0], node.in[1])
                                               : graph_.make(Op::less, node.in[1], node.in[0]);
    return graph_.make(Op::select, condition, first == none ? zero_ : first,
                       second == none ? zero_ : second);
  }

  /// The derivative of a smooth node by its operand k.
  Id partial(Id self, size_t k) {
    const Node node = graph_[self];
    const Id a = node.in[0];
    const Id b = node.in[1];
    switch (node.op) {
      case Op::add:
        return one_;
      case Op::subtract:
        return k == 0 ? one_ : negative(one_);
      case Op::multiply:
        return k == 0 ? b : a;
      case Op::divide:
        return k == 0 ? inverse(b) : times(negative(self), inverse(b));
      case Op::power:
        if (k == 1) return unless_zero(a, product(self, graph_.make(Op::log, a)), zero_);
        return unless_zero(a, product(b, graph_.make(Op::divide, self, a)),
                           graph_.make(Op::equal, b, one_));
      case Op::atan2:
        return graph_.make(Op::divide, k == 0 ? b : negative(a),
                           graph_.make(Op::add, product(a, a), product(b, b)));
      default:
        return of_function(node.op, a, self);
    }
  }

 private:
  Id product(Id a, Id b) { return graph_.make(Op::multiply, a, b); }
  Id negative(Id a) { return graph_.make(Op::negate, a); }
  Id inverse(Id a) { return graph_.make(Op::divide, one_, a); }
  Id over(double number, Id a) { return graph_.make(Op::divide, graph_.literal(number), a); }
  Id one_plus_square(Id a) { return graph_.make(Op::add, one_, product(a, a)); }
  Id one_minus_square(Id a) { return graph_.make(Op::subtract, one_, product(a, a)); }

  Id unless_zero(Id tested, Id value, Id at_zero) {
    return graph_.make(Op::select, graph_.make(Op::equal, tested, zero_), at_zero, value);
  }

  /// Near 0, where (e^x - exprel x) / x cancels, by its series.
  Id of_exprel(Id x, Id self) {
    constexpr double series_radius = 1e-2;
    Id series = graph_.literal(1. / 840);
    for (const double coefficient : {1. / 144, 1. / 30, 1. / 8, 1. / 3, 1. / 2})
      series = plus(graph_.literal(coefficient), product(series, x));
    const Id is_near =
        graph_.make(Op::less, graph_.make(Op::abs, x), graph_.literal(series_radius));
    const Id difference = graph_.make(Op::subtract, graph_.make(Op::exp, x), self);
    return graph_.make(Op::select, is_near, series, graph_.make(Op::divide, difference, x));
  }

  Id of_function(Op op, Id a, Id self) {
    // clang-format off
    switch (op) {
      case Op::exp: return self;
      case Op::log: return inverse(a);
      case Op::log10: return graph_.make(Op::divide, inverse(graph_.make(Op::log, graph_.literal(10))), a);
      case Op::sqrt: return unless_zero(a, over(0.5, self), zero_);
      case Op::cbrt: return unless_zero(a, graph_.make(Op::divide, inverse(graph_.literal(3)), product(self, self)), zero_);
      case Op::sin: return graph_.make(Op::cos, a);
      case Op::cos: return negative(graph_.make(Op::sin, a));
      case Op::tan: return one_plus_square(self);
      case Op::asin: return over(1, graph_.make(Op::sqrt, one_minus_square(a)));
      case Op::acos: return over(-1, graph_.make(Op::sqrt, one_minus_square(a)));
      case Op::atan: return inverse(one_plus_square(a));
      case Op::sinh: return graph_.make(Op::cosh, a);
      case Op::cosh: return graph_.make(Op::sinh, a);
      case Op::tanh: return one_minus_square(self);
      case Op::asinh: return inverse(graph_.make(Op::cosh, self));
      case Op::acosh: return inverse(graph_.make(Op::sinh, self));
      case Op::atanh: return inverse(one_minus_square(a));
      case Op::expm1: return graph_.make(Op::exp, a);
      case Op::log1p: return inverse(plus(one_, a));
      case Op::exprel: return of_exprel(a, self);
      case Op::erf: return product(graph_.literal(2 * std::numbers::inv_sqrtpi), graph_.make(Op::exp, negative(product(a, a))));
      case Op::abs: return graph_.make(Op::sign, a);
      default: return negative(one_);  // of a negation
    }
    // clang-format on
  }

  Graph& graph_;
  Id zero_, one_;
};

/// How often a change in each node is passed on towards the expressions; twice for one of them.
std::vector<int> smooth_uses(const Graph& graph, const std::vector<Id>& expressions) {
  std::vector<int> uses(graph.size());
  for (const Id id : expressions) uses[id] = 2;
  for (Id id = graph.size() - 1; id >= 0; --id) {
    if (uses[id] == 0) continue;
    const Node node = graph[id];
    for (const Id operand : smooth_operands(node)) ++uses[operand];
  }
  return uses;
}

/// Gradients are kept only at junctions: states, shared nodes, choices and their branches. The tree
/// between them is swept in reverse. So a long sum costs its length, which it would not in forward
/// mode, and a long shared chain is differentiated once, which it would not be in reverse mode.
class GradientSweep {
 public:
  GradientSweep(Graph& graph, size_t states)
      : graph_(graph), calculus_(graph), sums_(states, none) {}

  std::optional<std::vector<SparseMatrix::Row>> of(const std::vector<Id>& expressions) {
    mark_junctions(expressions);
    kept_.resize(is_junction_.size());
    for (Id id = 0; id < static_cast<Id>(kept_.size()); ++id) {
      const Node node = graph_[id];
      if (!is_junction_[id] || !node.uses_state) continue;
      kept_[id] = node.op == Op::state ? SparseMatrix::Row{{node.index, calculus_.one()}}
                  : is_choice(node.op) ? of_choice(node)
                                       : of_tree(id);
      if (terms_ > max_jacobian_terms) return std::nullopt;
    }
    std::vector<SparseMatrix::Row> rows;
    for (const Id id : expressions) {
      rows.push_back(kept_[id]);
      if ((entries_ += kept_[id].size()) > max_jacobian_terms) return std::nullopt;
    }
    return rows;
  }

 private:
  void mark_junctions(const std::vector<Id>& expressions) {
    const std::vector<int> uses = smooth_uses(graph_, expressions);
    is_junction_.resize(uses.size());
    for (Id id = 0; id < static_cast<Id>(uses.size()); ++id) {
      if (uses[id] == 0) continue;
      const Node node = graph_[id];
      is_junction_[id] = uses[id] > 1 || node.op == Op::state || is_choice(node.op);
      if (!is_choice(node.op)) continue;
      for (const Id branch : smooth_operands(node)) is_junction_[branch] = true;
    }
  }

  SparseMatrix::Row of_choice(const Node& node) {
    const SparseMatrix::Row& first = kept_[smooth_operands(node)[0]];
    const SparseMatrix::Row& second = kept_[smooth_operands(node)[1]];
    SparseMatrix::Row row;
    for (auto a = first.begin(), b = second.begin(); a != first.end() || b != second.end();) {
      const bool in_first = b == second.end() || (a != first.end() && a->first <= b->first);
      const bool in_second = a == first.end() || (b != second.end() && b->first <= a->first);
      row.emplace_back(
          in_first ? a->first : b->first,
          calculus_.choose(node, in_first ? a->second : none, in_second ? b->second : none));
      if (in_first) ++a;
      if (in_second) ++b;
    }
    terms_ += row.size();
    return row;
  }

  SparseMatrix::Row of_tree(Id root) {
    SparseMatrix::Row row;
    std::vector<std::pair<Id, Id>> pending{{root, calculus_.one()}};
    while (!pending.empty() && terms_ <= max_jacobian_terms) {
      const auto [id, weight] = pending.back();
      pending.pop_back();
      if (id != root && is_junction_[id]) {
        accumulate(weight, kept_[id], row);
        continue;
      }
      const Node node = graph_[id];
      for (size_t k = smooth_operands(node).size(); k-- > 0;) {
        if (!graph_[node.in[k]].uses_state) continue;
        pending.emplace_back(node.in[k], calculus_.times(weight, calculus_.partial(id, k)));
      }
    }
    for (auto& [state, value] : row) value = std::exchange(sums_[state], none);
    std::sort(row.begin(), row.end());
    return row;
  }

  /// Adds weight * gradient to `sums_`, and notes new states in `row`.
  void accumulate(Id weight, const SparseMatrix::Row& gradient, SparseMatrix::Row& row) {
    for (const auto& [state, value] : gradient) {
      if (sums_[state] == none) row.emplace_back(state, none);
      sums_[state] = calculus_.plus(sums_[state], calculus_.times(weight, value));
    }
    terms_ += gradient.size();
  }

  Graph& graph_;
  Calculus calculus_;
  std::vector<bool> is_junction_;
  std::vector<SparseMatrix::Row> kept_;
  std::vector<Id> sums_;
  size_t terms_ = 0;
  size_t entries_ = 0;
};

Id tangent_of(Graph& graph, Calculus& calculus, Id id, const std::vector<Id>& tangents,
              bool moves_states) {
  const Node node = graph[id];
  const std::span<const Id> operands = smooth_operands(node);
  if (node.op == Op::time) return calculus.one();
  if (node.op == Op::state) return moves_states ? graph.direction(node.index) : none;
  if (is_choice(node.op))
    return calculus.choose(node, tangents[operands[0]], tangents[operands[1]]);
  Id sum = none;
  for (size_t k = 0; k < operands.size(); ++k) {
    if (tangents[operands[k]] == none) continue;
    sum = calculus.plus(sum, calculus.times(calculus.partial(id, k), tangents[operands[k]]));
  }
  return sum;
}

std::vector<Id> tangents_of(Graph& graph, const std::vector<Id>& expressions, bool moves_states) {
  if (expressions.empty()) return {};
  Calculus calculus(graph);
  const std::vector<int> uses = smooth_uses(graph, expressions);
  std::vector<Id> tangents(uses.size(), none);
  for (Id id = 0; id < static_cast<Id>(uses.size()); ++id) {
    if (uses[id] > 0) tangents[id] = tangent_of(graph, calculus, id, tangents, moves_states);
  }
  std::vector<Id> derivatives;
  derivatives.reserve(expressions.size());
  for (const Id id : expressions) {
    derivatives.push_back(tangents[id] == none ? graph.literal(0) : tangents[id]);
  }
  return derivatives;
}

}  // namespace

std::optional<std::vector<SparseMatrix::Row>> gradients(Graph& graph,
                                                        const std::vector<Id>& expressions,
                                                        size_t states) {
  return GradientSweep(graph, states).of(expressions);
}

std::vector<Id> total_derivatives(Graph& graph, const std::vector<Id>& expressions) {
  return tangents_of(graph, expressions, true);
}

std::vector<Id> time_derivatives(Graph& graph, const std::vector<Id>& expressions) {
  return tangents_of(graph, expressions, false);
}

}  // namespace genlin::model
