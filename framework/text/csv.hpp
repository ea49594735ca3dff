#pragma once

// CSV as people save it; docs/files.md says what is read.

#include <string>
#include <string_view>
#include <vector>

namespace genlin {

constexpr size_t max_csv_rows = 1'000'000;

struct CsvColumns {
  std::vector<std::vector<double>> numbers;  ///< by column
  std::vector<size_t> lines;                 ///< of each row
};

/// The columns with these names. Throws InputError with the line at fault; `origin` names the text.
CsvColumns parse_csv(std::string_view bytes, const std::string& origin,
                     const std::vector<std::string>& names);

/// A CSV field that stays text: quoted where it must be, and never taken for a spreadsheet formula.
inline std::string csv_text(const std::string& text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "'" + text : text;
  if (field.find_first_of(",;\"\r\n") == std::string::npos) return field;
  for (size_t at = field.find('"'); at != std::string::npos; at = field.find('"', at + 2))
    field.insert(at, 1, '"');
  return '"' + field + '"';
}

}  // namespace genlin
