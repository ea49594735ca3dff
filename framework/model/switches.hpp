#pragma once

// Finds where a model's equations jump, bend or cease to exist, and rewrites them so that the
// solver can hold each switch and guard each root. The terms are those of ext/switches.h and
// ext/domain.h.

#include <vector>

#include "model/model.hpp"

namespace genlin::model {

struct Switch {
  enum class Cells { signs, integers, knots };

  /// The least and the greatest member of the cell that contains x.
  std::pair<double, double> cell_of(double x, const Graph& graph) const;

  Cells cells = Cells::signs;
  int32_t flags = 0;
  Id written = none;   ///< a node of the model that it stands for
  Id argument = none;  ///< among the rewritten nodes
  /// Held values: whether it is held, and a member of its cell. `none` for a kink.
  Id is_held = none, member = none;
  size_t knots = 0;  ///< in the graph's data
};

struct Edge {
  int32_t kind = 0;
  Id written = none;   ///< its function, among the model's nodes
  Id argument = none;  ///< the same, rewritten
  /// Held values of a root: the least x that it sees, and its slope below that, relative to its
  /// value there.
  Id floor = none, slope = none;
};

struct Switching {
  explicit Switching(Model& model);

  std::vector<Switch> switches;
  std::vector<Edge> edges;
  /// The model's, rewritten.
  std::vector<Id> equations, explicit_terms;
  /// Per event: positive while its condition holds, or the function whose sign it watches.
  std::vector<Id> triggers;
  std::vector<int32_t> sign_switches;  ///< per event; -1 where it has none
  std::vector<int32_t> constant_states;
  /// Per state, the flags of ext/domain.h that need no proof.
  std::vector<int32_t> state_flags;
};

}  // namespace genlin::model
