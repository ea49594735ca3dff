#pragma once

#include <vector>

#include "bench/ranking/study.hpp"
#include "text/table.hpp"

namespace genlin::bench {

/// The CPU time in which a curve along `rtol` reaches so many digits; NaN if it never does.
/// docs/benchmarks.md gives the method.
double time_to_digits(const Curve& curve, double digits);

/// The times for each problem, their summaries if they are many, and the ranking; nothing if no
/// curve runs along `rtol`.
std::vector<Table> ranking_tables(const Study& study, const Settings& settings);

}  // namespace genlin::bench
