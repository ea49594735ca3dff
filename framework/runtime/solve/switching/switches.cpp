#include "runtime/solve/switching/switches.hpp"

#include <genlin/ext/events.h>

#include <limits>

#include "runtime/compose/component.hpp"
#include "runtime/solve/failure.hpp"

namespace genlin {

Switches::Switches(const genlin_problem& problem, const Settings& settings)
    : problem_(problem),
      extension_(extension_of<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES)) {
  if (extension_ != nullptr)
    flags_.assign(extension_->flags, extension_->flags + extension_->count);
  own_count_ = static_cast<int>(flags_.size());
  if (extension_of<genlin_ext_events>(problem, GENLIN_EXT_EVENTS) == nullptr)
    flags_.resize(own_count_ + problem.event_count, GENLIN_SWITCH_IN_EVENT);
  cells_.resize(flags_.size());
  for (int k = 0; k < count(); ++k) {
    const bool is_kink = is(k, GENLIN_SWITCH_KINK);
    const bool is_timed = is(k, GENLIN_SWITCH_TIMED);
    if (!is(k, GENLIN_SWITCH_IN_EVENT) && (!settings.detects || settings.is_quad)) continue;
    // Fixed steps are not judged, and stop only where a breakpoint would have been declared.
    if (settings.steps > 0 && is_kink && (!is_timed || is(k, GENLIN_SWITCH_PEAK))) continue;
    (is_kink ? (is_timed ? timed_kinks : moving_kinks) : is_timed ? timed : moving).push_back(k);
  }
}

std::string Switches::name(int k) const {
  if (k >= own_count_) return "the function of event " + std::to_string(k - own_count_);
  return std::string("'") + extension_->name(problem_.self, k) + "'";
}

void Switches::evaluate(double t, const double* y, double* x) const {
  if (own_count_ > 0 && extension_->arguments(problem_.self, t, y, x) != GENLIN_OK)
    throw Failure{"the arguments of the switches failed"};
  if (own_count_ == count()) return;
  const genlin_status status = problem_.events(problem_.self, t, y, x + own_count_);
  if (status == GENLIN_RETRY) std::fill(x + own_count_, x + count(), NAN);
  if (status != GENLIN_OK && status != GENLIN_RETRY) throw Failure{"the event functions failed"};
}

double Switches::next_time(const std::vector<int>& among, double t, const double* y,
                           double limit) const {
  double earliest = NAN;
  for (const int k : among) {
    if (limit == t) break;
    const double time = extension_->next_time(problem_.self, k, t, y, limit);
    if (std::isnan(time)) continue;
    earliest = time;
    limit = std::nextafter(time, t);
  }
  return earliest;
}

void Switches::enter(int k, double x, double slack) {
  Cell& cell = cells_[k] = {x, x, x, slack};
  if (k < own_count_) {
    extension_->hold(problem_.self, k, x, &cell.low, &cell.high);
  } else if (x < 0 || x > 0) {
    constexpr double least = std::numeric_limits<double>::denorm_min();
    cell.low = x < 0 ? -HUGE_VAL : least;
    cell.high = x < 0 ? -least : HUGE_VAL;
  }
}

Switches::Boundary Switches::cross(int k, double x, double slack) {
  const Cell old = cells_[k];
  enter(k, x, old.is_point() ? std::max(slack, old.slack) : slack);
  if (old.is_point()) return {k, old.low};
  return {k,
          x > old.high ? std::nextafter(old.high, HUGE_VAL) : std::nextafter(old.low, -HUGE_VAL)};
}

void Switches::pretend(int k, double x) const {
  double unused = 0;
  if (k < own_count_) extension_->hold(problem_.self, k, x, &unused, &unused);
}

void Switches::set_cells(const std::vector<Cell>& cells) {
  for (int k = 0; k < count(); ++k) {
    const bool has_moved = !(cells[k].member == cells_[k].member);
    cells_[k] = cells[k];
    if (has_moved) restore(k);
  }
}

}  // namespace genlin
