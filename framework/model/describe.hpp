#pragma once

#include <string>

#include "model/switches.hpp"

namespace genlin::model {

/// An expression as a user would write it, in the model's names; a long one is cut short.
std::string describe(const Model& model, Id id);
std::string describe(const Model& model, const Switch& which);

}  // namespace genlin::model
