#include <algorithm>
#include <chrono>
#include <cmath>
#include <genlin/solver.hpp>
#include <stdexcept>
#include <utility>

#include "runtime/compose/problem_checks.hpp"
#include "runtime/solve/errors.hpp"
#include "runtime/solve/run.hpp"
#include "runtime/solve/solver_parts.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::shared_ptr<const Catalogue> catalogue_for(const RunOptions& options) {
  if (!options.plugins.empty()) return std::make_shared<Catalogue>(options.plugins);
  static const auto installed = std::make_shared<const Catalogue>();
  return installed;
}

/// A time that the run never reaches.
double never(const Settings& settings) { return settings.t1 < settings.t0 ? -HUGE_VAL : HUGE_VAL; }

}  // namespace

struct Solver::Parts::Owned final : Observer {
  bool keep_going(double /*t*/) override { return cancel == nullptr || !*cancel; }

  /// Carries an exception from the user's functions past the C boundary.
  template <Ode::Function Ode::*function>
  static genlin_status call(void* self, double t, const double* y, double* out) {
    auto& owned = *static_cast<Owned*>(self);
    try {
      (*owned.ode.*function)(t, y, out);
      return GENLIN_OK;
    } catch (...) {
      owned.exception = std::current_exception();
      return GENLIN_FAILED;
    }
  }

  std::shared_ptr<const Catalogue> catalogue;
  const std::atomic<bool>* cancel = nullptr;
  std::shared_ptr<const Ode> ode;
  std::exception_ptr exception;
};

Solver::Parts::Parts(const Catalogue& catalogue, const Json& recipe,
                     const genlin_problem* own_problem)
    : composition(catalogue, recipe, own_problem) {}

// A paused method may still report as it returns, when the observer is gone.
Solver::Parts::~Parts() { composition.log.observer = nullptr; }

std::unique_ptr<Solver::Parts> Solver::Parts::make(std::shared_ptr<const Ode> ode,
                                                   const Json& recipe, const RunOptions& options) {
  auto owned = std::make_unique<Owned>();
  owned->catalogue = catalogue_for(options);
  owned->cancel = options.cancel;
  owned->ode = std::move(ode);
  genlin_problem problem{};
  if (owned->ode) {
    const Ode& own = *owned->ode;
    problem.size = sizeof(problem);
    problem.self = owned.get();
    problem.n = static_cast<int32_t>(own.y0.size());
    problem.t0 = own.t0;
    problem.t1 = own.t1;
    problem.y0 = own.y0.data();
    if (own.f) problem.f = Owned::call<&Ode::f>;
    if (own.jacobian) problem.jacobian = Owned::call<&Ode::jacobian>;
  }
  auto parts = std::make_unique<Parts>(*owned->catalogue, recipe, owned->ode ? &problem : nullptr);
  parts->composition.log.observer = owned.get();
  parts->owned = std::move(owned);
  return parts;
}

void Solver::Parts::reset(double t, const double* y) {
  if (is_running) throw std::logic_error("a solver cannot be reset from within its own step");
  loop.reset(t, y);
  Log& log = composition.log;
  Observer* observer = log.observer;
  log = composed;
  log.observer = observer;
  seconds = 0;
  has_own_start = false;
}

Stop Solver::Parts::run(std::optional<double> pause_at) {
  if (is_running) throw std::logic_error("a solver cannot be run from within its own step");
  // Reading the CPU time takes longer than a small step.
  const bool is_long = !pause_at || pause_at == never(composition.settings());
  const auto clock = is_long ? cpu_seconds : wall_seconds;
  const auto lower = [](bool* flag) { *flag = false; };
  const std::unique_ptr<bool, decltype(lower)> running(&(is_running = true));
  is_new = false;
  composition.setup_seconds = 0;
  const double started = clock();
  const Stop stop = loop.run(pause_at);
  seconds += std::max(0.0, clock() - started - composition.setup_seconds);
  if (owned && owned->exception) std::rethrow_exception(std::exchange(owned->exception, nullptr));
  return stop;
}

