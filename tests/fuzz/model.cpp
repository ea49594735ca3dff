// The expression parser, the model reader, the derivatives, the machine code and the
// interpreter. An input that does not begin with '{' is one expression.

#include "../models/results.hpp"
#include "fuzz.hpp"
#include "jit/jit.hpp"
#include "model/instance.hpp"

using namespace genlin;
using namespace genlin::model;
using test::extension;

namespace {

Json model_around(std::string_view expression) {
  Json file = Json::parse(R"({"parameters": {"k": 2}, "states": {"x": 1, "y": 0.5},
                              "equations": {"x": "-x"}, "interval": [0, 1]})");
  file["equations"]["y"] = std::string(expression);
  return file;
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
  const Instance compiled(program, jit::compile(program));
  const Instance instance(std::move(program), Native());
  std::vector<double> y(instance.y0, instance.y0 + instance.n);
  require(test::same_bits(test::all_results(compiled, instance.t0, y, y),
                          test::all_results(instance, instance.t0, y, y)));
  if (instance.solution != nullptr) instance.solution(instance.self, instance.t1, y.data());
  call_extensions(instance);
}
