#include "model/model.hpp"

#include <algorithm>
#include <genlin/error.hpp>
#include <limits>
#include <numeric>

#include "model/events.hpp"
#include "model/scope.hpp"
#include "model/starting_values.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin::model {
namespace {

/// The end of a run may differ from the reference's time by this much rounding.
constexpr double time_rounding = 4 * std::numeric_limits<double>::epsilon();

double above_zero(const Json& written, double value) {
  if (!(value > 0)) written.refuse("must be above 0, not " + exact_text(value));
  return value;
}

class Reader {
 public:
  Reader(const Json& file, Literals literals)
      : file_(file), graph_(model_.graph), scope_(graph_, model_.tables) {
    graph_ = Graph(literals);
  }

  Model read() {
    read_header();
    if (const Json* tables = optional("tables")) model_.tables.read(*tables, graph_);
    read_names();
    read_starts();
    read_equations();
    check_parameters();
    read_times();
    read_mass();
    read_index();
    read_nonnegative();
    read_tolerances();
    read_solution();
    if (const Json* events = optional("events")) read_events(*events, scope_, model_);
    return std::move(model_);
  }

 private:
  size_t n() const { return model_.states.size(); }

  const Json* optional(const char* key) const {
    const Json* value = file_.find(key);
    return value != nullptr && !value->is_null() ? value : nullptr;
  }

  std::vector<std::pair<int32_t, const Json*>> by_state(const Json& given) const {
    return scope_.by_state(given, model_.states);
  }

  std::vector<const Json*> for_every_state(const Json& given) const {
    std::vector<const Json*> entries(n());
    for (const auto& [i, entry] : by_state(given)) entries[i] = entry;
    for (size_t i = 0; i < n(); ++i) {
      if (entries[i] == nullptr) given.refuse("the state '" + model_.states[i] + "' is missing");
    }
    return entries;
  }

  /// Per state, whether the list under `key` names it.
  std::vector<int32_t> listed(const char* key) const {
    std::vector<int32_t> flags(n());
    if (const Json* names = optional(key)) {
      for (const Json& name : names->items()) flags[scope_.state_index(name.string(), name)] = 1;
    }
    return flags;
  }

  void read_header() {
    file_.allow_only({"name",       "source",    "format",      "$schema", "parameters",  "let",
                      "states",     "equations", "explicit",    "exact",   "algebraic",   "mass",
                      "index",      "interval",  "breakpoints", "events",  "nonnegative", "atol",
                      "atol_ratio", "reference", "tables",      "time",    "notes"});
    if (const Json* format = optional("format"); format != nullptr && format->integer() != 1) {
      format->refuse("this version of genlin reads format 1 only");
    }
    if (const Json* name = optional("name")) model_.name = name->string();
    if (const Json* source = optional("source")) model_.source = source->string();
    if (const Json* notes = optional("notes")) {
      for (const Json& note : notes->items())
        model_.notes.push_back(excerpt(note.string(), 0, 500));
    }
  }

  /// Whether a parameter's value is more than a number.
  bool is_derived(const Json& written) const {
    const auto is_name = [&](const Term& term) {
      const bool is_pi =
          (term.spelling == "pi" || term.spelling == "π") && !is_declared(term.spelling);
      return term.op == Op::call || (term.op == Op::symbol && !is_pi);
    };
    return written.is_string() &&
           std::ranges::any_of(parse(written, model_.tables.names()).terms, is_name);
  }

  bool is_declared(const std::string& name) const {
    return std::ranges::any_of(std::array{"parameters", "states", "let"}, [&](const char* key) {
      return optional(key) != nullptr && optional(key)->find(name) != nullptr;
    });
  }

  void read_names() {
    if (const Json* name = optional("time")) scope_.rename_time(*name);
    for (const Json::Member& member : parameters()) {
      const auto number = static_cast<int>(model_.parameters.size());
      const Id given =
          is_derived(member.second) ? none : Scope(graph_, model_.tables).expression(member.second);
      const double value = given != none ? graph_[given].value : 0;
      const bool is_inlined = given != none && graph_.literals() == Literals::exact;
      scope_.declare(member, Scope::Kind::parameter,
                     is_inlined ? given : graph_.parameter(number, value));
      model_.parameters.emplace_back(member.first, value);
      if (given == none) model_.derived_parameters.push_back(number);
    }
    const Json& states = file_.at("states");
    if (states.members().empty()) states.refuse("a model needs at least one state");
    for (const Json::Member& member : states.members()) {
      scope_.declare(member, Scope::Kind::state, graph_.state(n()));
      model_.states.push_back(member.first);
    }
    if (const Json* lets = optional("let")) scope_.define(*lets);
    model_.definitions = scope_.definitions();
  }

