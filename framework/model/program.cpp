#include "model/program.hpp"

#include <genlin/ext/switches.h>

#include <algorithm>

#include "model/derivatives.hpp"
#include "model/indices.hpp"

namespace genlin::model {
namespace {

SparseMatrix::Row::const_iterator position_of(const SparseMatrix::Row& row, int32_t column) {
  return std::lower_bound(row.begin(), row.end(), std::pair(column, none));
}

Id entry(const SparseMatrix::Row& row, int32_t column, Id zero) {
  const auto found = position_of(row, column);
  return found != row.end() && found->first == column ? found->second : zero;
}

void add_diagonal(std::vector<SparseMatrix::Row>& rows, Id zero) {
  for (int32_t i = 0; i < static_cast<int32_t>(rows.size()); ++i) {
    if (entry(rows[i], i, none) == none) rows[i].emplace(position_of(rows[i], i), i, zero);
  }
}

/// Fills in the indices that are not declared. `jacobian` is null if it is not known.
void complete_indices(Model& model, const std::vector<SparseMatrix::Row>* jacobian) {
  const std::vector<Id> mass = diagonal_mass(model);
  const bool is_semi_explicit = std::ranges::count(mass, none) > 0;
  std::vector<int32_t> derived;
  if (is_semi_explicit && jacobian != nullptr) derived = structural_indices(*jacobian, mass);
  derived.resize(model.states.size(), 1);
  for (size_t i = 0; i < model.index.size(); ++i) {
    if (model.index[i] != 0) derived[i] = model.index[i];
  }
  model.index = std::ranges::max(derived) > 1 ? std::move(derived) : std::vector<int32_t>();
}

void add_jacobians(Program& program, const std::vector<Id>& f) {
  Model& model = program.model;
  const size_t n = f.size();
  const Id zero = model.graph.literal(0);
  auto rows = gradients(model.graph, f, n);
  complete_indices(model, rows ? &*rows : nullptr);
  if (!rows) return;
  add_diagonal(*rows, zero);
  SparseMatrix jacobian = SparseMatrix::from_rows(*rows);
  program[Routine::jacobian] =
      lower(model.graph, jacobian.values, Rounding::fast, program.constants);
  if (jacobian.values.size() < n * n) {
    program.pattern_starts = std::move(jacobian.starts);
    program.pattern_rows = std::move(jacobian.rows);
  }

  if (model.explicit_terms.empty()) return;
  const auto part = gradients(model.graph, program.switching.equations, n);
  if (!part) return;
  for (size_t i = 0; i < n; ++i) {
    for (auto& [column, value] : (*rows)[i]) value = entry((*part)[i], column, zero);
  }
  program[Routine::implicit_jacobian] =
      lower(model.graph, SparseMatrix::from_rows(*rows).values, Rounding::fast, program.constants);
}

}  // namespace

Program::Program(Model read) : model(std::move(read)), switching(model) {
  Graph& graph = model.graph;
  const auto add = [&](Routine routine, const std::vector<Id>& outputs, Rounding rounding) {
    (*this)[routine] = lower(graph, outputs, rounding, constants);
  };

  const std::vector<Id> f = whole_of(graph, switching.equations, switching.explicit_terms);
  add(Routine::f, f, Rounding::fast);
  if (!model.explicit_terms.empty()) {
    add(Routine::implicit_part, switching.equations, Rounding::fast);
    add(Routine::explicit_part, switching.explicit_terms, Rounding::fast);
  }

  std::vector<Id> arguments, edges;
  bool can_slide = false;
  for (const Switch& which : switching.switches) {
    arguments.push_back(which.argument);
    can_slide |= (which.flags & ~GENLIN_SWITCH_IN_EVENT) == GENLIN_SWITCH_IN_F;
  }
  for (const Edge& edge : switching.edges) edges.push_back(edge.argument);
  add(Routine::arguments, arguments, Rounding::as_written);
  if (can_slide) add(Routine::argument_rates, total_derivatives(graph, arguments), Rounding::fast);
  add(Routine::edges, edges, Rounding::as_written);
  add(Routine::events, switching.triggers, Rounding::as_written);

  add(Routine::total_derivative, total_derivatives(graph, f), Rounding::fast);
  add_jacobians(*this, f);
  solution = lower(graph, model.solution, Rounding::as_written, constants);
}

}  // namespace genlin::model
