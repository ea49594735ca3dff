#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "bench/ranking/record.hpp"

namespace genlin::bench {

/// One run on a curve.
struct CurvePoint {
  double resolution = 0;
  double error = 0;  ///< in the curve's measure; NaN unless the run is ok
  RunRecord::Work work = {};
  int64_t index = 0;
  /// The error is too small for its reference, or for rounding, to tell.
  bool is_at_floor = false;
  Status status = Status::ok;
  /// The relative error in units of rounding; 0 if the reference cannot tell it.
  double rounding_units = HUGE_VAL;
};

/// The runs of one solver on one problem, from coarse to fine.
struct Curve {
  std::string problem;
  std::string method;
  std::string solver;
  Along along = Along::nothing;
  Measure measure = Measure::relative;
  std::vector<CurvePoint> points = {};
  std::vector<std::string> steppers = {}, estimates = {};  ///< all that its runs used
  double order = NAN;                                      ///< observed, along steps
  size_t states = 0;
};

/// Runs that did not finish, or that warned, for one cause.
struct Trouble {
  std::string problem;
  std::vector<std::string> solvers;  ///< only a warning is shared by several
  Status status = Status::ok;        ///< ok for a warning
  std::string message;               ///< of the first such run
  std::string where;                 ///< its rtol or steps
  int64_t runs = 0;
};

/// The results of a sweep, gathered for tables and figures. Its size is bounded: runs that come
/// after it is full are only counted.
class Study {
 public:
  explicit Study(const Settings& settings) : settings_(settings) {}

  void add(const RunRecord& run);
  /// Orders the curves by problem, and their points. Call it after the last `add`.
  void finish();

  std::vector<Curve> curves;
  std::vector<Trouble> troubles;
  std::map<Status, int64_t> statuses;
  /// The computed ones, by problem.
  std::map<std::string, RunRecord::Reference> references;
  std::set<std::string> files;
  std::set<std::string> cpus;
  int64_t left_out = 0;

 private:
  size_t limit(size_t usual) const;
  void add_point(const RunRecord& run);
  void add_trouble(const Labels& labels, Status status, const std::string& message);

  const Settings& settings_;
  std::map<std::tuple<std::string, std::string, Along>, size_t> curve_at_;
  std::map<std::tuple<std::string, std::string, Status, std::string>, size_t> trouble_at_;
  size_t points_ = 0;
};

inline std::string name_of(Measure measure) {
  constexpr std::array names{"max", "l2", "relative", "mixed", "trajectory"};
  return std::string(names.at(static_cast<size_t>(measure))) + " error";
}

}  // namespace genlin::bench
