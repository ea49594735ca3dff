// How the events of an instant are executed.

#include <algorithm>
#include <limits>
#include <set>

#include "runtime/solve/failure.hpp"
#include "runtime/solve/switching/hybrid.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

/// An event has reset an argument if it has moved it by so many times its rounding.
constexpr double clear_reset = 100;
constexpr size_t longest_cascade = 10'000;

}  // namespace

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
      names.reserve(recent.size());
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

}  // namespace genlin
