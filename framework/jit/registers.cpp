#include "jit/registers.hpp"

#include <utility>

namespace genlin::jit {
namespace {

/// In instructions: a value that is not needed again so soon is read from memory in place.
constexpr int32_t reuse_distance = 24;

}  // namespace

using model::Operand;
using Xbyak::Xmm;

Registers::Registers(Xbyak::CodeGenerator& out, const Arrays& arrays, const model::Code& code)
    : out_(out),
      arrays_(arrays),
      code_(code),
      uses_(code),
      homes_(uses_.value_count()),
      last_address_(out.ptr[arrays.work]) {
  held_.fill(none);
  const Value time = uses_.value_of({Operand::time, 0});
  if (is_needed(time)) homes_[held_[0] = time].reg = 0;
}

void Registers::begin(int32_t position) {
  position_ = position;
  uses_.pass(position);
}

void Registers::finish(const Xmm& result) {
  const auto& [op, in] = code_.instructions[position_];
  for (int k = 0; k < arity(op); ++k) {
    const Value value = uses_.value_of(in[k]);
    if (is_needed(value)) continue;
    Home& home = homes_[value];
    if (home.reg != none) forget(home.reg);
    if (home.slot != none) free_slots_.push_back(std::exchange(home.slot, none));
  }
  is_pinned_.fill(false);
  if (is_needed(position_)) homes_[held_[result.getIdx()] = position_].reg = result.getIdx();
}

bool Registers::can_overwrite(Operand in) const {
  return holds(in) && !is_needed(uses_.value_of(in));
}

Xmm Registers::load(Operand in) {
  const Value value = uses_.value_of(in);
  if (!holds(in)) {
    const int reg = vacate_one();
    read_into(Xmm(reg), value);
    homes_[held_[reg] = value].reg = reg;
  }
  return pinned(homes_[value].reg);
}

const Xbyak::Operand& Registers::source(Operand in) {
  const Value value = uses_.value_of(in);
  if (holds(in) || uses_.next(value) - position_ <= reuse_distance)
    return last_register_ = load(in);
  return last_address_ = address_of(value);
}

Xmm Registers::target() {
  for (int reg = 0; reg < count; ++reg) {
    if (held_[reg] != none && !is_needed(held_[reg])) return pinned(reg);
  }
  return pinned(vacate_one());
}

Xmm Registers::copy_of(Operand in) {
  if (can_overwrite(in)) return load(in);
  const Xmm copy = pinned(vacate_one());
  read_into(copy, uses_.value_of(in));
  return copy;
}

void Registers::prepare_call(std::span<const Operand> arguments) {
  for (int reg = 0; reg < count; ++reg) {
    if (held_[reg] != none && is_needed(held_[reg])) save(reg);
  }
  // The second may be where the first must go.
  const Xmm spare(count);
  if (arguments.size() == 2) read_into(spare, uses_.value_of(arguments[1]));
  read_into(Xmm(0), uses_.value_of(arguments[0]));
  if (arguments.size() == 2) out_.vmovapd(Xmm(1), spare);
  for (int reg = 0; reg < count; ++reg) forget(reg);
}

Xbyak::Address Registers::address_of(Value value) const {
  const auto [source, index] = uses_.operand_of(value);
  const int32_t slot = homes_[value].slot;
  return out_.ptr[arrays_.of(source) + sizeof(double) * (slot != none ? slot : index)];
}

Xmm Registers::pinned(int reg) {
  is_pinned_[reg] = true;
  return Xmm(reg);
}

/// An operand of the present instruction that is not yet loaded may go too, so it is saved.
int Registers::vacate_one() {
  int chosen = none;
  int32_t furthest = -1;
  for (int reg = 0; reg < count; ++reg) {
    if (is_pinned_[reg]) continue;
    if (held_[reg] == none) return reg;
    const int32_t next = is_needed(held_[reg]) ? uses_.next(held_[reg]) : position_;
    if (next > furthest) {
      furthest = next;
      chosen = reg;
    }
  }
  save(chosen);
  forget(chosen);
  return chosen;
}

void Registers::save(int reg) {
  const Value value = held_[reg];
  const Operand::Source source = uses_.operand_of(value).source;
  if (homes_[value].slot != none || (source != Operand::result && source != Operand::time)) return;
  if (free_slots_.empty()) free_slots_.push_back(slot_count_++);
  homes_[value].slot = free_slots_.back();
  free_slots_.pop_back();
  out_.vmovsd(address_of(value), Xmm(reg));
}

void Registers::forget(int reg) {
  if (held_[reg] != none) homes_[std::exchange(held_[reg], none)].reg = none;
}

void Registers::read_into(const Xmm& reg, Value value) {
  const int32_t from = homes_[value].reg;
  if (from == none) return out_.vmovsd(reg, address_of(value));
  if (from != reg.getIdx()) out_.vmovapd(reg, Xmm(from));
}

}  // namespace genlin::jit
