#pragma once

// Machine code for x86-64 with AVX and FMA. It is made of fixed instructions and indices: no name,
// number or other text of a model can reach it.

#include <cstdint>
#include <span>

#include "model/code.hpp"

namespace genlin::jit {

struct Function {
  void* entry = nullptr;
  size_t bytes = 0;      ///< that it took of the memory
  size_t work_size = 0;  ///< the doubles that the frame's `work` must hold
};

/// The most bytes that a code can take.
size_t x86_room(const model::Code& code);

/// A genlin_function whose `self` is a model::Frame, or a total derivative if it `is_directed`.
Function write_x86(const model::Code& code, bool is_directed, std::span<uint8_t> memory);

}  // namespace genlin::jit