  const std::vector<Json::Member>& parameters() const {
    static const std::vector<Json::Member> no_members;
    return optional("parameters") != nullptr ? optional("parameters")->members() : no_members;
  }

  const Json& interval() const {
    if (optional("interval") == nullptr) {
      throw InputError(
          "the model has no 'interval'; give it one, or the recipe, as in --set "
          "'interval=[0,100]'");
    }
    const Json& ends = file_.at("interval");
    if (ends.items().size() != 2)
      ends.refuse("expected [start, end], found " + std::to_string(ends.size()) + " entries");
    return ends;
  }

  /// In a starting value or a parameter, a state stands for its starting value, and the time for
  /// t0.
  void read_starts() {
    std::vector<Start> starts;
    const auto add = [&](Id leaf, const std::string& name, const Json& written) {
      starts.push_back({leaf, scope_.expression(written), name, &written});
    };
    for (const auto& [name, written] : file_.at("states").members())
      add(graph_.state(static_cast<int>(starts.size())), name, written);
    add(graph_.time(), "t", interval().at(0));
    const auto states_and_time = static_cast<ptrdiff_t>(starts.size());

    for (const int k : model_.derived_parameters)
      add(graph_.parameter(k, 0), parameters()[k].first, parameters()[k].second);
    if (!model_.derived_parameters.empty()) {
      const std::vector<Id> values = resolve_starts(starts, graph_);
      auto value = values.begin() + states_and_time;
      for (const int k : model_.derived_parameters)
        model_.parameters[k].second = graph_[*value++].value;
      std::vector<double> all;
      for (const auto& parameter : model_.parameters) all.push_back(parameter.second);
      graph_.set_parameters(all);
    }

    starts.erase(starts.begin() + states_and_time, starts.end());
    model_.initial = resolve_starts(starts, graph_);
    model_.initial.pop_back();
    for (size_t i = 0; i < n(); ++i) scope_.require_constant(model_.initial[i], *starts[i].written);
  }

  /// An infinite one may serve as a bound.
  void check_parameters() {
    const auto is_nan = [](const auto& parameter) { return std::isnan(parameter.second); };
    if (std::ranges::none_of(model_.parameters, is_nan)) return;
    const std::vector<bool> is_needed =
        graph_.needed_by(whole_of(graph_, model_.equations, model_.explicit_terms));
    for (const auto& [name, written] : parameters()) {
      const Id id = scope_.parameter(name);
      if (is_needed[id] && std::isnan(graph_[id].value))
        written.refuse("this is NaN, and the equations use it");
    }
  }

  void read_equations() {
    for (const Json* equation : for_every_state(file_.at("equations"))) {
      model_.equations.push_back(scope_.expression(*equation));
    }
    const Json* terms = optional("explicit");
    if (terms == nullptr) return;
    for (const auto& [i, term] : by_state(*terms)) {
      model_.explicit_terms.resize(n(), graph_.literal(0));
      model_.explicit_terms[i] = scope_.expression(*term);
    }
  }

  void read_times() {
    for (const Json& end : interval().items()) model_.interval.push_back(scope_.constant(end));
    if (const Json* breakpoints = optional("breakpoints")) {
      for (const Json& t : breakpoints->items()) model_.breakpoints.push_back(scope_.constant(t));
    }
  }

  SparseMatrix::Row read_mass_row(const Json& written) {
    SparseMatrix::Row row;
    for (const auto& [column, entry] : by_state(written)) {
      const Id value = scope_.constant(*entry);
      if (!graph_.is_literal(value, 0)) row.emplace_back(column, value);
    }
    return row;
  }

  void read_mass() {
    const std::vector<int32_t> algebraic = listed("algebraic");
    std::vector<SparseMatrix::Row> rows(n());
    if (const Json* mass = optional("mass")) {
      const std::vector<const Json*> written = for_every_state(*mass);
      for (size_t i = 0; i < n(); ++i) {
        rows[i] = read_mass_row(*written[i]);
        if (algebraic[i] != 0 && !rows[i].empty()) {
          written[i]->refuse("'" + model_.states[i] + "' is algebraic, so its row must be zero");
        }
      }
    } else if (algebraic == std::vector<int32_t>(n())) {
      return;
    } else {
      for (size_t i = 0; i < n(); ++i) {
        if (algebraic[i] == 0) rows[i].emplace_back(i, graph_.literal(1));
      }
    }
    model_.mass = SparseMatrix::from_rows(rows);
  }

  void read_index() {
    const Json* indices = optional("index");
    if (indices == nullptr) return;
    for (const auto& [i, written] : by_state(*indices)) {
      const int64_t index = written->integer();
      if (index < 1 || index > 3) written->refuse("an index is 1, 2 or 3");
      if (model_.mass.starts.empty()) {
        if (index == 1) continue;
        written->refuse("an index above 1 needs 'algebraic' states or a 'mass' matrix");
      }
      model_.index.resize(n());
      model_.index[i] = static_cast<int32_t>(index);
    }
  }

