#pragma once

// C99 for a model's routines. It is made of fixed words and indices: no name, number or other text
// of the model's can reach it.

#include <array>
#include <string>

#include "model/code.hpp"

namespace genlin::model {

/// What a routine's `self` points to.
struct Frame {
  const double* constants = nullptr;
  double* work = nullptr;
  const double* data = nullptr;  ///< of the tables
};

/// Declares the frame, the mathematical functions, and FMA(a, b, c), which fuses if the target can.
std::string c_prelude();

/// One operation on operands that are already C.
std::string c_expression(Op op, const std::array<std::string, 3>& in);

/// The array that an operand is read from; its index is not part of this. Results are in `w`.
const char* c_array(Operand::Source source);

/// The head of a genlin_function, or of a total derivative if it is `directed`.
std::string c_signature(const std::string& name, bool directed);

/// A function body of one statement for each instruction: the fastest for a small model.
std::string c_straight_body(const Code& code);

}  // namespace genlin::model
