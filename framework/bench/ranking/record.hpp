#pragma once

#include <cmath>
#include <cstdint>
#include <genlin/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "bench/sweep/settings.hpp"
#include "bench/sweep/sweep.hpp"
#include "bench/workers/task.hpp"

namespace genlin::bench {

/// What tables and figures need of one stored result. A number that it lacks is NaN.
struct RunRecord {
  struct Error {
    double in(Measure measure) const;

    double max = NAN, l2 = NAN, digits = NAN, mixed_digits = NAN, trajectory = NAN;
  };
  struct Work {
    double steps = NAN, rejected = NAN, f = NAN, jacobians = NAN, factorizations = NAN,
           seconds = NAN;
  };
  /// The two runs that stood in for an unknown solution, and their difference.
  struct Reference {
    std::vector<std::string> methods;
    double rtol = NAN;
    Error error;
  };

  RunRecord(Labels labels, const Json& result);

  Labels labels;
  int64_t index;
  size_t states = 0;
  Status status;
  std::string message;
  std::string cpu;
  std::vector<std::string> warnings, files;
  /// Those of each method that took part. Early results do not name them.
  std::vector<std::string> steppers, estimates;
  Error error;
  bool is_quad = false;
  Work work;
  double repeats;
  std::optional<Reference> reference;
};

/// Appends those of the names that the list lacks.
void add_distinct(std::vector<std::string>& list, const std::vector<std::string>& names);

}  // namespace genlin::bench
