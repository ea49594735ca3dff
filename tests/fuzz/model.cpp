// The expression parser, the model reader, the derivatives, the C writer and the interpreter. An
// input that does not begin with '{' is one expression.

#include "fuzz.hpp"
#include "model/c_loops.hpp"
#include "model/instance.hpp"

using namespace genlin;
using namespace genlin::model;

namespace {

Json model_around(std::string_view expression) {
  Json file = Json::parse(R"({"parameters": {"k": 2}, "states": {"x": 1, "y": 0.5},
                              "equations": {"x": "-x"}, "interval": [0, 1]})");
  file["equations"]["y"] = std::string(expression);
  return file;
}

/// Into arrays of just the promised size, so that the sanitizer sees any excess.
void call_everything(const genlin_problem& problem) {
  std::vector<double> y(problem.y0, problem.y0 + problem.n);
  const auto call = [&](genlin_function function, size_t count) {
    std::vector<double> out(count);
    if (function != nullptr) function(problem.self, problem.t0, y.data(), out.data());
  };
  const size_t n = problem.n;
  const size_t entries = problem.pattern_starts != nullptr ? problem.pattern_starts[n] : n * n;
  for (const auto part : {problem.f, problem.explicit_part, problem.implicit_part}) call(part, n);
  for (const auto part : {problem.jacobian, problem.implicit_jacobian}) call(part, entries);
  call(problem.events, problem.event_count);
  problem.total_derivative(problem.self, problem.t0, problem.y0, problem.y0, y.data());
  if (problem.solution != nullptr) problem.solution(problem.self, problem.t1, y.data());
}

template <class Extension>
const Extension& extension(const genlin_problem& problem, const char* id) {
  return *static_cast<const Extension*>(problem.extension(problem.self, id));
}

void call_extensions(const genlin_problem& problem) {
  const auto& events = extension<genlin_ext_events>(problem, GENLIN_EXT_EVENTS);
  for (int k = 0; k < problem.event_count; ++k) {
    std::vector<double> values(2 + 2 * events.events[k]->target_count);
    events.evaluate(problem.self, k, problem.t0, problem.y0, values.data());
  }
  const auto& switches = extension<genlin_ext_switches>(problem, GENLIN_EXT_SWITCHES);
  std::vector<double> x(switches.count);
  for (int k = 0; k < switches.count; ++k) {
    switches.arguments(problem.self, problem.t0, problem.y0, x.data());
    double low = 0;
    double high = 0;
    switches.hold(problem.self, k, x[k], &low, &high);
    require(!(x[k] < low || x[k] > high));
    switches.name(problem.self, k);
    if ((switches.flags[k] & GENLIN_SWITCH_TIMED) != 0)
      switches.next_time(problem.self, k, 0, problem.y0, 1);
  }
  const auto& domain = extension<genlin_ext_domain>(problem, GENLIN_EXT_DOMAIN);
  std::vector<int32_t> flags(problem.n), is_safe(domain.edge_count);
  domain.prove(problem.self, problem.t0, problem.y0, flags.data(), is_safe.data());
  const double* rows = nullptr;
  domain.invariants(problem.self, &rows);
}

}  // namespace

void exercise(std::string_view input) {
  Program program(read_model(input.starts_with('{') ? Json::parse(input) : model_around(input)));
  require(NativeSource(program).has[0]);
  c_with_loops(program[Routine::jacobian], "jacobian", false, SIZE_MAX);
  const Instance instance(std::move(program), Native());
  call_everything(instance);
  call_extensions(instance);
}
