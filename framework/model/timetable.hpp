#pragma once

#include <vector>

#include "model/interval.hpp"
#include "model/switches.hpp"

namespace genlin::model {

/// Finds when timed switches next change. Interval arithmetic proves that they do not before, so no
/// pulse is too short to be found.
class Timetable {
 public:
  /// Both must outlive this.
  Timetable(Graph& graph, const std::vector<Switch>& switches);

  /// As in ext/switches.h.
  double next_time(int32_t k, double t, const double* y, double limit);

 private:
  /// An expression, and its nodes that are not constant, ascending.
  struct Formula {
    Id root = none;
    std::vector<Id> nodes;
  };

  Formula formula_of(Id root, std::vector<Id>& visited_by) const;
  Interval over(const Formula& formula, double from, double to, const double* y);

  const Graph& graph_;
  const std::vector<Switch>& switches_;
  std::vector<Formula> arguments_, slopes_;
  std::vector<Interval> values_;  ///< of each node
};

}  // namespace genlin::model
