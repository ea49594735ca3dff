#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <genlin/run.hpp>
#include <thread>

#include "runtime/compose/recipe.hpp"
#include "runtime/solve/run.hpp"
#include "support/support.hpp"

namespace genlin::test {
namespace {

bool has_radau5() {
  static const bool installed =
      !contains(refusal(R"({"problem": "hires", "method": "radau5"})"), "not installed");
  return installed;
}

/// Runs `check` with "method=NAME" for each of these that is installed.
template <class Check>
void for_each_of(const std::vector<std::string>& names, Check check) {
  for (const std::string& name : names) {
    if (name == "radau5" && !has_radau5()) continue;
    BOOST_TEST_CONTEXT(name) { check("method=" + name); }
  }
}

template <class Check>
void for_each_rival(Check check) {
  for_each_of({"cvode", "ida", "arkode", "rosenbrock4", "radau5"}, check);
}

double digits(const Result& result) {
  BOOST_REQUIRE_MESSAGE(result.ok, result.message);
  return result.error.value().digits;
}

/// y = sin t, mildly stiff and not autonomous.
const char* const sine = R"json({"rtol": 1e-8, "atol": 1e-8, "problem": {
    "parameters": {"k": -5}, "states": {"y": 0}, "interval": [0, 3],
    "equations": {"y": "k*(y - sin(t)) + cos(t)"}}})json";

}  // namespace

BOOST_AUTO_TEST_SUITE(rivals)

BOOST_AUTO_TEST_CASE(reach_the_published_solutions_and_count_their_work) {
  for_each_rival([](const std::string& method) {
    for (const std::string problem : {"hires", "robertson", "oregonator", "vdpol", "pollution"}) {
      BOOST_TEST_CONTEXT(problem) {
        const Result result = run_text(R"({"rtol": 1e-8})", {"problem=" + problem, method});

        BOOST_TEST(digits(result) >= 4.5);
        BOOST_TEST(result.work.steps < 6000);
        BOOST_TEST(result.work.f > result.work.steps);
        BOOST_TEST(result.work.jacobians > 0);
        BOOST_TEST(result.work.factorizations >= result.work.jacobians);
        BOOST_TEST(result.work.rejected < result.work.steps / 3);
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(give_output_between_steps_in_both_directions) {
  for_each_rival([](const std::string& method) {
    for (const auto& [interval, k] : {std::pair("[0,3]", "-5"), std::pair("[0,-3]", "5")}) {
      const Result result = run_text(sine, {method, std::string("interval=") + interval,
                                            std::string("problem.k=") + k, "output.every=0.01"});

      BOOST_REQUIRE_MESSAGE(result.ok, result.message);
      BOOST_TEST(result.times.size() == 301U);
      double worst = 0;
      for (size_t i = 0; i < result.times.size(); ++i) {
        worst = std::max(worst, std::abs(result.rows[i] - std::sin(result.times[i])));
      }
      BOOST_TEST(worst <= 2e-6);
    }
  });
}

BOOST_AUTO_TEST_CASE(keep_to_the_first_and_the_largest_step) {
  for_each_rival([](const std::string& method) {
    const Result result = run_text(sine, {method, "rtol=1e-3", "atol=1e-3", "first_step=1e-4",
                                          "max_step=0.02", "output=steps"});

    BOOST_REQUIRE(result.ok);
    BOOST_TEST(result.times.at(1) == 1e-4);
    BOOST_TEST(std::ssize(result.times) == result.work.steps + 1);
    for (size_t i = 1; i < result.times.size(); ++i) {
      BOOST_TEST(result.times[i] - result.times[i - 1] <= 0.02 * (1 + 1e-3));
    }
  });
}

BOOST_AUTO_TEST_CASE(honour_an_atol_for_each_state) {
  const std::string recipe = R"({"rtol": 1e-7, "atol": [1, 1e-18], "problem": {
      "states": {"still": 1, "tiny": 1e-10}, "equations": {"still": "0", "tiny": "-tiny"},
      "interval": [0, 2]}})";
  for_each_rival([&](const std::string& method) {
    BOOST_TEST(std::abs(run_text(recipe, {method}).y[1] / 1e-10 - std::exp(-2)) <= 1e-5);
  });
}

BOOST_AUTO_TEST_CASE(start_afresh_after_an_event) {
  const std::string recipe = R"({"rtol": 1e-8, "problem": {
      "states": {"y": 1}, "equations": {"y": "-y"}, "interval": [0, 2.5],
      "events": [{"when": "y - 0.5", "set": {"y": "1"}}]}})";
  for_each_rival([&](const std::string& method) {
    const Result result = run_text(recipe, {method});

    BOOST_REQUIRE(result.events.size() == 3U);
    BOOST_TEST(std::abs(result.events[2].t - 3 * std::log(2)) <= 1e-5);
  });
}