Result Solver::Parts::summary() {
  const genlin_problem& problem = composition.system().table();
  const genlin_work& work = composition.work;
  Result result;
  result.ok = loop.result().ok;
  result.message = loop.message();
  result.t = loop.result().t;
  result.names.assign(problem.names, problem.names + problem.n);
  result.y = loop.result().y;
  result.variables = composition.settings().output.variables;
  result.work = {work.steps, work.rejected, work.f, work.jacobians, work.factorizations, seconds};
  result.methods = loop.result().methods;
  result.notes = composition.log.notes;
  result.warnings = composition.log.warnings;
  result.recipe = composition.resolved_recipe();
  if (!result.ok || has_own_start) return result;
  if (const auto truth = solution(result.t); !truth.empty()) {
    constexpr double quad_digits = 34;
    const Tolerances tolerances{composition.settings().rtol, composition.settings().atol};
    result.error = composition.quad
                       ? summarize_error(composition.quad->errors(), truth, tolerances, quad_digits)
                       : measure_error(result.y, truth, tolerances);
  }
  return result;
}

std::vector<double> Solver::Parts::solution(double t) {
  const genlin_problem& problem = composition.system().original();
  // From another initial time, the same starting values give another solution.
  if (problem.solution == nullptr || composition.settings().t0 != problem.t0) return {};
  std::vector<double> truth(problem.n);
  if (problem.solution(problem.self, t, truth.data()) != GENLIN_OK ||
      std::all_of(truth.begin(), truth.end(), [](double value) { return std::isnan(value); })) {
    return {};
  }
  return truth;
}

Solver::Solver(const Json& recipe, const RunOptions& options)
    : parts_(Parts::make(nullptr, recipe, options)) {}
Solver::Solver(Ode ode, const Json& recipe, const RunOptions& options)
    : parts_(Parts::make(std::make_shared<const Ode>(std::move(ode)), recipe, options)) {}
Solver::Solver(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Result Solver::solve() {
  parts_->run(std::nullopt);
  return result();
}

Stop Solver::step() {
  const std::vector<Result::Event>& events = parts_->loop.result().events;
  const size_t known = events.size();
  const Stop stop = parts_->run(-never(parts_->composition.settings()));
  return stop != Stop::time ? stop : events.size() > known ? Stop::event : Stop::step;
}

Stop Solver::advance(double t) {
  if (std::isnan(t)) throw InputError("the time to advance to is NaN");
  const Settings& settings = parts_->composition.settings();
  const auto is_reached = [&] { return !settings.precedes(this->t(), t); };
  if (is_reached() && parts_->composition.work.steps > 0) return Stop::time;
  // Many short steps may end at the last representable time, and only one of them ends the run.
  const Stop stop = parts_->run(settings.precedes(t, settings.t1) ? t : never(settings));
  return is_reached() && stop != Stop::failure ? Stop::time : stop;
}

double Solver::t() const { return parts_->loop.result().t; }

std::span<const double> Solver::y() const { return parts_->loop.result().y; }

void Solver::interpolate(double t, std::span<double> y) const {
  const Result& now = parts_->loop.result();
  if (y.size() != now.y.size()) {
    throw std::out_of_range("there is room for " + std::to_string(y.size()) + " values, and " +
                            std::to_string(now.y.size()) + " are needed");
  }
  if (t == now.t) {
    std::copy(now.y.begin(), now.y.end(), y.begin());
    return;
  }
  const TakenStep* step = parts_->loop.last_step();
  const double from = step != nullptr ? step->from.now() : now.t;
  if (step == nullptr || !(t >= std::min(from, now.t) && t <= std::max(from, now.t))) {
    throw std::out_of_range("the solution is known from t = " + exact_text(from) + " to " +
                            exact_text(now.t) + ", and not at " + exact_text(t));
  }
  try {
    step->at(step->fraction(t), y.data());
  } catch (const Failure& failure) {
    throw std::runtime_error(failure.cause);
  }
  parts_->loop.bounds().clip(y.data());
}

Result Solver::result() const {
  Result result = parts_->summary();
  const Result& output = parts_->loop.result();
  result.times = output.times;
  result.rows = output.rows;
  result.values = output.values;
  result.events = output.events;
  return result;
}

void Solver::reset() {
  Composition& composition = parts_->composition;
  parts_->reset(composition.settings().t0, composition.system().original().y0);
}

void Solver::reset(double t, std::span<const double> y) {
  check_start(parts_->composition.system().table(), t, y);
  parts_->reset(t, y.data());
  parts_->has_own_start = true;
}

Solver::State Solver::save() const {
  State state = parts_->save();
  state.result = result();
  return state;
}

bool Solver::restore(State state) { return parts_->restore(std::move(state)); }

}  // namespace genlin
