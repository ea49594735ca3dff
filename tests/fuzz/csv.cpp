// The CSV reader, asked for the columns t and y.

#include "text/csv.hpp"

#include <cmath>

#include "fuzz.hpp"

void exercise(std::string_view input) {
  const genlin::CsvColumns columns = genlin::parse_csv(input, "input", {"t", "y"});
  for (const std::vector<double>& column : columns.numbers) {
    require(!column.empty() && column.size() == columns.lines.size());
    for (const double value : column) require(std::isfinite(value));
  }
}
