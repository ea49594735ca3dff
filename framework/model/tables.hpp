#pragma once

#include <genlin/json.hpp>
#include <string>
#include <vector>

#include "model/graph.hpp"

namespace genlin::model {

/// A model's tables, as piecewise polynomials in the graph's data. Each is there as the count of
/// its knots, the knots, and then one piece more than that: its origin and its coefficients.
class Tables {
 public:
  struct Table {
    size_t offset = 0;
    int degree = 0;
    bool is_nonnegative = false;
  };
  struct Call {
    size_t table;
    Id argument, value;
  };

  /// Throws InputError.
  void read(const Json& written, Graph& graph);
  Id call(Graph& graph, const std::string& name, Id argument);

  const std::vector<std::string>& names() const { return names_; }
  const std::vector<Call>& calls() const { return calls_; }
  const Table& operator[](size_t table) const { return tables_[table]; }
  /// The one that a node with the operation `locate` looks into.
  size_t located_by(const Graph& graph, const Node& node) const;

 private:
  std::vector<std::string> names_;
  std::vector<Table> tables_;
  std::vector<Call> calls_;
};

}  // namespace genlin::model