  void read_nonnegative() {
    const std::vector<int32_t> flags = listed("nonnegative");
    for (size_t i = 0; i < n(); ++i) {
      if (flags[i] != 0 && graph_[model_.initial[i]].value < 0) {
        file_.at("states").members()[i].second.refuse("is negative, but declared 'nonnegative'");
      }
    }
    if (flags != std::vector<int32_t>(n())) model_.nonnegative = flags;
  }

  void read_tolerances() {
    if (const Json* ratio = optional("atol_ratio")) {
      model_.is_scaled = *ratio == Json("scaled");
      if (!model_.is_scaled) model_.atol_ratio = above_zero(*ratio, ratio->number());
    }
    const Json* atol = optional("atol");
    if (atol == nullptr) return;
    const bool per_state = atol->is_array() || atol->is_object();
    for (const Json* entry : per_state ? for_every_state(*atol) : std::vector{atol}) {
      model_.atol.push_back(scope_.constant(*entry));
      above_zero(*entry, graph_[model_.atol.back()].value);
    }
    model_.atol.resize(n(), model_.atol.front());
  }

  /// True at the reference's time, while every parameter has the file's value.
  Id reference_holds(double t) {
    const Id distance = graph_.make(Op::subtract, graph_.time(), graph_.literal(t));
    const Id on_time = graph_.make(Op::less_equal, graph_.make(Op::abs, distance),
                                   graph_.literal(time_rounding * std::abs(t)));
    Id unchanged = graph_.literal(1);
    for (size_t k = 0; k < model_.parameters.size(); ++k) {
      const double value = model_.parameters[k].second;
      const Id same = graph_.make(Op::equal, graph_.parameter(k, value), graph_.literal(value));
      unchanged = graph_.make(Op::both, unchanged, same);
    }
    return graph_.make(Op::both, on_time, unchanged);
  }

  void read_solution() {
    const Id unknown = graph_.literal(std::numeric_limits<double>::quiet_NaN());
    if (const Json* reference = optional("reference")) {
      reference->allow_only({"t", "y", "source"});
      const Id holds = reference_holds(graph_[scope_.constant(reference->at("t"))].value);
      for (const auto& [i, value] : by_state(reference->at("y"))) {
        if (value->is_null()) continue;
        model_.solution.resize(n(), unknown);
        model_.solution[i] = graph_.make(Op::select, holds, scope_.constant(*value), unknown);
      }
    }
    if (const Json* exact = optional("exact")) {
      for (const auto& [i, written] : by_state(*exact)) {
        model_.solution.resize(n(), unknown);
        model_.solution[i] = scope_.expression(*written);
        if (graph_[model_.solution[i]].uses_state) {
          written->refuse("an exact solution may depend on t and parameters, but not on states");
        }
      }
    }
  }

  const Json& file_;
  Model model_;
  Graph& graph_;
  Scope scope_;
};

}  // namespace

SparseMatrix SparseMatrix::from_rows(const std::vector<Row>& rows) {
  SparseMatrix matrix;
  matrix.starts.assign(rows.size() + 1, 0);
  for (const Row& row : rows) {
    for (const auto& entry : row) ++matrix.starts[entry.first + 1];
  }
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.rows.resize(matrix.starts.back());
  matrix.values.resize(matrix.starts.back());
  std::vector<int32_t> next = matrix.starts;
  for (size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : rows[i]) {
      matrix.rows[next[column]] = static_cast<int32_t>(i);
      matrix.values[next[column]++] = value;
    }
  }
  return matrix;
}

std::vector<Id> whole_of(Graph& graph, std::vector<Id> equations,
                         const std::vector<Id>& explicit_terms) {
  for (size_t i = 0; i < explicit_terms.size(); ++i)
    equations[i] = graph.make(Op::add, equations[i], explicit_terms[i]);
  return equations;
}

std::vector<Id> diagonal_mass(Model& model) {
  const SparseMatrix& mass = model.mass;
  std::vector<Id> diagonal(model.states.size(),
                           mass.starts.empty() ? model.graph.literal(1) : none);
  for (int32_t j = 0; j + 1 < std::ssize(mass.starts); ++j) {
    for (int32_t k = mass.starts[j]; k < mass.starts[j + 1]; ++k) {
      if (mass.rows[k] != j) return {};
      diagonal[j] = mass.values[k];
    }
  }
  return diagonal;
}

Model read_model(const Json& file, Literals literals) { return Reader(file, literals).read(); }

}  // namespace genlin::model
