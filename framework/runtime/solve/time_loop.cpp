#include "runtime/solve/time_loop.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "runtime/solve/diagnosis.hpp"
#include "text/words.hpp"

namespace genlin {

TimeLoop::TimeLoop(Composition& composition)
    : composition_(composition),
      settings_(composition.settings()),
      problem_(composition.system().original()),
      domain_(settings_.detects && settings_.steps == 0
                  ? extension_of<genlin_ext_domain>(problem_, GENLIN_EXT_DOMAIN)
                  : nullptr),
      breakpoints_(problem_.breakpoints, problem_.breakpoints + problem_.breakpoint_count),
      range_(problem_.n),
      y_at_cut_(problem_.n),
      bounds_(composition.system(), settings_, domain_, range_),
      edges_(composition.system(), settings_, domain_, bounds_),
      invariants_(composition.system(), settings_, domain_),
      steady_(composition, clock_),
      recorder_(problem_, settings_, bounds_, composition.log, result_),
      watchdog_(composition, clock_),
      stepping_(composition, clock_),
      driver_(composition, clock_, [this](auto... step) { return take_driven(step...); }) {
  std::erase_if(breakpoints_, [](double t) { return std::isnan(t); });
  std::sort(breakpoints_.begin(), breakpoints_.end());
  step_.n = problem_.n;
  if (Hybrid::is_needed(problem_) && !settings_.is_quad) {
    Hybrid::Project onto_constraints;
    if (composition.dae_index() > 0) onto_constraints = [this](double* y) { project(y); };
    hybrid_.emplace(composition.system(), settings_, composition.log, bounds_, onto_constraints,
                    result_.events);
  }
  reset(settings_.t0, problem_.y0);
}

void TimeLoop::reset(double t, const double* y) {
  if (settings_.is_quad && t != settings_.t0)
    throw InputError("a run in quadruple precision can only begin at t0");
  driver_.abandon();
  y_start_.assign(y, y + problem_.n);
  y_ = y_start_;
  for (int i = 0; i < problem_.n; ++i) range_[i] = std::abs(y_[i]);
  composition_.work = {sizeof(genlin_work), 0, 0, 0, 0, 0};
  composition_.system().reset();
  clock_ = {.segment_start = t, .segment_end = next_breakpoint(t)};
  course_ = {};
  stop_.reset();
  if (hybrid_) hybrid_->reset(t);
  bounds_.adopt(t, y_.data());
  bounds_.reset();
  edges_.reset();
  recorder_.seek(t);
  watchdog_.reset();
  result_.times.clear();
  result_.rows.clear();
  result_.values.clear();
  result_.events.clear();
  result_.methods.clear();
  update_result();
}

Stop TimeLoop::run(std::optional<double> pause_at) {
  if (stop_ == Stop::end || stop_ == Stop::failure) return *stop_;
  pause_at_ = pause_at;
  decide_watching();
  const auto fail = [&](const std::string& cause) {
    stop_ = Stop::failure;
    failure_ = cause;
    course_.has_step = false;
  };
  try {
    for (stop_ = watchdog_.reason_to_pause(); !stop_;) {
      course_.has_step = false;
      try {
        if (course_.pending == Pending::start || course_.pending == Pending::resumption) {
          settle();
        } else if (course_.pending != Pending::nothing) {
          restart();
        } else if (composition_.integrator(course_.integrator).method.drive == nullptr) {
          step();
        } else {
          drive();
        }
      } catch (const Breakdown& breakdown) {
        recover(breakdown);
      }
      if (course_.pending == Pending::instant) settle();
    }
  } catch (const Failure& failure) {
    fail(failure.cause);
  } catch (...) {
    fail("an exception ended the run");
    update_result();
    throw;
  }
  update_result();
  const Stop stop = stop_.value_or(Stop::failure);
  const bool is_over = stop == Stop::end || stop == Stop::failure;
  if (is_over && settings_.steps == 0 && composition_.work.steps > 0) {
    const std::string loose = explain_loose_atol(settings_, problem_, range_);
    if (!loose.empty()) composition_.log.add(GENLIN_WARNING, loose);
  }
  return stop;
}

void TimeLoop::decide_watching() {
  is_watched_ = pause_at_ || bounds_.has_declared() || recorder_.wants_steps() ||
                (hybrid_ && hybrid_->watches_steps());
}

void TimeLoop::update_result() {
  count_steps();
  result_.ok = stop_ == Stop::end;
  result_.t = clock_.now();
  result_.y = y_;
  bounds_.clip(result_.y.data());
}

/// The method may add to the count itself.
void TimeLoop::count_steps() {
  const int64_t steps = composition_.work.steps;
  const int64_t uncounted = steps - std::exchange(course_.counted_steps, steps);
  if (uncounted != 0) result_.methods[course_.use].steps += uncounted;
}

std::string TimeLoop::message() const {
  if (stop_ == Stop::end) return "";
  const std::string cause = stop_ == Stop::failure         ? failure_
                            : stop_ && stop_ != Stop::time ? watchdog_.cause()
                                                           : "the run is not finished";
  return "stopped at t = " + short_text(result_.t, 10) + ": " + cause + ".";
}

// ---- Steps -------------------------------------------------------------------------------------

inline void TimeLoop::move_to(double h, bool is_last, const double* y) {
  clock_.advance(h, is_last);
  double* range = range_.data();
  for (double& value : y_) {
    value = *y++;
    *range = std::max(*range, std::abs(value));
    ++range;
  }
}

/// Takes in an accepted step. It may end the span, and may stop the run.
[[gnu::always_inline]] inline void TimeLoop::take(double h, bool is_last, const double* y) {
  double not_finite = 0;
  for (const double value : std::span(y, problem_.n)) not_finite += value * 0;
  if (not_finite != 0) throw Breakdown{h};
  ++composition_.work.steps;
  const bool is_due = watchdog_.is_due();
  if (is_due) watchdog_.see(h, y_.data(), y);
  if (is_watched_ || is_last || bounds_.has_negative(y) ||
      edges_.needs_check(composition_.work.rejected)) {
    watch(h, is_last, y);
  } else {
    move_to(h, is_last, y);
  }
  if (invariants_.is_due(clock_.elapsed) && invariants_.audit(clock_.elapsed, y_.data()) &&
      course_.pending == Pending::nothing) {
    invariants_.restore(y_.data());
    course_.pending = Pending::hand_over;
    course_.first_step_limit = 0;
  }
  if (settings_.is_steady) seek_steady_state();
  if (is_due && stop_ != Stop::end) {
    if (const std::optional<Stop> stop = watchdog_.check(y_.data())) stop_ = stop;
  }
}

void TimeLoop::describe_step(double h, bool is_last, const double* y) {
  step_.from = clock_;
  step_.h = h;
  step_.t_end = is_last ? clock_.segment_end : clock_.after(h + clock_.carry);
  step_.y_start = y_.data();
  step_.y_end = y;
  step_.ends_segment = is_last;
}

/// The step with all that looks into it: the domain, the switches, output and the caller.
void TimeLoop::watch(double h, bool is_last, const double* y) {
  describe_step(h, is_last, y);
  std::optional<Cut> cut;
  if (hybrid_ && hybrid_->was_missed(step_)) {
    cut = Cut{0, 0, std::abs(h)};
  } else if (const bool has_negative = bounds_.has_negative(y);
             has_negative || bounds_.has_declared() ||
             edges_.needs_check(composition_.work.rejected)) {
    cut = bounds_.check(step_);
    const std::optional<Cut> edge = edges_.check(step_, composition_.work.rejected);
    if (edge && (!cut || edge->sound_until < cut->sound_until)) cut = edge;
  }
  const Hybrid::Finding finding =
      hybrid_ ? hybrid_->scan(step_, cut ? cut->sound_until : 1) : Hybrid::Finding();
  if (finding.has_changed_f) edges_.reconsider();
  if (finding.is_instant) cut.reset();
  if (cut && cut->is_final) throw Breakdown{h, false, edges_.explain()};

  const double theta = finding.is_instant ? finding.theta
                       : cut              ? std::max(cut->resume_at, finding.theta)
                                          : 1;
  const bool ends_run = is_last && clock_.segment_end == settings_.t1 && !hybrid_;
  cut_step(theta, finding.is_instant || cut || (is_last && !ends_run));
  course_.is_located = finding.is_instant;
  if (cut) course_.first_step_limit = cut->first_step;
  course_.is_clipped = cut && bounds_.has_declared();
  if (pause_at_) {
    step_.y_end = y_.data();
    course_.has_step = true;
    if (!settings_.precedes(clock_.now(), *pause_at_)) stop_ = Stop::time;
  }
  if (!clock_.at_segment_end || course_.pending == Pending::instant) return;
  course_.pending = Pending::restart;
  finish();
}

/// Moves to that place in the step, and writes the rows on the way.
void TimeLoop::cut_step(double theta, bool is_instant) {
  const double* y = step_.y_end;
  if (theta < 1) {
    step_.at(theta, y_at_cut_.data());
    y = y_at_cut_.data();
  }
  if (theta > 0) recorder_.step(step_, step_.time(theta), y, is_instant);
  step_.y_start = nullptr;
  move_to(theta * step_.h, step_.ends_segment && theta == 1, y);
  if (!is_instant) return;
  course_.pending = Pending::instant;
  course_.last_span = std::abs(clock_.elapsed);
  course_.first_step_limit = course_.cautious_until = 0;
}

void TimeLoop::seek_steady_state() {
  if (course_.pending != Pending::nothing || !steady_.is_still(y_.data())) return;
  // A dose may still be due.
  if (course_.ends_at_stop || clock_.segment_end != settings_.t1 ||
      (hybrid_ && hybrid_->has_kinks_ahead()))
    return;
  invariants_.enforce(y_.data());
  if (!steady_.is_reached(y_.data())) return;
  course_.pending = Pending::restart;
  stop_ = Stop::end;
}

void TimeLoop::step() {
  Integrator& integrator = composition_.integrator(course_.integrator);
  do {
    const double* y = stepping_.step(integrator, y_.data());
    if (y == nullptr) {
      hand_over();
      return;
    }
    take(stepping_.h(), stepping_.is_last(), y);
    if (course_.pending != Pending::nothing) return;
    if (integrator.names_successor() && hand_over()) return;
    stepping_.prepare_next(true);
  } while (!stop_);
}

void TimeLoop::drive() {
  const bool is_paused =
      driver_.drive(composition_.integrator(course_.integrator), y_.data(), pause_at_.has_value());
  // Interrupted without a fiber, the method has lost its place.
  if (!is_paused && course_.pending == Pending::nothing) course_.pending = Pending::hand_over;
}

Driver::Next TimeLoop::take_driven(double h, bool is_last, const double* y) {
  take(h, is_last, y);
  if (course_.pending == Pending::nothing) {
    if (!stop_) return Driver::Next::go_on;
    if (stop_ != Stop::step_limit) return Driver::Next::pause;
  }
  // The method returns at once, since it may hold a lock, and adds to the work as it does.
  if (stop_ && course_.has_step) step_.keep_interpolant();
  return Driver::Next::leave;
}

// ---- Saved state -------------------------------------------------------------------------------

Json TimeLoop::progress() const {
  const bool has_begun = course_.pending != Pending::start;
  const char* next = stop_ == Stop::end ? "nothing" : has_begun ? "step" : "start";
  const bool is_cut = course_.pending == Pending::restart;
  return Json::object({{"next", next},
                       {"next_row", recorder_.next_row},
                       {"largest", range_},
                       {"switching", hybrid_ && has_begun ? hybrid_->progress() : Json()},
                       {"first_step", is_cut ? course_.first_step_limit : 0}});
}

void TimeLoop::resume(Result result, const Json& progress) {
  reset(result.t, result.y.data());
  const Result::Work& work = result.work;
  composition_.work = {sizeof(genlin_work), work.steps,         work.rejected, work.f,
                       work.jacobians,      work.factorizations};
  course_.counted_steps = work.steps;
  result_ = std::move(result);

  const std::string& next = progress.at("next").string();
  if (next != "start") course_.pending = Pending::resumption;
  if (next == "nothing") stop_ = Stop::end;
  recorder_.next_row = progress.at("next_row").integer();
  for (int i = 0; i < problem_.n; ++i) range_[i] = progress.at("largest").at(i).number();
  course_.first_step_limit = progress.at("first_step").number();
  if (const Json* switching = progress.find("switching");
      hybrid_ && switching != nullptr && !switching->is_null())
    hybrid_->resume(*switching, result_.t, y_.data());
  bounds_.adopt(result_.t, y_.data());
  update_result();
}

void TimeLoop::transfer_state(Archive& archive) {
  size_t stepped_by = 0;  // after a hand-over, this is not the course's method
  while (course_.has_step && &composition_.integrator(stepped_by).method != step_.method)
    ++stepped_by;
  archive(clock_, course_, y_, y_start_, stepped_by);
  archive(step_.from, step_.h, step_.t_end, step_.ends_segment, step_.samples);
  if (hybrid_) hybrid_->transfer_state(archive);
  bounds_.transfer_state(archive);
  edges_.transfer_state(archive);
  steady_.transfer_state(archive);
  watchdog_.transfer_state(archive);
  stepping_.transfer_state(archive);
  composition_.system().transfer_state(archive);
  invariants_.transfer_state(archive);
  if (!archive.restoring()) return;
  step_.method =
      &composition_.integrator(course_.has_step ? stepped_by : course_.integrator).method;
  step_.y_end = y_.data();
  update_result();
}

}  // namespace genlin
