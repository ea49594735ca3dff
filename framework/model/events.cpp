#include "model/events.hpp"

#include <genlin/ext/events.h>

#include <algorithm>

#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin::model {
namespace {

int32_t read_direction(const Json* direction) {
  const std::string name = direction != nullptr ? canonical_name(direction->string()) : "both";
  if (name == "rising") return GENLIN_EVENT_RISING;
  if (name == "falling") return GENLIN_EVENT_FALLING;
  if (name == "both") return GENLIN_EVENT_RISING | GENLIN_EVENT_FALLING;
  direction->refuse(unknown_name("direction", name, {"rising", "falling", "both"}));
}

class EventReader {
 public:
  EventReader(const Json& written, Scope& scope, Model& model)
      : written_(written), scope_(scope), model_(model), graph_(model.graph) {}

  Event read() {
    written_.allow_only({"when", "direction", "at", "every", "from", "until", "at_start", "delay",
                         "priority", "persistent", "values", "set", "stop", "name"});
    read_trigger();
    read_timing();
    if (const Json* sets = written_.find("set")) read_sets(*sets);
    if (!event_.sets.empty()) event_.flags |= GENLIN_EVENT_SETS;
    if (flag("stop", false)) event_.flags |= GENLIN_EVENT_STOP;
    if (const Json* name = written_.find("name")) event_.name = excerpt(name->string());
    return std::move(event_);
  }

 private:
  bool flag(const char* key, bool fallback) const {
    const Json* value = written_.find(key);
    return value != nullptr ? value->boolean() : fallback;
  }

  void forbid(const char* key, const char* reason) const {
    if (const Json* value = written_.find(key)) value->refuse(reason);
  }

  void read_trigger() {
    const Json* when = written_.find("when");
    const Json* at = written_.find("at");
    const Json* every = written_.find("every");
    if (std::ranges::count(std::array{when, at, every}, nullptr) != 2)
      written_.refuse("an event needs one of the keys 'when', 'at' and 'every'");
    if (when != nullptr) read_when(*when);
    if (at != nullptr) read_times(*at);
    if (every != nullptr) read_period(*every);

    if (every == nullptr) {
      for (const char* key : {"from", "until"}) forbid(key, "this goes with 'every'");
    }
    if (event_.trigger != GENLIN_ON_SIGN) {
      forbid("direction", when != nullptr ? "an inequality fires when it becomes true, and takes "
                                            "no direction; nor does any other condition"
                                          : "a schedule takes no direction");
    }
    if (flag("at_start", false)) event_.manner |= GENLIN_AT_START;
    if (!flag("persistent", true)) event_.manner |= GENLIN_CANCELLABLE;
    if (event_.manner != 0 && event_.trigger != GENLIN_ON_CONDITION) {
      forbid((event_.manner & GENLIN_AT_START) != 0 ? "at_start" : "persistent",
             "this needs a condition under 'when', such as x > 0");
    }
  }

  bool is_condition(const Json& when, Id id) const {
    const Node node = graph_[id];
    if (node.op == Op::literal)
      return is_logical(parse(when, model_.tables.names()).terms.back().op);
    if (node.op == Op::equal) return flag("at_start", false) || !flag("persistent", true);
    if (node.op != Op::select) return is_logical(node.op);
    const auto is_truth = [&](Id branch) { return is_logical(graph_[branch].op); };
    return is_truth(node.in[1]) && is_truth(node.in[2]);
  }

  void read_when(const Json& when) {
    event_.name = when.is_string() ? excerpt(when.string()) : "";
    event_.when = scope_.expression(when);
    if (is_condition(when, event_.when)) {
      event_.trigger = GENLIN_ON_CONDITION;
      event_.flags = GENLIN_EVENT_RISING;
      return;
    }
    event_.trigger = GENLIN_ON_SIGN;
    event_.flags = read_direction(written_.find("direction"));
    if (const Node node = graph_[event_.when]; node.op == Op::equal)
      event_.when = graph_.make(Op::subtract, node.in[0], node.in[1]);
  }

  void read_times(const Json& at) {
    event_.trigger = GENLIN_ON_TIMES;
    if (!at.is_array()) return event_.times.push_back(scope_.constant(at));
    for (const Json& time : at.items()) event_.times.push_back(scope_.constant(time));
  }

  void read_period(const Json& every) {
    event_.trigger = GENLIN_ON_PERIOD;
    event_.every = scope_.constant(every);
    if (const double period = graph_[event_.every].value; !(period > 0))
      every.refuse("must be above 0, not " + exact_text(period));
    if (const Json* from = written_.find("from")) event_.from = scope_.constant(*from);
    if (const Json* until = written_.find("until")) event_.until = scope_.constant(*until);
  }

  void read_timing() {
    if (const Json* delay = written_.find("delay")) {
      event_.delay = scope_.expression(*delay);
      if (const Node node = graph_[event_.delay]; node.op == Op::literal && !(node.value >= 0))
        delay->refuse("must be at least 0, not " + exact_text(node.value));
      event_.manner |= GENLIN_DELAYED;
    }
    if (const Json* priority = written_.find("priority"))
      event_.priority = scope_.expression(*priority);
    const Json* values = written_.find("values");
    const std::string when = values != nullptr      ? canonical_name(values->string())
                             : event_.delay != none ? "trigger"
                                                    : "execution";
    if (when == "trigger") event_.manner |= GENLIN_VALUES_AT_TRIGGER;
    if (values != nullptr && when != "trigger" && when != "execution")
      values->refuse(unknown_name("choice", when, {"trigger", "execution"}));
  }

  /// A parameter; or a quotient such as a concentration, which sets its numerator.
  void add_set(const std::string& name, Id id, const Json& value) {
    const bool is_quotient = graph_[id].op == Op::divide;
    const Id leaf = is_quotient ? graph_[id].in[0] : id;
    const Node node = graph_[leaf];
    if (node.op != Op::parameter && node.op != Op::state)
      value.refuse("'" + name + "' is no state or parameter, nor one of them divided by something");
    if (!model_.mass.values.empty() && graph_.needed_by(model_.mass.values)[leaf])
      value.refuse("'" + name + "' stands in the mass matrix, which must be constant");
    const auto first = static_cast<int32_t>(node.op == Op::state ? 0 : model_.states.size());
    event_.sets.push_back(
        {first + node.index, scope_.expression(value), is_quotient ? graph_[id].in[1] : none});
  }

  void read_sets(const Json& sets) {
    Json of_states = sets;
    if (sets.is_object()) {
      for (const auto& [name, value] : sets.members()) {
        const Id id = std::max(scope_.parameter(name), scope_.definition(name));
        if (id == none) continue;
        add_set(name, id, value);
        of_states.erase(name);
      }
    }
    for (const auto& [i, value] : scope_.by_state(of_states, model_.states))
      event_.sets.push_back({i, scope_.expression(*value)});
  }

  const Json& written_;
  Scope& scope_;
  Model& model_;
  Graph& graph_;
  Event event_;
};

}  // namespace

void read_events(const Json& events, Scope& scope, Model& model) {
  for (const Json& event : events.items())
    model.events.push_back(EventReader(event, scope, model).read());
}

}  // namespace genlin::model
