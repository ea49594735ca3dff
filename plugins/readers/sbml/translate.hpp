#pragma once

#include <sbml/Model.h>

#include <genlin/json.hpp>

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::sbml {

/// The model file that means the same; docs/sbml.md gives the names. Throws Refusal.
Json translate(const Model& model);

}  // namespace genlin::sbml
