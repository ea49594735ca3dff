#include "runtime/solve/switching/hybrid.hpp"

#include <algorithm>
#include <genlin/kit/system.hpp>
#include <limits>
#include <set>

#include "runtime/compose/component.hpp"
#include "runtime/solve/failure.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

constexpr double state_rounding = 16 * std::numeric_limits<double>::epsilon();
/// In tolerances. An argument that sits on a point leaves it only beyond the first, since the first
/// steps from rest do not even get signs right; and it may have drifted by the second in sliding.
constexpr double resting_slack = 1e-3;
constexpr double sliding_slack = 0.1;
/// An event has reset an argument if it has moved it by so many times its rounding.
constexpr double clear_reset = 100;
constexpr size_t longest_cascade = 10'000;
/// A switch chatters if it turns back so often in a row, within so many tolerances and within this
/// part of the interval.
constexpr int most_reversals = 100;
constexpr double chatter_size = 10;
constexpr double chatter_gap = 1e-4;

}  // namespace

bool Hybrid::is_needed(const genlin_problem& problem) {
  const auto* switches = extension_of<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES);
  return problem.event_count > 0 || (switches != nullptr && switches->count > 0);
}

Hybrid::Hybrid(System& system, const Settings& settings, Log& log, const Bounds& bounds,
               Project project, std::vector<Result::Event>& record)
    : system_(system),
      settings_(settings),
      log_(log),
      project_(std::move(project)),
      record_(record),
      switches_(system.original(), settings),
      sliding_(system.original(), settings, switches_),
      locator_(switches_, sliding_, bounds, settings),
      kinks_(system, settings, switches_, sliding_, bounds),
      agenda_(system.original(), settings, switches_),
      x_(switches_.count()),
      y_(system.original().n),
      f_(y_),
      other_f_(y_),
      sizes_(y_),
      is_algebraic_(y_.size()) {
  if (project_) {
    const std::vector<int> algebraic = kit::algebraic_variables(system.original());
    is_algebraic_.assign(y_.size(), algebraic.empty());  // any may be, under a general M
    for (const int i : algebraic) is_algebraic_[i] = true;
  }
  if (std::ranges::any_of(switches_.moving,
                          [&](int k) { return switches_.is(k, GENLIN_SWITCH_IN_F); }))
    system.evaluate_through(sliding_);
}

void Hybrid::reset(double t) {
  sliding_.end();
  for (int k = 0; k < switches_.count(); ++k) switches_.enter(k, NAN);
  agenda_.reset(t);
  kinks_.reset();
  locator_.sampler.reset();
  locator_.crossing.clear();
  std::ranges::fill(locator_.excursions, Locator::Excursion());
  std::ranges::fill(sizes_, 0);
  accumulations_.assign(system_.original().event_count, {});
  crossed_.clear();
  passed_.clear();
  is_located_ = false;
  state_ = {};
}

// ---- Switches at an instant --------------------------------------------------------------------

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

// ---- Events at an instant ----------------------------------------------------------------------

/// An argument that crosses 0 is equal to it in passing, which a condition with == must see.
void Hybrid::look(double t, const double* y) {
  bool passes = false;
  for (const auto& [k, on] : crossed_) {
    if (std::ranges::count(passed_, k) > 0) continue;
    passed_.push_back(k);
    switches_.pretend(k, on);
    passes = true;
  }
  if (passes) agenda_.look(t, y, true);
  for (const auto& [k, on] : crossed_) switches_.restore(k);
  agenda_.look(t, y);
}

/// `before` and `x_` hold the arguments before and after the event. True if it has reached its
/// limit.
///
/// An event that re-arms itself by ever smaller resets has one: the resets end, and its condition
/// stays true. A ball, which is re-armed by its flight, would fall through the floor.
bool Hybrid::note_firing(int event, double t, const double* y, const std::vector<double>& before) {
  Accumulation& accumulation = accumulations_[event];
  const double gap = accumulation.see(t);
  if (gap >= 0) locator_.sampler.shorten(1e-3 * gap);  // the next may come far sooner still
  if (!accumulation.is_evident) return false;
  const bool resets_itself = std::ranges::any_of(crossed_, [&](const Switches::Boundary& crossed) {
    const int k = crossed.which;
    return std::abs(x_[k] - before[k]) >
           clear_reset * (switches_[k].slack + std::abs(before[k] - crossed.on));
  });
  if (!resets_itself || accumulation.is_stuck()) {
    throw Failure{
        agenda_.name(event) + " fires ever more often, last after " + short_text(gap, 2) +
        ": the events accumulate here. Model what happens at the limit, or stop before it"};
  }
  for (int i = 0; i < std::ssize(y_); ++i) {
    if (std::abs(y[i] - record_.back().y[i]) > settings_.tolerance(i, y[i])) return false;
  }
  log_.add(GENLIN_WARNING, agenda_.name(event) +
                               " fired ever more often up to t = " + short_text(t) +
                               ", until it changed nothing; its condition was then left true");
  accumulation = {};
  return true;
}

