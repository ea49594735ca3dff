#include "model/code.hpp"

#include <algorithm>

namespace genlin::model {
namespace {

/// It jumps, or its domain ends, at a value that its operand may well take exactly.
bool is_delicate(Op op) {
  return is_stepwise(op) || op == Op::sqrt || op == Op::cbrt || op == Op::power || op == Op::log ||
         op == Op::log10 || op == Op::asin || op == Op::acos || op == Op::acosh ||
         op == Op::atanh || op == Op::log1p;
}

class Lowering {
 public:
  Lowering(Graph& graph, Constants& constants) : graph_(graph), constants_(constants) {}

  Code of(const std::vector<Id>& outputs, Rounding rounding) {
    if (outputs.empty()) return {};
    notes_.resize(*std::max_element(outputs.begin(), outputs.end()) + 1);
    for (const Id id : outputs) use(id, rounding == Rounding::as_written);
    const auto size = static_cast<Id>(notes_.size());
    for (Id id = size - 1; id >= 0; --id) use_operands_of(id);
    for (Id id = 0; id < size; ++id) choose_fusion(id);
    for (Id id = 0; id < size; ++id) emit(id);
    for (const Id id : outputs) code_.outputs.push_back(operand(id));
    return std::move(code_);
  }

 private:
  struct Note {
    int32_t uses = 0;
    int32_t position = -1;
    bool exact = false;
    bool absorbed = false;  ///< a product that its one user computes
  };

  bool is_computed(Id id) const {
    return notes_[id].uses > 0 && arity(graph_[id].op) > 0 && !graph_[id].is_constant();
  }

  void use(Id id, bool exact) {
    ++notes_[id].uses;
    notes_[id].exact |= exact || !graph_[id].uses_state;
  }

  void use_operands_of(Id id) {
    if (!is_computed(id)) return;
    const Node node = graph_[id];
    for (const Id in : node.operands()) use(in, notes_[id].exact || is_delicate(node.op));
  }

  bool is_product(Id id) const {
    const Node node = graph_[id];
    return node.op == Op::multiply ||
           (node.op == Op::divide && !notes_[id].exact && graph_[node.in[1]].is_constant());
  }

  /// A shared product is rounded once for all its users, so that what leaves one equation enters
  /// another exactly.
  void choose_fusion(Id id) {
    const Node node = graph_[id];
    if (!is_computed(id) || (node.op != Op::add && node.op != Op::subtract)) return;
    for (const Id in : {node.in[1], node.in[0]}) {
      if (notes_[in].uses == 1 && !notes_[in].exact && is_product(in)) {
        notes_[in].absorbed = true;
        return;
      }
    }
  }

  Operand operand(Id id) {
    const Node node = graph_[id];
    if (node.is_constant()) return {Operand::constant, constants_.slot(id)};
    if (node.op == Op::time) return {Operand::time, 0};
    if (node.op == Op::state) return {Operand::state, node.index};
    if (node.op == Op::direction) return {Operand::direction, node.index};
    return {Operand::result, notes_[id].position};
  }

  Instruction product(Id id) {
    const Node node = graph_[id];
    const Id factor = node.op == Op::multiply
                          ? node.in[1]
                          : graph_.make(Op::divide, graph_.literal(1), node.in[1]);
    return {Op::multiply, {operand(node.in[0]), operand(factor)}};
  }

  Instruction instruction(Id id) {
    if (is_product(id)) return product(id);
    const Node node = graph_[id];
    Instruction made{node.op, {}};
    for (int k = 0; k < arity(node.op); ++k) {
      if (!notes_[node.in[k]].absorbed) continue;
      made = product(node.in[k]);
      made.in[2] = operand(node.in[1 - k]);
      made.op = node.op == Op::add ? Op::multiply_add
                : k == 0           ? Op::multiply_subtract
                                   : Op::subtract_product;
      return made;
    }
    for (int k = 0; k < arity(node.op); ++k) made.in[k] = operand(node.in[k]);
    return made;
  }

  void emit(Id id) {
    if (!is_computed(id) || notes_[id].absorbed) return;
    notes_[id].position = static_cast<int32_t>(code_.instructions.size());
    code_.instructions.push_back(instruction(id));
  }

  Graph& graph_;
  Constants& constants_;
  std::vector<Note> notes_;
  Code code_;
};

}  // namespace

int32_t Constants::slot(Id id) {
  if (static_cast<size_t>(id) >= slots_.size()) slots_.resize(id + 1, -1);
  if (slots_[id] < 0) {
    slots_[id] = static_cast<int32_t>(nodes_.size());
    nodes_.push_back(id);
  }
  return slots_[id];
}

Code lower(Graph& graph, const std::vector<Id>& outputs, Rounding rounding, Constants& constants) {
  return Lowering(graph, constants).of(outputs, rounding);
}

}  // namespace genlin::model
