// What a model offers beyond a problem's table; the headers in genlin/ext specify each function.

#include <algorithm>

#include "model/describe.hpp"
#include "model/instance.hpp"
#include "model/invariants.hpp"
#include "model/scales.hpp"

namespace genlin::model {

void Instance::offer_parameters() {
  Graph& graph = model().graph;
  for (const auto& [name, value] : model().parameters) {
    output_names_.push_back(name.c_str());
    const auto number = static_cast<int>(parameter_values_.size());
    parameter_values_.push_back(graph[graph.parameter(number, value)].value);
  }
  for (const auto& definition : model().definitions)
    output_names_.push_back(definition.first.c_str());
  parameters_ = {sizeof(parameters_), static_cast<int32_t>(parameter_values_.size()),
                 output_names_.data(), parameter_values_.data(),
                 [](void* self, const double* values) { of(self).change_parameters(values); }};
}

void Instance::offer_outputs() {
  outputs_.size = sizeof(outputs_);
  outputs_.count = static_cast<int32_t>(output_names_.size());
  outputs_.names = output_names_.data();
  outputs_.choose = [](void* self, int32_t count, const int32_t* chosen) -> genlin_status {
    Instance& own = of(self);
    std::vector<Id> expressions;
    for (const int32_t k : std::span(chosen, count)) {
      const int32_t definition = k - own.parameters_.count;
      expressions.push_back(definition < 0 ? own.model().graph.parameter(k, 0)
                                           : own.model().definitions[definition].second);
    }
    own.chosen_outputs_ = own.formulas_for(expressions);
    return GENLIN_OK;
  };
  outputs_.values = [](void* self, double t, const double* y, double* out) -> genlin_status {
    of(self).chosen_outputs_.interpreter.run(t, y, nullptr, out);
    return GENLIN_OK;
  };
}

void Instance::offer_switches() {
  const Switching& found = program_.switching;
  for (const Switch& which : found.switches) switch_flags_.push_back(which.flags);
  if (std::ranges::any_of(switch_flags_,
                          [](int32_t flags) { return (flags & GENLIN_SWITCH_TIMED) != 0; }))
    timetable_.emplace(model().graph, found.switches);
  switches_.size = sizeof(switches_);
  switches_.count = static_cast<int32_t>(switch_flags_.size());
  switches_.flags = switch_flags_.data();
  switches_.constant = found.constant_states.data();
  switches_.name = [](void* self, int32_t k) {
    Instance& own = of(self);
    return (own.description_ = describe(own.model(), own.program_.switching.switches[k])).c_str();
  };
  switches_.hold = [](void* self, int32_t k, double x, double* low, double* high) {
    Instance& own = of(self);
    const Switch& which = own.program_.switching.switches[k];
    std::tie(*low, *high) = which.cell_of(x, own.model().graph);
    if (which.is_held == none) return;
    own.set_held(which.is_held, std::isnan(x) ? 0 : 1);
    own.set_held(which.member, x);
  };
  switches_.next_time = [](void* self, int32_t k, double t, const double* y, double limit) {
    std::optional<Timetable>& timetable = of(self).timetable_;
    return timetable ? timetable->next_time(k, t, y, limit) : NAN;
  };
}

void Instance::offer_events() {
  Graph& graph = model().graph;
  const Id nothing = graph.literal(NAN);
  const auto value_of = [&](Id id) { return graph[id != none ? id : nothing].value; };
  std::vector<Id> expressions;
  for (const Event& event : model().events) {
    events_.starts.push_back(expressions.size());
    expressions.push_back(event.delay != none ? event.delay : graph.literal(0));
    expressions.push_back(event.priority != none ? event.priority : nothing);
    std::vector<int32_t>& targets = events_.targets.emplace_back();
    for (const auto& [target, value, factor] : event.sets) {
      targets.push_back(target);
      expressions.insert(expressions.end(), {value, factor != none ? factor : graph.literal(1)});
    }
    std::vector<double>& times = events_.times.emplace_back(values_of(graph, event.times));
    std::ranges::sort(times);
    events_.rules.push_back({sizeof(genlin_event), event.name.c_str(), event.trigger, event.manner,
                             program_.switching.sign_switches[events_.flags.size()],
                             static_cast<int32_t>(times.size()), times.data(),
                             value_of(event.every), value_of(event.from), value_of(event.until),
                             static_cast<int32_t>(targets.size()), targets.data()});
    events_.flags.push_back(event.flags);
  }
  for (const genlin_event& rule : events_.rules) events_.pointers.push_back(&rule);
  events_.starts.push_back(expressions.size());
  events_.values.resize(expressions.size());
  events_.table = {
      sizeof(genlin_ext_events), events_.pointers.data(),
      [](void* self, int32_t event, double t, const double* y, double* out) -> genlin_status {
        Events& all = of(self).events_;
        all.formulas.interpreter.run(t, y, nullptr, all.values.data());
        std::copy(all.values.data() + all.starts[event], all.values.data() + all.starts[event + 1],
                  out);
        return GENLIN_OK;
      }};
  if (expressions.empty()) return;
  events_.formulas = formulas_for(expressions);
  event_count = static_cast<int32_t>(events_.flags.size());
  event_flags = events_.flags.data();
}

void Instance::offer_domain() {
  for (const Edge& edge : program_.switching.edges) edge_kinds_.push_back(edge.kind);
  domain_.size = sizeof(domain_);
  domain_.edge_count = static_cast<int32_t>(edge_kinds_.size());
  domain_.kinds = edge_kinds_.data();
  domain_.name = [](void* self, int32_t k) {
    Instance& own = of(self);
    return (own.description_ = describe(own.model(), own.program_.switching.edges[k].written))
        .c_str();
  };
  domain_.guard = [](void* self, int32_t k, double width) {
    Instance& own = of(self);
    const Edge& edge = own.program_.switching.edges[k];
    if (edge.floor == none) return;
    own.set_held(edge.floor, std::isnan(width) ? -HUGE_VAL : width);
    own.set_held(edge.slope, width > 0 ? 1 / width : 0);
  };
  domain_.prove = [](void* self, double t, const double* y, int32_t* states, int32_t* is_safe) {
    of(self).prove(t, y, states, is_safe);
  };
  domain_.invariants = [](void* self, const double** rows) {
    Instance& own = of(self);
    if (!own.invariants_) own.invariants_ = linear_invariants(own.model());
    *rows = own.invariants_->data();
    return static_cast<int32_t>(own.invariants_->size() / own.n);
  };
}

/// A state that starts at 0 may get its size from an event.
void Instance::offer_scales() {
  scales_.resize(n);
  for (int32_t i = 0; i < n; ++i) scales_[i] = std::abs(y0[i]);
  if (event_count > 0) events_.formulas.interpreter.run(t0, y0, nullptr, events_.values.data());
  for (int32_t k = 0; k < event_count; ++k) {
    const double* value = &events_.values[events_.starts[k]];
    for (const int32_t i : events_.targets[k]) {
      value += 2;
      const double size = std::abs(value[0] * value[1]);
      if (i < n && scales_[i] == 0 && std::isnormal(size)) scales_[i] = size;
    }
  }
  domain_.scales = (scales_ = estimate_scales(*this, scales_)).data();
}

void Instance::prove(double t, const double* y, int32_t* states, int32_t* is_safe) {
  const std::vector<Edge>& edges = program_.switching.edges;
  if (!proof_.positivity) {
    std::vector<Id> functions;
    functions.reserve(edges.size());
    for (const Edge& edge : edges) functions.push_back(edge.written);
    proof_.positivity.emplace(model(), functions);
  }
  bool is_known = !proof_.premises.empty();
  proof_.premises.resize(n + 1);
  for (int32_t i = 0; i <= n; ++i) {
    const char premise = (i < n ? y[i] : t) >= 0 ? 1 : 0;
    is_known &= std::exchange(proof_.premises[i], premise) == premise;
  }
  if (!is_known) {
    proof_.states.assign(proof_.premises.begin(), proof_.premises.end() - 1);
    proof_.positivity->prove(t >= 0, proof_.states);
  }
  for (int32_t i = 0; i < n; ++i) {
    states[i] = (proof_.states[i] != 0 ? GENLIN_PROVED : 0) | program_.switching.state_flags[i];
  }
  for (size_t k = 0; k < edges.size(); ++k)
    is_safe[k] = (proof_.positivity->signs_of(edges[k].written) & Sign::negative) == 0 ? 1 : 0;
}

}  // namespace genlin::model
