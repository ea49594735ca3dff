// What the time loop does between smooth spans: instants, restarts, hand-overs and breakdowns.

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "runtime/solve/consistent_start.hpp"
#include "runtime/solve/diagnosis.hpp"
#include "runtime/solve/time_loop.hpp"

namespace genlin {
namespace {

/// After an event, the next may come much sooner: the first step is this fraction of the last span.
constexpr double first_step_after_event = 1e-2;
/// Where steps collapse, a switch is sought over this part of the time so far.
constexpr double last_stretch = 1e-8;
/// Methods that name each other might hand over for ever without a step.
constexpr int most_idle_hand_overs = 16;

}  // namespace

/// Or the end.
double TimeLoop::next_breakpoint(double t) const {
  if (settings_.t1 >= settings_.t0) {
    const auto next = std::upper_bound(breakpoints_.begin(), breakpoints_.end(), t);
    return next != breakpoints_.end() ? std::min(*next, settings_.t1) : settings_.t1;
  }
  const auto next = std::upper_bound(breakpoints_.rbegin(), breakpoints_.rend(), t, std::greater());
  return next != breakpoints_.rend() ? std::max(*next, settings_.t1) : settings_.t1;
}

bool TimeLoop::is_breakpoint(double t) const { return std::ranges::binary_search(breakpoints_, t); }

/// Up to the stop that was found, or to the next breakpoint if that is NaN.
void TimeLoop::enter_span(double found_stop) {
  if (clock_.at_segment_end) {
    clock_ = {.segment_start = clock_.now()};
    course_.begins_at_stop = course_.ends_at_stop;
  }
  course_.ends_at_stop = !std::isnan(found_stop);
  clock_.segment_end = course_.ends_at_stop ? found_stop : next_breakpoint(clock_.segment_start);
  clock_.begin_span();
  // f may jump at a stop, so it is evaluated from the next representable time inside.
  double begin = clock_.segment_start;
  double end = clock_.segment_end;
  bool jumps_at_begin = course_.begins_at_stop || is_breakpoint(begin);
  bool jumps_at_end = course_.ends_at_stop || is_breakpoint(end);
  if (end < begin) {
    std::swap(begin, end);
    std::swap(jumps_at_begin, jumps_at_end);
  }
  const double first = jumps_at_begin ? std::nextafter(begin, end) : begin;
  const double last = jumps_at_end ? std::nextafter(end, begin) : end;
  composition_.system().enter({clock_.after(0), std::min(first, last), std::max(first, last),
                               jumps_at_begin, jumps_at_end});
}

void TimeLoop::project(double* y) {
  const auto connects = [&](const double* from, const double* to) {
    return edges_.connects(clock_.now(), from, to);
  };
  const std::vector<int> changed = make_consistent(composition_, clock_.span, y, connects);
  has_jumped_ |= !changed.empty();
  if (changed.empty() || course_.pending != Pending::start) return;
  composition_.log.add(
      GENLIN_NOTE,
      "the starting values did not satisfy the constraints and were made consistent: " +
          describe_changes(problem_, changed, y));
}

/// All that happens at the present time, and its rows.
void TimeLoop::settle() {
  const bool is_start = course_.pending == Pending::start;
  const bool is_end = !is_start && clock_.at_segment_end && clock_.segment_end == settings_.t1;
  const double t = clock_.now();
  if (course_.has_step) step_.keep_interpolant();
  enter_span(NAN);
  has_jumped_ = std::exchange(course_.is_clipped, false);
  bounds_.tidy(y_.data());
  if (hybrid_) {
    hybrid_->stabilize(t, y_.data(), is_end);
  } else if (composition_.dae_index() > 0 && !is_end) {
    project(y_.data());
  }
  if (is_start) recorder_.jump(t, y_.data());
  has_jumped_ &= !is_start;

  bool stops = hybrid_ && fire_events();
  if (is_start) recorder_.instant(t, y_.data());
  while (!stops && hybrid_ && hybrid_->moves_on(t, y_.data())) {
    course_.begins_at_stop = true;
    hybrid_->stabilize(t, y_.data(), true);
    stops = fire_events();
  }
  bounds_.adopt(t, y_.data());
  if (has_jumped_) recorder_.jump(t, y_.data());
  recorder_.instant(t, y_.data());

  course_.pending = Pending::restart;
  course_.integrator = 0;
  if (stops) {
    stop_ = Stop::end;
  } else if (t == settings_.t1 && clock_.at_segment_end) {
    finish();
  } else if (is_start && pause_at_ == t) {
    stop_ = Stop::time;
  }
}

/// True if one of them ends the run.
bool TimeLoop::fire_events() {
  const Hybrid::Outcome outcome =
      hybrid_ ? hybrid_->fire(clock_.now(), y_.data()) : Hybrid::Outcome();
  if (!outcome.sets) return outcome.stops;
  has_jumped_ = true;
  bounds_.adopt(clock_.now(), y_.data());
  if (course_.is_located) {
    course_.cautious_until = course_.last_span;
    course_.first_step_limit = first_step_after_event * course_.last_span;
  }
  return outcome.stops;
}

void TimeLoop::finish() {
  if (settings_.is_steady) {
    invariants_.enforce(y_.data());
    if (!steady_.is_reached(y_.data())) throw Failure{steady_.explain()};
  }
  stop_ = Stop::end;
}

void TimeLoop::restart() {
  const double t = clock_.now();
  if (course_.pending == Pending::hand_over) {
    enter_span(course_.ends_at_stop ? clock_.segment_end : NAN);
    // A method may hand over because its last step left the constraints, where no step can start.
    try {
      if (composition_.dae_index() == 1) project(y_.data());
    } catch (const Failure&) {
      // The successor will meet the cause, and it is then described better.
    }
  } else {
    if (hybrid_) {
      const double limit = next_breakpoint(clock_.segment_start);
      const double stop = hybrid_->next_stop(t, y_.data(), limit, settings_.steps == 0);
      if (!std::isnan(stop) || course_.begins_at_stop) enter_span(stop);
    }
    bounds_.restart(y_.data());
    invariants_.restart(y_.data());
  }
  if (clock_.at_segment_end) {  // rounding has left nothing of it
    course_.pending = Pending::instant;
    return;
  }
  if (hybrid_) hybrid_->restart(t, y_.data());
  edges_.restart(composition_.system().own_time(0), y_.data());
  if (settings_.is_steady) steady_.restart(y_.data());
  decide_watching();
  begin_stepping();
}

void TimeLoop::begin_stepping() {
  Integrator& integrator = composition_.integrator(course_.integrator);
  watchdog_.begin_span(integrator.method, y_.data());
  count_steps();
  std::vector<Result::MethodUse>& uses = result_.methods;
  const auto is_this = [&](const auto& use) { return use.name == integrator.use.name; };
  course_.use = std::find_if(uses.begin(), uses.end(), is_this) - uses.begin();
  if (course_.use == uses.size()) uses.push_back(integrator.use);

  course_.pending = Pending::nothing;
  step_.method = &integrator.method;
  step_.samples.clear();
  composition_.system().serve(integrator.method);
  if (integrator.method.drive != nullptr) return;
  stepping_.begin(integrator, y_.data(), course_.first_step_limit, course_.cautious_until);
}

bool TimeLoop::hand_over() {
  const Integrator* successor =
      composition_.successor_of(composition_.integrator(course_.integrator));
  if (successor == nullptr) return false;
  course_.idle_hand_overs = clock_.elapsed == 0 ? course_.idle_hand_overs + 1 : 0;
  if (course_.idle_hand_overs > most_idle_hand_overs) {
    throw Failure{"the methods hand over to each other, and none takes a step"};
  }
  course_.integrator = successor->number;
  course_.pending = Pending::hand_over;
  course_.first_step_limit = 0;
  return true;
}

void TimeLoop::recover(const Breakdown& breakdown) {
  System& system = composition_.system();
  const bool was_method = step_.method->drive != nullptr || stepping_.has_told_method();
  if (breakdown.cause.empty() &&
      ((was_method && hand_over()) || system.mends_jacobian(clock_.elapsed, y_.data()))) {
    course_.pending = Pending::hand_over;
    course_.has_step = false;
    composition_.log.error.clear();
    return;
  }
  if (finds_switch_ahead(breakdown.h)) return;
  if (!breakdown.cause.empty()) throw Failure{breakdown.cause};
  system.inspect(true);
  throw Failure{
      explain_breakdown(composition_, breakdown, clock_.elapsed, y_.data(), y_start_.data())};
}

/// Steps cannot reach a switch beyond which f does not exist. One that is all but reached is found
/// on the tangent.
bool TimeLoop::finds_switch_ahead(double h) {
  if (!hybrid_ || !hybrid_->watches_steps() || composition_.system().trouble().failed) return false;
  const std::vector<double> rates = rates_at(composition_, clock_.elapsed, h, y_.data());
  if (!all_finite(rates.data(), problem_.n)) return false;
  double reach = std::min(last_stretch * std::abs(clock_.now() - settings_.t0),
                          std::abs(clock_.remaining()) / 2);
  for (int i = 0; i < problem_.n; ++i)
    reach = std::min(reach, (2 * std::abs(y_[i]) + settings_.atol[i]) / std::abs(rates[i]));
  if (!(reach > 0)) return false;
  reach = std::copysign(reach, clock_.span);
  std::vector<double> ahead = y_;
  for (int i = 0; i < problem_.n; ++i) ahead[i] += reach * rates[i];
  describe_step(reach, false, ahead.data());
  step_.straighten();
  hybrid_->restart(clock_.now(), y_.data());
  const Hybrid::Finding finding = hybrid_->scan(step_, 1);
  if (!finding.is_instant) return false;
  composition_.log.error.clear();
  cut_step(finding.theta, true);
  course_.is_located = true;
  step_.y_end = y_.data();
  return true;
}

}  // namespace genlin
