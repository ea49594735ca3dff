#include <boost/test/unit_test.hpp>
#include <cmath>

#include "models.hpp"

namespace genlin::test {
namespace {

const double decayed = 6 * std::exp(-1);

std::string with_submodel_from(const std::string& source) {
  return sbml(
      "<comp:listOfSubmodels><comp:submodel comp:id='a' comp:modelRef='part'/>"
      "</comp:listOfSubmodels>",
      "xmlns:comp='http://www.sbml.org/sbml/level3/version1/comp/version1' comp:required='true'",
      "<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id='part' "
      "comp:modelRef='main' comp:source='" +
          source + "'/></comp:listOfExternalModelDefinitions>");
}

BOOST_AUTO_TEST_SUITE(files, *boost::unit_test::tolerance(1e-8))

BOOST_AUTO_TEST_CASE(encodings_and_compression_are_read) {
  const std::string model = sbml(decay());
  std::string wide = "\xFF\xFE";
  for (const char letter : "<?xml version='1.0' encoding='UTF-16'?>" + model)
    wide += {letter, '\0'};
  for (const std::string& saved :
       {wide, "\xEF\xBB\xBF" + model,
        "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<!-- \xB5M -->" + model})
    BOOST_TEST(final_value_of(saved, "S") == decayed);

  const Folder folder;
  BOOST_TEST_REQUIRE(execute({"/bin/gzip", folder.write("model.xml", model)}).exit_code == 0);
  BOOST_TEST(final_value(folder.path() / "model.xml.gz", "S") == decayed);
}

BOOST_AUTO_TEST_CASE(a_file_that_is_cut_anywhere_is_refused) {
  const std::string model = sbml(decay());
  for (size_t length = 0; length < model.size(); length += 37)
    expect_refusal_of(model.substr(0, length), "model.xml");
}

BOOST_AUTO_TEST_CASE(entities_are_plain_text_within_a_limit) {
  BOOST_TEST(final_value_of("<!DOCTYPE sbml [<!ENTITY s '3'>]>" + sbml(decay("&s;")), "S") ==
             decayed);

  const Folder folder;
  folder.write("start.txt", "3");
  expect_refusal(folder.write("model.xml", "<!DOCTYPE sbml [<!ENTITY s SYSTEM 'start.txt'>]>" +
                                               sbml(decay("&s;"))),
                 "the entity 's' is external");

  std::ostringstream nested;
  nested << "<!DOCTYPE sbml [<!ENTITY e0 '0'>";
  for (int k = 0; k < 40; ++k)
    nested << "<!ENTITY e" << k + 1 << " '&e" << k << ";&e" << k << ";'>";
  expect_refusal_of(nested.str() + "]>" + sbml(decay("&e40;")), "limit of 1 MiB");
}

BOOST_AUTO_TEST_CASE(submodels_come_only_from_files_beside_the_model) {
  const Folder folder;
  const Folder other;
  folder.write("part.xml", sbml(decay()));
  const std::filesystem::path outside = other.write("part.xml", sbml(decay()));
  create_symlink(outside, folder.path() / "link.xml");
  const auto model = [&](const std::string& source) {
    return folder.write("model.xml", with_submodel_from(source));
  };

  BOOST_TEST(final_value(model("part.xml"), "a__S") == decayed);
  for (const std::string& source :
       {outside.string(), relative(outside, folder.path()).string(), std::string("link.xml")})
    expect_refusal(model(source), "is no file beside the model");
  expect_refusal(model("model.xml"), "is a submodel of itself");
}

BOOST_AUTO_TEST_CASE(a_converted_model_is_readable_and_gives_the_same_numbers) {
  const Folder folder;
  const std::filesystem::path file = folder.write("model.xml", sbml(decay()));

  const Outcome outcome =
      genlin_cli({"convert", "model.xml", "--out", "model.json"}, folder.path());

  BOOST_TEST_REQUIRE(outcome.exit_code == 0, outcome.err);
  const Json model = Json::parse(read_file(folder.path() / "model.json"));
  BOOST_TEST(model.at("let").at("r").string() == "c*k*[S]");
  BOOST_TEST(model.at("equations").at("S").string() == "-r");
  BOOST_CHECK(final_value(folder.path() / "model.json", "P") == final_value(file, "P"));
}

BOOST_AUTO_TEST_CASE(in_a_folder_a_bad_file_costs_one_problem) {
  const Folder folder;
  constexpr int models = 20;
  for (int k = 1; k <= models; ++k)
    folder.write("m" + std::to_string(k) + ".xml", sbml(decay(std::to_string(k))));
  folder.write("broken.xml", "<sbml");
  folder.write("race.json", R"({"problem": {"files": "*.xml"}, "interval": [0, 100],
    "sweep": {"method": ["auto", "radau"], "rtol": [1e-4, 1e-8]}, "bench": {"repeats": 1}})");
  const auto race = [&] {
    const Outcome outcome = genlin_cli({"bench", "race.json", "--json"}, folder.path());
    BOOST_TEST_REQUIRE(outcome.exit_code == 0, outcome.err);
    return Json::parse(outcome.out);
  };

  race();

  int solved = 0;
  std::istringstream lines(read_file(folder.path() / "results/runs.jsonl"));
  for (std::string line; std::getline(lines, line);) {
    const Json run = Json::parse(line);
    if (run.at("status").string() != "ok") {
      BOOST_TEST(contains(run.at("message").string(), "broken.xml"));
      continue;
    }
    ++solved;
    // The end point is at rest, where any method is right.
    const double error = run.at("error").at("trajectory").number();
    const double rtol = run.at("recipe").at("rtol").number();
    BOOST_CHECK_MESSAGE(error > 1e-5 * rtol && error < 100 * rtol, error << " at " << rtol);
  }
  BOOST_TEST(solved == 4 * models);
  BOOST_TEST(exists(folder.path() / "results/tables/profiles.csv"));

  folder.write("m1.xml", sbml(decay("0.5")));
  const int64_t reused = race().at("reused").integer();
  BOOST_TEST((reused >= 4 * (models - 1) && reused <= 4 * models));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace genlin::test
