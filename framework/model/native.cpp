#include "model/native.hpp"

#include <dlfcn.h>

#include <algorithm>

#include "model/c_loops.hpp"
#include "model/c_source.hpp"

namespace genlin::model {
namespace {

// Sizes are in operations and stores of the source, which is what compiling costs.
constexpr size_t largest_straight_routine = 600;
constexpr size_t largest_at_full_optimisation = 2000;
/// About two seconds of compiling. The routines that do not fit are interpreted.
constexpr size_t largest_source = 12000;
/// Derivatives are called less often, and do not repay as much.
constexpr size_t largest_source_with_derivatives = 4000;

std::string symbol(size_t routine) { return std::string("genlin_model_") + routine_names[routine]; }

CFunction c_function(const Code& code, const std::string& name, bool directed, size_t room) {
  const size_t size = code.instructions.size() + code.outputs.size();
  if (size > largest_straight_routine) return c_with_loops(code, name, directed, room);
  return {c_signature(name, directed) + c_straight_body(code), size, 0};
}

}  // namespace

NativeSource::NativeSource(const Program& program) {
  text = c_prelude();
  for (size_t r = 0; r < routine_count; ++r) {
    const Code& code = program.routines[r];
    const size_t limit = static_cast<Routine>(r) < Routine::jacobian
                             ? largest_source
                             : largest_source_with_derivatives;
    if (code.outputs.empty() || size >= limit) continue;
    const bool directed = is_directed(static_cast<Routine>(r));
    const CFunction function = c_function(code, symbol(r), directed, limit - size);
    if (size + function.size > limit) continue;
    text += function.text;
    size += function.size;
    work_size = std::max(work_size, function.work_size);
    has[r] = true;
  }
}

Native::Native(const Program& program) {
  const NativeSource source(program);
  if (source.size == 0) return;
  const char* level = source.size <= largest_at_full_optimisation ? "-O2" : "-O1";
  library = load_or_compile(source.text, Compiler({level, "-fno-tree-vectorize"}));
  work_size = source.work_size;
  for (size_t r = 0; r < routine_count; ++r) {
    if (source.has[r]) functions[r] = dlsym(library.get(), symbol(r).c_str());
  }
}

}  // namespace genlin::model
