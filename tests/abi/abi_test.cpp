#include <boost/test/unit_test.hpp>
#include <cctype>

#include "support/support.hpp"

namespace genlin::test {
namespace {

const std::string plugin = build_dir() / "tests/abi/abi_v1.so";

/// Without comments and blanks.
std::string code_of(const std::filesystem::path& header) {
  const std::string text = read_file(header);
  std::string code;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text.compare(at, 2, "/*") == 0) {
      at = text.find("*/", at) + 1;
    } else if (std::isspace(static_cast<unsigned char>(text[at])) == 0) {
      code += text[at];
    }
  }
  return code;
}

}  // namespace

BOOST_AUTO_TEST_CASE(structs_and_constants_have_only_been_appended_to) {
  const std::string frozen = code_of(source_dir() / "tests/abi/v1/genlin/abi.h");
  const std::string current = code_of(source_dir() / "framework/include/genlin/abi.h");
  int compared = 0;
  for (const char* opening : {"typedefstruct", "enum{"}) {
    for (size_t at = frozen.find(opening); at != std::string::npos;
         at = frozen.find(opening, at + 1), ++compared) {
      const std::string body = frozen.substr(at, frozen.find('}', at) - at);
      BOOST_TEST(contains(current, body), "changed: " << body);
    }
  }
  BOOST_TEST(compared > 20);
}

BOOST_AUTO_TEST_CASE(a_plugin_of_each_kind_passes_the_checks) {
  const Outcome outcome = genlin_cli({"check", plugin});

  BOOST_TEST(outcome.exit_code == 0, outcome.out << outcome.err);
  for (const char* kind : {"problem", "method", "starter", "nonlinear", "linear", "controller"})
    BOOST_TEST(contains(outcome.out, std::string(kind) + " v1"));
}

BOOST_AUTO_TEST_CASE(a_run_can_be_made_of_them_alone) {
  const Folder folder;
  const std::string recipe = folder.write("run.json", R"({
    "problem": {"name": "v1", "rate": 9}, "method": "v1", "starter": "v1", "nonlinear": "v1",
    "linear": "v1", "controller": "v1", "rtol": 1e-7})");

  const Outcome outcome = genlin_cli({"run", recipe, "--plugins", plugin, "--json"});

  BOOST_TEST_REQUIRE(outcome.exit_code == 0, outcome.err);
  const Json result = Json::parse(outcome.out);
  BOOST_TEST(result.at("y").at(0).number() == 0.1, boost::test_tools::tolerance(1e-3));
  for (const char* kind : {"method", "starter", "nonlinear", "linear", "controller"}) {
    BOOST_TEST(result.at("recipe").at(kind).at("name").string() == "v1");
  }
}

}  // namespace genlin::test
