#pragma once

#include <cstdint>
#include <genlin/json.hpp>
#include <optional>
#include <string>
#include <vector>

namespace genlin {

/// What a run produced. docs/recipes.md describes each field.
struct Result {
  struct Event {
    int index = 0;  ///< in the problem's list of events
    double t = 0;
    std::vector<double> y;  ///< before the event changed it
  };
  /// At the end point, over the states whose true value is known.
  struct Error {
    double max = 0;
    double l2 = 0;
    double digits = 0;  ///< -log10 of the largest relative error, where the true value exceeds atol
    double mixed_digits = 0;  ///< -log10 of the largest |error| / (atol / rtol + |y|)
  };
  struct Work {
    int64_t steps = 0;
    int64_t rejected = 0;
    int64_t f = 0;
    int64_t jacobians = 0;
    int64_t factorizations = 0;
    double seconds = 0;
  };
  struct MethodUse {
    std::string name;
    int64_t steps = 0;
    std::string stepper = "own";
    std::string estimate = "own";
  };

  bool ok = false;
  std::string message;
  double t = 0;
  std::vector<std::string> names;
  std::vector<double> y;
  /// The rows that `output` asked for: row i is at `times[i]`, and starts at `rows[i * y.size()]`.
  std::vector<double> times;
  std::vector<double> rows;
  std::vector<Event> events;
  std::optional<Error> error;
  Work work;
  std::vector<MethodUse> methods;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  Json recipe;
  /// What `output.variables` names, and their values in rows like those of the states.
  std::vector<std::string> variables;
  std::vector<double> values;

  Json to_json() const;
};

}  // namespace genlin
