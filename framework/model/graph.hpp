#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "text/operation.hpp"

namespace genlin::model {

using Id = int32_t;
constexpr Id none = -1;

struct Node {
  Op op = Op::literal;
  bool uses_time = false;
  bool uses_state = false;  ///< or the direction of a total derivative
  std::array<Id, 3> in{none, none, none};
  int32_t index = 0;  ///< of a parameter, a state or a direction; or what tells held values apart
  double value = 0;   ///< of a constant, at the model's parameter values

  bool is_constant() const { return !uses_time && !uses_state; }
  std::span<const Id> operands() const { return {in.data(), static_cast<size_t>(arity(op))}; }
};

/// With `exact`, numbers are not combined in double precision, so that the graph can be evaluated
/// in a higher one.
enum class Literals { folded, exact };

/// Expressions that share their equal parts. Operands have smaller ids than their users, so every
/// pass over the graph is a loop and no depth can overflow the stack.
///
/// Nothing is reassociated, and 0 * x stays: cancellations and NaNs are as they were written. The
/// shape of the graph never depends on the values of the parameters.
class Graph {
 public:
  explicit Graph(Literals literals = Literals::folded) : literals_(literals) {}
  Literals literals() const { return literals_; }

  Id literal(double value);
  Id parameter(int index, double value);
  Id time();
  Id state(int index);
  Id direction(int index);
  /// A new value that the solver changes between steps. No constant may be derived from it.
  Id held(double value);
  Id make(Op op, Id a, Id b = none, Id c = none);

  /// Gives the parameters, by index, and every constant that follows from them, new values.
  void set_parameters(std::span<const double> values);
  void set_held(Id id, double value) { nodes_[id].value = value; }

  /// Whether any of the `roots` depends on each node, or is that node.
  std::vector<bool> needed_by(std::span<const Id> roots) const;

  /// The knots and coefficients of tables, which `locate` and `fetch` read.
  std::vector<double> data;

  /// A copy, since references would not outlive the next `make`.
  Node operator[](Id id) const { return nodes_[id]; }
  Id size() const { return static_cast<Id>(nodes_.size()); }
  bool is_literal(Id id, double value) const;

 private:
  double value_of(const Node& node) const;
  Id simplified(Op op, Id a, Id b, Id c);
  Id expanded_power(Id base, double exponent);
  Id intern(const Node& node);
  Id& bucket_of(const Node& node);

  Literals literals_;
  std::vector<Node> nodes_;
  std::vector<Id> buckets_;  // open addressing
};

std::vector<double> values_of(const Graph& graph, const std::vector<Id>& constants);

}  // namespace genlin::model
