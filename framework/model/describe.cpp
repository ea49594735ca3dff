#include "model/describe.hpp"

#include "text/expression.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin::model {
namespace {

constexpr int deepest = 6;
constexpr size_t longest = 80;

std::string text_of(const Model& model, Id id, int depth, int loosest) {
  const Node node = model.graph[id];
  if (node.op == Op::literal) return short_text(node.value);
  if (node.op == Op::time) return "t";
  if (node.op == Op::state) return model.states[node.index];
  if (node.op == Op::parameter) return model.parameters[node.index].first;
  for (const auto& [name, defined] : model.definitions) {
    if (defined == id && depth > 0) return name;
  }
  if (depth == deepest) return "...";
  const auto part = [&](Id operand, int binding = 0) {
    return text_of(model, operand, depth + 1, binding);
  };
  for (const Tables::Call& call : model.tables.calls()) {
    if (call.value == id) return model.tables.names()[call.table] + "(" + part(call.argument) + ")";
  }

  const Spelling spelling = spelling_of(node.op);
  const std::string symbol(spelling.symbol);
  if (spelling.binding < 0) {
    std::vector<std::string> operands;
    for (const Id operand : node.operands()) operands.push_back(part(operand));
    return symbol + "(" + join(operands) + ")";
  }
  std::string text;
  if (node.op == Op::negate) {
    text = symbol + part(node.in[0], spelling.binding);
  } else {
    // The graph has no >, and sorts the factors of a product.
    const bool is_less = node.op == Op::less || node.op == Op::less_equal;
    const bool constant_first = model.graph[node.in[0]].is_constant();
    const bool is_swapped = is_less ? constant_first : node.op == Op::multiply && !constant_first;
    const std::string space = node.op >= Op::multiply && node.op <= Op::power ? "" : " ";
    const bool is_associative = node.op == Op::add || node.op == Op::multiply;
    text = part(node.in[is_swapped ? 1 : 0], spelling.binding + (node.op == Op::power ? 1 : 0)) +
           space + (is_less && is_swapped ? ">" + symbol.substr(1) : symbol) + space +
           part(node.in[is_swapped ? 0 : 1], spelling.binding + (is_associative ? 0 : 1));
  }
  return spelling.binding < loosest ? "(" + text + ")" : text;
}

}  // namespace

std::string describe(const Model& model, Id id) {
  return excerpt(text_of(model, id, 0, 0), 0, longest);
}

std::string describe(const Model& model, const Switch& which) {
  const Node node = model.graph[which.written];
  if (which.cells == Switch::Cells::knots) {
    return model.tables.names()[model.tables.located_by(model.graph, node)] + "(" +
           describe(model, node.in[0]) + ")";
  }
  return describe(model, which.written);
}

}  // namespace genlin::model