void Hybrid::execute_all(double t, double* y, Outcome& outcome) {
  const double time = time_of(t);
  const size_t first = record_.size();
  std::vector<double> before(x_.size());
  std::set<int> fired;
  for (;;) {
    look(time, y);
    switches_.evaluate(time, y, before.data());
    const std::optional<int> event = agenda_.execute_next(time, y, record_);
    if (!event) return;
    record_.back().t = t;
    outcome.stops |= agenda_.has(*event, GENLIN_EVENT_STOP);
    if (record_.size() - first > longest_cascade + 10 * accumulations_.size()) {
      std::set<int> recent;
      for (size_t j = record_.size() - longest_cascade / 2; j < record_.size(); ++j)
        recent.insert(record_[j].index);
      std::vector<std::string> names;
      for (const int k : recent) names.push_back(agenda_.name(k));
      record_.resize(first + 2 * recent.size());
      throw Failure{"an endless cascade of events, in which no time passes: " +
                    excerpt(join(names), 0, 400)};
    }
    if (!agenda_.has(*event, GENLIN_EVENT_SETS)) continue;
    outcome.sets = true;
    switches_.evaluate(time, y, x_.data());
    if (is_located_ && fired.insert(*event).second && note_firing(*event, t, y, before)) {
      for (const auto& [k, on] : crossed_) switches_[k].slack += 2 * std::abs(x_[k] - on);
      continue;
    }

    // An argument that the event has set is exact, and no longer where it crossed.
    for (const int k : switches_.moving) {
      if (x_[k] == before[k]) continue;
      const bool slides = sliding_.along() && sliding_.along()->which == k;
      if (slides) leave_sliding(NAN, NAN, 0);
      switches_[k].slack = 0;
    }
    std::erase_if(crossed_,
                  [&](const auto& crossed) { return x_[crossed.which] != before[crossed.which]; });
    converge(time, y, false);
  }
}

Hybrid::Outcome Hybrid::fire(double t, double* y) {
  Outcome outcome;
  execute_all(t, y, outcome);
  // An event that leaves its function at the root may send it either way, and neither is a change
  // of sign.
  const std::vector<int> roots = agenda_.end_instant();
  for (const auto& [k, on] : crossed_) {
    if (switches_.is(k, GENLIN_SWITCH_TIMED) || std::ranges::count(roots, k) == 0) continue;
    switches_.evaluate(time_of(t), y, x_.data());
    switches_.enter(
        k, 0,
        std::max({switches_[k].slack, 2 * std::abs(x_[k]), std::numeric_limits<double>::min()}));
    agenda_.rest_at_root(k);
  }
  crossed_.clear();
  passed_.clear();
  is_located_ = false;
  return outcome;
}

bool Hybrid::moves_on(double t, const double* y) {
  const double limit = settings_.just_after(t);
  if (!settings_.precedes(time_of(t), limit) || !settings_.precedes(time_of(t), settings_.t1))
    return false;
  const double time = switches_.next_time(switches_.timed, time_of(t), y, limit);
  if (std::isnan(time)) return false;
  state_.reached = time;
  return true;
}

// ---- Between instants --------------------------------------------------------------------------

double Hybrid::next_stop(double t, const double* y, double limit, bool judges_steps) {
  double stop = NAN;
  const auto see = [&](double time) {
    if (!std::isnan(time) && !settings_.precedes(limit, time)) stop = limit = time;
  };
  see(agenda_.next_time());
  if (!settings_.precedes(time_of(t), limit)) return stop;
  see(switches_.next_time(switches_.timed, time_of(t), y, limit));
  see(kinks_.plan(time_of(t), y, limit, !judges_steps));
  return stop;
}

void Hybrid::restart(double t, const double* y) {
  t = time_of(t);
  const std::vector<double>* noise = nullptr;
  for (const int k : switches_.moving) {
    if (!switches_[k].is_point() || switches_[k].slack > 0) continue;
    if (noise == nullptr) {
      switches_.evaluate(t, y, x_.data());
      noise = &noise_at(t, y, resting_slack);
    }
    switches_[k].slack = (*noise)[k];
  }
  if (!switches_.moving.empty()) locator_.sampler.restart(t, y);
  kinks_.restart(t, y);
}

