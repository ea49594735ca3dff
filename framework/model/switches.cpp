#include "model/switches.hpp"

#include <genlin/ext/domain.h>
#include <genlin/ext/events.h>
#include <genlin/ext/switches.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "model/derivatives.hpp"
#include "model/signs.hpp"

namespace genlin::model {
namespace {

/// What a node's value reaches.
enum Use : uint8_t {
  in_f = GENLIN_SWITCH_IN_F,
  in_event = GENLIN_SWITCH_IN_EVENT,
  in_constraint = 4,  ///< an algebraic equation, whose Newton iteration a kink can trap in a cycle
  in_argument = 8,    ///< that of a switch, which must be smooth to be located
  in_exponent = 16,
  always = 32,  ///< f, whichever branches are taken
  as_divisor = 64,
};

/// How a node changes between events.
enum class Motion : uint8_t { constant, timed, with_state };

bool is_kink(Op op) { return op == Op::abs || op == Op::min || op == Op::max; }

class Finder {
 public:
  Finder(Model& model, Switching& found)
      : model_(model), graph_(model.graph), found_(found), mass_(diagonal_mass(model)) {}

  void run() {
    const std::vector<Id> f = whole_of(graph_, model_.equations, model_.explicit_terms);
    size_ = graph_.size();
    classify(f);
    mark_uses(f);
    rewritten_.resize(size_);
    for (Id id = 0; id < size_; ++id) rewritten_[id] = is_active(id) ? rewrite(id) : id;
    for (const Id id : model_.equations) found_.equations.push_back(rewritten_[id]);
    for (const Id id : model_.explicit_terms) found_.explicit_terms.push_back(rewritten_[id]);
    for (const Event& event : model_.events) add_trigger(event);
    add_peaks();
  }

 private:
  /// The argument of a switch is `first - second`, however the two were ordered where it was met.
  struct Key {
    Switch::Cells cells = Switch::Cells::signs;
    Id first = none, second = none;
    size_t knots = 0;
    bool is_flipped = false;
  };
  /// Shared by all the nodes with one argument.
  struct Role {
    uint8_t uses = 0;
    bool must_hold = false;
    int32_t number = -1;
  };

  bool is_active(Id id) const { return uses_[id] != 0 && motion_[id] != Motion::constant; }
  bool is_truth(Id id) const {
    return is_logical(graph_[id].op) || graph_.is_literal(id, 0) || graph_.is_literal(id, 1);
  }

  void classify(const std::vector<Id>& f) {
    found_.state_flags.resize(f.size());
    for (size_t i = 0; i < f.size(); ++i) {
      const bool is_constant = !mass_.empty() && mass_[i] != none && graph_.is_literal(f[i], 0);
      found_.constant_states.push_back(is_constant ? 1 : 0);
    }
    motion_.resize(size_);
    for (Id id = 0; id < size_; ++id) {
      const Node node = graph_[id];
      const bool moves = node.op == Op::state && found_.constant_states[node.index] == 0;
      motion_[id] = node.is_constant() ? Motion::constant
                    : moves            ? Motion::with_state
                                       : Motion::timed;
      for (const Id in : node.operands()) motion_[id] = std::max(motion_[id], motion_[in]);
    }
  }

  // ---- Which switches there are, and what depends on them --------------------------------------

  Key difference(Id a, Id b) const {
    const auto rank = [&](Id id) {
      return std::tuple(graph_.is_literal(id, 0), graph_[id].is_constant(), id);
    };
    const bool is_flipped = rank(b) < rank(a);
    if (is_flipped) std::swap(a, b);
    return {.first = a, .second = graph_.is_literal(b, 0) ? none : b, .is_flipped = is_flipped};
  }

  /// Without a `first` if the node is no switch.
  Key key_of(const Node& node) const {
    if (node.op == Op::sign || node.op == Op::abs) return {.first = node.in[0]};
    if (node.op == Op::floor) return {Switch::Cells::integers, node.in[0]};
    if (node.op == Op::locate) {
      return {Switch::Cells::knots, node.in[0], none,
              static_cast<size_t>(graph_[node.in[1]].value)};
    }
    const bool compares = is_comparison(node.op) && !(is_truth(node.in[0]) && is_truth(node.in[1]));
    return compares || is_kink(node.op) ? difference(node.in[0], node.in[1]) : Key();
  }

  Role& role_of(const Key& key) {
    const Id x = key.second == none ? key.first : graph_.make(Op::subtract, key.first, key.second);
    return roles_[{key.cells, x, key.knots}];
  }

  /// The operands that a node takes for true or false.
  std::span<const Id> conditions_of(const Node& node) const {
    const bool is_logic = node.op == Op::both || node.op == Op::either;
    return node.operands().first(is_logic ? 2 : node.op == Op::select ? 1 : 0);
  }
  /// Such a number is compared with 0.
  bool is_number(Id condition) const {
    return motion_[condition] != Motion::constant && !is_truth(condition);
  }

