#include "jit/x86.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <utility>

#include "jit/registers.hpp"
#include "model/native.hpp"

namespace genlin::jit {
namespace {

using model::Operand;
using Xbyak::Reg64;
using Xbyak::Xmm;

template <Op op>
double called(double a, double b, const double* data) {
  return apply(op, a, b, 0, data);
}

template <size_t... op>
constexpr auto all_called(std::index_sequence<op...> /*ops*/) {
  return std::array{called<static_cast<Op>(op)>...};
}
constexpr auto library = all_called(std::make_index_sequence<op_count>());

/// The others are calls into `library`.
bool is_inlined(Op op) {
  constexpr std::array inlined{Op::negate,   Op::sqrt,   Op::abs, Op::sign,
                               Op::floor,    Op::fetch,  Op::add, Op::subtract,
                               Op::multiply, Op::divide, Op::min, Op::max};
  return arity(op) == 3 || is_logical(op) || std::ranges::count(inlined, op) > 0;
}

class Writer : Xbyak::CodeGenerator {
 public:
  Writer(const model::Code& code, bool is_directed, std::span<uint8_t> memory)
      : CodeGenerator(memory.size(), memory.data()),
        code_(code),
        is_directed_(is_directed),
        is_leaf_(std::ranges::all_of(code.instructions, is_inlined, &model::Instruction::op)),
        // Calls preserve the second set, which must be saved; the first needs no moves.
        arrays_(is_leaf_ ? Arrays{rsi, rdx, r8, r9} : Arrays{r12, r13, rbx, rbp}),
        out_(!is_leaf_     ? r14
             : is_directed ? rcx
                           : rdx),
        frame_(is_leaf_ ? rdi : r15),
        registers_(*this, arrays_, code) {}

  Function write() {
    write_literals();
    void* entry = const_cast<uint8_t*>(getCurr());
    enter();
    const std::vector<int32_t> outputs = store_inputs();
    auto output = outputs.begin();
    for (int32_t position = 0; position < std::ssize(code_.instructions); ++position) {
      registers_.begin(position);
      const Xmm result = compute(code_.instructions[position]);
      for (; output != outputs.end() && code_.outputs[*output].index == position; ++output)
        vmovsd(element(out_, *output), result);
      registers_.finish(result);
    }
    leave();
    return {entry, getSize(), registers_.work_size()};
  }

 private:
  Xbyak::Address element(const Reg64& array, int32_t index) const {
    return ptr[array + sizeof(double) * index];
  }
  Xbyak::Address literal(const void* address) const { return ptr[rip + address]; }
  Xbyak::Address tables() const { return ptr[frame_ + offsetof(model::Frame, data)]; }

  /// They fill one cache line, so the entry begins the next.
  void write_literals() {
    const auto pair_of = [&](uint64_t bits) {
      const void* address = getCurr();
      dq(bits);
      dq(bits);
      return address;
    };
    zero_ = pair_of(0);
    one_ = pair_of(std::bit_cast<uint64_t>(1.0));
    sign_bit_ = pair_of(std::bit_cast<uint64_t>(-0.0));
    other_bits_ = pair_of(~std::bit_cast<uint64_t>(-0.0));
  }

  std::array<Reg64, 7> saved() const {
    return {rbx, rbp, r12, r13, r14, r15, rcx};  // the last only aligns the stack
  }

  void enter() {
    endbr64();
    if (!is_leaf_) {
      for (const Reg64& reg : saved()) push(reg);
      mov(frame_, rdi);
      mov(arrays_.y, rsi);
      mov(arrays_.v, rdx);
      mov(out_, is_directed_ ? rcx : rdx);
    }
    mov(arrays_.constants, ptr[frame_ + offsetof(model::Frame, constants)]);
    mov(arrays_.work, ptr[frame_ + offsetof(model::Frame, work)]);
  }

  void leave() {
    const auto registers = saved();
    for (auto reg = registers.rbegin(); !is_leaf_ && reg != registers.rend(); ++reg) pop(*reg);
    xor_(eax, eax);
    ret();
    align(64);
  }

  /// Stores the outputs that need no instruction, and returns the others in the order of theirs.
  std::vector<int32_t> store_inputs() {
    std::vector<int32_t> computed;
    for (int32_t k = 0; k < std::ssize(code_.outputs); ++k) {
      const auto [source, index] = code_.outputs[k];
      if (source == Operand::result) {
        computed.push_back(k);
      } else if (source == Operand::time) {
        vmovsd(element(out_, k), xmm0);
      } else {
        vmovsd(scratch_, element(arrays_.of(source), index));
        vmovsd(element(out_, k), scratch_);
      }
    }
    std::ranges::stable_sort(computed, {}, [&](int32_t k) { return code_.outputs[k].index; });
    return computed;
  }

  Xmm compute(const model::Instruction& instruction) {
    const auto& [op, in] = instruction;
    if (!is_inlined(op)) return call_library(instruction);
    if (op == Op::select) return select(in[0], in[1], in[2]);
    if (arity(op) == 3) return fused(op, in[0], in[1], in[2]);
    if (arity(op) == 1) return unary(op, in[0]);
    const bool commutes = op == Op::add || op == Op::multiply;
    return commutes && !registers_.holds(in[0]) ? binary(op, in[1], in[0])
                                                : binary(op, in[0], in[1]);
  }

