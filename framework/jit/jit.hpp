#pragma once

#include "model/native.hpp"

namespace genlin::jit {

/// Machine code that gives the interpreter's results bit for bit. It has no functions unless this
/// CPU is an x86-64 with AVX2 and FMA. Throws std::system_error if the system denies the memory.
model::Native compile(const model::Program& program);

}  // namespace genlin::jit
