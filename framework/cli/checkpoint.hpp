#pragma once

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <genlin/solver.hpp>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "runtime/catalogue/digest.hpp"

namespace genlin::cli {

/// The file of `genlin run --checkpoint`; docs/files.md gives its format.
///
/// It holds a solver's state, and the output so far as a list of records. Older records move to a
/// second file that only grows, so that a save costs the same however long the output is.
class Checkpoint {
 public:
  /// The kind of a record is the index of an event, or one of these.
  enum Kind { row = -1, step_end = -2 };
  using Reader = std::function<void(int kind, double t, std::span<const double> y)>;

  /// Reads the file if there is one. Throws InputError, and touches nothing, unless it is a whole
  /// checkpoint that no other run is using.
  explicit Checkpoint(const std::filesystem::path& path);

  /// What the file held, without rows and events.
  std::optional<Solver::State> saved;
  /// Reads its records, in order.
  void replay(size_t row_size, const Reader& reader) const;

  /// Neither throws; see `error`.
  void add(int kind, double t, std::span<const double> y);
  void save(const Solver::State& state);
  bool is_due() const { return Clock::now() >= next_save_; }
  /// Empty, or why nothing more is saved. The file is then that of the last save.
  const std::string& error() const { return error_; }

 private:
  using Clock = std::chrono::steady_clock;
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  void read(std::string_view content);
  void verify_older() const;
  void move_to_older();
  void write(const Solver::State& state);
  void attempt(const std::function<void()>& task);

  std::filesystem::path path_;
  std::filesystem::path older_path_;
  File locked_{nullptr, std::fclose};
  File older_{nullptr, std::fclose};
  int64_t older_bytes_ = 0;
  Digest older_digest_;
  std::string recent_;
  std::string error_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_save_ = started_;
};

}  // namespace genlin::cli
