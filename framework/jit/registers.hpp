#pragma once

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <array>
#include <span>
#include <vector>

#include "jit/uses.hpp"

namespace genlin::jit {

/// The general registers that point to a routine's arrays.
struct Arrays {
  Xbyak::Reg64 y, v, constants, work;

  const Xbyak::Reg64& of(model::Operand::Source source) const {
    if (source == model::Operand::state) return y;
    if (source == model::Operand::direction) return v;
    return source == model::Operand::constant ? constants : work;
  }
};

/// Keeps values in the vector registers, in one pass over the code, and writes the loads and
/// spills. When they are full, the value whose next use is furthest goes (Belady's rule).
///
/// Every register that an instruction has been given stays as it is until `finish`.
class Registers {
 public:
  /// Those above are the instructions' own.
  static constexpr int count = 14;

  /// The time arrives in the first.
  Registers(Xbyak::CodeGenerator& out, const Arrays& arrays, const model::Code& code);

  void begin(int32_t position);
  /// Frees what is no longer needed, and notes where the result is.
  void finish(const Xbyak::Xmm& result);

  bool holds(model::Operand in) const { return homes_[uses_.value_of(in)].reg >= 0; }
  /// Whether it is in a register that no later instruction needs.
  bool can_overwrite(model::Operand in) const;

  Xbyak::Xmm load(model::Operand in);
  /// A register, or memory if a load would not pay. Valid until the next call.
  const Xbyak::Operand& source(model::Operand in);
  /// For a result that is written after the operands are read. Ask for those first.
  Xbyak::Xmm target();
  /// A register with this value, which the instruction may overwrite.
  Xbyak::Xmm copy_of(model::Operand in);
  /// Puts these into the first registers, and all that is still needed into memory.
  void prepare_call(std::span<const model::Operand> arguments);

  size_t work_size() const { return slot_count_; }

 private:
  static constexpr int32_t none = -1;
  struct Home {
    int32_t reg = none;
    int32_t slot = none;  ///< in the work array, once it has been spilled
  };

  bool is_needed(Value value) const { return uses_.next(value) != Uses::never; }
  Xbyak::Address address_of(Value value) const;
  Xbyak::Xmm pinned(int reg);
  int vacate_one();
  void save(int reg);
  void forget(int reg);
  void read_into(const Xbyak::Xmm& reg, Value value);

  Xbyak::CodeGenerator& out_;
  Arrays arrays_;
  const model::Code& code_;
  Uses uses_;
  int32_t position_ = 0;
  std::vector<Home> homes_;
  std::array<Value, count> held_{};
  std::array<bool, count> is_pinned_{};
  std::vector<int32_t> free_slots_;
  int32_t slot_count_ = 0;
  Xbyak::Xmm last_register_;
  Xbyak::Address last_address_;
};

}  // namespace genlin::jit
