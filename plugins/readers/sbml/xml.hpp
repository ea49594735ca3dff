#pragma once

#include <filesystem>
#include <string>

namespace genlin::sbml {

/// The XML of a file, perhaps compressed, as libSBML may safely see it: in UTF-8, with no document
/// type, and of bounded size and depth. Notes and annotations, which take most of its time, are
/// left out. Every line stays where it was. Throws Refusal or InputError.
std::string read_xml(const std::filesystem::path& file);

}  // namespace genlin::sbml
