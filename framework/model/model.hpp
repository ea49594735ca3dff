#pragma once

#include <genlin/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "model/graph.hpp"
#include "model/tables.hpp"

namespace genlin::model {

/// Compressed columns of expressions.
struct SparseMatrix {
  std::vector<int32_t> starts;
  std::vector<int32_t> rows;
  std::vector<Id> values;

  /// A row's entries, as (column, value).
  using Row = std::vector<std::pair<int32_t, Id>>;
  static SparseMatrix from_rows(const std::vector<Row>& rows);
};

struct Event {
  std::string name;
  int32_t trigger = 0;  ///< as in ext/events.h
  uint32_t manner = 0;  ///< the flags there
  int32_t flags = 0;    ///< those of abi.h
  Id when = none;
  std::vector<Id> times;
  Id every = none, from = none, until = none;
  Id delay = none, priority = none;
  struct Assignment {
    int32_t target;  ///< a state, or n + a parameter
    Id value;
    Id factor = none;  ///< of the value, taken at the execution
  };
  std::vector<Assignment> sets;
};

/// A model file, checked. What the file does not give is empty.
struct Model {
  Graph graph = Graph();
  std::string name, source;
  std::vector<std::pair<std::string, double>> parameters;
  std::vector<int> derived_parameters;  ///< those whose values follow from others
  std::vector<std::string> states, notes;
  std::vector<std::pair<std::string, Id>> definitions;  ///< under `let`
  Tables tables;

  // Constants: expressions in the parameters.
  std::vector<Id> interval, initial, breakpoints, atol;
  SparseMatrix mass;

  std::vector<Id> equations;       ///< the implicit part, where there are explicit terms
  std::vector<Id> explicit_terms;  ///< per state
  std::vector<Id> solution;        ///< per state, in t; NaN where and when it is unknown
  std::vector<Event> events;
  std::vector<int32_t> index;  ///< 0 where it is not declared
  std::vector<int32_t> nonnegative;
  double atol_ratio = 0;
  bool is_scaled = false;  ///< atol follows the size of each state
};

/// f, from its two parts.
std::vector<Id> whole_of(Graph& graph, std::vector<Id> equations,
                         const std::vector<Id>& explicit_terms);

/// Per state, the entry of M that multiplies its rate: 1 without a mass matrix, and `none` for an
/// algebraic state. Empty unless M is diagonal.
std::vector<Id> diagonal_mass(Model& model);

/// Throws InputError; docs/models.md describes the format.
Model read_model(const Json& file, Literals literals = Literals::folded);

}  // namespace genlin::model
