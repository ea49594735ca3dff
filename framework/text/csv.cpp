#include "text/csv.hpp"

#include <algorithm>
#include <genlin/error.hpp>
#include <optional>

#include "text/input.hpp"
#include "text/number.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

using Fields = std::vector<std::string>;

/// A space stands for any run of spaces and tabs.
constexpr std::string_view separators = "\t;,| ";
constexpr int most_title_rows = 100;

/// The rows of a text under one separator, without empty ones and comments.
class Rows {
 public:
  Rows(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// False at the end of the text.
  bool next() {
    while (at_ < text_.size()) {
      line = lines_read_ + 1;
      cells.clear();
      do {
        cells.emplace_back(trimmed(plain_mathematics(cell())));
      } while (at_ < text_.size() && text_[at_++] != '\n');
      ++lines_read_;
      while (!cells.empty() && cells.back().empty()) cells.pop_back();
      if (!cells.empty()) return true;
    }
    return false;
  }
  bool is_comment() const { return cells[0].starts_with('#'); }
  char separator() const { return separator_; }

  Fields cells;
  size_t line = 0;
  bool has_open_quote = false;

 private:
  bool ends_cell(char letter) const {
    return letter == '\n' || letter == separator_ || (separator_ == ' ' && letter == '\t');
  }

  std::string cell() {
    const char* blanks = separator_ == ' ' ? " \t" : " ";
    at_ = std::min(text_.find_first_not_of(blanks, at_), text_.size());
    std::string content;
    if (at_ < text_.size() && text_[at_] == '"') {
      has_open_quote = true;
      for (++at_; at_ < text_.size() && has_open_quote; ++at_) {
        const bool is_doubled = text_.substr(at_).starts_with("\"\"");
        has_open_quote = text_[at_] != '"' || is_doubled;
        if (text_[at_] == '\n') ++lines_read_;
        if (has_open_quote) content += text_[at_];
        if (is_doubled) ++at_;
      }
    }
    for (; at_ < text_.size() && !ends_cell(text_[at_]); ++at_) content += text_[at_];
    return content;
  }

  std::string_view text_;
  char separator_;
  size_t at_ = 0;
  size_t lines_read_ = 0;
};

/// The positions of a name in a header: as it is spelt, or failing that in any case.
std::vector<size_t> positions_of(const std::string& name, const Fields& header) {
  const std::string plain(trimmed(plain_mathematics(name)));
  std::vector<size_t> exact, similar;
  for (size_t k = 0; k < header.size(); ++k) {
    if (header[k] == plain) exact.push_back(k);
    if (canonical_name(header[k]) == canonical_name(plain)) similar.push_back(k);
  }
  return exact.empty() ? similar : exact;
}

/// The header is the first row that holds all the names, and that tells the separator too.
Rows at_header(std::string_view text, const std::string& origin, const Fields& names) {
  Fields likeliest;
  size_t most_found = 0;
  for (const char separator : separators) {
    Rows rows(text, separator);
    for (int row = 0; row < most_title_rows && rows.next(); ++row) {
      if (rows.is_comment()) rows.cells[0] = trimmed(std::string_view(rows.cells[0]).substr(1));
      if (separator == ' ' && rows.cells[0].empty()) rows.cells.erase(rows.cells.begin());
      const auto is_there = [&](const auto& name) {
        return !positions_of(name, rows.cells).empty();
      };
      const size_t found = std::ranges::count_if(names, is_there);
      // A title may mention the names among its words; a header is followed by numbers.
      auto precedes_numbers = [after = rows]() mutable {
        return after.next() && after.cells[0].find_first_of("0123456789") != std::string::npos;
      };
      if (found == names.size() && (separator != ' ' || precedes_numbers())) return rows;
      if (found > most_found || (found == most_found && likeliest.size() < 2)) {
        most_found = found;
        likeliest = rows.cells;
      }
    }
  }
  for (const std::string& name : names) {
    if (positions_of(name, likeliest).empty() && !likeliest.empty())
      throw InputError(origin, "", unknown_name("column", name, likeliest));
  }
  throw InputError(origin, "", "there is no header with the columns " + join(names));
}

/// Whether the marks in a cell could separate thousands, as in -12,345,678.5.
bool is_grouped(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const auto digits = [&] { return std::min(cell.find_first_not_of("0123456789"), cell.size()); };
  if (digits() == 0 || digits() > 3 || cell[0] == '0') return false;
  int groups = 0;
  for (cell.remove_prefix(digits()); cell.starts_with(mark); cell.remove_prefix(3), ++groups) {
    cell.remove_prefix(1);
    if (digits() != 3) return false;
  }
  return groups > 0 && (cell.empty() || cell[0] == '.' || cell[0] == ',');
}

/// The number in a cell, if `mark` is the decimal mark.
std::optional<double> number_in(std::string cell, char mark) {
  const char other = mark == '.' ? ',' : '.';
  for (const char grouping : {other, ' ', '\''}) {
    if (is_grouped(cell, grouping)) std::erase(cell, grouping);
  }
  if (cell.find(other) != std::string::npos) return std::nullopt;
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

/// Whether 1,234 is more or less than 2 shows only in the other numbers of the file.
class DecimalMark {
 public:
  explicit DecimalMark(char separator) : is_point_usual_(separator != ';') {}

  void see(const std::string& cell) {
    if (cell.find_first_of(".,") == std::string::npos) return;
    const bool by_point = number_in(cell, '.').has_value();
    const bool by_comma = number_in(cell, ',').has_value();
    has_point_ |= by_point && !by_comma;
    has_comma_ |= by_comma && !by_point;
  }

  /// Throws InputError.
  double read(const std::string& cell, const std::string& column, const std::string& origin,
              size_t line) const {
    const std::optional<double> by_point = number_in(cell, '.');
    const std::optional<double> by_comma = number_in(cell, ',');
    const auto refuse = [&](const std::string& reason) {
      refuse_line(origin, line, "column '" + excerpt(column) + "': " + reason);
    };
    if (cell.empty()) refuse("a value is missing");
    if (!by_point && !by_comma) refuse("'" + excerpt(cell) + "' is not a number");
    if (!by_point || !by_comma || *by_point == *by_comma) return by_point ? *by_point : *by_comma;
    const bool has_comma = cell.find(',') != std::string::npos;
    if (has_comma && has_comma_ && !has_point_) return *by_comma;
    if (has_point_ && !has_comma_) return *by_point;
    if (!has_comma && !has_comma_ && is_point_usual_) return *by_point;
    refuse("'" + excerpt(cell) + "' may be " + exact_text(*by_point) + " or " +
           exact_text(*by_comma) + "; save the file with decimal points, and no thousands marks");
    return 0;
  }

 private:
  bool is_point_usual_;
  bool has_point_ = false;
  bool has_comma_ = false;
};

}  // namespace

CsvColumns parse_csv(std::string_view bytes, const std::string& origin, const Fields& names) {
  const std::string text = decode_text(bytes, origin);
  const Rows header = at_header(text, origin, names);
  std::vector<size_t> positions;
  for (const std::string& name : names) {
    const std::vector<size_t> found = positions_of(name, header.cells);
    if (found.size() > 1)
      refuse_line(origin, header.line, "there are two columns '" + excerpt(name) + "'");
    positions.push_back(found[0]);
  }

  DecimalMark mark(header.separator());
  for (Rows rows = header; rows.next();) {
    if (rows.is_comment()) continue;
    for (const std::string& cell : rows.cells) mark.see(cell);
  }
  CsvColumns columns{std::vector<std::vector<double>>(names.size()), {}};
  for (Rows rows = header; rows.next();) {
    const auto refuse = [&](const std::string& reason) { refuse_line(origin, rows.line, reason); };
    if (rows.has_open_quote) refuse("a quote is not closed");
    if (rows.is_comment() && !rows.cells[0].starts_with("#N/A") && !rows.cells[0].ends_with('!'))
      continue;  // those two are a spreadsheet's errors
    const size_t expected = header.cells.size();
    if (rows.cells.size() > expected || (rows.separator() == ' ' && rows.cells.size() < expected)) {
      refuse(
          "this row has " + std::to_string(rows.cells.size()) + " values, and the header " +
          std::to_string(expected) + " names" +
          (rows.separator() == ',' ? "; decimal commas need quotes, or ';' between values" : ""));
    }
    if (columns.lines.size() == max_csv_rows)
      refuse("more rows than the limit of " + std::to_string(max_csv_rows));
    rows.cells.resize(expected);
    for (size_t k = 0; k < names.size(); ++k)
      columns.numbers[k].push_back(
          mark.read(rows.cells[positions[k]], names[k], origin, rows.line));
    columns.lines.push_back(rows.line);
  }
  if (columns.lines.empty()) refuse_line(origin, header.line, "no rows follow the header");
  return columns;
}

}  // namespace genlin
