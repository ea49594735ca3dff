#include "model/invariants.hpp"

#include <algorithm>
#include <map>

namespace genlin::model {
namespace {

/// Sums that are this small beside their terms have cancelled.
constexpr double rounding = 1e-14;
/// Shared expressions are expanded anew at each use, which can take exponentially long.
constexpr int64_t most_visits = 2'000'000;

/// Factors that vary, with their powers.
using Monomial = std::map<Id, int>;
/// The equations that hold a monomial, with its coefficient in each.
using Column = std::vector<std::pair<size_t, double>>;

class Expansion {
 public:
  explicit Expansion(const Graph& graph) : graph_(graph) {}

  /// False if that takes too long.
  bool add(size_t equation, Id expression) {
    for (std::vector<std::pair<Id, double>> terms{{expression, 1}}; !terms.empty();) {
      auto [id, coefficient] = terms.back();
      terms.pop_back();
      Monomial monomial = factors_of(id, coefficient);
      if (visits_ > most_visits || !std::isfinite(coefficient)) return false;
      const bool is_single = monomial.size() == 1 && monomial.begin()->second == 1;
      const Node node = is_single ? graph_[monomial.begin()->first] : Node();
      if (node.op == Op::add || node.op == Op::subtract) {
        terms.emplace_back(node.in[0], coefficient);
        terms.emplace_back(node.in[1], node.op == Op::add ? coefficient : -coefficient);
      } else if (coefficient != 0) {
        columns[std::move(monomial)].emplace_back(equation, coefficient);
      }
    }
    return true;
  }

  std::map<Monomial, Column> columns;

 private:
  Monomial factors_of(Id product, double& coefficient) {
    Monomial monomial;
    for (std::vector<std::pair<Id, int>> factors{{product, 1}};
         !factors.empty() && ++visits_ <= most_visits;) {
      const auto [id, power] = factors.back();
      factors.pop_back();
      const Node node = graph_[id];
      if (node.is_constant()) {
        coefficient = power > 0 ? coefficient * node.value : coefficient / node.value;
      } else if (node.op == Op::negate) {
        coefficient = -coefficient;
        factors.emplace_back(node.in[0], power);
      } else if (node.op == Op::multiply || node.op == Op::divide) {
        factors.emplace_back(node.in[0], power);
        factors.emplace_back(node.in[1], node.op == Op::multiply ? power : -power);
      } else {
        monomial[id] += power;
      }
    }
    return monomial;
  }

  const Graph& graph_;
  int64_t visits_ = 0;
};

/// Leaves a basis of those combinations of `basis` in which the column cancels.
void eliminate(const Column& column, std::vector<std::vector<double>>& basis) {
  std::vector<double> sums;
  for (const std::vector<double>& row : basis) {
    double sum = 0;
    double size = 0;
    for (const auto& [i, coefficient] : column) {
      sum += row[i] * coefficient;
      size += std::abs(row[i] * coefficient);
    }
    sums.push_back(std::abs(sum) > rounding * size ? sum : 0);
  }
  const auto largest = std::ranges::max_element(sums, {}, [](double x) { return std::abs(x); });
  if (largest == sums.end() || *largest == 0) return;
  const auto pivot = basis.begin() + (largest - sums.begin());
  for (size_t k = 0; k < basis.size(); ++k) {
    if (sums[k] == 0 || &basis[k] == &*pivot) continue;
    for (size_t i = 0; i < pivot->size(); ++i) {
      const double term = sums[k] / *largest * (*pivot)[i];
      basis[k][i] -= term;
      if (std::abs(basis[k][i]) <= rounding * std::abs(term)) basis[k][i] = 0;
    }
  }
  basis.erase(pivot);
}

}  // namespace

std::vector<double> linear_invariants(Model& model) {
  const size_t n = model.states.size();
  if (n > most_states_for_invariants || !model.mass.starts.empty()) return {};
  const std::vector<Id> f = whole_of(model.graph, model.equations, model.explicit_terms);
  Expansion expansion(model.graph);
  std::vector<std::vector<double>> basis;
  for (size_t i = 0; i < n; ++i) {
    if (!expansion.add(i, f[i])) return {};
    if (!model.graph.is_literal(f[i], 0)) basis.emplace_back(n)[i] = 1;
  }
  for (const auto& entry : expansion.columns) eliminate(entry.second, basis);
  std::vector<double> rows;
  for (const std::vector<double>& row : basis) rows.insert(rows.end(), row.begin(), row.end());
  return rows;
}

}  // namespace genlin::model
