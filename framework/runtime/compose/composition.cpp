#include "runtime/compose/composition.hpp"

#include <genlin/ext/stepper.h>

#include <algorithm>
#include <ctime>
#include <genlin/error.hpp>

#include "runtime/compose/linear_choice.hpp"
#include "runtime/compose/mass_matrix.hpp"
#include "runtime/compose/problem_checks.hpp"

namespace genlin {
namespace {

constexpr const char* default_method = "auto";

const char* text_or(const char* text, const char* fallback) {
  return text != nullptr ? text : fallback;
}

bool has_outside_nodes(const Tableau& tableau) {
  return std::ranges::any_of(tableau.c, [](double node) { return node < 0 || node > 1; });
}

void warn_of(const std::string& warning, Log& log) {
  if (!warning.empty()) log.add(GENLIN_WARNING, warning);
}

}  // namespace

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Composition::Composition(const Catalogue& catalogue, const Json& recipe,
                         const genlin_problem* own_problem)
    : catalogue_(catalogue), recipe_(recipe) {
  check_recipe_keys(recipe_);
  load_problem(own_problem);
  settings_.emplace(recipe_, problem_);
  system_.emplace(problem_, *settings_, work, log);
  if (settings_->is_quad) system_->offer(quad.emplace(problem_, recipe_.at("precision")));
  linear_selection_ = select("linear", choose_linear_solver(problem_));
  work.size = sizeof(work);
  context_.problem = &system_->table();
  context_.dae_index = dae_index_of(problem_, catalogue_);
  set_tolerances();
  context_.steps = settings_->steps;
  context_.max_step = settings_->max_step;
  context_.work = &work;
  context_.linear_name = linear_selection_->name.c_str();

  method_selection_ = select("method", default_method);
  recompose();

  // A component that this method has no use for is still checked, and stays in the recipe.
  for (const char* kind : {"starter", "nonlinear", "linear", "controller"}) {
    const Json* asked = recipe_.find(kind);
    if (asked == nullptr || asked->is_null() || resolved_.count(kind) != 0) continue;
    if (asked->is_object() && asked->find("name") == nullptr) {
      asked->refuse(integrator().use.name + " uses no " + kind +
                    " component of genlin, so these options have no effect");
    }
    const Selection unused = select(kind, "");
    const OptionValues options(declaration_of(*unused.entry).options, unused.options, unused.name);
    resolved_[kind] = Json::object({{"name", unused.name}});
    for (const auto& [key, value] : options.resolved().members())
      resolved_[kind].append(key, value);
    if (unused.entry->kind != "linear") {
      log.add(GENLIN_NOTE,
              integrator().use.name + " has no use for the " + kind + " '" + unused.name + "'");
    }
  }
}

void Composition::recompose() {
  const auto is_not_problem = [](const Selection& used) { return used.entry->kind != "problem"; };
  std::erase_if(memories_, [&](const Memory& memory) { return is_not_problem(*memory.selection); });
  while (!instances_.empty() && is_not_problem(instances_.front()->selection()))
    instances_.pop_front();
  integrators_.clear();
  successors_.clear();
  tableaux_.clear();
  found_tableaux_.clear();
  linear_ = {};
  nonlinear_ = global_nonlinear_ = {};
  spare_slot_ = -1;
  additions_ = Json::array();
  compose(*method_selection_);
  if (context_.dae_index > 0 || settings_->is_steady) spare_slot();
}

/// Under fixed steps the tolerances only scale the states, and stages are solved to the rounding
/// error of that scale. A loose atol or an rtol of 0 must not coarsen it.
void Composition::set_tolerances() {
  constexpr double scaling_rtol = 1e-6;
  constexpr double largest_floor = 1;
  context_.rtol = settings_->rtol;
  atol_ = settings_->atol;
  if (settings_->steps > 0) {
    context_.rtol = scaling_rtol;
    for (double& atol : atol_)
      atol = scaling_rtol * std::min(atol / settings_->rtol, largest_floor);
  }
  // The rounding of the constraints reaches variables of higher index at any step size.
  constexpr double magnified_rounding = 1e-10;
  if (context_.dae_index > 1 && settings_->steps == 0) {
    double size = 0;
    for (int i = 0; i < problem_.n; ++i) size = std::max(size, std::abs(problem_.y0[i]));
    for (int i = 0; i < problem_.n; ++i) {
      if (problem_.index[i] > 1)
        atol_[i] = std::max(atol_[i], magnified_rounding * std::min(size, 1.0));
    }
  }
  context_.atol = atol_.data();
}

template <class Table>
Table Composition::adopt(const ComponentInstance& instance) {
  const auto table = instance.table<Table>();
  memories_.push_back(
      {&instance.selection(), extension_of<genlin_ext_state>(table, GENLIN_EXT_STATE), table.self});
  return table;
}

void Composition::load_problem(const genlin_problem* own_problem) {
  if (own_problem == nullptr) {
    Selection selection = select_component(catalogue_, "problem", recipe_.at("problem"));
    const Json* interval = recipe_.find("interval");
    if (interval != nullptr && selection.definition.is_object() &&
        selection.definition.find("interval") == nullptr) {
      selection.definition["interval"] = *interval;
    }
    problem_ = adopt<genlin_problem>(create(selection));
  } else if (const Json* other = recipe_.find("problem")) {
    other->refuse("the problem is given as functions, so the recipe cannot name one");
  } else {
    problem_ = widened<genlin_problem>(own_problem);
  }
  check_problem(problem_);
  if (problem_.names != nullptr) return;
  for (int i = 1; i <= problem_.n; ++i) default_names_.push_back("y" + std::to_string(i));
  for (const std::string& name : default_names_) names_.push_back(name.c_str());
  problem_.names = names_.data();
}

Selection Composition::select(const std::string& kind, const std::string& default_name) const {
  const Json* asked = recipe_.find(kind);
  const bool named = asked != nullptr && !asked->is_null();
  return select_component(catalogue_, kind, named ? *asked : Json(default_name), default_name);
}

const ComponentInstance& Composition::create(const Selection& selection,
                                             const genlin_method* method) {
  const double setup_before = setup_seconds;
  const double started = cpu_seconds();
  genlin_setup context = context_;
  context.method = method;
  const std::string& kind = selection.entry->kind;
  warn_of(catalogue_.shadowing(kind, selection.entry->name, selection.entry->needs_definition),
          log);
  if (!selection.installed_file.empty()) warn_of(catalogue_.shadowing(kind, selection.name), log);
  if (kind == "method" && !selection.definition.is_null()) {
    const CheckedTableau& checked =
        *tableaux_.emplace_back(catalogue_.tableau(selection.definition));
    context.tableau = &checked.view;
    if (quad) quad->refine(selection.definition, checked.tableau, log);
    const Json* sibling = selection.definition.find("sibling");
    for (const std::string& warning : checked.warnings) {
      std::string text =
          warning.starts_with(selection.name) ? warning : selection.name + ": " + warning;
      if (text.ends_with('.')) text.pop_back();
      log.add(GENLIN_WARNING,
              sibling != nullptr ? text + "; its sound sibling is " + sibling->string() : text);
    }
  }
  Services* services = context.problem != nullptr ? this : nullptr;
  auto instance = std::make_unique<ComponentInstance>(selection, log, context, services);
  if (resolved_.count(kind) == 0) resolved_[kind] = instance->resolved();
  setup_seconds = setup_before + cpu_seconds() - started;
  return *instances_.emplace_front(std::move(instance));
}

void Composition::compose(const Selection& selection) {
  const bool is_successor = !integrators_.empty();
  Integrator& integrator = integrators_.emplace_back();
  integrator.number = integrators_.size() - 1;
  const size_t own_tableau = tableaux_.size();
  const ComponentInstance& instance = create(selection);
  genlin_method& method = integrator.method = adopt<genlin_method>(instance);
  if (!selection.definition.is_null() && has_outside_nodes(tableaux_[own_tableau]->tableau)) {
    method.abilities |= GENLIN_OUTSIDE_NODES;
  }
  Result::MethodUse& use = integrator.use;
  use.name = text_or(method.runs_as, selection.name.c_str());
  if (const auto* said = extension_of<genlin_ext_stepper>(method, GENLIN_EXT_STEPPER)) {
    use.stepper = text_or(said->stepper, "own");
    use.estimate = text_or(said->estimate, "own");
  }
  if (settings_->steps > 0) use.estimate = "none";
  instance.require(method.interpolate != nullptr, "interpolate");
  check_pairing(selection, method);
  if (method.drive != nullptr) return;
  instance.require(method.start != nullptr && method.attempt != nullptr && method.accept != nullptr,
                   "start, attempt or accept");

  if (method.inputs > 0) {
    instance.require(method.W != nullptr && method.terms > 0, "the matrix W");
    const std::string own = text_or(method.starter, "collocation");
    const ComponentInstance& starter =
        create(is_successor ? select_component(catalogue_, "starter", own) : select("starter", own),
               &method);
    integrator.starter = adopt<genlin_starter>(starter);
    starter.require(integrator.starter.build != nullptr, "build");
    integrator.input.resize(static_cast<size_t>(method.inputs) * problem_.n);
  }
  const genlin_method& first = integrators_.front().method;
  const ComponentInstance& controller =
      create(select("controller",
                    settings_->steps > 0 ? "fixed" : text_or(first.controller, "predictive")),
             &method);
  integrator.controller = adopt<genlin_controller>(controller);
  controller.require(
      integrator.controller.start != nullptr && integrator.controller.judge != nullptr,
      "start or judge");
}

void Composition::check_pairing(const Selection& selection, const genlin_method& method) const {
  const auto refuse = [&](const std::string& reason) {
    refuse_pairing(selection.place, selection.name + reason);
  };
  const std::string instead = std::string("; the default method, ") + default_method + ", does";
  const bool fixed_steps = (method.abilities & GENLIN_FIXED_STEPS) != 0 && method.drive == nullptr;
  if (quad && !quad->is_taken())
    refuse(" cannot run in quadruple precision, which needs a method with a tableau");
  if (settings_->steps > 0 && !fixed_steps)
    refuse(" cannot take fixed steps; give rtol in place of steps");
  if (settings_->steps == 0 && (method.abilities & GENLIN_ERROR_CONTROL) == 0) {
    refuse(" has no error estimate; give it fixed steps, as in \"steps\": 1000");
  }
  if (context_.dae_index > method.max_index) {
    refuse(" does not solve DAEs of index " + std::to_string(context_.dae_index) + instead);
  }
  if (problem_.mass_starts != nullptr && (method.abilities & GENLIN_MASS_MATRIX) == 0) {
    refuse(" does not take a mass matrix" + instead);
  }
}

Integrator& Composition::successor(const std::string& name) {
  if (const auto known = successors_.find(name); known != successors_.end()) return *known->second;
  additions_.push_back(name);
  compose(select_component(catalogue_, "method", name));
  return *(successors_[name] = &integrators_.back());
}

Integrator* Composition::successor_of(const Integrator& integrator) {
  if (!integrator.names_successor() || system_->trouble().failed) return nullptr;
  Integrator& next = successor(*integrator.method.successor);
  return &next != &integrator ? &next : nullptr;
}

const genlin_linear& Composition::linear() {
  if (linear_.size != 0) return linear_;
  const ComponentInstance& instance = create(*linear_selection_);
  const auto solver = adopt<genlin_linear>(instance);
  instance.require(solver.add_slot != nullptr && solver.linearize != nullptr &&
                       solver.factor != nullptr && solver.solve != nullptr &&
                       solver.factor_cost != nullptr,
                   "one of its five functions");
  linear_ = counted_linear_.emplace(solver, work).table();
  return linear_;
}

genlin_nonlinear Composition::nonlinear_table(const Selection& selection) {
  const ComponentInstance& instance = create(selection);
  const auto solver = adopt<genlin_nonlinear>(instance);
  instance.require(solver.reserve != nullptr && solver.solve != nullptr, "reserve or solve");
  return solver;
}

const genlin_nonlinear& Composition::nonlinear() {
  if (nonlinear_.size == 0) nonlinear_ = nonlinear_table(select("nonlinear", "newton"));
  return nonlinear_;
}

const genlin_nonlinear& Composition::global_nonlinear() {
  if (global_nonlinear_.size == 0) {
    const std::map<std::string, Json> before = resolved_;  // the recipe did not ask for this one
    global_nonlinear_ = nonlinear_table(select_component(
        catalogue_, "nonlinear", Json::object({{"name", "kinsol"}, {"line_search", true}})));
    global_nonlinear_.reserve(global_nonlinear_.self, problem_.n);
    resolved_ = before;
    additions_.push_back(added_line_search);
  }
  return global_nonlinear_;
}

const genlin_tableau& Composition::find_tableau(const std::string& name) {
  const Entry& entry = catalogue_.require("method", name);
  if (entry.definition.is_null()) throw InputError("the method " + name + " has no tableau");
  warn_of(catalogue_.shadowing("method", name), log);
  found_tableaux_.push_back(&entry);
  return tableaux_.emplace_back(catalogue_.tableau(entry.definition))->view;
}

int Composition::spare_slot() {
  if (spare_slot_ >= 0) return spare_slot_;
  additions_.push_back(added_slot);
  spare_slot_ = linear().add_slot(linear().self, 0);
  if (spare_slot_ < 0) throw InputError("the linear solver has no room: " + log.error);
  return spare_slot_;
}

Json Composition::resolved_recipe() const {
  Json recipe = Json::object({{"format", 1}});
  for (const std::string& kind : component_kinds()) {
    if (const auto used = resolved_.find(kind); used != resolved_.end())
      recipe[kind] = used->second;
  }
  settings_->write(recipe);
  return recipe;
}

std::vector<std::filesystem::path> Composition::files() const {
  std::vector<std::filesystem::path> files;
  for (const Entry* entry : found_tableaux_) files.push_back(entry->file);
  for (const auto& instance : instances_) {
    const Selection& selection = instance->selection();
    files.push_back(selection.entry->file);
    if (!selection.installed_file.empty()) files.push_back(selection.installed_file);
    files.insert(files.end(), selection.data_files.begin(), selection.data_files.end());
  }
  std::sort(files.begin(), files.end());
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return files;
}

}  // namespace genlin
