#pragma once

#include <genlin/json.hpp>
#include <optional>
#include <string>
#include <vector>

namespace genlin::bench {

enum class Measure { max, l2, relative, mixed, trajectory };

/// A recipe's `bench` key. docs/benchmarks.md describes each.
struct Settings {
  explicit Settings(const Json& recipe);

  int repeats = 7;
  double budget = 0.2;
  double time_limit = 60;
  Json baseline;  ///< null, or the name with its place in the recipe
  std::vector<double> digits{4, 6, 8};
  std::optional<Measure> error;
  std::vector<std::string> optional;
  /// The problems are a folder of files.
  bool has_folder = false;
  bool follows_trajectory() const { return error == Measure::trajectory; }

  bool computes_references = true;
  /// Tried in turn until two succeed. The first are fast at tight tolerances, and of unlike kinds.
  std::vector<std::string> reference_methods{"radau", "peer5", "radau5",     "cvode",
                                             "ida",   "iqs4",  "miglm-ii-s4"};
  double reference_rtol = 1e-13;
};

}  // namespace genlin::bench
