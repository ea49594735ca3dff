#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <genlin/json.hpp>
#include <optional>
#include <string>

namespace genlin::bench {

/// One recipe for a worker.
struct Task {
  int64_t id = 0;
  /// Its `bench.trajectory`, if it has one, holds the true rows, and the result gets its
  /// `trajectory_error`. With `bench.drops_rows`, its own rows are then left out.
  Json recipe;
  double time_limit = 0;
  int repeats = 1;    ///< executions at most; 0 only composes the run
  double budget = 0;  ///< CPU seconds within which the repeats must stay
};

/// Gives the next task, or nothing for now.
using TaskSource = std::function<std::optional<Task>()>;
/// Takes the result of a task.
using ResultSink = std::function<void(int64_t id, Json result)>;

/// Wall time from an arbitrary start.
inline double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// A run that is `refused` has bad input. It stops the check of a sweep, and is never stored.
enum class Status { ok, failed, skipped, crashed, timeout, refused };
inline constexpr std::array status_names{"ok",      "failed",  "skipped",
                                         "crashed", "timeout", "refused"};

inline const char* name_of(Status status) { return status_names[static_cast<size_t>(status)]; }

inline Status status_of(const Json& result) {
  const auto* found =
      std::find(status_names.begin(), status_names.end(), result.at("status").string());
  if (found == status_names.end()) result.at("status").refuse("no such status");
  return static_cast<Status>(found - status_names.begin());
}

/// The result of a run that did not integrate.
inline Json empty_result(Status status, const std::string& message) {
  return Json::object({{"format", 1}, {"status", name_of(status)}, {"message", message}});
}

}  // namespace genlin::bench
