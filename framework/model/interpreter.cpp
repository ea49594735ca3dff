#include "model/interpreter.hpp"

#include <algorithm>
#include <genlin/kit/simd.hpp>
#include <numeric>
#include <utility>

namespace genlin::model {
namespace {

/// Products fuse on the CPUs on which machine code does, so that the two agree in every bit.
template <Op op>
void fuse(const double* registers, const std::array<int32_t, 3>* in, double* out, int32_t count) {
  kit::with_wide_simd([=](auto /*simd*/) {
    for (int32_t i = 0; i < count; ++i) {
      const double a = registers[in[i][0]], b = registers[in[i][1]], c = registers[in[i][2]];
      out[i] = __builtin_fma(op == Op::subtract_product ? -a : a, b,
                             op == Op::multiply_subtract ? -c : c);
    }
  });
}

template <Op op>
void kernel(const double* registers, const std::array<int32_t, 3>* in, double* out, int32_t count,
            const double* data) {
  if constexpr (op > Op::select) {
    if (kit::has_wide_simd()) return fuse<op>(registers, in, out, count);
  }
  for (int32_t i = 0; i < count; ++i) {
    out[i] = apply(op, registers[in[i][0]], registers[in[i][1]], registers[in[i][2]], data);
  }
}

template <size_t... op>
constexpr auto all_kernels(std::index_sequence<op...> /*ops*/) {
  return std::array{kernel<static_cast<Op>(op)>...};
}
constexpr auto kernels = all_kernels(std::make_index_sequence<op_count>());

/// The instructions by their distance from the inputs, and at each distance by kind.
std::vector<int32_t> batched_order(const Code& code) {
  std::vector<int64_t> ranks;
  ranks.reserve(code.instructions.size());
  for (const Instruction& instruction : code.instructions) {
    int64_t level = 0;
    for (const Operand& in : instruction.in) {
      if (in.source == Operand::result) level = std::max(level, ranks[in.index] / op_count + 1);
    }
    ranks.push_back(level * op_count + static_cast<int>(instruction.op));
  }
  std::vector<int32_t> order(ranks.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return ranks[a] < ranks[b]; });
  return order;
}

}  // namespace

Interpreter::Interpreter(const Code& code, const std::vector<double>& constants, size_t states,
                         const double* data)
    : data_(data), states_(states), first_result_(1 + 2 * states + constants.size()) {
  registers_.resize(first_result_ + code.instructions.size());
  set_constants(0, constants);

  std::vector<size_t> results(code.instructions.size());
  const std::array<size_t, 4> first{0, 1, 1 + states, 1 + 2 * states};
  const auto register_of = [&](const Operand& in) {
    return static_cast<int32_t>(in.source == Operand::result ? results[in.index]
                                                             : first[in.source] + in.index);
  };
  for (const int32_t position : batched_order(code)) {
    const Instruction& instruction = code.instructions[position];
    const Kernel wanted = kernels[static_cast<size_t>(instruction.op)];
    if (batches_.empty() || batches_.back().kernel != wanted) batches_.push_back({wanted, 0});
    ++batches_.back().count;
    results[position] = first_result_ + operands_.size();
    const auto& in = instruction.in;
    operands_.push_back({register_of(in[0]), register_of(in[1]), register_of(in[2])});
  }
  for (const Operand& output : code.outputs) outputs_.push_back(register_of(output));
}

void Interpreter::set_constants(size_t first, std::span<const double> values) {
  if (!registers_.empty()) std::ranges::copy(values, registers_.data() + 1 + 2 * states_ + first);
}

void Interpreter::run(double t, const double* y, const double* v, double* out) {
  double* registers = registers_.data();
  registers[0] = t;
  if (y != nullptr) std::copy_n(y, states_, registers + 1);
  if (v != nullptr) std::copy_n(v, states_, registers + 1 + states_);
  size_t done = 0;
  for (const Batch& batch : batches_) {
    batch.kernel(registers, &operands_[done], registers + first_result_ + done, batch.count, data_);
    done += batch.count;
  }
  for (size_t i = 0; i < outputs_.size(); ++i) out[i] = registers[outputs_[i]];
}

}  // namespace genlin::model
