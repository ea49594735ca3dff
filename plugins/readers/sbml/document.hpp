#pragma once

#include <sbml/SBMLDocument.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::sbml {

/// A document with one model in the core language, from the text that `read_xml` gave for `file`.
/// Submodels are flattened, and the files that they come from are added to `others`. One thread may
/// call this at a time. Throws Refusal.
std::unique_ptr<SBMLDocument> read_document(const std::string& xml,
                                            const std::filesystem::path& file,
                                            std::vector<std::string>& others);

}  // namespace genlin::sbml
