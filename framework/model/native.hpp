#pragma once

#include <array>
#include <memory>

#include "model/program.hpp"

namespace genlin::model {

/// What a routine's `self` points to.
struct Frame {
  const double* constants = nullptr;
  double* work = nullptr;
  const double* data = nullptr;  ///< of the tables
};

/// A program's routines as machine code.
struct Native {
  std::array<void*, routine_count> functions{};  ///< null for those left to the interpreter
  size_t work_size = 0;                          ///< the doubles that the frame's `work` must hold
  std::shared_ptr<const void> memory;            ///< keeps the functions alive
};

}  // namespace genlin::model
