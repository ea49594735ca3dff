#pragma once

// Which signs an expression can take, from those of its operands.

#include <cstdint>
#include <vector>

#include "model/model.hpp"

namespace genlin::model {

/// A set of `Sign`s.
using Signs = uint8_t;
struct Sign {
  static constexpr Signs negative = 1, zero = 2, positive = 4;
  /// A quotient by 0, whose product with 0 may be anything.
  static constexpr Signs unbounded = 8;
};

/// Of the first `count` nodes, whatever the time, the states and the parameters.
std::vector<Signs> signs_anywhere(const Graph& graph, Id count);

/// Proves that states stay nonnegative. A set of them does if, wherever all are nonnegative and one
/// is 0, the rate of that one is at least 0.
class Positivity {
 public:
  /// Signs are kept for f and the `others`. The model must outlive this.
  Positivity(Model& model, const std::vector<Id>& others);

  /// With the graph's present parameters. `holds` names the states that start nonnegative, and is
  /// left with those that stay so.
  void prove(bool is_time_nonnegative, std::vector<char>& holds);
  /// Where the proved states are nonnegative.
  Signs signs_of(Id id) const { return signs_[id]; }

 private:
  Signs derive(Id id) const;
  bool is_rate_nonnegative_at_zero(size_t state);

  const Model& model_;
  std::vector<Id> f_, mass_, states_;
  std::vector<Id> nodes_;  ///< that matter, ascending
  std::vector<std::vector<Id>> users_;
  std::vector<bool> is_nonnegative_table_;
  std::vector<Signs> signs_;
};

}  // namespace genlin::model
