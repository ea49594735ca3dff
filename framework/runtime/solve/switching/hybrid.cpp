#include "runtime/solve/switching/hybrid.hpp"

#include <algorithm>
#include <genlin/kit/system.hpp>

#include "runtime/compose/component.hpp"

namespace genlin {
namespace {

/// In tolerances. An argument that sits on a point leaves it only beyond this, since the first
/// steps from rest do not even get signs right.
constexpr double resting_slack = 1e-3;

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
