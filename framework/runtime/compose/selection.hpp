#pragma once

#include <filesystem>
#include <genlin/json.hpp>
#include <string>

#include "runtime/catalogue/catalogue.hpp"

namespace genlin {

/// Which component a recipe asks for, and with what. Nothing is loaded yet.
struct Selection {
  std::string name;
  /// The library's component: for a tableau its family, and for a model the reader.
  const Entry* entry = nullptr;
  Json options = Json::object();
  /// The tableau, or the model with the recipe's parameter values; else null.
  Json definition;
  /// The installed file that a tableau was found in by its name, if it was.
  std::filesystem::path installed_file;
  /// The CSV and SBML files whose content now stands in the model, and their reader.
  std::vector<std::filesystem::path> data_files;
  /// Where the recipe asks for it, for messages.
  Json place;
};

/// Reads a name, {"name": ..., options}, {"file": ..., options}, or a model or tableau in place.
/// An object with options alone takes `default_name`.
Selection select_component(const Catalogue& catalogue, const std::string& kind, const Json& asked,
                           const std::string& default_name = "");

/// The tableau in a file, or that of an installed method.
Json find_tableau(const Catalogue& catalogue, const std::string& file_or_name);

/// Whether a text in the place of a name means a file.
bool looks_like_file(const std::string& text);

}  // namespace genlin
