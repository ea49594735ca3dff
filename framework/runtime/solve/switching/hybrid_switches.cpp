// How the switches come to rest at an instant.

#include <algorithm>
#include <limits>

#include "runtime/solve/failure.hpp"
#include "runtime/solve/switching/hybrid.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

constexpr double state_rounding = 16 * std::numeric_limits<double>::epsilon();
/// In tolerances: how far an argument may have drifted in sliding.
constexpr double sliding_slack = 0.1;
/// A switch chatters if it turns back so often in a row, within so many tolerances and within this
/// part of the interval.
constexpr int most_reversals = 100;
constexpr double chatter_size = 10;
constexpr double chatter_gap = 1e-4;

}  // namespace

/// Of the arguments, which `x_` holds: from rounding, from solving for the algebraic states, and
/// from so many tolerances.
const std::vector<double>& Hybrid::noise_at(double t, const double* y, double tolerances) {
  return noise_.of([&](const double* moved, double* x) { switches_.evaluate(t, moved, x); }, x_, y,
                   static_cast<int>(y_.size()),
                   [&](int i) {
                     const double share = std::max(tolerances, is_algebraic_[i] ? 1.0 : 0.0);
                     return state_rounding * std::max(sizes_[i], std::abs(y[i])) +
                            share * settings_.tolerance(i, y[i]);
                   });
}

/// Moves the switches that have reached this instant continuously.
void Hybrid::cross(double t, const double* y) {
  switches_.evaluate(t, y, x_.data());
  for (const int k : switches_.timed) {
    if (!std::isnan(switches_[k].member + x_[k]) && !switches_[k].contains(x_[k]))
      crossed_.push_back(switches_.cross(k, x_[k], 0));
  }
  if (locator_.crossing.empty()) return;
  const std::vector<double>& noise = noise_at(t, y, 0);
  for (const int k : locator_.crossing) {
    const bool is_sliding = sliding_.along() && sliding_.along()->which == k;
    if (!is_sliding && (x_[k] < switches_[k].low || x_[k] > switches_[k].high))
      crossed_.push_back(switches_.cross(k, x_[k], noise[k]));
  }
}

bool Hybrid::follow(double t, const double* y, bool is_consistent, bool minds_constraints) {
  const int sliding = sliding_.along() ? sliding_.along()->which : -1;
  bool changes_constraints = false;
  for (int round = 0, moved = 1; moved > 0 && round <= switches_.count(); ++round) {
    switches_.evaluate(t, y, x_.data());
    moved = 0;
    const auto move = [&](int k) {
      if (k == sliding || switches_[k].contains(x_[k])) return;
      const bool was_held = !std::isnan(switches_[k].member);
      changes_constraints |= minds_constraints && was_held && switches_.is(k, GENLIN_SWITCH_IN_F);
      if (was_held && std::isnan(x_[k]) && k < switches_.first_event_function() &&
          switches_.is(k, GENLIN_SWITCH_IN_EVENT))
        log_.add(GENLIN_WARNING,
                 "a side of " + switches_.name(k) + " has turned NaN in the condition of an event");
      switches_.enter(k, x_[k]);
      std::erase_if(crossed_,
                    [k](const Switches::Boundary& crossed) { return crossed.which == k; });
      ++moved;
    };
    std::ranges::for_each(switches_.timed, move);
    // One at a time and the first first, which ends the cycles that a diode bridge would fall into
    // (Murty's rule for complementarity problems).
    for (const int k : switches_.moving) {
      if (is_consistent && !changes_constraints) move(k);
    }
  }
  return changes_constraints;
}

/// Held branches may have no solution, and free ones may trap Newton's iteration: each gets a try.
void Hybrid::project(double t, double* y) {
  std::copy_n(y, y_.size(), y_.begin());
  try {
    return project_(y);
  } catch (const Failure&) {
    if (switches_.moving.empty() || sliding_.along()) throw;
  }
  std::ranges::copy(y_, y);
  switches_.evaluate(t, y, x_.data());
  for (const int k : switches_.moving) {
    if (switches_.is(k, GENLIN_SWITCH_IN_F))
      switches_.enter(k, std::isnan(switches_[k].member) ? x_[k] : NAN);
  }
  project_(y);
}

