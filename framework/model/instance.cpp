#include "model/instance.hpp"

#include <algorithm>

namespace genlin::model {
namespace {

template <class T>
const T* or_null(const std::vector<T>& values) {
  return values.empty() ? nullptr : values.data();
}

}  // namespace

Instance::Instance(Program program, Native native, std::function<Json()> file)
    : genlin_problem{},
      program_(std::move(program)),
      native_(std::move(native)),
      file_(std::move(file)) {
  size = sizeof(genlin_problem);
  self = static_cast<Frame*>(this);
  set_data();
  set_routines();
  set_solution();
  offer_parameters();
  offer_outputs();
  offer_switches();
  offer_events();
  offer_domain();
  if (model().is_scaled) offer_scales();
  program_.routines = {};
  extension = [](void* self, const char* id) { return of(self).find_extension(id); };
}

const void* Instance::find_extension(std::string_view id) {
  if (id == GENLIN_EXT_PARAMETERS) return &parameters_;
  if (id == GENLIN_EXT_OUTPUTS) return &outputs_;
  if (id == GENLIN_EXT_SWITCHES) return &switches_;
  if (id == GENLIN_EXT_EVENTS) return &events_.table;
  if (id == GENLIN_EXT_DOMAIN) return &domain_;
  if (id != GENLIN_EXT_QUAD) return nullptr;
  try {
    return static_cast<const genlin_ext_quad*>(quad_ ? &*quad_ : &quad_.emplace(file_()));
  } catch (const std::exception&) {
    return nullptr;
  }
}

void Instance::set_data() {
  const Model& model = program_.model;
  const Graph& graph = model.graph;
  constants = or_null(constants_ = program_.constants.values(graph));
  work_.resize(native_.work_size);
  work = work_.data();
  data = graph.data.data();

  n = static_cast<int32_t>(model.states.size());
  t0 = graph[model.interval[0]].value;
  t1 = graph[model.interval[1]].value;
  y0 = or_null(y0_ = values_of(graph, model.initial));
  for (const std::string& state : model.states) names_.push_back(state.c_str());
  names = names_.data();

  pattern_starts = or_null(program_.pattern_starts);
  pattern_rows = or_null(program_.pattern_rows);
  if (!model.mass.starts.empty()) {
    static constexpr int32_t no_row = 0;  // a matrix of zeros has arrays too
    mass_starts = model.mass.starts.data();
    mass_rows = model.mass.rows.empty() ? &no_row : model.mass.rows.data();
    mass_values_ = values_of(graph, model.mass.values);
    mass_values_.push_back(0);
    mass_values = mass_values_.data();
  }
  index = or_null(model.index);
  nonnegative = or_null(model.nonnegative);
  breakpoint_count = static_cast<int32_t>(model.breakpoints.size());
  breakpoints = or_null(breakpoints_ = values_of(graph, model.breakpoints));
  atol = or_null(atol_ = values_of(graph, model.atol));
  atol_ratio = model.atol_ratio;
}

template <Routine routine>
auto Instance::function() -> std::conditional_t<is_directed(routine), Directed, genlin_function> {
  constexpr auto r = static_cast<size_t>(routine);
  if (program_.routines[r].outputs.empty()) return nullptr;
  if (native_.functions[r] != nullptr)
    return reinterpret_cast<decltype(function<routine>())>(native_.functions[r]);
  interpreters_[r] = Interpreter(program_.routines[r], constants_, n, data);
  if constexpr (is_directed(routine)) {
    return
        [](void* frame, double t, const double* y, const double* v, double* out) -> genlin_status {
          of(frame).interpreters_[r].run(t, y, v, out);
          return GENLIN_OK;
        };
  } else {
    return [](void* frame, double t, const double* y, double* out) -> genlin_status {
      of(frame).interpreters_[r].run(t, y, nullptr, out);
      return GENLIN_OK;
    };
  }
}

void Instance::set_routines() {
  f = function<Routine::f>();
  implicit_part = function<Routine::implicit_part>();
  explicit_part = function<Routine::explicit_part>();
  events = function<Routine::events>();
  jacobian = function<Routine::jacobian>();
  implicit_jacobian = function<Routine::implicit_jacobian>();
  total_derivative = function<Routine::total_derivative>();
  switches_.arguments = function<Routine::arguments>();
  switches_.rates = function<Routine::argument_rates>();
  domain_.edges = function<Routine::edges>();
}

/// The interpreter keeps its constants: a true solution belongs to the parameters at the start.
void Instance::set_solution() {
  if (program_.solution.outputs.empty()) return;
  solution_ = Interpreter(program_.solution, constants_, n, data);
  solution = [](void* frame, double t, double* y) -> genlin_status {
    of(frame).solution_.run(t, nullptr, nullptr, y);
    const auto unknown = [](double value) { return std::isnan(value); };
    return std::all_of(y, y + of(frame).n, unknown) ? GENLIN_RETRY : GENLIN_OK;
  };
}

Instance::Formulas Instance::formulas_for(const std::vector<Id>& expressions) {
  Formulas formulas;
  const Code code = lower(model().graph, expressions, Rounding::as_written, formulas.constants);
  formulas.interpreter = Interpreter(code, formulas.constants.values(model().graph), n, data);
  return formulas;
}

void Instance::set_held(Id id, double value) {
  model().graph.set_held(id, value);
  const int32_t slot = program_.constants.find(id);
  if (slot < 0) return;
  constants_[slot] = value;
  for (Interpreter& interpreter : interpreters_) interpreter.set_constants(slot, {&value, 1});
}

void Instance::change_parameters(const double* values) {
  Graph& graph = model().graph;
  graph.set_parameters({values, parameter_values_.size()});
  std::ranges::copy(program_.constants.values(graph), constants_.begin());
  for (Interpreter& interpreter : interpreters_) interpreter.set_constants(0, constants_);
  for (Formulas* formulas : {&chosen_outputs_, &events_.formulas})
    formulas->interpreter.set_constants(0, formulas->constants.values(graph));
  has_changed_parameters_ = values != parameter_values_.data();
  proof_.premises.clear();
  invariants_.reset();
}

void Instance::reset() {
  if (has_changed_parameters_) change_parameters(parameter_values_.data());
  double unused = 0;
  for (int32_t k = 0; k < switches_.count; ++k) switches_.hold(self, k, NAN, &unused, &unused);
  for (int32_t k = 0; k < domain_.edge_count; ++k) domain_.guard(self, k, NAN);
}

}  // namespace genlin::model
