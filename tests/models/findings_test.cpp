#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>

#include "model/interval.hpp"
#include "models.hpp"
#include "support/support.hpp"

namespace {

using namespace genlin;
using namespace genlin::test;

/// What `genlin show` lists under this key, on one line.
std::string found(const char* key, const Json& model) {
  const Folder folder;
  const Outcome shown = genlin_cli({"show", folder.write("model.json", model.dump()), "--json"});
  const Json facts = Json::parse(shown.out).at("facts");
  std::string text;
  if (facts.find(key) == nullptr) return text;
  for (const Json& item : facts.at(key).items())
    text.append(text.empty() ? "" : "; ").append(item.string());
  return text;
}

double value_of(const std::string& expression, double x) {
  const Loaded problem = interpreted(
      model_of("x: 0", "x: '" + expression + "'", "parameters: {mod: 7, not: 2, erf: 3, or: 0}"));
  return call(*problem, problem->f, 0, {x})[0];
}

}  // namespace

BOOST_AUTO_TEST_SUITE(findings)

BOOST_AUTO_TEST_CASE(show_lists_what_the_equations_hold) {
  const Json model = model_of(
      "S: 1, P: 0, v: 0",
      "S: '-2*rate', P: 'rate', v: 'if(t > 1, 1, 0) - sign(v) + abs(P - 1) + log(P + v) + sqrt(S)'",
      "let: {rate: 'S/(0.1 + S)'}");

  BOOST_TEST(found("switches_in_time", model) == "t > 1");
  BOOST_TEST(found("switches", model) == "sign(v)");
  BOOST_TEST(found("kinks", model) == "abs(P - 1)");
  BOOST_TEST(found("poles_at_zero_of", model) == "S + 0.1");
  BOOST_TEST(found("roots_of", model) == "S");
  BOOST_TEST(found("must_be_positive", model) == "P + v");
  BOOST_TEST(found("proved_nonnegative", model) == "S; P");
  BOOST_TEST(found("invariants", model) == "S + 2*P");
}

BOOST_AUTO_TEST_CASE(nothing_that_can_turn_negative_is_proved) {
  for (const std::string rate : {"-1", "-y", "-x/x", "-x*(1/x)", "k*y", "sin(t)", "y - 2",
                                 "if(x >= 0, -1, 0)", "-x^(y - y)", "-cos(x)", "z"}) {
    const Json model =
        model_of("x: 1, y: 1, z: -1", "x: '" + rate + "', y: '-y', z: '-z'", "parameters: {k: -1}");
    BOOST_TEST(found("proved_nonnegative", model) == "y", rate);
  }
}

BOOST_AUTO_TEST_CASE(indices_follow_from_the_structure) {
  const auto indices = [](const std::string& constraint) {
    const Loaded problem = interpreted(
        model_of("x: 1, y: 0, u: 0, v: 0, pull: 0",
                 "x: 'u', y: 'v', u: '-pull*x', v: '-pull*y - 1', pull: '" + constraint + "'",
                 "algebraic: ['pull']"));
    return problem->index != nullptr ? std::vector(problem->index, problem->index + 5)
                                     : std::vector<int32_t>();
  };

  BOOST_TEST(indices("x^2 + y^2 - 1") == (std::vector{1, 1, 2, 2, 3}));
  BOOST_TEST(indices("x*u + y*v") == (std::vector{1, 1, 1, 1, 2}));
  BOOST_TEST(indices("u^2 + v^2 - pull - y").empty());
}

BOOST_AUTO_TEST_CASE(further_functions_have_their_values_and_slopes) {
  const std::vector<std::pair<std::string, double>> cases{
      {"ceil(x)", 1},
      {"mod(-7*x, 2)", 0.5},
      {"atan2(x, -x)", 2.356194490192345},
      {"asinh(x)", 0.48121182505960347},
      {"acosh(3*x)", 0.9624236501192069},
      {"atanh(x)", 0.5493061443340549},
      {"expm1(x)", 0.6487212707001282},
      {"log1p(x)", 0.4054651081081644},
      {"erf(x)", 0.5204998778130465},
      {"exprel(x)", 1.2974425414002564},
      {"exprel(x - 0.5)", 1},
      {"exprel(x - 0.495)", 1.0025041718802125},
      {"x > 0 and not x > 1 or 0", 1},
      {"and(1, x, 0) + or(0, x) + !x + not(0)", 2},
      {"mod(mod, not) + erf*not + (or or not)", 8}};
  for (const auto& [expression, expected] : cases) {
    BOOST_TEST(value_of(expression, 0.5) == expected, boost::test_tools::tolerance(1e-14));
    if (contains(expression, "not")) continue;
    const Loaded problem = compiled(model_of("x: 0", "x: '" + expression + "'"));
    const double slope =
        (value_of(expression, 0.5 + 1e-6) - value_of(expression, 0.5 - 1e-6)) / 2e-6;
    BOOST_TEST(distance(call(*problem, problem->f, 0, {0.5}), {expected}) < 1e-14, expression);
    BOOST_TEST(distance(call(*problem, problem->jacobian, 0, {0.5}), {slope}) < 1e-8, expression);
  }
}

BOOST_AUTO_TEST_CASE(intervals_hold_every_value) {
  std::mt19937 random(15);
  const auto number = [&] { return (static_cast<int>(random() % 65) - 32) / 8.0; };
  for (auto code = static_cast<int>(Op::negate); code <= static_cast<int>(Op::select); ++code) {
    const auto op = static_cast<Op>(code);
    if (op == Op::call || op == Op::fetch || op == Op::locate) continue;
    for (int trial = 0; trial < 2000; ++trial) {
      std::array<double, 3> x{};
      std::array<model::Interval, 3> around{};
      for (int k = 0; k < arity(op); ++k) {
        const double spread = static_cast<double>(random() % 3);
        x[k] = number();
        around[k] = {x[k] - spread * std::abs(number()) / 4,
                     x[k] + spread * std::abs(number()) / 4};
      }
      const model::Interval range = model::enclose(op, around[0], around[1], around[2], nullptr);
      const double value = apply(op, x[0], x[1], x[2]);
      if (std::isnan(value) ? range.is_nan() || range.is_whole() : range.contains(value)) continue;
      BOOST_FAIL("operation " << code << " at " << x[0] << ", " << x[1] << " gives " << value);
    }
    BOOST_TEST_PASSPOINT();
  }
  BOOST_TEST(model::enclose(Op::sin, {1, 2}, {}, {}, nullptr).high == 1);
}

BOOST_AUTO_TEST_SUITE_END()
