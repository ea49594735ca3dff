#include "cli/findings.hpp"

#include <genlin/ext/domain.h>
#include <genlin/ext/switches.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/compose/component.hpp"
#include "text/words.hpp"

namespace genlin::cli {
namespace {

std::string state_name(const genlin_problem& problem, int i) {
  return problem.names != nullptr ? problem.names[i] : "y" + std::to_string(i + 1);
}

void add_switches(const genlin_problem& problem, Json& facts) {
  const auto* switches = extension_of<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES);
  for (int k = 0; switches != nullptr && k < switches->count; ++k) {
    const auto is = [&](int32_t flag) { return (switches->flags[k] & flag) != 0; };
    const bool only_triggers = is(GENLIN_SWITCH_IN_EVENT) && !is(GENLIN_SWITCH_IN_F);
    const std::string kind = is(GENLIN_SWITCH_PEAK)   ? "peaks"
                             : is(GENLIN_SWITCH_KINK) ? "kinks"
                             : only_triggers          ? "triggers"
                                                      : "switches";
    facts[kind + (is(GENLIN_SWITCH_TIMED) ? "_in_time" : "")].push_back(
        switches->name(problem.self, k));
  }
}

/// Scaled so that the least coefficient is 1, and the first is positive.
std::string linear_form(const genlin_problem& problem, const double* row) {
  double unit = HUGE_VAL;
  for (int i = 0; i < problem.n; ++i) {
    if (row[i] != 0)
      unit = std::copysign(std::min(std::abs(unit), std::abs(row[i])),
                           unit == HUGE_VAL ? row[i] : unit);
  }
  std::string text;
  for (int i = 0; i < problem.n; ++i) {
    if (row[i] == 0) continue;
    const std::string factor = short_text(std::abs(row[i] / unit));
    text.append(text.empty() ? "" : row[i] / unit > 0 ? " + " : " - ");
    text.append(factor == "1" ? "" : factor + "*").append(state_name(problem, i));
  }
  return text;
}

void add_domain(const genlin_problem& problem, Json& facts) {
  const auto* domain = extension_of<genlin_ext_domain>(problem, GENLIN_EXT_DOMAIN);
  if (domain == nullptr) return;
  constexpr std::array kinds{"poles_at_zero_of", "roots_of", "must_be_positive"};
  for (int k = 0; k < domain->edge_count; ++k)
    facts[kinds.at(domain->kinds[k])].push_back(domain->name(problem.self, k));

  std::vector<int32_t> flags(problem.n), is_safe(domain->edge_count);
  if (problem.t1 >= problem.t0)
    domain->prove(problem.self, problem.t0, problem.y0, flags.data(), is_safe.data());
  for (int i = 0; i < problem.n; ++i) {
    if ((flags[i] & GENLIN_PROVED) != 0)
      facts["proved_nonnegative"].push_back(state_name(problem, i));
  }
  const double* row = nullptr;
  for (int count = domain->invariants(problem.self, &row); count > 0; --count, row += problem.n)
    facts["invariants"].push_back(linear_form(problem, row));
}

}  // namespace

void add_findings(const genlin_problem& problem, Json& facts) {
  add_switches(problem, facts);
  add_domain(problem, facts);
  for (int i = 0; problem.index != nullptr && i < problem.n; ++i) {
    if (problem.index[i] > 1)
      facts["index_" + std::to_string(problem.index[i])].push_back(state_name(problem, i));
  }
}

}  // namespace genlin::cli