BOOST_AUTO_TEST_CASE(repeat_a_run_exactly_on_the_same_memory) {
  for_each_rival([](const std::string& method) {
    for (const char* problem : {"problem=vdpol", "problem=burgers"}) {
      Json recipe = Json::object();
      apply_override(recipe, problem);
      apply_override(recipe, method);
      Run run(catalogue(), recipe);

      const Result first = run.execute();
      const Result second = run.execute();

      BOOST_TEST(second.y == first.y);
      BOOST_TEST(second.work.rejected == first.work.rejected);
      BOOST_TEST(second.work.factorizations == first.work.factorizations);
    }
  });
}

BOOST_AUTO_TEST_CASE(fail_in_silence_and_with_a_cause) {
  const Folder folder;
  folder.write("blow-up.json",
               R"({"states": {"y": 1}, "equations": {"y": "y^2"}, "interval": [0, 2]})");
  folder.write("undefined.json", R"json({"states": {"y": 0}, "interval": [0, 2],
      "equations": {"y": "if(t < 1, 1, log(-t))"}})json");
  for_each_rival([&](const std::string& method) {
    for (const std::string model : {"blow-up.json", "undefined.json"}) {
      const Outcome outcome = genlin_cli(
          {"run", model, "--set", method, "--set", "detect=false", "--json"}, folder.path());

      BOOST_TEST(outcome.exit_code == 1);
      const Json result = Json::parse(outcome.out);
      BOOST_TEST(std::abs(result.at("t").number() - 1) <= 1e-3);
      BOOST_TEST(contains(result.at("message").string(),
                          model == "undefined.json" ? "not finite" : "the "),
                 result.at("message").string());
      BOOST_TEST(std::count(outcome.err.begin(), outcome.err.end(), '\n') <= 1, outcome.err);
    }
  });
}

BOOST_AUTO_TEST_CASE(retry_where_a_trial_value_leaves_the_domain_of_f) {
  const std::string recipe = R"json({"rtol": 1e-6, "first_step": 1.5, "problem": {
      "states": {"y": 1}, "equations": {"y": "-10*y*sqrt(y)"}, "interval": [0, 2],
      "exact": {"y": "1/(1 + 5*t)^2"}}})json";
  for_each_rival([&](const std::string& method) {
    const Result result = run_text(recipe, {method});

    BOOST_TEST(digits(result) >= 4);
    BOOST_TEST(result.work.rejected > 0);
  });
}

