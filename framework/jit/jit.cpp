#include "jit/jit.hpp"

#include <algorithm>
#include <genlin/kit/simd.hpp>

#include "jit/pages.hpp"
#include "jit/x86.hpp"

namespace genlin::jit {

model::Native compile([[maybe_unused]] const model::Program& program) {
  model::Native native;
#ifdef __x86_64__
  if (!kit::has_wide_simd()) return native;
  const auto is_wanted = [](const model::Code& code) {
    constexpr size_t most_instructions = 1'000'000;  // some 20 MB, far beyond any cache
    return !code.outputs.empty() && code.instructions.size() <= most_instructions;
  };
  size_t room = 0;
  for (const model::Code& code : program.routines) room += is_wanted(code) ? x86_room(code) : 0;
  if (room == 0) return native;

  const auto pages = std::make_shared<Pages>(room);
  std::span<uint8_t> free = pages->bytes();
  for (size_t r = 0; r < model::routine_count; ++r) {
    if (!is_wanted(program.routines[r])) continue;
    const Function function =
        write_x86(program.routines[r], is_directed(static_cast<model::Routine>(r)), free);
    native.functions[r] = function.entry;
    native.work_size = std::max(native.work_size, function.work_size);
    free = free.subspan(function.bytes);
  }
  pages->make_executable();
  native.memory = pages;
#endif
  return native;
}

}  // namespace genlin::jit
