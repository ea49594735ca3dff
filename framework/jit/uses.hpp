#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/code.hpp"

namespace genlin::jit {

/// A code's results and inputs in one numbering. A result's is the position of its instruction.
using Value = int32_t;

/// When each value of a code is needed next, which is all that register allocation must know.
class Uses {
 public:
  static constexpr int32_t never = INT32_MAX;

  explicit Uses(const model::Code& code);

  size_t value_count() const { return next_.size(); }
  Value value_of(model::Operand operand) const { return first_[operand.source] + operand.index; }
  model::Operand operand_of(Value value) const;

  /// The first instruction that reads it, among those not yet passed.
  int32_t next(Value value) const { return next_[value]; }
  /// Instructions are passed in their order.
  void pass(int32_t position);

 private:
  const model::Code& code_;
  std::array<Value, model::Operand::result + 1> first_{};  ///< by source
  std::vector<int32_t> next_;
  std::vector<std::array<int32_t, 3>> after_;  ///< the next use of each instruction's operands
};

}  // namespace genlin::jit
