#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/code.hpp"

namespace genlin::model {

/// Runs a code without a compiler. Independent instructions of one kind form a batch, so that a
/// large model pays for dispatch once a batch rather than once an instruction.
class Interpreter {
 public:
  Interpreter() = default;
  /// `data` holds the tables, and must outlive this.
  Interpreter(const Code& code, const std::vector<double>& constants, size_t states,
              const double* data);

  /// Does nothing where there is no code.
  void set_constants(size_t first, std::span<const double> values);

  /// `y` and `v` may be null if the code does not read them.
  void run(double t, const double* y, const double* v, double* out);

 private:
  using Registers = std::array<int32_t, 3>;
  using Kernel = void (*)(const double* registers, const Registers* in, double* out, int32_t count,
                          const double* data);
  struct Batch {
    Kernel kernel;
    int32_t count;
  };

  const double* data_ = nullptr;
  size_t states_ = 0;
  size_t first_result_ = 0;
  std::vector<double> registers_;  // t, y, v, the constants, then each instruction's result
  std::vector<Registers> operands_;
  std::vector<Batch> batches_;
  std::vector<int32_t> outputs_;
};

}  // namespace genlin::model
