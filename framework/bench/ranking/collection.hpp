#pragma once

#include <vector>

#include "bench/ranking/study.hpp"
#include "text/table.hpp"

namespace genlin::bench {

/// From so many on, nobody reads the problems one by one.
constexpr size_t many_problems = 20;

/// One solver on one problem, with a value for each target.
struct Race {
  const Curve* curve;
  /// Its time over the fastest: infinite if it missed the target, and NaN if all did.
  std::vector<double> lags;
  std::vector<double> ratios;  ///< to the baseline
};

/// The outliers, the ratios by size and the performance profiles.
std::vector<Table> collection_tables(const std::vector<Race>& races,
                                     const std::vector<double>& targets,
                                     const std::string& ratio_note);

}  // namespace genlin::bench
