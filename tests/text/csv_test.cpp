#include "text/csv.hpp"

#include <boost/test/unit_test.hpp>
#include <genlin/error.hpp>

#include "support/support.hpp"

namespace {

using namespace genlin;
using namespace genlin::test;

std::string complaint_about(const std::string& text) {
  try {
    parse_csv(text, "rain.csv", {"day", "rain"});
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(csv)

BOOST_AUTO_TEST_CASE(files_are_read_as_people_save_them) {
  std::string utf16 = "\xFF\xFE";
  for (const char letter : std::string("day\train\r\n1\t0,5\r\n2\t1234,5\r\n"))
    utf16 += {letter, '\0'};
  for (const std::string& text : std::vector<std::string>{
           "day,rain\n1,0.5\n2,1234.5",
           "\xEF\xBB\xBF\"day\",\"rain\"\r\n\"1\",\"0.5\"\r\n2,\"1,234.5\"\r\n",
           "day;rain\n1;0,5\n2;1.234,5\n", "sep=;\nday;rain;\n1;5e-1;\n2;1 234,5;\n", utf16,
           "Rain by day, and by night\n\n,,\nrain,place,day\n.5,\"a,\n\"\"b\",1\n,,\n1234.5,c,2\n",
           "# day  rain\n  1   0.5\n# a gap\n  2\t1.2345E+03 \n",
           "Day | Rain\r1 | 0.5\r2 | 1234.5\r", "day,rain\n1,\"0,5\"\n2,\"1234,5\"\n"}) {
    const CsvColumns columns = parse_csv(text, "", {"day", "rain"});
    BOOST_TEST(columns.numbers == (std::vector<std::vector<double>>{{1, 2}, {0.5, 1234.5}}), text);
  }
}

BOOST_AUTO_TEST_CASE(what_is_doubtful_is_refused_with_its_line) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"day;rain\n1;2\n2;1,234\n", "rain.csv:3: column 'rain': '1,234' may be 1234 or 1.234"},
      {"day;rain\n1;1.234\n", "rain.csv:2: column 'rain': '1.234' may be"},
      {"day,rain\n1,0,5\n", "rain.csv:2: this row has 3 values"},
      {"day,rain\n\n1,\n", "rain.csv:3: column 'rain': a value is missing"},
      {"day,rain\n1,NaN\n", "rain.csv:2: column 'rain': 'NaN' is not a number"},
      {"day,rain\n#N/A,1\n", "rain.csv:2: column 'day'"},
      {"day,rain\n2024-01-02,1\n", "is not a number"},
      {"day,rain\n1,\"2\n", "a quote is not closed"},
      {"day,rain,rain\n1,2,3\n", "two columns 'rain'"},
      {"day,rainn\n1,2\n", "did you mean 'rainn'"},
      {"day,rain\n", "no rows"},
      {"", "no header"}};
  for (const auto& [text, expected] : cases)
    BOOST_TEST(contains(complaint_about(text), expected), complaint_about(text));
}

BOOST_AUTO_TEST_CASE(a_table_comes_from_beside_its_model_and_stays_in_the_recipe) {
  const Folder folder;
  const auto model = folder.write("tank.json", R"json({"states": {"S": 0}, "interval": [0, 3],
      "tables": {"rain": {"file": "rain.csv", "x": "day", "y": "mm", "between": "hold"}},
      "equations": {"S": "rain(t)"}})json");
  const auto data = folder.write("rain.csv", "day,mm\n0,1\n1,5\n2,0\n");

  const Json result = Json::parse(genlin_cli({"run", model, "--json"}).out);
  BOOST_TEST(contains(genlin_cli({"run", model, "--out", data}).err, "an input of this run"));
  folder.write("rain.csv", "day,mm\n0,1\n2,5\n1,0\n");

  BOOST_TEST(run_recipe(result.at("recipe")).y.at(0) == 6, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(
      contains(genlin_cli({"run", model}).err, "rain.csv:4: the column 'day' must increase"));
}

BOOST_AUTO_TEST_SUITE_END()