  void mark_uses(const std::vector<Id>& f) {
    uses_.resize(size_);
    std::vector<bool> has_mass(f.size(), model_.mass.starts.empty());
    for (const int32_t row : model_.mass.rows) has_mass[row] = true;
    for (size_t i = 0; i < f.size(); ++i)
      uses_[f[i]] |= in_f | always | (has_mass[i] ? 0 : in_constraint);
    for (const auto* part : {&model_.equations, &model_.explicit_terms}) {
      for (const Id id : *part) uses_[id] |= in_f;
    }
    for (const Event& event : model_.events) {
      if (event.when != none) uses_[event.when] |= in_event | in_argument;
    }
    for (Id id = size_ - 1; id >= 0; --id) {
      if (is_active(id)) pass_uses_on(id);
    }
  }

  void pass_uses_on(Id id) {
    const Node node = graph_[id];
    const uint8_t uses = uses_[id];
    const auto of_argument = static_cast<uint8_t>((uses & in_event) | in_argument);
    auto passed = static_cast<uint8_t>(uses & ~(as_divisor | in_exponent));
    if (node.op == Op::select) passed &= ~always;
    if (const Key key = key_of(node); key.first != none) {
      const bool is_continuous =
          is_kink(node.op) || (node.op == Op::locate &&
                               model_.tables[model_.tables.located_by(graph_, node)].degree > 0);
      Role& role = role_of(key);
      role.uses |= uses;
      // v / abs(v) jumps.
      role.must_hold |= !is_continuous || (uses & (in_constraint | in_argument | as_divisor)) != 0;
      if (!is_continuous) passed = of_argument;
    }
    for (const Id in : node.operands()) uses_[in] |= passed;
    for (const Id condition : conditions_of(node)) {
      if (!is_number(condition)) continue;
      Role& role = role_of({.first = condition});
      role.uses |= uses;
      role.must_hold = true;
      uses_[condition] |= of_argument;
    }
    if (node.op == Op::divide) uses_[node.in[1]] |= as_divisor;

    const bool is_arithmetic =
        node.op == Op::negate || (node.op >= Op::add && node.op <= Op::divide);
    const bool passes_exponent =
        (uses & in_exponent) != 0 && is_arithmetic && motion_[id] == Motion::with_state;
    if (passes_exponent || ((uses & in_f) != 0 && (node.op == Op::exp || node.op == Op::expm1))) {
      for (const Id in : node.operands()) uses_[in] |= in_exponent;
    }
  }

  // ---- Rewriting -------------------------------------------------------------------------------

  int32_t add_switch(Switch made, uint8_t uses, bool is_timed, bool is_held) {
    made.flags |= (uses & (in_f | in_event)) | (is_timed ? GENLIN_SWITCH_TIMED : 0) |
                  (is_held ? 0 : GENLIN_SWITCH_KINK);
    if (is_held) {
      made.is_held = graph_.held(0);
      made.member = graph_.held(0);
    }
    found_.switches.push_back(made);
    return static_cast<int32_t>(found_.switches.size()) - 1;
  }

  /// A copy, since the list may grow.
  Switch switch_for(const Key& key, Id written) {
    Role& role = role_of(key);
    if (role.number < 0) {
      const Id x = key.second == none
                       ? rewritten_[key.first]
                       : graph_.make(Op::subtract, rewritten_[key.first], rewritten_[key.second]);
      const bool is_timed = motion_[key.first] != Motion::with_state &&
                            (key.second == none || motion_[key.second] != Motion::with_state);
      role.number =
          add_switch({.cells = key.cells, .written = written, .argument = x, .knots = key.knots},
                     role.uses, is_timed, role.must_hold);
    }
    return found_.switches[role.number];
  }

  /// The argument as f sees it.
  Id seen(const Switch& which) {
    if (which.is_held == none) return which.argument;
    return graph_.make(Op::select, which.is_held, which.member, which.argument);
  }

