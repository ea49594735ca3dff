#include "runtime/compose/problem_checks.hpp"

#include <genlin/ext/events.h>

#include <algorithm>
#include <cmath>
#include <genlin/error.hpp>
#include <limits>
#include <string>

#include "runtime/compose/component.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

void check_columns(int n, const int32_t* starts, const int32_t* rows, const std::string& what) {
  if (starts == nullptr) return;
  bool valid = starts[0] == 0 && (rows != nullptr || starts[n] == 0);
  for (int j = 0; valid && j < n; ++j) {
    valid = starts[j] <= starts[j + 1];
    for (int k = starts[j]; valid && k < starts[j + 1]; ++k) {
      valid = rows[k] >= 0 && rows[k] < n && (k == starts[j] || rows[k - 1] < rows[k]);
    }
  }
  if (!valid)
    throw InputError("the problem's " + what + " is not in compressed columns with ascending rows");
}

void check_states(const genlin_problem& problem, const double* y) {
  for (int i = 0; i < problem.n; ++i) {
    const auto refuse = [&](const char* fault) {
      const std::string name =
          problem.names != nullptr ? problem.names[i] : "y" + std::to_string(i + 1);
      throw InputError("the state " + name + fault);
    };
    if (!std::isfinite(y[i])) refuse(" has an initial value that is not finite");
    if (problem.nonnegative != nullptr && problem.nonnegative[i] != 0 && y[i] < 0) {
      refuse(" is declared nonnegative, but starts below 0");
    }
    if (problem.index != nullptr && problem.index[i] > 3) refuse(" has an index above 3");
  }
}

}  // namespace

void check_problem(const genlin_problem& problem) {
  if (problem.n < 1 || problem.y0 == nullptr) throw InputError("the problem has no states");
  if (problem.f == nullptr) throw InputError("the problem has no function f");
  check_states(problem, problem.y0);
  check_columns(problem.n, problem.pattern_starts, problem.pattern_rows, "Jacobian pattern");
  check_columns(problem.n, problem.mass_starts, problem.mass_rows, "mass matrix");
  if (problem.event_count > 0 && (problem.events == nullptr || problem.event_flags == nullptr)) {
    throw InputError("the problem declares events without their functions or flags");
  }
  if (extension_of<genlin_ext_events>(problem, GENLIN_EXT_EVENTS) != nullptr) return;
  for (int k = 0; k < problem.event_count; ++k) {
    if ((problem.event_flags[k] & GENLIN_EVENT_SETS) != 0 && problem.apply_event == nullptr) {
      throw InputError("the problem has an event that sets states, but no apply_event");
    }
  }
}

void check_start(const genlin_problem& problem, double t, std::span<const double> y) {
  const auto [low, high] = std::minmax(problem.t0, problem.t1);
  const double slack = 4 * std::numeric_limits<double>::epsilon() * std::max(-low, high);
  if (!(t >= low - slack && t <= high + slack)) {
    throw InputError("the time " + exact_text(t) + " is outside the interval [" +
                     exact_text(problem.t0) + ", " + exact_text(problem.t1) + "]");
  }
  if (std::ssize(y) != problem.n) {
    throw InputError("expected " + std::to_string(problem.n) +
                     " values, one for each state; found " + std::to_string(y.size()));
  }
  check_states(problem, y.data());
}

}  // namespace genlin
