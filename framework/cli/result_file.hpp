#pragma once

#include <cstdio>
#include <filesystem>
#include <genlin/result.hpp>
#include <memory>
#include <string>
#include <vector>

namespace genlin::cli {

/// A .csv or .json file that rows stream into as they are computed.
class ResultFile {
 public:
  /// Throws InputError for another extension. Touches nothing.
  static void check_name(const std::filesystem::path& path);

  ResultFile(std::filesystem::path path, const std::vector<std::string>& names,
             const std::vector<std::string>& variables);

  /// The states, then the variables. False once the file can take no more.
  bool write_row(double t, const double* y);
  /// Completes and closes the file.
  void finish(const Result& result);
  /// Empty, or why the file is incomplete.
  const std::string& error() const { return error_; }

 private:
  void append(const double* values, size_t count);
  void put(const std::string& text);
  void note_error();

  std::filesystem::path path_;
  bool is_csv_;
  size_t n_, variable_count_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  /// What JSON has after the states.
  std::vector<double> times_, values_;
  std::string line_;
  std::string error_;
};

}  // namespace genlin::cli
