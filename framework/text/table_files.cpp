#include "text/table_files.hpp"

#include "text/csv.hpp"
#include "text/input.hpp"
#include "text/words.hpp"

namespace genlin {

std::vector<std::filesystem::path> read_table_files(Json& model) {
  std::vector<std::filesystem::path> files;
  const Json* tables = model.find("tables");
  if (tables == nullptr || !tables->is_object()) return files;
  for (const auto& [name, table] : tables->members()) {
    const Json* path = table.find("file");
    if (path == nullptr) continue;
    const std::filesystem::path file = path->file().parent_path() / path->string();
    if (std::error_code ignored; !is_regular_file(file, ignored))
      path->refuse("there is no file " + file.string());
    const CsvColumns columns = parse_csv(read_bytes(file), file.string(),
                                         {table.at("x").string(), table.at("y").string()});
    const std::vector<double>& x = columns.numbers[0];
    for (size_t k = 1; k < x.size(); ++k) {
      if (x[k] > x[k - 1]) continue;
      refuse_line(file.string(), columns.lines[k],
                  "the column '" + table.at("x").string() + "' must increase, but " +
                      exact_text(x[k]) + " comes after " + exact_text(x[k - 1]));
    }
    Json& written = model["tables"][name];
    written["x"] = x;
    written["y"] = columns.numbers[1];
    written.erase("file");
    files.push_back(file);
  }
  return files;
}

}  // namespace genlin
