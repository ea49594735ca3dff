#pragma once

// C99 for the routines of a bundled model. It is made of fixed words and indices: no name, number
// or other text of the model's can reach it.

#include <string>

#include "model/code.hpp"

namespace genlin::model {

/// Declares the frame, the mathematical functions, and FMA(a, b, c), which fuses if the target can.
std::string c_prelude();

/// The head of a genlin_function, or of a total derivative if it is `directed`.
std::string c_signature(const std::string& name, bool directed);

/// A function body of one statement for each instruction.
std::string c_straight_body(const Code& code);

}  // namespace genlin::model
