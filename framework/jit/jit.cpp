#include "jit/jit.hpp"

#include <algorithm>
#include <cstdlib>
#include <genlin/kit/simd.hpp>
#include <string_view>

#include "jit/pages.hpp"
#include "jit/x86.hpp"

namespace genlin::jit {

bool is_wanted() {
  const char* choice = std::getenv("GENLIN_CC");
  return choice == nullptr || std::string_view(choice) != "none";
}

Functions assemble(const std::vector<Source>& sources) {
  Functions functions;
  functions.entries.resize(sources.size());
#ifdef __x86_64__
  size_t room = 0;
  for (const Source& source : sources) room += source.code != nullptr ? x86_room(*source.code) : 0;
  if (room == 0 || !kit::has_wide_simd()) return functions;

  const auto pages = std::make_shared<Pages>(room);
  std::span<uint8_t> free = pages->bytes();
  for (size_t k = 0; k < sources.size(); ++k) {
    if (sources[k].code == nullptr) continue;
    const Function function = write_x86(*sources[k].code, sources[k].is_directed, free);
    functions.entries[k] = function.entry;
    functions.work_size = std::max(functions.work_size, function.work_size);
    free = free.subspan(function.bytes);
  }
  pages->make_executable();
  functions.memory = pages;
#endif
  return functions;
}

model::Native compile(const model::Program& program) {
  constexpr size_t most_instructions = 1'000'000;  // some 20 MB, far beyond any cache
  std::vector<Source> sources(model::routine_count);
  for (size_t r = 0; r < sources.size(); ++r) {
    const model::Code& code = program.routines[r];
    if (!code.outputs.empty() && code.instructions.size() <= most_instructions)
      sources[r] = {&code, is_directed(static_cast<model::Routine>(r))};
  }
  Functions functions = assemble(sources);
  model::Native native{{}, functions.work_size, std::move(functions.memory)};
  std::ranges::copy(functions.entries, native.functions.begin());
  return native;
}

}  // namespace genlin::jit