void Hybrid::converge(double t, double* y, bool is_consistent) {
  const bool is_dae = project_ != nullptr;
  for (int round = 0; follow(t, y, is_consistent || !is_dae, is_dae) || (is_dae && !is_consistent);
       ++round) {
    if (round > 20 + 10 * switches_.count()) {
      std::vector<std::string> names;
      for (const int k : switches_.moving) {
        if (switches_.is(k, GENLIN_SWITCH_IN_F) && names.size() < 4)
          names.push_back(switches_.name(k));
      }
      throw Failure{"the algebraic equations contradict every position of the switches " +
                    join(names)};
    }
    project(t, y);
    is_consistent = true;
  }
  review_sliding(t, y);
}

void Hybrid::stabilize(double t, double* y, bool is_consistent) {
  t = time_of(t);
  cross(t, y);
  locator_.crossing.clear();
  watch_for_chatter(t, y);
  const auto is_in_f = [&](const Switches::Boundary& crossed) {
    return switches_.is(crossed.which, GENLIN_SWITCH_IN_F);
  };
  if (std::ranges::any_of(crossed_, is_in_f)) {
    is_consistent = false;
  } else if (project_ && is_located_) {
    // The interpolant may have been off the constraints. That must not take a trigger back.
    project(t, y);
    is_consistent = true;
    switches_.evaluate(t, y, x_.data());
    for (const auto& [k, on] : crossed_) {
      if (!switches_[k].contains(x_[k]) && !switches_.is(k, GENLIN_SWITCH_TIMED))
        switches_[k].slack = 2 * std::abs(x_[k] - on);
    }
  }
  converge(t, y, is_consistent);
}

void Hybrid::leave_sliding(double x, double member, double slack) {
  const Switches::Boundary boundary = sliding_.along().value_or(Switches::Boundary());
  sliding_.end();
  switches_.enter(boundary.which, member, slack + 2 * std::abs(x - boundary.on));
}

void Hybrid::review_sliding(double t, const double* y) {
  if (const std::optional<Switches::Boundary> boundary = sliding_.along()) {
    const Sliding::Pull pull = sliding_.pull(*boundary, t, y);
    if (!(pull.below >= 0 && pull.above <= 0)) {
      switches_.evaluate(t, y, x_.data());
      leave_sliding(x_[boundary->which], pull.above > 0 ? boundary->above() : boundary->below(),
                    noise_at(t, y, sliding_slack)[boundary->which]);
      follow(t, y, true, false);
    }
  }
  for (size_t j = 0; j < crossed_.size(); ++j) {
    const Switches::Boundary boundary = crossed_[j];
    const int k = boundary.which;
    if (!switches_.is(k, GENLIN_SWITCH_IN_F) || switches_.is(k, GENLIN_SWITCH_TIMED) ||
        !sliding_.pull(boundary, t, y).attracts()) {
      continue;
    }
    if (const std::optional<Switches::Boundary> first = sliding_.along()) {
      throw Failure{"the solution would have to slide along both " + switches_.name(first->which) +
                    " and " + switches_.name(k) +
                    ", and genlin slides along one switch at a time. Give one of them a dead band "
                    "with events, or smooth it"};
    }
    sliding_.begin(boundary, t, y);
    crossed_.erase(crossed_.begin() + static_cast<ptrdiff_t>(j));
    follow(t, y, true, false);
    j = -1;  // the others may stick under the mixed f
  }
}

void Hybrid::watch_for_chatter(double t, const double* y) {
  for (const auto& [k, on] : crossed_) {
    if (!switches_.is(k, GENLIN_SWITCH_IN_F) || switches_.is(k, GENLIN_SWITCH_TIMED)) continue;
    const Locator::Excursion last = std::exchange(locator_.excursions[k], {on, 0});
    const double gap = std::abs(t - std::exchange(state_.last_reversal, t));
    const bool is_idle = gap <= chatter_gap * std::abs(settings_.t1 - settings_.t0) &&
                         !std::isnan(last.origin) && last.size <= noise_at(t, y, chatter_size)[k];
    state_.reversals = is_idle ? state_.reversals + 1 : 0;
    if (state_.reversals <= most_reversals) continue;
    std::vector<std::string> names{switches_.name(k)};
    if (const auto& first = sliding_.along()) names.push_back(switches_.name(first->which));
    for (const int other : switches_.moving) {
      const Locator::Excursion& its = locator_.excursions[other];
      if (other != k && names.size() < 4 && !std::isnan(its.origin) &&
          its.size <= noise_at(t, y, chatter_size)[other])
        names.push_back(switches_.name(other));
    }
    throw Failure{"the solution chatters at " + join(names, " and ") +
                  ", switching back and forth without end, and genlin cannot slide along it. Give "
                  "the switch a dead band with events, or smooth it"};
  }
}

}  // namespace genlin
