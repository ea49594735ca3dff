#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/graph.hpp"

namespace genlin::model {

struct Operand {
  enum Source : uint8_t { time, state, direction, constant, result };
  Source source = time;
  int32_t index = 0;  ///< of a result: the position of its instruction
};

struct Instruction {
  Op op;
  std::array<Operand, 3> in;
};

/// A function of t, y and a direction v, without branches. It holds no numbers: whatever is
/// constant during a run, literal or not, is read from a table.
struct Code {
  std::vector<Instruction> instructions;
  std::vector<Operand> outputs;
};

/// The table of constants that several codes share.
class Constants {
 public:
  int32_t slot(Id id);
  /// -1 if no code uses it.
  int32_t find(Id id) const { return id < std::ssize(slots_) ? slots_[id] : -1; }
  std::vector<double> values(const Graph& graph) const { return values_of(graph, nodes_); }

 private:
  std::vector<Id> nodes_;
  std::vector<int32_t> slots_;
};

enum class Rounding {
  /// Every operation as it was written.
  as_written,
  /// Products fuse with sums, and a division by a constant becomes a product, except on the way to
  /// an operation that the last bit can upset: sqrt(1 - y/K) must not be NaN at y = K.
  fast
};

Code lower(Graph& graph, const std::vector<Id>& outputs, Rounding rounding, Constants& constants);

}  // namespace genlin::model
