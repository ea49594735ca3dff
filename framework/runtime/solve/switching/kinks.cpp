#include "runtime/solve/switching/kinks.hpp"

#include <algorithm>
#include <genlin/kit/system.hpp>

namespace genlin {
namespace {

/// In tolerances: the error of ignoring a kink up to the next, above which a restart costs less
/// than the rejected steps would.
constexpr double sharpness = 10;
/// In tolerances: the defect times the step, above which the step has not seen f there.
constexpr double missed_defect = 100;
/// The plan looks ahead by twice as many kinks as the last one served for, and by these.
constexpr size_t least_plan = 32;
/// A step that spans more kinks of different switches is checked at some of them.
constexpr size_t most_switches_checked = 8;

}  // namespace

Kinks::Kinks(System& system, const Settings& settings, Switches& switches, Sliding& sliding,
             const Bounds& bounds)
    : system_(system),
      settings_(settings),
      switches_(switches),
      sampler_(switches.moving_kinks, switches, sliding, bounds, settings, 1),
      has_only_peaks_(std::ranges::all_of(
          switches.timed_kinks, [&](int k) { return switches.is(k, GENLIN_SWITCH_PEAK); })),
      x_(switches.count()),
      y_(settings.atol.size()),
      f_(y_),
      slope_(y_),
      other_(y_) {}

void Kinks::reset() {
  state_ = {};
  times_.clear();
  sampler_.reset();
}

/// By the jump of df/dt, at the present y.
bool Kinks::is_sharp(double t, double gap, const double* y) {
  constexpr double nearness = 1.0 / 1024;
  const genlin_problem& problem = system_.table();
  std::ranges::fill(other_, 0);
  for (const int side : {-1, 0, 1}) {
    const double time = system_.method_time(t + side * nearness * gap);
    if (problem.f(problem.self, time, y, f_.data()) != GENLIN_OK) return true;
    for (int i = 0; i < problem.n; ++i) other_[i] += (side == 0 ? -2 : 1) * f_[i];
  }
  for (int i = 0; i < problem.n; ++i) other_[i] *= gap / nearness / 8;
  return !(system_.largest_move(other_.data(), y) <= sharpness);
}

double Kinks::plan(double t, const double* y, double limit, bool stops_at_all) {
  const size_t most = 2 * std::exchange(state_.next, 0) + least_plan;
  times_.clear();
  const bool has_stop =
      settings_.precedes(t, state_.stop) && settings_.precedes(state_.stop, limit);
  if (has_stop) limit = state_.stop;
  // A kink may have a cell of one point, and so two changes.
  const auto after = [&](double time) {
    const double clear = settings_.just_after(time);
    return settings_.precedes(clear, limit)
               ? switches_.next_time(switches_.timed_kinks, clear, y, limit)
               : NAN;
  };
  for (double next = after(t); settings_.precedes(settings_.just_after(next), limit);) {
    if (stops_at_all || times_.size() == most) return next;
    const double following = after(next);
    const double gap = std::abs((std::isnan(following) ? limit : following) - next);
    const double gap_before = std::abs(next - (times_.empty() ? t : times_.back()));
    if (!has_only_peaks_ && is_sharp(next, std::min(gap, 1024 * gap_before), y)) return next;
    times_.push_back(std::exchange(next, following));
  }
  return has_stop ? limit : NAN;
}

void Kinks::restart(double t, const double* y) {
  if (switches_.moving_kinks.empty()) return;
  sampler_.restart(t, y);
  for (const int k : switches_.moving_kinks) switches_.enter(k, sampler_.latest()[k]);
}

/// Their arguments are the slopes of exponents, which then change little within the step.
bool Kinks::are_peaks_broad(const TakenStep& step) {
  constexpr double broad_change = 2;
  for (const double time : {step.time(0), step.t_end}) {
    switches_.evaluate(time, step.y_end, x_.data());
    for (const int k : switches_.timed_kinks) {
      if (!(std::abs(x_[k] * step.h) <= broad_change)) return false;
    }
  }
  return true;
}

/// Those of kinks in the states, roughly, and the places between them.
void Kinks::find_places(const TakenStep& step) {
  size_t switches_seen = 0;
  sampler_.scan(step, 0, 1, [&](double a, double b, const auto& x_a, const auto& x_b) {
    for (const int k : switches_.moving_kinks) {
      if (switches_[k].contains(x_b[k])) continue;
      ++switches_seen;
      for (double x = x_a[k]; std::isfinite(x + x_b[k]) && !switches_[k].contains(x_b[k]);) {
        const bool rises = x_b[k] > switches_[k].high;
        x = std::nextafter(rises ? switches_[k].high : switches_[k].low, x_b[k]);
        const double share = (x - x_a[k]) / (x_b[k] - x_a[k]);
        if (share > 0 && share <= 1 && !switches_[k].is_point())
          places_.push_back(a + share * (b - a));
        switches_.enter(k, x);
      }
      switches_.enter(k, x_b[k]);
    }
    return false;
  });
  std::ranges::sort(places_);
  const size_t stride = switches_seen / most_switches_checked + 1;
  const size_t count = places_.size();
  for (size_t j = 0; j + 1 < count; j += stride)
    places_.push_back((places_[j] + places_[j + 1]) / 2);
  if (stride > 1) places_.erase(places_.begin(), places_.begin() + static_cast<ptrdiff_t>(count));
}

bool Kinks::is_missed_at(const TakenStep& step, double theta) {
  constexpr double half_width = 1e-4;
  if (theta < half_width || theta > 1 - half_width) return false;
  const genlin_problem& problem = system_.table();
  step.at(theta - half_width, other_.data());
  step.at(theta + half_width, y_.data());
  for (int i = 0; i < step.n; ++i) other_[i] = (y_[i] - other_[i]) / (2 * half_width);
  kit::multiply_mass(problem, other_.data(), slope_.data());
  step.at(theta, y_.data());
  if (!rates_in(system_, step, theta, y_.data(), f_.data())) return false;
  for (int i = 0; i < step.n; ++i) other_[i] = std::abs(step.h * f_[i] - slope_[i]);
  if (system_.largest_move(other_.data(), y_.data()) <= missed_defect) return false;

  // In a stiff equation, an error of a few tolerances is a large defect too.
  for (const double end : {0.0, 1.0}) {
    const double* y = end == 0 ? step.y_start : step.y_end;
    rates_in(system_, step, end, y, f_.data());
    const std::vector<double>& noise =
        noise_.of([&](const double* moved, double* f) { rates_in(system_, step, end, moved, f); },
                  f_, y, step.n, [&](int i) { return settings_.tolerance(i, y[i]); });
    for (int i = 0; i < step.n; ++i)
      other_[i] = std::max(0.0, other_[i] - missed_defect * std::abs(step.h) * noise[i]);
  }
  return system_.largest_move(other_.data(), y_.data()) > missed_defect;
}

bool Kinks::was_missed(const TakenStep& step) {
  places_.clear();
  if (!switches_.moving_kinks.empty() && !sampler_.can_skip(step)) find_places(step);
  const auto is_passed = [&](size_t j) {
    return j < times_.size() && settings_.precedes(times_[j], step.t_end);
  };
  if (has_only_peaks_ && is_passed(state_.next) && !is_passed(state_.next + 1) &&
      are_peaks_broad(step))
    ++state_.next;
  for (; is_passed(state_.next); ++state_.next) {
    const double theta = step.fraction(times_[state_.next]);
    places_.push_back(theta);
    if (state_.next + 1 < times_.size())
      places_.push_back((theta + step.fraction(times_[state_.next + 1])) / 2);
  }
  std::ranges::sort(places_);
  for (const double theta : places_) {
    const double time = step.time(theta);
    const bool can_stop = settings_.precedes(settings_.just_after(step.time(0)), time) &&
                          settings_.precedes(settings_.just_after(time), step.t_end);
    if (!can_stop || !is_missed_at(step, theta)) continue;
    state_.stop = time;
    return true;
  }
  return false;
}

void Kinks::transfer_state(Archive& archive) {
  archive(times_, state_);
  sampler_.transfer_state(archive);
}

}  // namespace genlin