  Id rewrite(Id id) {
    const Node node = graph_[id];
    std::array<Id, 3> in = node.in;
    for (int k = 0; k < arity(node.op); ++k) in[k] = rewritten_[in[k]];
    for (size_t k = 0; k < conditions_of(node).size(); ++k) {
      if (is_number(node.in[k])) in[k] = seen(switch_for({.first = node.in[k]}, node.in[k]));
    }
    const auto plain = [&] {
      return in == node.in ? id : graph_.make(node.op, in[0], in[1], in[2]);
    };
    if (const Key key = key_of(node); key.first != none) {
      const Switch which = switch_for(key, id);
      if (which.is_held == none) return plain();
      const Id zero = graph_.literal(0);
      const auto compared = [&](Op op) {
        return key.is_flipped ? graph_.make(op, zero, seen(which))
                              : graph_.make(op, seen(which), zero);
      };
      if (is_comparison(node.op)) return compared(node.op);
      if (!is_kink(node.op)) return graph_.make(node.op, seen(which), in[1]);
      const Id if_less =
          node.op == Op::abs ? graph_.make(Op::negate, in[0]) : in[node.op == Op::min ? 0 : 1];
      const Id chosen =
          graph_.make(Op::select, compared(Op::less), if_less, in[node.op == Op::min ? 1 : 0]);
      return graph_.make(Op::select, which.is_held, chosen, plain());
    }
    if ((uses_[id] & in_f) == 0) return plain();
    add_edges(node);
    if (node.op == Op::divide && (uses_[id] & always) != 0) mark_divisor(node.in[0], node.in[1]);
    const Id root = guarded_root(id, in);
    return root != none ? root : plain();
  }

  void add_trigger(const Event& event) {
    int32_t number = -1;
    Id value = graph_.literal(1);
    if (event.trigger == GENLIN_ON_CONDITION) {
      value = graph_.make(Op::select, rewritten_[event.when], value, graph_.literal(-1));
    } else if (event.trigger == GENLIN_ON_SIGN) {
      value = rewritten_[event.when];
      number = add_switch({.written = event.when, .argument = value}, in_event,
                          motion_[event.when] != Motion::with_state, true);
    }
    found_.triggers.push_back(value);
    found_.sign_switches.push_back(number);
  }

  /// An exponential makes a narrow pulse of any smooth maximum in time, as a diode does of a sine.
  void add_peaks() {
    std::vector<bool> has_kink(size_);
    std::vector<Id> written, exponents;
    for (Id id = 0; id < size_; ++id) {
      if (!is_active(id)) continue;
      const Node node = graph_[id];
      has_kink[id] = is_kink(node.op) || node.op == Op::locate;
      for (const Id in : node.operands()) has_kink[id] = has_kink[id] || has_kink[in];
      if ((uses_[id] & in_exponent) == 0 || motion_[id] != Motion::timed || has_kink[id]) continue;
      written.push_back(id);
      exponents.push_back(rewritten_[id]);
    }
    const std::vector<Id> slopes = time_derivatives(graph_, exponents);
    for (size_t k = 0; k < slopes.size(); ++k) {
      if (!graph_[slopes[k]].uses_time) continue;
      add_switch({.flags = GENLIN_SWITCH_PEAK, .written = written[k], .argument = slopes[k]}, in_f,
                 true, false);
    }
  }

  // ---- Edges -----------------------------------------------------------------------------------

  bool can_be_negative(Id id) {
    if (signs_.empty()) signs_ = signs_anywhere(graph_, size_);
    return (signs_[id] & Sign::negative) != 0;
  }

  size_t add_edge(int32_t kind, Id written, Id argument) {
    const auto [place, is_new] = edges_.try_emplace({kind, written}, found_.edges.size());
    if (is_new) found_.edges.push_back({kind, written, argument});
    return place->second;
  }

  void add_poles(Id divisor) {
    for (std::vector<Id> factors{divisor}; !factors.empty();) {
      const Id id = factors.back();
      const Node node = graph_[id];
      factors.pop_back();
      if (node.is_constant() || !divisors_.insert(id).second) continue;
      if (node.op == Op::multiply) factors.push_back(node.in[1]);
      if (node.op == Op::multiply || node.op == Op::divide || node.op == Op::negate ||
          node.op == Op::abs || node.op == Op::sqrt || node.op == Op::power) {
        factors.push_back(node.in[0]);
      } else if (can_be_negative(id)) {
        add_edge(GENLIN_EDGE_POLE, id, rewritten_[id]);
      }
    }
  }

  /// A state is a true pole of a quotient if it is the divisor or its power, and the numerator is
  /// plainly without it.
  void mark_divisor(Id numerator, Id divisor) {
    constexpr size_t largest_numerator = 64;
    for (Node node = graph_[divisor]; node.op == Op::multiply; node = graph_[divisor]) {
      const auto is_plain = [&](int k) {
        return node.in[0] == node.in[1] || graph_[node.in[k]].is_constant();
      };
      if (!is_plain(0) && !is_plain(1)) return;
      divisor = node.in[is_plain(0) ? 1 : 0];
    }
    if (graph_[divisor].op != Op::state) return;
    std::vector<Id> parts{numerator};
    for (size_t next = 0; next < parts.size(); ++next) {
      if (parts[next] == divisor || parts.size() > largest_numerator) return;
      const Node node = graph_[parts[next]];
      if (node.uses_state)
        parts.insert(parts.end(), node.operands().begin(), node.operands().end());
    }
    found_.state_flags[graph_[divisor].index] |= GENLIN_DIVISOR;
  }

