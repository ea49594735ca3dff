#include "jit/uses.hpp"

#include <algorithm>

namespace genlin::jit {

using model::Operand;

Uses::Uses(const model::Code& code) : code_(code), after_(code.instructions.size()) {
  std::array<int32_t, Operand::result + 1> counts{1};
  const auto notice = [&](Operand in) {
    counts[in.source] = std::max(counts[in.source], in.index + 1);
  };
  for (const model::Instruction& instruction : code.instructions)
    std::ranges::for_each(instruction.in, notice);
  std::ranges::for_each(code.outputs, notice);

  const auto results = static_cast<int32_t>(code.instructions.size());
  Value values = results;
  for (int source = 0; source < Operand::result; ++source) {
    first_[source] = values;
    values += counts[source];
  }
  next_.assign(values, never);
  for (int32_t position = results - 1; position >= 0; --position) {
    const auto& [op, in] = code.instructions[position];
    for (int k = 0; k < arity(op); ++k) after_[position][k] = next_[value_of(in[k])];
    for (int k = 0; k < arity(op); ++k) next_[value_of(in[k])] = position;
  }
}

Operand Uses::operand_of(Value value) const {
  for (const auto source : {Operand::constant, Operand::direction, Operand::state, Operand::time}) {
    if (value >= first_[source]) return {source, value - first_[source]};
  }
  return {Operand::result, value};
}

void Uses::pass(int32_t position) {
  const auto& [op, in] = code_.instructions[position];
  for (int k = 0; k < arity(op); ++k) next_[value_of(in[k])] = after_[position][k];
}

}  // namespace genlin::jit
