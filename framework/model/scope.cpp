#include "model/scope.hpp"

#include <algorithm>
#include <numbers>

#include "model/quad.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin::model {
namespace {

/// Spaces around a name are a slip, and mean nothing.
std::string spelling(const std::string& name) {
  return std::string(trimmed(plain_mathematics(name)));
}

}  // namespace

Expression parse(const Json& written, const std::vector<std::string>& tables) {
  if (written.is_string())
    return parse_expression(written.string(), written, Notation::strict, tables);
  return {"",
          {{.spelling = written.is_number() ? written.literal() : "", .value = written.number()}}};
}

void Scope::rename_time(const Json& name) {
  time_ = spelling(name.string());
  if (!is_name(time_)) name.refuse("'" + excerpt(time_) + "' cannot be a name");
}

void Scope::declare(const Json::Member& member, Kind kind, Id node) {
  const std::string name = spelling(member.first);
  if (!is_name(name)) {
    member.second.refuse("'" + excerpt(name) +
                         "' cannot be a name: use letters, digits and '_', and no digit first");
  }
  if (name == time_) member.second.refuse("'" + time_ + "' is the time; choose another name");
  if (const size_t* earlier = find(name)) {
    constexpr std::array kinds{"a parameter", "a state", "defined under 'let'"};
    member.second.refuse("'" + name + "' is already " +
                         kinds[static_cast<size_t>(symbols_[*earlier].kind)]);
  }
  positions_.emplace(name, symbols_.size());
  symbols_.push_back({name, kind, &member.second, node});
}

void Scope::define(const Json& lets) {
  const size_t first = symbols_.size();
  for (const Json::Member& let : lets.members()) {
    declare(let, Kind::let, none);
    symbols_.back().parsed = parse(let.second, tables_.names());
  }
  for (size_t i = first; i < symbols_.size(); ++i) {
    if (symbols_[i].node == none) build_let(i);
  }
}

/// Depth first, on a stack of its own: a chain of definitions may be very long.
void Scope::build_let(size_t first) {
  std::vector<size_t> path{first};
  while (!path.empty()) {
    Symbol& let = symbols_[path.back()];
    let.waiting = true;
    if (let.terms_ready == let.parsed.terms.size()) {
      let.node = build(let.parsed, *let.written);
      let.parsed = Expression();
      path.pop_back();
      continue;
    }
    const Term& term = let.parsed.terms[let.terms_ready++];
    const size_t* needed = term.op == Op::symbol ? find(term.spelling) : nullptr;
    if (needed == nullptr || symbols_[*needed].node != none) continue;
    if (symbols_[*needed].waiting) refuse_cycle(path, *needed);
    path.push_back(*needed);
  }
}

void Scope::refuse_cycle(const std::vector<size_t>& path, size_t again) const {
  constexpr size_t longest_listing = 200;
  std::string cycle;
  for (auto step = std::find(path.begin(), path.end(), again); step != path.end(); ++step) {
    cycle += symbols_[*step].name + " -> ";
  }
  symbols_[again].written->refuse("the definitions form a cycle: " +
                                  excerpt(cycle + symbols_[again].name, 0, longest_listing));
}

std::vector<std::pair<std::string, Id>> Scope::definitions() const {
  std::vector<std::pair<std::string, Id>> lets;
  for (const Symbol& symbol : symbols_) {
    if (symbol.kind == Kind::let) lets.emplace_back(symbol.name, symbol.node);
  }
  return lets;
}

Id Scope::expression(const Json& written) {
  return build(parse(written, tables_.names()), written);
}

Id Scope::constant(const Json& written) { return require_constant(expression(written), written); }

Id Scope::require_constant(Id id, const Json& written) const {
  const Node node = graph_[id];
  if (!node.is_constant()) {
    written.refuse(std::string("this may depend on parameters, but not on ") +
                   (node.uses_state ? "states" : "t"));
  }
  if (!std::isfinite(node.value)) {
    written.refuse("this is " + short_text(std::abs(node.value)) + ", not a finite number");
  }
  return id;
}