  void add_edges(const Node& node) {
    const auto add = [&](int32_t kind, auto function) {
      add_edge(kind, function(node.in[0]), function(rewritten_[node.in[0]]));
    };
    const Id one = graph_.literal(1);
    if (node.op == Op::divide) add_poles(node.in[1]);
    if (node.op == Op::tan) add(GENLIN_EDGE_POLE, [&](Id x) { return graph_.make(Op::cos, x); });
    // In t alone, f itself is evaluated at the end of a step, and its NaN rejects the step.
    if (arity(node.op) != 1 || motion_[node.in[0]] != Motion::with_state) return;
    if ((node.op == Op::log || node.op == Op::log10) && can_be_negative(node.in[0]))
      add(GENLIN_EDGE_LIMIT, [](Id x) { return x; });
    if (node.op == Op::log1p)
      add(GENLIN_EDGE_LIMIT, [&](Id x) { return graph_.make(Op::add, one, x); });
    if (node.op == Op::acosh)
      add(GENLIN_EDGE_LIMIT, [&](Id x) { return graph_.make(Op::subtract, x, one); });
    if (node.op == Op::asin || node.op == Op::acos || node.op == Op::atanh) {
      add(GENLIN_EDGE_LIMIT,
          [&](Id x) { return graph_.make(Op::subtract, one, graph_.make(Op::abs, x)); });
    }
  }

  /// `none` unless the node is a root or a power whose base may become negative.
  Id guarded_root(Id id, const std::array<Id, 3>& in) {
    const Node node = graph_[id];
    if (node.op != Op::sqrt && node.op != Op::power) return none;
    const Id base = node.in[0];
    const Node exponent = node.op == Op::sqrt ? Node{.value = 0.5} : graph_[in[1]];
    const bool is_literal = exponent.op == Op::literal;
    if (motion_[base] != Motion::with_state || !can_be_negative(base) ||
        (is_literal && exponent.value == std::floor(exponent.value))) {
      return none;
    }
    Edge& edge = found_.edges[add_edge(GENLIN_EDGE_ROOT, base, in[0])];
    if (edge.floor == none) {
      edge.floor = graph_.held(-HUGE_VAL);
      edge.slope = graph_.held(0);
    }
    if (is_literal && graph_[base].op == Op::state && (uses_[id] & always) != 0)
      found_.state_flags[graph_[base].index] |= GENLIN_UNDER_ROOT;

    const auto unless_whole = [&](Id guarded, Id plain) {
      if (is_literal) return guarded;
      const Id is_whole = graph_.make(Op::equal, in[1], graph_.make(Op::floor, in[1]));
      return graph_.make(Op::select, is_whole, plain, guarded);
    };
    const Id x = unless_whole(graph_.make(Op::max, in[0], edge.floor), in[0]);
    const Id root = graph_.make(node.op, x, in[1]);
    if (is_literal && exponent.value >= 1) return root;
    // Through a choice, since derivatives would fold a held factor into their constants.
    const Id is_below = graph_.make(Op::less, in[0], x);
    const Id slope = graph_.make(Op::select, is_below, edge.slope, graph_.literal(0));
    const Id linear = graph_.make(Op::multiply, root, graph_.make(Op::multiply, in[0], slope));
    return graph_.make(Op::select, is_below, linear, root);
  }

  Model& model_;
  Graph& graph_;
  Switching& found_;
  std::vector<Id> mass_;
  Id size_ = 0;  ///< the model's own nodes come before this
  std::vector<Motion> motion_;
  std::vector<uint8_t> uses_;
  std::vector<Id> rewritten_;
  std::vector<Signs> signs_;
  std::map<std::tuple<Switch::Cells, Id, size_t>, Role> roles_;
  std::map<std::pair<int32_t, Id>, size_t> edges_;
  std::set<Id> divisors_;
};

}  // namespace

std::pair<double, double> Switch::cell_of(double x, const Graph& graph) const {
  const auto before = [](double end) { return std::nextafter(end, -HUGE_VAL); };
  if (std::isnan(x)) return {x, x};
  if (cells == Cells::signs) {
    return x < 0   ? std::pair(-HUGE_VAL, before(0))
           : x > 0 ? std::pair(-before(0), HUGE_VAL)
                   : std::pair(0.0, 0.0);
  }
  if (cells == Cells::integers) return {std::floor(x), std::max(x, before(std::floor(x) + 1))};
  const double* table = &graph.data[knots];
  const double piece = knots_up_to(x, table);
  const auto k = static_cast<size_t>(piece);
  return {k > 0 ? table[k] : -HUGE_VAL, piece < table[0] ? before(table[k + 1]) : HUGE_VAL};
}

Switching::Switching(Model& model) { Finder(model, *this).run(); }

}  // namespace genlin::model
