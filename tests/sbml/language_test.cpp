#include <boost/test/unit_test.hpp>
#include <cmath>
#include <numbers>

#include "models.hpp"

namespace genlin::test {
namespace {

/// The parameters x and y start at 0, and may change.
std::string free_pair() {
  return list_of("Parameters", parameter("x", 0, false) + parameter("y", 0, false));
}

std::string event(const std::string& trigger, const std::string& variable, const std::string& value,
                  const std::string& more = "") {
  return "<event useValuesFromTriggerTime='true'><trigger initialValue='false' "
         "persistent='true'>{" +
         trigger + "}</trigger>" + more +
         list_of("EventAssignments",
                 "<eventAssignment variable='" + variable + "'>{" + value + "}</eventAssignment>") +
         "</event>";
}

BOOST_AUTO_TEST_SUITE(language, *boost::unit_test::tolerance(1e-8))

BOOST_AUTO_TEST_CASE(a_name_is_an_amount_and_brackets_give_the_concentration) {
  const double left = 3 * std::exp(-1);
  BOOST_TEST(final_value_of(sbml(decay()), "[S]") == left);
  BOOST_TEST(final_value_of(sbml(decay()), "P") == 2 * (3 - left));
  BOOST_TEST(final_value_of(sbml(decay()), "r") == left);
}

BOOST_AUTO_TEST_CASE(parameters_and_starting_values_are_options) {
  BOOST_TEST(final_value_of(sbml(decay()), "[S]", {"problem.k=1"}) == 3 * std::exp(-2));
  BOOST_TEST(final_value_of(sbml(decay()), "S", {"problem.S=1"}) == std::exp(-1));
  BOOST_TEST(final_value_of(sbml(decay()), "S", {"problem.[S]=1"}) == 2 * std::exp(-1));
  BOOST_TEST(final_value_of(sbml(decay()), "S", {"problem.c=5"}) == 15 * std::exp(-1));
}

BOOST_AUTO_TEST_CASE(an_initial_assignment_follows_a_changed_parameter) {
  const std::string model =
      sbml(decay() + list_of("InitialAssignments",
                             "<initialAssignment symbol='S'>{10*k}</initialAssignment>"));
  BOOST_TEST(final_value_of(model, "[S]") == 5 * std::exp(-1));
  BOOST_TEST(final_value_of(model, "[S]", {"problem.k=1"}) == 10 * std::exp(-2));
}

BOOST_AUTO_TEST_CASE(a_local_parameter_hides_a_global_one_and_functions_are_called) {
  const std::string model =
      sbml(list_of("FunctionDefinitions",
                   "<functionDefinition id='f'>{lambda(k, S, S*k^2)}</functionDefinition>") +
           list_of("Compartments", compartment("c", 1)) +
           list_of("Species", species("S", "initialAmount='1'")) +
           list_of("Parameters", parameter("k", 100)) +
           list_of("Reactions",
                   reaction("r", "S", "",
                            "{f(k, S)}" + list_of("LocalParameters",
                                                  "<localParameter id='k' value='0.5'/>"))));
  BOOST_TEST(final_value_of(model, "S") == std::exp(-0.5));
  BOOST_TEST(final_value_of(model, "S", {"problem.r_k=1"}) == std::exp(-2));
}

BOOST_AUTO_TEST_CASE(a_growing_compartment_dilutes_what_it_holds) {
  const std::string model =
      sbml(list_of("Compartments", compartment("c", 1, false)) +
           list_of("Species",
                   species("S", "initialAmount='6'") + species("B", "initialAmount='6'", true)) +
           list_of("Parameters", parameter("x", 0, false)) +
           list_of("Rules", rule("rate", "c", "1") + rule("assignment", "x", "rateOf(B)")) +
           list_of("Reactions", reaction("r", "S", "B", "{S}")));
  BOOST_TEST(final_value_of(model, "S") == 2.0);
  BOOST_TEST(final_value_of(model, "[B]") == 2.0);
  BOOST_TEST(final_value_of(model, "x") == -6.0 / 9);
}

BOOST_AUTO_TEST_CASE(an_algebraic_rule_is_solved) {
  const std::string model =
      sbml(free_pair() + list_of("Rules", rule("rate", "x", "5") +
                                              "<algebraicRule>{y^3 + y - x}</algebraicRule>"));
  BOOST_TEST(final_value_of(model, "y") == 2.0);
}

BOOST_AUTO_TEST_CASE(mathml_has_its_own_meanings_even_with_no_state) {
  const std::vector<std::pair<const char*, double>> cases{
      {"log(2, 4*time)", 3},
      {"root(3, 4*time)", 2},
      {"factorial(time + 3)", 120},
      {"rem(-7, time)", -1},
      {"quotient(-7, time)", -3},
      {"piecewise(1, time < 1, 2, lt(1, time, 3), 3)", 2},
      {"piecewise(4, xor(time > 0, true, true), 5)", 4},
      {"arccot(time/2)", std::numbers::pi / 4},
      {"sech(time)", 1 / std::cosh(2)},
      {"-time^2", -4},
      {"max(1, time, -3)*exponentiale", 2 * std::numbers::e}};
  for (const auto& [formula, value] : cases) {
    const std::string model =
        sbml(free_pair() + list_of("Rules", rule("assignment", "x", formula)));
    BOOST_TEST(final_value_of(model, "x") == value, formula);
  }
}

BOOST_AUTO_TEST_CASE(events_have_delays_and_priorities) {
  const auto with = [](const std::string& events) {
    return sbml(free_pair() + list_of("Rules", rule("rate", "x", "1")) + list_of("Events", events));
  };
  BOOST_TEST(final_value_of(with(event("x >= 0.5", "y", "y + x", "<delay>{1}</delay>")), "y") ==
             0.5);
  BOOST_TEST(final_value_of(with(event("time >= 0", "y", "y + 7")), "y") == 7.0);
  BOOST_TEST(final_value_of(with(event("time == 1", "y", "y + 7")), "y") == 7.0);
  BOOST_TEST(final_value_of(with(event("x > 1", "y", "1", "<priority>{1}</priority>") +
                                 event("x > 1", "y", "2", "<priority>{5}</priority>")),
                            "y") == 1.0);
}

BOOST_AUTO_TEST_CASE(names_of_the_expression_language_do_no_harm) {
  const std::string model =
      sbml(list_of("Parameters", parameter("t", 3) + parameter("pi", 5) + parameter("exp", 7) +
                                     parameter("x", 0, false)) +
           list_of("Rules",
                   "<rateRule variable='x'><math xmlns='http://www.w3.org/1998/Math/MathML'>"
                   "<apply><times/><ci>t</ci><ci>pi</ci><pi/><apply><exp/><ci>exp</ci></apply>"
                   "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>"
                   "</apply></math></rateRule>"));
  BOOST_TEST(final_value_of(model, "x") == 30 * std::numbers::pi * std::exp(7));
}

BOOST_AUTO_TEST_CASE(a_species_goes_negative_if_its_equation_says_so) {
  BOOST_TEST(final_value_of(sbml(list_of("Compartments", compartment("c", 1)) +
                                 list_of("Species", species("S", "initialAmount='1'")) +
                                 list_of("Reactions", reaction("r", "S", "", "{2}"))),
                            "S") == -3.0);
}

BOOST_AUTO_TEST_CASE(the_default_atol_suits_any_scale) {
  for (const double start : {1e-21, 1e23}) {
    const double made = final_value_of(sbml(decay(Json(start).dump())), "[P]", {"problem.k=2"});
    BOOST_TEST(made / start == 1 - std::exp(-4));
  }
}

BOOST_AUTO_TEST_CASE(level_1_is_read) {
  BOOST_TEST(final_value_of(R"(<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2">
    <model><listOfCompartments><compartment name="c"/></listOfCompartments>
    <listOfSpecies><species name="S" compartment="c" initialAmount="1"/></listOfSpecies>
    <listOfReactions><reaction name="r"><listOfReactants><speciesReference species="S"/>
    </listOfReactants><kineticLaw formula="S^2"/></reaction></listOfReactions></model></sbml>)",
                            "S") == 1.0 / 3);
}

BOOST_AUTO_TEST_CASE(what_cannot_be_honoured_is_refused_with_its_line) {
  const auto with_rule = [](const std::string& formula) {
    return sbml(free_pair() + list_of("Rules", rule("rate", "x", formula)));
  };
  expect_refusal_of(with_rule("delay(x, 1)"), "model.xml:3: delay()");
  expect_refusal_of(with_rule("z"), "model.xml:3: 'z' is not defined");
  expect_refusal_of(
      sbml(list_of("Compartments", compartment("c", 1)) + list_of("Species", species("S", "")) +
           list_of("Reactions", reaction("r", "S", "", "{S}"))),
      "model.xml:3: the species 'S' has no value");
  expect_refusal_of(
      sbml(decay(),
           "xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1' q:required='true'"),
      "the package 'qual'");

  std::string fast = sbml(decay());
  fast.replace(fast.find("version2/core"), 8, "version1");
  fast.replace(fast.find("version='2'"), 11, "version='1'");
  fast.insert(fast.find("reversible"), "fast='true' ");
  expect_refusal_of(fast, "model.xml:5: 'r' is a fast reaction");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace genlin::test
