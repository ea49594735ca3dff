#include "model/timetable.hpp"

#include <genlin/ext/switches.h>

#include <algorithm>
#include <limits>

#include "model/derivatives.hpp"
#include "runtime/solve/crossing.hpp"

namespace genlin::model {
namespace {

/// Intervals cannot prove everything: sin(t)^2 + cos(t)^2 == 1 defeats them at any width. After so
/// many tries, ever longer stretches are judged by their ends alone.
constexpr int patience = 20'000;
constexpr double impatience = 1.02;

}  // namespace

Timetable::Timetable(Graph& graph, const std::vector<Switch>& switches)
    : graph_(graph), switches_(switches) {
  std::vector<Id> arguments;
  arguments.reserve(switches.size());
  for (const Switch& which : switches)
    arguments.push_back((which.flags & GENLIN_SWITCH_TIMED) != 0 ? which.argument : graph.time());
  const std::vector<Id> slopes = time_derivatives(graph, arguments);
  std::vector<Id> visited_by(graph.size(), none);
  for (size_t k = 0; k < switches.size(); ++k) {
    arguments_.push_back(formula_of(arguments[k], visited_by));
    slopes_.push_back(formula_of(slopes[k], visited_by));
  }
  values_.resize(graph.size());
}

Timetable::Formula Timetable::formula_of(Id root, std::vector<Id>& visited_by) const {
  Formula formula{root, {}};
  const auto visit = [&](Id id) {
    if (graph_[id].is_constant() || visited_by[id] == root) return;
    visited_by[id] = root;
    formula.nodes.push_back(id);
  };
  visit(root);
  for (size_t next = 0; next < formula.nodes.size();) {  // the list grows
    const Node node = graph_[formula.nodes[next++]];
    std::ranges::for_each(node.operands(), visit);
  }
  for (const Id id : formula.nodes) visited_by[id] = none;
  std::ranges::sort(formula.nodes);
  return formula;
}

Interval Timetable::over(const Formula& formula, double from, double to, const double* y) {
  const auto value_of = [&](Id id) {
    if (id == none) return Interval();
    const Node node = graph_[id];
    return node.is_constant() ? Interval{node.value, node.value} : values_[id];
  };
  for (const Id id : formula.nodes) {
    const Node node = graph_[id];
    const bool is_square = node.op == Op::multiply && node.in[0] == node.in[1];
    Interval a = value_of(node.in[0]);
    if (is_square) a = enclose(Op::abs, a, {}, {}, nullptr);
    values_[id] = node.op == Op::time    ? Interval{std::min(from, to), std::max(from, to)}
                  : node.op == Op::state ? Interval{y[node.index], y[node.index]}
                                         : enclose(node.op, a, is_square ? a : value_of(node.in[1]),
                                                   value_of(node.in[2]), graph_.data.data());
  }
  return value_of(formula.root);
}

double Timetable::next_time(int32_t k, double t, const double* y, double limit) {
  const auto argument = [&](double time) { return over(arguments_[k], time, time, y).low; };
  double from = t;
  double x_from = argument(t);
  const auto cell = switches_[k].cell_of(x_from, graph_);
  const auto is_inside = [cell](Interval x) {
    return std::isnan(cell.first) ? x.is_nan() : cell.first <= x.low && x.high <= cell.second;
  };

  double width = limit - t;
  double least_width = 0;
  for (int tries = 0; from != limit; ++tries) {
    if (tries > patience) least_width = impatience * std::max(least_width, std::abs(width));
    double to = std::abs(width) < std::abs(limit - from) ? from + width : limit;
    const double next = std::nextafter(from, limit);
    if (to == from) to = next;
    const Interval range = over(arguments_[k], from, to, y);
    bool is_known = is_inside(range) || to == next || std::abs(to - from) <= least_width;
    if (!is_known && !range.is_whole()) {
      // Its ends decide if it is monotone, or too flat to leave the cell.
      const Interval slope = over(slopes_[k], from, to, y);
      const double reach = std::max(-slope.low, slope.high) * std::abs(to - from);
      is_known = slope.low >= 0 || slope.high <= 0 || is_inside({x_from - reach, x_from + reach});
    }
    if (!is_known) {
      width = (to - from) / 4;
      continue;
    }
    const double x_to = argument(to);
    if (!is_inside({x_to, x_to})) {
      const auto excess = [&](double x) {
        if (std::isnan(cell.first)) return std::isnan(x) ? -1.0 : 1.0;
        return x_to > cell.second  ? x - cell.second
               : x_to < cell.first ? cell.first - x
               : is_inside({x, x}) ? -1
                                   : 1;
      };
      return first_outside([&](double time) { return excess(argument(time)); }, from,
                           excess(x_from), to, excess(x_to));
    }
    width = 2 * (to - from);
    from = to;
    x_from = x_to;
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace genlin::model
