#include "model/tables.hpp"

#include <algorithm>
#include <array>

#include "text/expression.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin::model {
namespace {

using Vector = std::vector<double>;

int read_degree(const Json* between) {
  const std::string name = between != nullptr ? canonical_name(between->string()) : "linear";
  if (name == "hold") return 0;
  if (name == "linear") return 1;
  if (name == "cubic") return 3;
  between->refuse(unknown_name("kind of interpolation", name, {"linear", "hold", "cubic"}));
}

/// The slopes at the knots of the not-a-knot spline (de Boor, A Practical Guide to Splines, IV),
/// from the widths h and the slopes d of the chords.
Vector spline_slopes(const Vector& h, const Vector& d) {
  const size_t last = h.size();
  if (last < 2) return Vector(last + 1, d.empty() ? 0 : d[0]);
  if (last == 2) {
    const double bend = (d[1] - d[0]) / (h[0] + h[1]);
    return {d[0] - bend * h[0], d[0] + bend * h[0], d[1] + bend * h[1]};
  }
  Vector lower(last + 1), diagonal(last + 1), upper(last + 1), right(last + 1);
  for (size_t k = 1; k < last; ++k) {
    lower[k] = h[k];
    diagonal[k] = 2 * (h[k - 1] + h[k]);
    upper[k] = h[k - 1];
    right[k] = 3 * (h[k] * d[k - 1] + h[k - 1] * d[k]);
  }
  const auto end_row = [&](size_t row, size_t outer, size_t inner, Vector& beside) {
    const double both = h[outer] + h[inner];
    diagonal[row] = h[inner];
    beside[row] = both;
    right[row] =
        ((h[outer] + 2 * both) * h[inner] * d[outer] + h[outer] * h[outer] * d[inner]) / both;
  };
  end_row(0, 0, 1, upper);
  end_row(last, last - 1, last - 2, lower);
  for (size_t k = 1; k <= last; ++k) {
    const double factor = lower[k] / diagonal[k - 1];
    diagonal[k] -= factor * upper[k - 1];
    right[k] -= factor * right[k - 1];
  }
  right[last] /= diagonal[last];
  for (size_t k = last; k-- > 0;) right[k] = (right[k] - upper[k] * right[k + 1]) / diagonal[k];
  return right;
}

/// Appends a table to the data, without the knots between equal constants.
void append(const Vector& x, const Vector& y, int degree, Vector& data) {
  Vector h, d;
  for (size_t k = 0; k + 1 < x.size(); ++k) {
    h.push_back(x[k + 1] - x[k]);
    d.push_back((y[k + 1] - y[k]) / h[k]);
  }
  const Vector slopes = degree == 3 ? spline_slopes(h, d) : d;
  using Piece = std::array<double, 5>;
  std::vector<Piece> pieces{{x[0], y[0]}};
  for (size_t k = 0; k < x.size(); ++k) {
    Piece piece{x[k], y[k]};
    if (k < h.size() && degree > 0) piece[2] = slopes[k];
    if (k < h.size() && degree == 3) {
      piece[3] = (3 * d[k] - 2 * slopes[k] - slopes[k + 1]) / h[k];
      piece[4] = (slopes[k] + slopes[k + 1] - 2 * d[k]) / (h[k] * h[k]);
    }
    const Piece& before = pieces.back();
    if (piece != Piece{x[k], before[1]} || before != Piece{before[0], before[1]})
      pieces.push_back(piece);
  }
  data.push_back(static_cast<double>(pieces.size() - 1));
  for (size_t k = 1; k < pieces.size(); ++k) data.push_back(pieces[k][0]);
  for (const Piece& piece : pieces)
    data.insert(data.end(), piece.data(), piece.data() + degree + 2);
}

}  // namespace

void Tables::read(const Json& written, Graph& graph) {
  for (const auto& [key, table] : written.members()) {
    const std::string name(trimmed(plain_mathematics(key)));
    if (!is_name(name) || is_function(name) || std::ranges::count(names_, name) > 0) {
      table.refuse("'" + excerpt(name) +
                   "' cannot name a table: use letters, digits and '_', and no function's name");
    }
    table.allow_only({"x", "y", "between", "file"});
    const Vector x = table.at("x").numbers();
    const Vector y = table.at("y").numbers();
    if (x.empty()) table.at("x").refuse("a table needs at least one point");
    if (y.size() != x.size()) {
      table.at("y").refuse("expected " + std::to_string(x.size()) +
                           " values, one for each x; found " + std::to_string(y.size()));
    }
    for (size_t k = 1; k < x.size(); ++k) {
      if (x[k] > x[k - 1]) continue;
      table.at("x").at(k).refuse("x must increase, but " + exact_text(x[k]) + " comes after " +
                                 exact_text(x[k - 1]));
    }
    const int degree = read_degree(table.find("between"));
    names_.push_back(name);
    tables_.push_back({graph.data.size(), degree, degree < 3 && std::ranges::min(y) >= 0});
    append(x, y, degree, graph.data);
  }
}

Id Tables::call(Graph& graph, const std::string& name, Id argument) {
  const size_t number = std::ranges::find(names_, name) - names_.begin();
  const Table& table = tables_[number];
  const auto offset = static_cast<double>(table.offset);
  const Id piece = graph.make(Op::locate, argument, graph.literal(offset));
  const Id row = graph.make(Op::multiply, piece, graph.literal(table.degree + 2));
  const auto entry = [&](int k) {
    const double first = offset + 1 + graph.data[table.offset];
    return graph.make(Op::fetch, graph.make(Op::add, row, graph.literal(first + k)));
  };
  const Id along = graph.make(Op::subtract, argument, entry(0));
  Id value = entry(table.degree + 1);
  for (int k = table.degree; k > 0; --k)
    value = graph.make(Op::add, entry(k), graph.make(Op::multiply, value, along));
  if (table.degree == 0 && graph[argument].op != Op::time)  // passes a NaN on
    value = graph.make(Op::add, value, graph.make(Op::multiply, graph.literal(0), argument));
  calls_.push_back({number, argument, value});
  return value;
}

size_t Tables::located_by(const Graph& graph, const Node& node) const {
  const auto offset = static_cast<size_t>(graph[node.in[1]].value);
  return std::ranges::find(tables_, offset, &Table::offset) - tables_.begin();
}

}  // namespace genlin::model