Id Scope::parameter(const std::string& name) const {
  const size_t* found = find(spelling(name));
  return found != nullptr && symbols_[*found].kind == Kind::parameter ? symbols_[*found].node
                                                                      : none;
}

Id Scope::definition(const std::string& name) const {
  const size_t* found = find(spelling(name));
  return found != nullptr && symbols_[*found].kind == Kind::let ? symbols_[*found].node : none;
}

int Scope::state_index(const std::string& name, const Json& place) const {
  const auto is_state = [](const Symbol& symbol) { return symbol.kind == Kind::state; };
  if (const size_t* found = find(spelling(name)); found != nullptr && is_state(symbols_[*found])) {
    return graph_[symbols_[*found].node].index;
  }
  std::vector<std::string> states;
  for (const Symbol& symbol : symbols_) {
    if (is_state(symbol)) states.push_back(symbol.name);
  }
  place.refuse(unknown_name("state", name, states));
}

std::vector<std::pair<int32_t, const Json*>> Scope::by_state(
    const Json& given, const std::vector<std::string>& states) const {
  std::vector<std::pair<int32_t, const Json*>> entries;
  if (given.is_array()) {
    if (given.size() != states.size()) {
      given.refuse("expected " + std::to_string(states.size()) +
                   " entries, one for each state, found " + std::to_string(given.size()));
    }
    for (const Json& item : given.items()) entries.emplace_back(entries.size(), &item);
    return entries;
  }
  for (const Json::Member& member : given.members()) {
    entries.emplace_back(state_index(member.first, member.second), &member.second);
  }
  std::sort(entries.begin(), entries.end());
  for (size_t k = 1; k < entries.size(); ++k) {
    if (entries[k].first == entries[k - 1].first) {
      entries[k].second->refuse("'" + states[entries[k].first] + "' is given twice");
    }
  }
  return entries;
}

const size_t* Scope::find(const std::string& name) const {
  const auto found = positions_.find(name);
  return found == positions_.end() ? nullptr : &found->second;
}

Id Scope::build(const Expression& parsed, const Json& written) {
  std::vector<Id> nodes;
  nodes.reserve(parsed.terms.size());
  for (const Term& term : parsed.terms) {
    const auto in = [&](int k) { return k < arity(term.op) ? nodes[term.operands[k]] : none; };
    nodes.push_back(term.op == Op::literal  ? number(term.value, term.spelling)
                    : term.op == Op::symbol ? look_up(parsed, term, written)
                    : term.op == Op::call   ? tables_.call(graph_, term.spelling, in(0))
                                            : graph_.make(term.op, in(0), in(1), in(2)));
  }
  return nodes.back();
}

Id Scope::number(double value, const std::string& spelling) {
  Id sum = graph_.literal(value);
  if (graph_.literals() == Literals::folded) return sum;
  // Three doubles hold all that a Quad does.
  const Quad rest = parse_quad(spelling) - value;
  for (const double part : {to_double(rest), to_double(rest - to_double(rest))}) {
    sum = graph_.make(Op::add, sum, graph_.literal(part));
  }
  return sum;
}

Id Scope::look_up(const Expression& parsed, const Term& symbol, const Json& written) {
  const std::string& name = symbol.spelling;
  if (const size_t* found = find(name)) return symbols_[*found].node;
  if (name == time_) return graph_.time();
  if (name == "pi" || name == "π")
    return number(std::numbers::pi, "3.14159265358979323846264338327950288");
  std::vector<std::string> known;
  known.reserve(symbols_.size() + 2);
  for (const Symbol& other : symbols_) known.push_back(other.name);
  known.insert(known.end(), {time_, "pi"});
  parsed.refuse(written, symbol, unknown_name("symbol", name, known));
}

}  // namespace genlin::model
