#include "model/interval.hpp"

#include <algorithm>
#include <numbers>

namespace genlin::model {
namespace {

constexpr double pi = std::numbers::pi;
constexpr Interval undefined{NAN, NAN};

Interval hull(std::initializer_list<double> values) {
  const auto nans = std::ranges::count_if(values, [](double x) { return std::isnan(x); });
  return nans > 0 ? Interval::whole() : Interval{std::min(values), std::max(values)};
}

/// Of a function that is monotone in each operand.
Interval at_corners(Op op, Interval a, Interval b, const double* data = nullptr) {
  const auto at = [&](double x, double y) { return apply(op, x, y, 0, data); };
  if (b.low == b.high) return hull({at(a.low, b.low), at(a.high, b.low)});
  return hull({at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)});
}

Interval magnitude(Interval a) {
  return a.contains(0) ? Interval{0, std::max(-a.low, a.high)} : at_corners(Op::abs, a, {});
}

/// Whether `phase` plus a multiple of `period` lies within.
bool meets(Interval a, double phase, double period) {
  return !(std::floor((a.high - phase) / period) < std::ceil((a.low - phase) / period));
}

Interval wave(Op op, Interval a, double peak) {
  if (!std::isfinite(a.high - a.low)) return Interval::whole();
  const Interval ends = at_corners(op, a, {});
  return {meets(a, peak + pi, 2 * pi) ? -1 : ends.low, meets(a, peak, 2 * pi) ? 1 : ends.high};
}

Interval power(Interval a, Interval b) {
  const bool is_integer = b.low == b.high && b.low == std::floor(b.low);
  if (!is_integer && a.low < 0)
    return a.high < 0 && b.low == b.high ? undefined : Interval::whole();
  if (b.low < 0 && a.contains(0)) return Interval::whole();
  return at_corners(Op::power, is_integer && std::fmod(b.low, 2) == 0 ? magnitude(a) : a, b);
}

Interval truth_range(bool can_fail, bool can_hold) {
  return {can_fail ? 0.0 : 1.0, can_hold ? 1.0 : 0.0};
}
bool can_hold(Interval a) { return a.low != 0 || a.high != 0; }

Interval choice(Interval condition, Interval a, Interval b) {
  if (!can_hold(condition)) return b;
  return condition.contains(0) ? hull({a.low, a.high, b.low, b.high}) : a;
}

}  // namespace

Interval enclose(Op op, Interval a, Interval b, Interval c, const double* data) {
  if (op == Op::select) return choice(a, b, c);
  if (op == Op::both)
    return truth_range(a.contains(0) || b.contains(0), can_hold(a) && can_hold(b));
  if (op == Op::either)
    return truth_range(a.contains(0) && b.contains(0), can_hold(a) || can_hold(b));
  if (a.is_nan() || b.is_nan() || (a.low == a.high && b.low == b.high)) {
    const double value = apply(op, a.low, b.low, 0, data);
    return {value, value};
  }
  if (a.is_whole() || b.is_whole()) return is_logical(op) ? Interval{0, 1} : Interval::whole();
  const bool overlap = a.low <= b.high && b.low <= a.high;
  // clang-format off
  switch (op) {
    case Op::sin: return wave(op, a, pi / 2);
    case Op::cos: return wave(op, a, 0);
    case Op::tan: return meets(a, pi / 2, pi) ? Interval::whole() : at_corners(op, a, b);
    case Op::abs: return magnitude(a);
    case Op::cosh: return at_corners(op, magnitude(a), b);
    case Op::sqrt: case Op::log: case Op::log10: return a.high < 0 ? undefined : at_corners(op, a, b);
    case Op::divide: return b.contains(0) ? Interval::whole() : at_corners(op, a, b);
    case Op::power: return power(a, b);
    case Op::atan2: return a.contains(0) && b.low <= 0 ? Interval::whole() : at_corners(op, a, b);
    case Op::fetch: return Interval::whole();
    case Op::equal: return truth_range(true, overlap);
    case Op::unequal: return truth_range(overlap, true);
    default: return at_corners(op, a, b, data);
  }
  // clang-format on
}

}  // namespace genlin::model
