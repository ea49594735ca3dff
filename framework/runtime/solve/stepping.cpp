#include "runtime/solve/stepping.hpp"

#include <limits>
#include <utility>

#include "runtime/solve/first_step.hpp"

namespace genlin {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();
/// With less than this many steps to go, two equal steps replace a full one and a sliver.
constexpr double two_step_finish = 1.9;
/// A step may be stretched by this much to reach the end.
constexpr double stretch = 1 + 1e-6;
/// f is checked for NaN from a failed attempt until so many steps have succeeded.
constexpr int inspected_steps = 50;

}  // namespace

Stepping::Stepping(Composition& composition, const RunClock& clock)
    : composition_(composition),
      system_(composition.system()),
      clock_(clock),
      fixed_(composition.settings().steps > 0),
      max_step_(composition.settings().max_step > 0 ? composition.settings().max_step : infinity),
      scratch_(4 * static_cast<size_t>(system_.table().n)) {}

void Stepping::begin(Integrator& integrator, const double* y, double limit, double cautious_until) {
  const Settings& settings = composition_.settings();
  const double span = clock_.span;
  double h = composition_.work.steps == 0 ? settings.first_step : 0;
  if (h == 0)
    h = fixed_ ? std::abs(span)
               : first_step(system_, y, span, settings.t1 - settings.t0, scratch_.data());
  state_ = {};
  state_.h = std::copysign(limit > 0 ? std::min(h, limit) : h, span);
  state_.cautious_until = fixed_ ? 0 : cautious_until;
  const genlin_controller& controller = integrator.controller;
  if (controller.start(controller.self, span, &state_.h) != GENLIN_OK) throw Breakdown{state_.h};
}

inline void Stepping::fit_into_span() {
  double& h = state_.h;
  const double remaining = clock_.remaining();
  if (std::abs(h) > max_step_) h = std::copysign(max_step_, h);
  is_last_ = std::abs(remaining) <= std::min(stretch * std::abs(h), (1 + 4 * epsilon) * max_step_);
  if (is_last_) {
    h = remaining;
  } else if (!fixed_ && std::abs(remaining) < two_step_finish * std::abs(h)) {
    h = remaining / 2;
  }
}

/// Builds the input vector for the first step, and hands it to the method. A starter that takes
/// that step leaves its end in the scratch space.
genlin_status Stepping::start(Integrator& integrator, const double* y) {
  const genlin_starter& starter = integrator.starter;
  genlin_estimate& estimate = state_.estimate;
  estimate = {sizeof(estimate), 0, integrator.method.order, 0.9, 0.2, 2, 1, 1};
  genlin_start start{sizeof(start), 0, y, state_.h, nullptr, starter.advances, y};
  if (starter.build != nullptr) {
    system_.outside_times().serve(nullptr);
    const genlin_status status = starter.build(
        starter.self, 0, y, state_.h, integrator.input.data(), scratch_.data(), &estimate.error);
    system_.outside_times().serve(&integrator.method);
    if (status != GENLIN_OK) return status;
    start.input = integrator.input.data();
    if (starter.advances != 0) start.y_end = scratch_.data();
  }
  state_.has_told_method = true;
  return integrator.method.start(integrator.method.self, &start);
}

const double* Stepping::step(Integrator& integrator, const double* y) {
  const genlin_method& method = integrator.method;
  const genlin_controller& controller = integrator.controller;
  const double& h = state_.h;
  genlin_estimate& estimate = state_.estimate;
  const bool by_starter = !state_.started && integrator.starter.advances != 0;
  for (;;) {
    fit_into_span();
    genlin_status status = state_.started ? GENLIN_OK : start(integrator, y);
    if (status == GENLIN_OK && !by_starter) {
      status = method.attempt(method.self, clock_.elapsed, h, &estimate);
    }
    if (status != GENLIN_OK && status != GENLIN_RETRY) throw Breakdown{h, true};
    const bool stages_failed = status == GENLIN_RETRY ||
                               (!fixed_ && system_.jacobian_watch().distrusts(h)) ||
                               std::isnan(estimate.error);
    if (stages_failed) {
      estimate.error = infinity;
      system_.inspect(true);
      const bool was_blind = std::exchange(state_.steps_to_inspect, inspected_steps) == 0;
      if (fixed_ && was_blind) continue;  // once more, to see why
    }

    ratio_ = 1;
    const genlin_status verdict = controller.judge(controller.self, h, &estimate, &ratio_);
    const bool accepted = verdict == GENLIN_OK && !stages_failed;
    if ((!accepted && verdict != GENLIN_RETRY) || !(ratio_ > 0)) throw Breakdown{h, stages_failed};
    if (accepted) break;
    ++composition_.work.rejected;
    if (state_.has_told_method && composition_.successor_of(integrator) != nullptr) return nullptr;
    prepare_next(false, stages_failed);
  }
  const double* end = by_starter ? scratch_.data() : method.accept(method.self);
  if (end == nullptr) throw Breakdown{h};
  state_.started = true;
  if (state_.steps_to_inspect > 0 && --state_.steps_to_inspect == 0) system_.inspect(false);
  return end;
}

}  // namespace genlin
