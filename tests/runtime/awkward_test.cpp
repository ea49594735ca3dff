#include <boost/test/unit_test.hpp>
#include <cmath>

#include "support/support.hpp"

namespace {

using genlin::Json;
using genlin::Result;
using namespace genlin::test;

void check_close(const std::vector<double>& got, const std::vector<double>& wanted, double within) {
  BOOST_TEST_REQUIRE(got.size() == wanted.size());
  for (size_t i = 0; i < got.size(); ++i) {
    BOOST_TEST(
        std::abs(got[i] - wanted[i]) <= within * (wanted[i] != 0 ? std::abs(wanted[i]) : 1e-3),
        "entry " << i << " is " << got[i] << ", not " << wanted[i]);
  }
}

void check_case(const Json& expected, const std::string& method, Json recipe) {
  recipe["method"] = method;
  for (const Json::Member& member : expected.at("recipe").members())
    recipe[member.first] = member.second;

  const Result result = run_recipe(recipe);

  const Json* cause = expected.find("fails");
  BOOST_TEST(result.ok == (cause == nullptr), result.message);
  if (result.ok != (cause == nullptr)) return;
  if (cause != nullptr) BOOST_TEST(contains(result.message, cause->string()), result.message);
  const double within = expected.find("within") != nullptr ? expected.at("within").number() : 1e-5;
  std::vector<double> event_times;
  for (const Result::Event& event : result.events) event_times.push_back(event.t);
  if (const Json* t = expected.find("t")) check_close({result.t}, {t->number()}, within);
  if (const Json* y = expected.find("y")) check_close(result.y, y->numbers(), within);
  if (const Json* row = expected.find("row")) check_close(result.rows, row->numbers(), within);
  if (const Json* events = expected.find("events"))
    check_close(event_times, events->numbers(), within);
  if (const Json* count = expected.find("event_count"))
    BOOST_TEST(event_times.size() == count->number());
  if (const Json* rows = expected.find("rows")) BOOST_TEST(result.times.size() == rows->number());
  if (const Json* steps = expected.find("steps")) BOOST_TEST(result.work.steps == steps->integer());
  if (const Json* most = expected.find("most_steps"); most != nullptr && method == "auto") {
    BOOST_TEST(result.work.steps <= most->integer());
  }
  if (const Json* note = expected.find("note")) {
    BOOST_TEST((result.notes.size() == 1 && contains(result.notes[0], note->string())));
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(awkward_problems_get_their_right_answers) {
  const Json cases = Json::read(source_dir() / "tests/runtime/awkward.json");
  for (const char* method : {"auto", "iqs4", "radau", "miglm-ii-s4"}) {
    for (const Json& expected : cases.items()) {
      BOOST_TEST_CONTEXT(method << ": " << expected.at("name").string()) {
        check_case(expected, method, Json::object({{"rtol", 1e-8}, {"atol", 1e-10}}));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(models_that_switch_get_their_right_answers_by_default) {
  const Json cases = Json::read(source_dir() / "tests/runtime/switching.json");
  for (const char* method : {"auto", "iqs4", "radau"}) {
    for (const Json& expected : cases.items()) {
      BOOST_TEST_CONTEXT(method << ": " << expected.at("name").string()) {
        check_case(expected, method, Json::object({{"max_steps", 1'000'000}}));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(events_and_breakpoints_serve_every_kind_of_method) {
  const std::string ball = R"json({"rtol": 1e-7, "atol": 1e-9, "problem": {
      "states": {"x": 1, "v": 0}, "equations": {"x": "v", "v": "if(t<3,-2,-4)"},
      "interval": [0, 3.5], "breakpoints": [3],
      "events": [{"when": "x", "direction": "falling", "set": {"v": "-1.5*v"}}]}})json";
  for (const char* method : {"bdf3", "irks3", "imex-dimsim-3b", "sglm-s1-p4", "sdirk3", "cvode",
                             "ida", "arkode", "rosenbrock4", "radau5"}) {
    if (catalogue().find("method", method) == nullptr) continue;  // the peers are optional
    BOOST_TEST_CONTEXT(method) {
      const Result result = run_text(ball, {std::string("method=") + method});

      BOOST_TEST_REQUIRE(result.ok, result.message);
      BOOST_TEST_REQUIRE(result.events.size() == 1U);
      check_close({result.events[0].t, result.y[0], result.y[1]}, {1, 1, -3}, 1e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(robertson_with_a_loose_atol_stays_nonnegative_and_warns) {
  Json model = Json::read(source_dir() / "problems/robertson/robertson.json");
  model["nonnegative"] = std::vector<std::string>{"y1", "y2", "y3"};
  for (const char* method : {"auto", "iqs4", "radau", "miglm-ii-s4"}) {
    for (const double atol : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
      BOOST_TEST_CONTEXT(method << " at atol " << atol) {
        const Result result = run_recipe(Json::object({{"problem", model},
                                                       {"method", method},
                                                       {"rtol", 1e-3},
                                                       {"atol", atol},
                                                       {"output", "steps"}}));

        BOOST_TEST(result.ok, result.message);
        BOOST_TEST(*std::min_element(result.rows.begin(), result.rows.end()) >= 0);
        BOOST_TEST(std::abs(result.y[2] - 1) < 0.01 + 10 * atol);
        // y2 peaks at 3.65e-5.
        if (atol >= 1e-3)
          BOOST_TEST((result.warnings.size() == 1 && contains(result.warnings[0], "y2")));
        if (atol <= 1e-5) BOOST_TEST(result.warnings.empty());
      }
    }
  }
}
