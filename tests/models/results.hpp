#pragma once

// For comparing a model's machine code with its interpreter, in tests and in the fuzzer.

#include <genlin/abi.h>
#include <genlin/ext/domain.h>
#include <genlin/ext/switches.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace genlin::test {

template <class Extension>
const Extension& extension(const genlin_problem& problem, const char* id) {
  return *static_cast<const Extension*>(problem.extension(problem.self, id));
}

/// What each routine of a model gives, one after the other. They write into arrays of just the
/// promised size, so that a sanitizer sees any excess.
inline std::vector<double> all_results(const genlin_problem& problem, double t,
                                       const std::vector<double>& y, const std::vector<double>& v) {
  std::vector<double> all;
  const auto call = [&](auto function, size_t count, auto... direction) {
    if (function == nullptr) return;
    std::vector<double> out(count);
    function(problem.self, t, y.data(), direction..., out.data());
    all.insert(all.end(), out.begin(), out.end());
  };
  const size_t n = problem.n;
  const size_t entries = problem.pattern_starts != nullptr ? problem.pattern_starts[n] : n * n;
  for (const auto part : {problem.f, problem.explicit_part, problem.implicit_part}) call(part, n);
  for (const auto part : {problem.jacobian, problem.implicit_jacobian}) call(part, entries);
  call(problem.events, problem.event_count);
  call(problem.total_derivative, n, v.data());
  const auto& switches = extension<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES);
  call(switches.arguments, switches.count);
  call(switches.rates, switches.count, v.data());
  const auto& domain = extension<genlin_ext_domain>(problem, GENLIN_EXT_DOMAIN);
  call(domain.edges, domain.edge_count);
  return all;
}

/// All NaNs count as one.
inline bool same_bits(const std::vector<double>& first, const std::vector<double>& second) {
  return std::ranges::equal(first, second, [](double a, double b) {
    return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
  });
}

}  // namespace genlin::test
