#pragma once

#include <filesystem>
#include <genlin/json.hpp>
#include <vector>

#include "runtime/catalogue/catalogue.hpp"

namespace genlin {

/// By its name, such as model.xml or model.sbml.gz.
bool is_named_as_sbml(const std::filesystem::path& file);
/// By its name, or by how it begins.
bool is_sbml(const std::filesystem::path& file);
/// The name of a model's or tableau's file, without its extensions.
std::string stem_of(const std::filesystem::path& file);

/// The model that the reader makes of an SBML file. The files that it read are added to `files`.
/// Throws InputError.
Json read_sbml(const Catalogue& catalogue, const std::filesystem::path& file,
               std::vector<std::filesystem::path>& files);

}  // namespace genlin
