#pragma once

#include <filesystem>
#include <genlin/json.hpp>
#include <vector>

namespace genlin {

/// Writes the numbers of a model's tables that name a CSV file in place, so that the model stands
/// alone. Returns those files. Throws InputError.
std::vector<std::filesystem::path> read_table_files(Json& model);

}  // namespace genlin
