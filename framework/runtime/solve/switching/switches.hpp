#pragma once

#include <genlin/ext/switches.h>

#include <cmath>
#include <string>
#include <vector>

#include "runtime/compose/settings.hpp"

namespace genlin {

/// The cell that each switch is in; ext/switches.h has the terms. That is state: it changes where
/// the argument is seen to leave, and is never found again from rounded values.
///
/// The event functions of a problem without ext/events.h follow its own switches, if it has any.
class Switches {
 public:
  struct Cell {
    bool contains(double x) const {
      return std::isnan(member) ? std::isnan(x) : x >= low - slack && x <= high + slack;
    }
    bool is_point() const { return low == high; }

    double member = NAN;  ///< NaN while the argument is, or is not yet known
    double low = NAN, high = NAN;
    /// It is left only this far beyond its ends, so that noise cannot undo a crossing.
    double slack = 0;
  };

  /// The place where an argument has just passed from one cell to the next.
  struct Boundary {
    double below() const { return std::nextafter(on, -HUGE_VAL); }
    double above() const { return std::nextafter(on, HUGE_VAL); }

    int which = 0;
    double on = 0;
  };

  Switches(const genlin_problem& problem, const Settings& settings);

  int count() const { return static_cast<int>(cells_.size()); }
  int first_event_function() const { return own_count_; }
  bool is(int k, int32_t flag) const { return (flags_[k] & flag) != 0; }
  std::string name(int k) const;
  /// Null if the problem has none.
  const genlin_ext_switches* extension() const { return extension_; }

  /// Those that the run holds, with an argument in the states or in t alone, and those that it does
  /// not.
  std::vector<int> moving, timed, moving_kinks, timed_kinks;

  /// Throws Failure.
  void evaluate(double t, const double* y, double* x) const;
  /// The earliest time after t and up to `limit` at which one of these timed switches changes; else
  /// NaN.
  double next_time(const std::vector<int>& among, double t, const double* y, double limit) const;

  Cell& operator[](int k) { return cells_[k]; }
  const Cell& operator[](int k) const { return cells_[k]; }
  /// Puts the switch in the cell of x.
  void enter(int k, double x, double slack = 0);
  /// The same for an x that has left its cell continuously.
  Boundary cross(int k, double x, double slack);
  /// For a moment, and until `restore`, f sees the switch in the cell of x.
  void pretend(int k, double x) const;
  void restore(int k) const { pretend(k, cells_[k].member); }

  const std::vector<Cell>& cells() const { return cells_; }
  void set_cells(const std::vector<Cell>& cells);

 private:
  const genlin_problem& problem_;
  const genlin_ext_switches* extension_;
  int own_count_ = 0;
  std::vector<int32_t> flags_;
  std::vector<Cell> cells_;
};

}  // namespace genlin