BOOST_AUTO_TEST_CASE(never_succeed_across_a_gap_in_the_domain_of_f) {
  for_each_rival([](const std::string& method) {
    for (const std::string undefined : {"log(-1 - y^2)", "exp(1000 + y^2)"}) {
      for (const std::string start : {"0", "0.7"}) {
        BOOST_TEST_CONTEXT(undefined << " from " << start) {
          const Result result = run_text(
              std::string(
                  R"({"max_step": 0.1, "problem": {"states": {"x": 1, "y": 0}, "interval": [0, 2],
                  "equations": {"x": "-x", "y": "if(abs(t - 0.25 - )")
                  .append(start)
                  .append(") <= 0.2501, ")
                  .append(undefined)
                  .append(R"(, 1) - y"}}})"),
              {method});

          BOOST_TEST(!result.ok);
          BOOST_TEST(std::abs(result.t - std::stod(start)) <= 1e-2);
          BOOST_TEST(std::abs(result.y[0] - std::exp(-result.t)) <= 1e-4);
          BOOST_TEST((contains(result.message, "not finite") || contains(result.message, "NaN")),
                     result.message);
        }
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(are_not_misled_by_an_infinite_jacobian) {
  // With u = sqrt(y), t = 2 u - 2 log(1 + u); so y = 1 at the end.
  const Ode ode{[](double, const double* y, double* out) { out[0] = 1 + std::sqrt(y[0]); },
                {0},
                0,
                2 - 2 * std::log(2),
                [](double, const double* y, double* out) { out[0] = 0.5 / std::sqrt(y[0]); }};
  for_each_rival([&](const std::string& method) {
    Json recipe = Json::object({{"rtol", 1e-7}});
    apply_override(recipe, method);

    const Result result = solve(ode, recipe);

    BOOST_TEST_REQUIRE(result.ok, result.message);
    BOOST_TEST(std::abs(result.y[0] - 1) <= 1e-4);
  });
}

BOOST_AUTO_TEST_CASE(solve_daes) {
  for_each_of({"ida", "radau5"}, [](const std::string& method) {
    for (const std::string problem : {"chemakzo", "transamp", "pendulum"}) {
      BOOST_TEST_CONTEXT(problem) {
        BOOST_TEST(digits(run_text(R"({"rtol": 1e-7})", {"problem=" + problem, method})) >= 3);
      }
    }
  });
  for_each_of({"cvode", "arkode", "rosenbrock4"}, [](const std::string& method) {
    BOOST_TEST(!refusal(R"({"problem": "chemakzo"})", {method}).empty());
  });
}

BOOST_AUTO_TEST_CASE(every_sundials_linear_solver_gives_the_same_solution) {
  const std::string recipe =
      R"({"problem": {"name": "brusselator-1d", "points": 20}, "rtol": 1e-8})";
  const Result reference = run_text(recipe, {"method=iqs4", "rtol=1e-10"});
  for_each_of({"cvode", "ida", "arkode"}, [&](const std::string& method) {
    for (const std::string linear : {"dense", "banded", "klu", "gmres"}) {
      BOOST_TEST_CONTEXT(linear) {
        const Result result = run_text(recipe, {method, "method.linear=" + linear});

        BOOST_REQUIRE_MESSAGE(result.ok, result.message);
        BOOST_TEST((result.work.factorizations == 0) == (linear == "gmres"));
        BOOST_TEST(result.work.steps < 1000);
        for (size_t i = 0; i < result.y.size(); ++i) {
          BOOST_TEST(std::abs(result.y[i] - reference.y[i]) <= 1e-5);
        }
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(cvode_can_keep_its_factors_longer) {
  const std::string recipe = R"({"problem": "hires", "method": "cvode", "rtol": 1e-10})";

  const Result longer = run_text(recipe, {"method.keep_factors=200"});

  BOOST_TEST(digits(longer) >= 7);
  BOOST_TEST(longer.work.factorizations < run_text(recipe).work.factorizations);
}

BOOST_AUTO_TEST_CASE(rosenbrock4_has_order_four_where_f_depends_on_t) {
  const auto error = [](const std::string& h) {
    const Result result = run_text(
        sine, {"method=rosenbrock4", "rtol=0.1", "atol=1", "first_step=" + h, "max_step=" + h});
    return std::abs(result.y[0] - std::sin(3.0));
  };

  BOOST_TEST(std::log2(error("0.015625") / error("0.0078125")) >= 3.7);
}

BOOST_AUTO_TEST_CASE(radau5_says_what_to_install) {
  const Folder empty;

  const Outcome outcome =
      execute({"/usr/bin/env", "R_LIBS=", "R_LIBS_SITE=" + empty.path().string(),
               (build_dir() / "bin/genlin").string(), "run", "hires", "--set", "method=radau5"});

  BOOST_TEST(outcome.exit_code == 2);
  BOOST_TEST(contains(outcome.err, "r-cran-desolve"));
}

BOOST_AUTO_TEST_CASE(radau5_takes_variables_in_any_order_of_index) {
  for_each_of({"radau5"}, [](const std::string& method) {
    const Result result = run_text(R"json({"rtol": 1e-9, "output": {"times": [0.5]}, "problem": {
        "states": {"force": 0, "v": 1, "x": 0}, "interval": [0, 1],
        "equations": {"force": "x - sin(t)", "v": "force", "x": "v"},
        "algebraic": ["force"], "index": {"force": 3, "v": 2}}})json",
                                   {method});

    BOOST_REQUIRE_MESSAGE(result.ok, result.message);
    BOOST_TEST(std::abs(result.y[0] + std::sin(1.0)) <= 1e-2);
    BOOST_TEST(std::abs(result.y[1] - std::cos(1.0)) <= 1e-4);
    BOOST_TEST(std::abs(result.rows[2] - std::sin(0.5)) <= 1e-5);
  });
}

BOOST_AUTO_TEST_CASE(radau5_survives_a_singular_matrix) {
  for_each_of({"radau5"}, [](const std::string& method) {
    const Result result = run_text(R"json({"problem": {
        "states": {"y": 1, "z": 1}, "interval": [0, 2], "algebraic": ["z"],
        "equations": {"y": "100*(2 + sin(9*t) - y^3)", "z": "if(t < 1, z - y, 0)"}}})json",
                                   {method, "detect=false"});

    BOOST_TEST(!result.ok);
    BOOST_TEST(contains(result.message, "singular"), result.message);
  });
}

BOOST_AUTO_TEST_CASE(radau5_runs_with_different_bandwidths_in_parallel_threads) {
  for_each_of({"radau5"}, [](const std::string& method) {
    const std::vector<std::string> recipes{
        R"({"problem": {"name": "brusselator-1d", "points": 100}})",
        R"({"problem": {"name": "burgers", "points": 400}})"};
    std::vector<Result> results(recipes.size());
    {
      std::vector<std::jthread> threads;
      for (size_t k = 0; k < recipes.size(); ++k) {
        threads.emplace_back([&, k] {
          for (int repeat = 0; repeat < 5; ++repeat) results[k] = run_text(recipes[k], {method});
        });
      }
    }

    for (size_t k = 0; k < recipes.size(); ++k) {
      const Result cvode = run_text(recipes[k], {"method=cvode", "rtol=1e-9"});
      BOOST_TEST(results[k].y == run_text(recipes[k], {method}).y);
      BOOST_TEST(std::abs(results[k].y.at(50) - cvode.y.at(50)) <= 1e-4);
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace genlin::test
