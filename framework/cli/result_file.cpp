#include "cli/result_file.hpp"

#include <cerrno>
#include <cmath>
#include <cstring>
#include <genlin/error.hpp>

#include "text/csv.hpp"
#include "text/words.hpp"

namespace genlin::cli {
namespace {

std::string extension_of(const std::filesystem::path& path) {
  return canonical_name(path.extension().string());
}

}  // namespace

void ResultFile::check_name(const std::filesystem::path& path) {
  std::error_code ignored;
  if (extension_of(path) == ".csv" || extension_of(path) == ".json" ||
      is_other(status(path, ignored)))
    return;
  throw InputError("--out " + path.string() + ": the name must end in .csv or .json");
}

ResultFile::ResultFile(std::filesystem::path path, const std::vector<std::string>& names,
                       const std::vector<std::string>& variables)
    : path_(std::move(path)),
      is_csv_(extension_of(path_) != ".json"),
      n_(names.size()),
      variable_count_(variables.size()),
      file_(std::fopen(path_.c_str(), "w"), std::fclose) {
  if (!file_) throw InputError("--out " + path_.string() + ": " + std::strerror(errno));
  line_ = "t";
  for (const std::string& name : variables.empty() ? names : variables)
    line_ += "," + csv_text(name);
  put(is_csv_ ? line_ + "\n" : "{\"trajectory\":{\"y\":[\n");
}

void ResultFile::append(const double* values, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    line_.append(is_csv_ || i > 0 ? "," : "");
    line_.append(is_csv_ || std::isfinite(values[i]) ? exact_text(values[i]) : "null");
  }
  put(line_.append(is_csv_ ? "\n" : "]"));
}

bool ResultFile::write_row(double t, const double* y) {
  line_ = is_csv_ ? exact_text(t) : times_.empty() ? "[" : ",\n[";
  if (is_csv_ && variable_count_ > 0) {
    append(y + n_, variable_count_);
  } else {
    append(y, n_);
  }
  if (!is_csv_) {
    times_.push_back(t);
    values_.insert(values_.end(), y + n_, y + n_ + variable_count_);
  }
  return error_.empty();
}

void ResultFile::finish(const Result& result) {
  if (!is_csv_) {
    if (variable_count_ > 0) put("\n],\"values\":[\n");
    for (size_t first = 0; first < values_.size(); first += variable_count_) {
      line_ = first == 0 ? "[" : ",\n[";
      append(&values_[first], variable_count_);
    }
    put("\n],\"t\":[");
    for (size_t i = 0; i < times_.size(); ++i) put((i > 0 ? "," : "") + exact_text(times_[i]));
    Json rest = result.to_json();
    rest.erase("trajectory");
    put("]}," + rest.dump(true).substr(1) + "\n");
  }
  if (std::fclose(file_.release()) != 0) note_error();
}

void ResultFile::put(const std::string& text) {
  if (error_.empty() && std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size())
    note_error();
}

void ResultFile::note_error() {
  if (error_.empty()) error_ = path_.string() + " is incomplete: " + std::strerror(errno);
}

}  // namespace genlin::cli
