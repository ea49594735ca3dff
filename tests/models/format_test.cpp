#include <boost/test/unit_test.hpp>
#include <genlin/error.hpp>
#include <numbers>

#include "models.hpp"
#include "support/support.hpp"
#include "text/expression.hpp"

namespace {

using namespace genlin;
using namespace genlin::test;

Json scalar_model(const std::string& expression) {
  return model_of("y: 3", "y: " + Json(expression).dump(), "parameters: {k: 2, α: 5, µ: 7}");
}

/// At t = 0.5 and y = 3.
double value_of(const std::string& expression) {
  const Loaded problem = interpreted(scalar_model(expression));
  return call(*problem, problem->f, 0.5, {3})[0];
}

void expect_refusal(const Json& model, const std::string& expected) {
  std::string said = "nothing";
  try {
    model::read_model(model);
  } catch (const InputError& error) {
    said = error.what();
  }
  BOOST_TEST(contains(said, expected), "expected \"" << expected << "\", got \"" << said << '"');
}

template <class T>
std::vector<T> list(const T* values, size_t count) {
  return {values, values + count};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(format)

BOOST_AUTO_TEST_CASE(expressions_mean_what_they_say) {
  const std::vector<std::pair<std::string, double>> cases{
      {"-y^2", -9},
      {"k^y^2", 512},
      {"k^-y*4", 0.5},
      {"y - k - 1", 0},
      {"12/y/k", 2},
      {"1 + -y*-k", 7},
      {"y^0 + y^1 + y^7 + y^-2", 1 + 3 + 2187 + 1.0 / 9},
      {"y^2.5 + y^-0.5 + y^0.3", std::pow(3, 2.5) + std::pow(3, -0.5) + std::pow(3, 0.3)},
      {"(y > 2) + 2*(y >= 4) + 4*(y <= 3) + 8*(y < 3) + 16*(y == 3) + 32*(y != 3)", 21},
      {"if(t < 1 || y < 0 && k < 0, 10, 20)", 10},
      {"if(0 < t && t < 0.5, 10, 20)", 20},
      {"min(y, k) + 10*max(y, k) + abs(-y) + sign(-y) + floor(y/k)", 35},
      {"ln(exp(y)) + log10(1000) + pow(y, k) + cos(pi)", 14},
      {"cbrt(-9*y)", -3},
      {"y**2 + 1.0d-3 + .5 + 2.", 11.501},
      {"−2\u00A0×\u2009y² – α·μ ÷ 10⁻¹", -368},
      {"(y ≥ 3) + π", 1 + std::numbers::pi},
  };
  for (const auto& [expression, expected] : cases) {
    BOOST_TEST_CONTEXT(expression) {
      BOOST_TEST(value_of(expression) == expected, boost::test_tools::tolerance(1e-14));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_state_or_parameter_may_be_named_as_a_function_is) {
  const Loaded problem =
      interpreted(model_of("cbrt: 8", "cbrt: 'cbrt(cbrt) * exp - cbrt'", "parameters: {exp: 5}"));
  BOOST_TEST(call(*problem, problem->f, 0, {8})[0] == 2, boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(a_nan_survives_unless_its_branch_is_not_taken) {
  for (const char* text :
       {"0*log(-y)", "log(-y) - log(-y)", "min(log(-y), 1)", "max(1, log(-y))"}) {
    BOOST_TEST(std::isnan(value_of(text)), text);
  }
  BOOST_TEST(value_of("if(y < 0, log(-y), 1)") == 1);
}

BOOST_AUTO_TEST_CASE(a_bad_expression_is_named_with_its_place) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"-kk*y", "equations.y: unknown symbol 'kk'; did you mean 'k'?"},
      {"1 + sqr(y)",
       "at character 5 of \"1 + sqr(y)\": unknown function 'sqr'; did you mean 'sqrt'"},
      {"k(y + 1)", "A product needs its '*'"},
      {"y + 2*kk", "(at character 7 of \"y + 2*kk\")"},
      {"sin 2*t", "an operator is missing before '2'"},
      {"2y", "an operator is missing before 'y'"},
      {"(y)(y)", "an operator is missing before '('"},
      {"1,5*y", "a comma inside a number"},
      {"k*(1,5)", "a comma inside a number"},
      {"max(0,5, y)", "'max' takes 2 arguments, not 3"},
      {"0 < y < 1", "cannot be chained"},
      {"(y + 1", "a ')' is missing"},
      {"y + 1)", "a ')' has no '('"},
      {"y +", "found the end"},
      {"y = 1", "unexpected '='"},
      {"√y", "found '√'"},
      {"1e999", "out of range"},
      {" ", "empty"},
      {std::string(100'000, '(') + "y", "limit of 200"},
      {std::string(100'000, '-') + "y", "limit of 200"},
  };
  for (const auto& [expression, expected] : cases)
    expect_refusal(scalar_model(expression), expected);
  const size_t depth = max_expression_depth - 1;
  BOOST_TEST(value_of(std::string(depth, '(') + "y" + std::string(depth, ')')) == 3);
}

BOOST_AUTO_TEST_CASE(a_bad_key_is_named_with_its_place) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"paramters: {}", "did you mean 'parameters'"},
      {"format: 2", "format 1"},
      {"let: {a: 'b', b: 'c + 1', c: 'b'}", "let.b: the definitions form a cycle: b -> c -> b"},
      {"let: {unused: 'nowhere'}", "let.unused: unknown symbol 'nowhere'"},
      {"let: {x: 1}", "'x' is already a state"},
      {"parameters: {t: 1}", "'t' is the time"},
      {"parameters: {'a-b': 1}", "cannot be a name"},
      {"parameters: {a: 'b', b: '2*a'}", "cycle"},
      {"breakpoints: ['x']", "breakpoints[0]: this may depend on parameters, but not on states"},
      {"algebraic: ['xx']", "algebraic[0]: unknown state 'xx'; did you mean 'x'?"},
      {"mass: [[1, 0]]", "expected 2 entries"},
      {"mass: [[1, 0], [0, 1]], algebraic: ['y']", "mass[1]: 'y' is algebraic"},
      {"index: {y: 2}", "needs 'algebraic'"},
      {"index: {y: 4}, algebraic: ['y']", "1, 2 or 3"},
      {"atol: {x: 1}", "the state 'y' is missing"},
      {"atol: [1, 0]", "atol[1]: must be above 0"},
      {"nonnegative: ['y']", "states.y: is negative"},
      {"exact: {x: 'y'}", "not on states"},
      {"reference: {y: [1, 2]}", "the key 't' is missing"},
      {"events: [{when: 'x', direction: 'raising'}]", "did you mean 'rising'"},
      {"events: [{when: 'x > 1 && y > 1', direction: 'rising'}]", "takes no direction"},
      {"events: [{when: 'x', at: [1]}]", "one of the keys"},
      {"events: [{set: {x: 1}}]", "one of the keys"},
      {"events: [{when: 'x', at_start: true}]", "needs a condition"},
      {"events: [{every: 0}]", "above 0"},
      {"events: [{at: [1], until: 2}]", "goes with 'every'"},
      {"events: [{at: ['x']}]", "not on states"},
      {"events: [{at: [1], delay: -1}]", "at least 0"},
      {"events: [{at: [1], values: 'triger'}]", "did you mean 'trigger'"},
      {"parameters: {m: 2}, mass: {x: {x: 'm'}, y: {y: 1}}, events: [{at: [1], set: {m: 1}}]",
       "mass matrix"},
      {"tables: {rain: {x: [0, 2, 1], y: [1, 2, 3]}}", "x[2]: x must increase"},
      {"tables: {rain: {x: [0, 1], y: [1]}}", "one for each x"},
      {"tables: {rain: {x: [0], y: [1], between: 'step'}}", "hold"},
      {"tables: {exp: {x: [0], y: [1]}}", "cannot name a table"},
      {"events: [{when: 'x', set: {z: 1}}]", "events[0].set.z: unknown state"},
  };
  for (const auto& [more, expected] : cases) {
    expect_refusal(model_of("x: 1, y: -1", "x: 'y', y: 'x'", more), expected);
  }
  expect_refusal(model_of("x: 1, y: 1", "x: 'y'"), "equations: the state 'y' is missing");
  expect_refusal(model_of("", ""), "at least one state");
  expect_refusal(model_of("x: '2*y', y: 'x + 1'", "x: 0, y: 0"), "cycle: y -> x -> y");
}

BOOST_AUTO_TEST_CASE(data_may_depend_on_parameters_and_be_keyed_in_any_order) {
  const Loaded problem = interpreted(model_of("b: 'twice', a: '1/4'", "a: 'late', b: 0", R"(
      parameters: {k: 3}, let: {late: 'twice*b', twice: '2*k'}, breakpoints: ['k/10'],
      mass: {a: {}, b: {a: 'k', b: 1}}, index: {a: 2}, atol: {a: 1e-3, b: 1e-9}, nonnegative: ['a'])"));

  BOOST_TEST(problem->names[0] == "b");
  BOOST_TEST(list(problem->y0, 2) == Vector({6, 0.25}));
  BOOST_TEST(call(*problem, problem->f, 0, {2, 0}) == Vector({0, 12}));
  BOOST_TEST(list(problem->breakpoints, problem->breakpoint_count) == Vector{0.3});
  BOOST_TEST(list(problem->mass_starts, 3) == std::vector({0, 1, 2}));
  BOOST_TEST(list(problem->mass_rows, 2) == std::vector({0, 0}));
  BOOST_TEST(list(problem->mass_values, 2) == Vector({1, 3}));
  BOOST_TEST(list(problem->index, 2) == std::vector({1, 2}));
  BOOST_TEST(list(problem->atol, 2) == Vector({1e-9, 1e-3}));
  BOOST_TEST(list(problem->nonnegative, 2) == std::vector({0, 1}));
  BOOST_TEST(!problem->explicit_part);
}

BOOST_AUTO_TEST_CASE(a_reference_holds_at_its_time_only) {
  const Loaded problem =
      interpreted(model_of("x: 1, y: 2", "x: 0, y: 0", "reference: {t: 1, y: {y: 2}}"));
  Vector y(2);
  BOOST_TEST(problem->solution(problem->self, 0.999, y.data()) == GENLIN_RETRY);
  BOOST_TEST(problem->solution(problem->self, 1, y.data()) == GENLIN_OK);
  BOOST_TEST((std::isnan(y[0]) && y[1] == 2));
}

BOOST_AUTO_TEST_SUITE_END()