bool Hybrid::watches_steps() const {
  return !switches_.moving.empty() || !switches_.moving_kinks.empty() || kinks_.has_more();
}

/// Whether the new cells leave f as it was for the rest of the step, so that it can stand.
bool Hybrid::is_harmless(const TakenStep& step, double theta) {
  constexpr double negligible = 0.1;  // tolerances
  later_cells_ = switches_.cells();
  bool is_same = true;
  for (const double place : {1.0, theta, (1 + theta) / 2}) {
    if (!is_same) break;
    switches_.set_cells(earlier_cells_);
    step.at(place, y_.data());
    is_same = rates_in(system_, step, place, y_.data(), f_.data());
    switches_.set_cells(later_cells_);
    is_same = is_same && rates_in(system_, step, place, y_.data(), other_f_.data());
    for (size_t i = 0; i < f_.size(); ++i) f_[i] = step.h * (f_[i] - other_f_[i]);
    is_same = is_same && system_.largest_move(f_.data(), y_.data()) <= negligible;
  }
  return is_same;
}

Hybrid::Finding Hybrid::scan(const TakenStep& step, double until) {
  Finding finding;
  if (switches_.moving.empty()) return finding;
  while (const std::optional<double> theta = locator_.next(step, finding.theta, until)) {
    finding.theta = *theta;
    const double t = step.time(*theta);
    std::vector<double> y(locator_.sampler.y(), locator_.sampler.y() + step.n);
    for (int i = 0; i < step.n; ++i)
      sizes_[i] = std::max(std::abs(step.y_start[i]), std::abs(step.y_end[i]));

    earlier_cells_ = switches_.cells();
    sliding_.arguments(t, y.data(), x_.data());
    const auto& slide = sliding_.along();
    const bool ends_sliding = slide && !switches_[slide->which].contains(x_[slide->which]);
    cross(time_of(t), y.data());
    follow(time_of(t), y.data(), true, false);
    bool changes_f = false;
    bool has_timed = false;
    for (int k = 0; k < switches_.count(); ++k) {
      const double was = earlier_cells_[k].member;
      if (was == switches_[k].member || (std::isnan(was) && std::isnan(switches_[k].member)))
        continue;
      changes_f |= switches_.is(k, GENLIN_SWITCH_IN_F);
      has_timed |= switches_.is(k, GENLIN_SWITCH_TIMED);
    }
    if (ends_sliding || has_timed || (changes_f && (project_ || !is_harmless(step, *theta)))) {
      // The step's interpolant may still need the old f.
      switches_.set_cells(earlier_cells_);
      crossed_.clear();
      finding.is_instant = is_located_ = true;
      return finding;
    }
    finding.has_changed_f |= changes_f;
    locator_.crossing.clear();
    const double next_time = agenda_.next_time();
    look(t, y.data());
    const bool is_rescheduled =
        agenda_.next_time() != next_time && settings_.precedes(t, agenda_.next_time());
    if (agenda_.interrupts(t) || is_rescheduled) {
      finding.is_instant = is_located_ = true;
      return finding;
    }
    fire(t, y.data());
    locator_.sampler.restart(t, y.data());
  }
  return finding;
}

// ---- Saved state -------------------------------------------------------------------------------

Json Hybrid::progress() const {
  Json progress = agenda_.progress();
  std::vector<double> members, slacks;
  for (const Switches::Cell& cell : switches_.cells()) {
    members.push_back(cell.member);
    slacks.push_back(cell.slack);
  }
  progress["cells"] = portable(members);
  progress["slacks"] = portable(slacks);
  progress["sliding"] = sliding_.along() ? sliding_.along()->which : -1;
  progress["reached"] = portable({state_.reached});
  return progress;
}

void Hybrid::resume(const Json& progress, double t, const double* y) {
  agenda_.resume(progress);
  state_.reached = from_portable(progress.at("reached")).at(0);
  const std::vector<double> members = from_portable(progress.at("cells"));
  const std::vector<double> slacks = from_portable(progress.at("slacks"));
  // Another build may have found other switches. Their cells then follow from the values.
  if (std::ssize(members) != switches_.count() || slacks.size() != members.size()) return;
  for (int k = 0; k < switches_.count(); ++k) switches_.enter(k, members[k], slacks[k]);
  const auto k = static_cast<int>(progress.at("sliding").integer());
  if (k >= 0 && k < switches_.first_event_function()) sliding_.begin({k, members[k]}, t, y);
}

void Hybrid::transfer_state(Archive& archive) {
  archive(state_, sizes_, accumulations_, locator_.excursions);
  locator_.sampler.transfer_state(archive);
  kinks_.transfer_state(archive);
}

}  // namespace genlin
