#include "models.hpp"

#include <sbml/math/L3Parser.h>
#include <sbml/math/MathML.h>

#include <boost/test/unit_test.hpp>
#include <memory>

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::test {
namespace {

std::string mathml(const std::string& formula) {
  const std::unique_ptr<ASTNode> tree(SBML_parseL3Formula(formula.c_str()));
  BOOST_TEST_REQUIRE((tree != nullptr), formula);
  std::string text = writeMathMLToStdString(tree.get());
  std::ranges::replace(text, '\n', ' ');
  return text.substr(text.find("<math"));
}

std::string constant(bool is_constant) {
  return is_constant ? "' constant='true'/>" : "' constant='false'/>";
}

Json recipe_for(const std::filesystem::path& file) {
  return Json::object({{"problem", Json::object({{"file", file.string()}})},
                       {"interval", Json::array({0, 2})},
                       {"rtol", 1e-10}});
}

}  // namespace

std::string sbml(const std::string& body, const std::string& attributes,
                 const std::string& after_model) {
  std::string text =
      "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2' " +
      attributes + "><model id='main'>\n" + body + "</model>" + after_model + "</sbml>";
  for (size_t at = 0; (at = text.find('{')) != std::string::npos;) {
    const size_t length = text.find('}') - at;
    text.replace(at, length + 1, mathml(text.substr(at + 1, length - 1)));
  }
  return text;
}

std::string list_of(const std::string& kind, const std::string& items) {
  return "<listOf" + kind + ">" + items + "</listOf" + kind + ">\n";
}

std::string compartment(const std::string& id, double size, bool is_constant) {
  return "<compartment id='" + id + "' spatialDimensions='3' size='" + Json(size).dump() +
         constant(is_constant);
}

std::string species(const std::string& id, const std::string& start, bool is_boundary) {
  return "<species id='" + id + "' compartment='c' " + start +
         " hasOnlySubstanceUnits='false' boundaryCondition='" + (is_boundary ? "true" : "false") +
         constant(false);
}

std::string parameter(const std::string& id, double value, bool is_constant) {
  return "<parameter id='" + id + "' value='" + Json(value).dump() + constant(is_constant);
}

std::string reaction(const std::string& id, const std::string& from, const std::string& to,
                     const std::string& law) {
  const auto side = [](const std::string& kind, const std::string& name) {
    if (name.empty()) return std::string();
    return "<listOf" + kind + "><speciesReference stoichiometry='1' species='" + name +
           constant(true) + "</listOf" + kind + ">";
  };
  return "<reaction id='" + id + "' reversible='false'>" + side("Reactants", from) +
         side("Products", to) + "<kineticLaw>" + law + "</kineticLaw></reaction>";
}

std::string rule(const std::string& kind, const std::string& variable, const std::string& formula) {
  return "<" + kind + "Rule variable='" + variable + "'>{" + formula + "}</" + kind + "Rule>";
}

std::string decay(const std::string& start) {
  return list_of("Compartments", compartment("c", 2)) +
         list_of("Species", species("S", "initialConcentration='" + start + "'") +
                                species("P", "initialAmount='0'")) +
         list_of("Parameters", parameter("k", 0.5)) +
         list_of("Reactions", reaction("r", "S", "P", "{c*k*S}"));
}

double final_value(const std::filesystem::path& file, const std::string& variable,
                   const std::vector<std::string>& overrides) {
  Json recipe = recipe_for(file);
  recipe["output"] = Json::object({{"rows", 2}, {"variables", Json::array({variable})}});
  const Result result = run_recipe(recipe, overrides);
  BOOST_TEST_REQUIRE(result.ok, result.message);
  return result.values.back();
}

double final_value_of(const std::string& document, const std::string& variable,
                      const std::vector<std::string>& overrides) {
  const Folder folder;
  return final_value(folder.write("model.xml", document), variable, overrides);
}

void expect_refusal(const std::filesystem::path& file, const std::string& part) {
  const std::string said = refusal(recipe_for(file).dump());
  BOOST_TEST(contains(said, part), "expected \"" << part << "\", got \"" << said << '"');
}

void expect_refusal_of(const std::string& document, const std::string& part) {
  const Folder folder;
  expect_refusal(folder.write("model.xml", document), part);
}

}  // namespace genlin::test
