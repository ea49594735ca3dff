#pragma once

#include <memory>
#include <vector>

#include "model/native.hpp"

namespace genlin::jit {

/// False if GENLIN_CC is "none".
bool is_wanted();

struct Source {
  const model::Code* code = nullptr;  ///< null for none
  bool is_directed = false;
};

struct Functions {
  std::vector<void*> entries;          ///< one for each source
  size_t work_size = 0;                ///< the doubles that the frame's `work` must hold
  std::shared_ptr<const void> memory;  ///< keeps them alive
};

/// Machine code that gives the interpreter's results bit for bit. Every entry is null unless this
/// CPU is an x86-64 with AVX2 and FMA. Throws std::system_error if the system denies the memory.
Functions assemble(const std::vector<Source>& sources);

/// The same for a model's routines.
model::Native compile(const model::Program& program);

}  // namespace genlin::jit
