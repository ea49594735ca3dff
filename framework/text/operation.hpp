#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace genlin {

/// Grouped by their number of operands. A truth value is 1 or 0. No text yields `parameter` to
/// `direction`, which a model puts in place of its symbols; nor `fetch` and `locate`, which it puts
/// in place of the `call` of a table; nor the fused products after `select`.
// clang-format off
enum class Op : uint8_t {
  literal, symbol, parameter, held, time, state, direction,
  negate, exp, log, log10, sqrt, cbrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh,
  asinh, acosh, atanh, expm1, log1p, exprel, erf, abs, sign, floor, call, fetch,
  add, subtract, multiply, divide, power, atan2, min, max,
  locate, less, less_equal, equal, unequal, both, either,
  select, multiply_add, multiply_subtract, subtract_product
};
// clang-format on
constexpr int op_count = static_cast<int>(Op::subtract_product) + 1;

constexpr int arity(Op op) {
  return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3;
}

constexpr bool is_comparison(Op op) { return op >= Op::less && op <= Op::unequal; }
/// Its value is 1 or 0.
constexpr bool is_logical(Op op) { return op >= Op::less && op <= Op::either; }
/// Constant between jumps.
constexpr bool is_stepwise(Op op) {
  return op == Op::sign || op == Op::floor || op == Op::fetch || op == Op::locate || is_logical(op);
}

/// How many of a table's knots are at or below x. They follow their count.
inline double knots_up_to(double x, const double* knots) {
  const double* first = knots + 1;
  const double* end = first + static_cast<int64_t>(*knots);
  return static_cast<double>(
      std::partition_point(first, end, [x](double knot) { return knot <= x; }) - first);
}

/// The meaning of each operation; model/c_source.cpp and jit/x86.cpp say the same. Unlike fmin and
/// fmax, `min` and `max` pass a NaN on. `data` holds the tables.
[[gnu::always_inline]] inline double apply(Op op, double a, double b, double c,
                                           const double* data = nullptr) {
  // clang-format off
  switch (op) {
    case Op::negate: return -a;
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log10: return std::log10(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::cbrt: return std::cbrt(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::tanh: return std::tanh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::expm1: return std::expm1(a);
    case Op::log1p: return std::log1p(a);
    case Op::exprel: return a == 0 ? 1 : std::expm1(a) / a;
    case Op::erf: return std::erf(a);
    case Op::fetch: return data != nullptr ? data[static_cast<int64_t>(a)] : a;
    case Op::locate: return data != nullptr ? knots_up_to(a, data + static_cast<int64_t>(b)) : a;
    case Op::atan2: return std::atan2(a, b);
    case Op::abs: return std::abs(a);
    case Op::sign: return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::floor: return std::floor(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::power: return std::pow(a, b);
    case Op::min: return a < b || std::isnan(a) ? a : b;
    case Op::max: return a > b || std::isnan(a) ? a : b;
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::unequal: return a != b ? 1 : 0;
    case Op::both: return a != 0 && b != 0 ? 1 : 0;
    case Op::either: return a != 0 || b != 0 ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    case Op::multiply_add: return a * b + c;
    case Op::multiply_subtract: return a * b - c;
    case Op::subtract_product: return c - a * b;
    default: return a;
  }
  // clang-format on
}

}  // namespace genlin
