#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/code.hpp"
#include "model/switches.hpp"

namespace genlin::model {

/// The functions that a solver calls at every step, the most often called first.
enum class Routine {
  f,
  implicit_part,
  explicit_part,
  arguments,
  edges,
  jacobian,
  implicit_jacobian,
  total_derivative,
  events,
  argument_rates
};

/// It takes a direction too.
constexpr bool is_directed(Routine routine) {
  return routine == Routine::total_derivative || routine == Routine::argument_rates;
}

/// Their names in generated source.
constexpr std::array routine_names{
    "f",        "implicit_part",     "explicit_part",    "arguments", "edges",
    "jacobian", "implicit_jacobian", "total_derivative", "events",    "argument_rates"};
constexpr size_t routine_count = routine_names.size();

/// A model with its derivatives, ready to be compiled or interpreted.
struct Program {
  explicit Program(Model read);

  Code& operator[](Routine routine) { return routines[static_cast<size_t>(routine)]; }

  Model model;
  Switching switching;
  Constants constants;
  /// Without outputs where the model has no such part. A Jacobian that is too large to derive is
  /// left out too.
  std::array<Code, routine_count> routines;
  Code solution;
  /// The Jacobian's pattern, with the diagonal; empty if it is full.
  std::vector<int32_t> pattern_starts, pattern_rows;
};

}  // namespace genlin::model
