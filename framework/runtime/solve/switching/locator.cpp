#include "runtime/solve/switching/locator.hpp"

#include <algorithm>
#include <limits>

#include "runtime/solve/crossing.hpp"

namespace genlin {
namespace {

/// Crossings this close, relative to the time, are one instant.
constexpr double simultaneous = 64 * std::numeric_limits<double>::epsilon();
/// An argument has jumped if it lands this far beyond its cell, of its way between two samples.
constexpr double leap_share = 1e-3;

}  // namespace

std::optional<double> Locator::next(const TakenStep& step, double from, double to) {
  std::optional<double> place;
  sampler.scan(step, from, to, [&](double a, double b, const Values& x_a, const Values& x_b) {
    bool has_left = false;
    for (const int k : switches_.moving) has_left |= !switches_[k].contains(x_b[k]);
    if (has_left) place = locate(step, a, b, x_a, x_b);
    for (const int k : switches_.moving) {
      const double x = has_left ? x_[k] : x_b[k];
      excursions[k].size = std::max(excursions[k].size, std::abs(x - excursions[k].origin));
      Switches::Cell& cell = switches_[k];
      if (!has_left && x > cell.low + cell.slack && x < cell.high - cell.slack) cell.slack = 0;
    }
    return has_left;
  });
  return place;
}

/// It has left at `to`, where `x_` holds the arguments.
double Locator::exit_of(int k, const TakenStep& step, double from, double to, double x_from) {
  const Switches::Cell cell = switches_[k];
  const double x_to = x_[k];
  const double outward = x_to > cell.high ? 1 : x_to < cell.low ? -1 : 0;
  double end = outward > 0 ? cell.high : cell.low;
  // Slack decides whether it leaves, and where only if it set out from there.
  if (outward * (x_from - end) > 0) end += outward * cell.slack;
  // It passes through a cell of one point, and does not stop there.
  if (const double next = std::nextafter(end, outward * HUGE_VAL); next == 0 && x_to != 0) end = 0;
  const auto excess = [&](double x) {
    return outward != 0 ? outward * (x - end) : cell.contains(x) ? -1 : 1;
  };
  if (!(excess(x_from) <= 0)) return from;
  return first_outside(
      [&](double theta) {
        sampler.evaluate(step, theta, probe_);
        return excess(probe_[k]);
      },
      from, excess(x_from), to, excess(x_to), 1e-19);
}

double Locator::locate(const TakenStep& step, double from, double to, const Values& x_from,
                       const Values& x_to) {
  const auto is_new = [&](int k, const Values& x) {
    return !switches_[k].contains(x[k]) && std::ranges::count(crossing, k) == 0;
  };
  x_ = x_to;
  crossing.clear();
  double place = to;
  // Another may be outside at the first one's exit, though it is back inside at `to`.
  for (size_t round = 0; round < 8 + 2 * switches_.moving.size(); ++round) {
    const auto next = std::ranges::find_if(switches_.moving, [&](int k) { return is_new(k, x_); });
    if (next == switches_.moving.end()) break;
    if (const double exit = exit_of(*next, step, from, place, x_from[*next]); exit < place) {
      sampler.evaluate(step, place = exit, x_);
      crossing.clear();
    }
    crossing.push_back(*next);
  }

  if (switches_.moving.size() > 1 && place < to) {
    const double later =
        std::min(to, place + simultaneous * std::max(1.0, std::abs(step.t_end / step.h)));
    sampler.evaluate(step, later, probe_);
    for (const int k : switches_.moving) {
      if (!is_new(k, probe_)) continue;
      crossing.push_back(k);
      place = later;
    }
  }
  sampler.evaluate(step, place, x_);
  std::erase_if(crossing, [&](int k) {
    const Switches::Cell& cell = switches_[k];
    const double beyond = std::max(x_[k] - cell.high, cell.low - x_[k]);
    const double way = (std::isnan(x_to[k]) ? x_[k] : x_to[k]) - x_from[k];
    return !(beyond > 0) || beyond > cell.slack + leap_share * std::abs(way);
  });
  return place;
}

}  // namespace genlin
