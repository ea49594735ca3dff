#include "runtime/solve/run.hpp"

#include <utility>

#include "runtime/solve/solver_parts.hpp"

namespace genlin {

Run::Run(const Catalogue& catalogue, const Json& recipe, const genlin_problem* own_problem)
    : Solver(std::make_unique<Parts>(catalogue, recipe, own_problem)) {}

Run::Run(const Ode* ode, const Json& recipe, const RunOptions& options)
    : Solver(Parts::make({std::shared_ptr<void>(), ode}, recipe, options)) {}

Result run(const Json& recipe, const RunOptions& options) {
  return Run(nullptr, recipe, options).finish();
}

Result solve(const Ode& ode, const Json& recipe, const RunOptions& options) {
  return Run(&ode, recipe, options).finish();
}

void Run::observe(Observer* observer) {
  Log& log = parts_->composition.log;
  log.observer = observer;
  if (observer == nullptr) return;
  for (const std::string& text : log.warnings) observer->on_message(GENLIN_WARNING, text);
  for (const std::string& text : log.notes) observer->on_message(GENLIN_NOTE, text);
}

Result Run::take_result() {
  Result result = parts_->summary();
  Result& output = parts_->loop.result();
  result.times.swap(output.times);
  result.rows.swap(output.rows);
  result.values.swap(output.values);
  result.events.swap(output.events);
  return result;
}

Result Run::finish() {
  parts_->run(std::nullopt);
  return take_result();
}

Result Run::execute(Observer* observer) {
  observe(nullptr);
  reset();
  observe(observer);
  return finish();
}

Json Run::recipe() const { return parts_->composition.resolved_recipe(); }
std::vector<std::filesystem::path> Run::files() const { return parts_->composition.files(); }
const genlin_problem& Run::problem() const { return parts_->composition.system().table(); }
std::vector<double> Run::solution(double t) const { return parts_->solution(t); }
const std::vector<std::string>& Run::variables() const {
  return parts_->composition.settings().output.variables;
}
Composition& Run::composition() { return parts_->composition; }
const std::vector<Result::Event>& Run::events() const { return parts_->loop.result().events; }
Solver::State Run::save_without_output() const { return parts_->save(); }
void Run::require_same_recipe(const State& state) const { parts_->require_same_recipe(state); }
const TakenStep* Run::last_step() const { return parts_->loop.last_step(); }

void Run::on_callers_stack(const std::function<void()>& task) {
  parts_->loop.driver().on_callers_stack(task);
}

}  // namespace genlin