  Xmm call_library(const model::Instruction& instruction) {
    registers_.prepare_call({instruction.in.data(), static_cast<size_t>(arity(instruction.op))});
    if (instruction.op == Op::locate) mov(rdi, tables());
    mov(rax, reinterpret_cast<uintptr_t>(library[static_cast<size_t>(instruction.op)]));
    call(rax);
    return xmm0;
  }

  Xmm unary(Op op, Operand in) {
    const Xmm a = registers_.load(in);
    const Xmm result = registers_.target();
    constexpr int downwards_and_quiet = 9;
    if (op == Op::negate) vxorpd(result, a, literal(sign_bit_));
    if (op == Op::abs) vandpd(result, a, literal(other_bits_));
    if (op == Op::sqrt) vsqrtsd(result, a, a);
    if (op == Op::floor) vroundsd(result, a, a, downwards_and_quiet);
    if (op == Op::sign) {
      vcmpneq_oqsd(mask_, a, literal(zero_));
      vandpd(scratch_, a, literal(sign_bit_));
      vorpd(scratch_, scratch_, literal(one_));
      vblendvpd(result, a, scratch_, mask_);
    }
    if (op == Op::fetch) {
      vcvttsd2si(rax, a);
      mov(r10, tables());
      vmovsd(result, ptr[r10 + rax * sizeof(double)]);
    }
    return result;
  }

  Xmm binary(Op op, Operand first, Operand second) {
    const Xmm a = registers_.load(first);
    const Xbyak::Operand& b = registers_.source(second);
    const Xmm result = registers_.target();
    if (op == Op::add) vaddsd(result, a, b);
    if (op == Op::subtract) vsubsd(result, a, b);
    if (op == Op::multiply) vmulsd(result, a, b);
    if (op == Op::divide) vdivsd(result, a, b);
    if (op == Op::min || op == Op::max) {
      // The CPU's own pass on only the second's NaN.
      op == Op::min ? vminsd(scratch_, a, b) : vmaxsd(scratch_, a, b);
      vcmpunordsd(mask_, a, a);
      vblendvpd(result, scratch_, a, mask_);
    }
    if (is_logical(op)) {
      set_mask(op, a, b);
      vandpd(result, mask_, literal(one_));
    }
    return result;
  }

  void set_mask(Op op, const Xmm& a, const Xbyak::Operand& b) {
    if (op == Op::less) return vcmpltsd(mask_, a, b);
    if (op == Op::less_equal) return vcmplesd(mask_, a, b);
    if (op == Op::equal) return vcmpeqsd(mask_, a, b);
    if (op == Op::unequal) return vcmpneqsd(mask_, a, b);
    vxorpd(scratch_, scratch_, scratch_);
    vcmpneqsd(mask_, scratch_, a);
    vcmpneqsd(scratch_, scratch_, b);
    op == Op::both ? vandpd(mask_, mask_, scratch_) : vorpd(mask_, mask_, scratch_);
  }

  Xmm select(Operand condition, Operand if_true, Operand if_false) {
    vcmpneqsd(mask_, registers_.load(condition), literal(zero_));
    const Xmm b = registers_.load(if_true);
    const Xmm c = registers_.load(if_false);
    const Xmm result = registers_.target();
    vblendvpd(result, c, b, mask_);
    return result;
  }

  /// Of a * b and c. The result overwrites a factor (the form 213) or c (the form 231).
  Xmm fused(Op op, Operand a, Operand b, Operand c) {
    if (!registers_.holds(a) || registers_.can_overwrite(b)) std::swap(a, b);
    if (registers_.can_overwrite(a) && !registers_.can_overwrite(c)) {
      const Xmm result = registers_.load(a);
      const Xmm factor = registers_.load(b);
      const Xbyak::Operand& term = registers_.source(c);
      if (op == Op::multiply_add) vfmadd213sd(result, factor, term);
      if (op == Op::multiply_subtract) vfmsub213sd(result, factor, term);
      if (op == Op::subtract_product) vfnmadd213sd(result, factor, term);
      return result;
    }
    const Xmm factor = registers_.load(a);
    const Xmm result = registers_.copy_of(c);
    const Xbyak::Operand& other = registers_.source(b);
    if (op == Op::multiply_add) vfmadd231sd(result, factor, other);
    if (op == Op::multiply_subtract) vfmsub231sd(result, factor, other);
    if (op == Op::subtract_product) vfnmadd231sd(result, factor, other);
    return result;
  }

  const model::Code& code_;
  bool is_directed_;
  bool is_leaf_;
  Arrays arrays_;
  Reg64 out_, frame_;
  Registers registers_;
  const Xmm scratch_{Registers::count}, mask_{Registers::count + 1};
  const void *zero_ = nullptr, *one_ = nullptr, *sign_bit_ = nullptr, *other_bits_ = nullptr;
};

}  // namespace

size_t x86_room(const model::Code& code) {
  // An instruction has three loads and at most one spill of its result, of ten bytes each.
  return 256 + 96 * code.instructions.size() + 20 * code.outputs.size();
}

Function write_x86(const model::Code& code, bool is_directed, std::span<uint8_t> memory) {
  return Writer(code, is_directed, memory).write();
}

}  // namespace genlin::jit
