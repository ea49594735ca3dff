#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <genlin/run.hpp>
#include <thread>

#include "runtime/solve/errors.hpp"
#include "runtime/solve/run.hpp"
#include "support/support.hpp"

using genlin::Json;
using genlin::Result;
using namespace genlin::test;

namespace {

genlin::Ode decay() {
  return {.f = [](double, const double* y, double* f) { f[0] = -y[0]; },
          .y0 = {1},
          .t0 = 0.25,
          .t1 = 1.25};
}

/// A bundled problem with its derivatives taken away.
Result run_without_jacobian(const std::string& name, const Json& recipe) {
  const genlin::Run donor(catalogue(), Json::object({{"problem", name}}));
  genlin_problem problem = donor.problem();
  problem.jacobian = nullptr;
  problem.total_derivative = nullptr;
  Result result = genlin::Run(catalogue(), recipe, &problem).execute();
  if (const auto truth = donor.solution(result.t); !truth.empty())
    result.error =
        genlin::measure_error(result.y, truth, genlin::Tolerances::of(result.recipe, truth.size()));
  return result;
}

}  // namespace

// The host keeps t inside the interval, so t cannot tell. A state that is a clock can.
BOOST_AUTO_TEST_CASE(no_method_with_nodes_in_its_step_reaches_beyond_the_interval) {
  int tried = 0;
  for (const std::string& method : catalogue().names("method")) {
    if (method == "arkode") continue;  // its tableau has the node 26/25
    const Json& definition = catalogue().find("method", method)->definition;
    if (!definition.is_null()) {
      const genlin_tableau& tableau = catalogue().tableau(definition)->view;
      const auto is_outside = [](double c) { return c < 0 || c > 1; };
      if (std::any_of(tableau.c, tableau.c + tableau.stages, is_outside)) continue;
    }
    for (Json recipe : {Json::object({{"steps", 3}}), Json::object({{"rtol", 1e-3}})}) {
      genlin::Ode clock = decay();
      double beyond = 0;
      clock.y0 = {clock.t0};
      clock.f = [&](double t, const double* y, double* f) {
        if (t == clock.t0) beyond = std::max(beyond, t - y[0]);
        if (t == clock.t1) beyond = std::max(beyond, y[0] - t);
        f[0] = 1;
      };
      recipe["method"] = method;
      try {
        BOOST_TEST(genlin::solve(clock, recipe).ok, method);
      } catch (const genlin::Unsuited&) {
        continue;
      }
      ++tried;
      BOOST_TEST(beyond < 1e-4,
                 method << " reaches " << beyond << " beyond with " << recipe.dump());
    }
  }
  BOOST_TEST(tried > 60);
}

BOOST_AUTO_TEST_CASE(an_exception_from_f_reaches_the_caller) {
  for (const char* method : {"auto", "radau", "sdirk3", "cvode"}) {
    if (catalogue().find("method", method) == nullptr) continue;
    genlin::Ode ode = decay();
    ode.f = [](double t, const double* y, double* f) {
      f[0] = t < 1 ? -y[0] : throw std::domain_error("mine");
    };

    BOOST_CHECK_THROW(genlin::solve(ode, Json::object({{"method", method}})), std::domain_error);
  }
}

BOOST_AUTO_TEST_CASE(a_jacobian_that_is_nan_is_replaced_by_differences) {
  genlin::Ode ode = decay();
  ode.jacobian = [](double, const double*, double* values) { values[0] = NAN; };

  for (const char* method : {"auto", "cvode", "ida", "arkode", "rosenbrock4", "radau5"}) {
    if (catalogue().find("method", method) == nullptr) continue;
    const Result result = genlin::solve(ode, Json::object({{"method", method}}));

    BOOST_TEST(result.ok, method << " " << result.message);
    BOOST_TEST(std::abs(result.y[0] - std::exp(-1)) < 1e-4, method);
  }
}

BOOST_AUTO_TEST_CASE(a_result_names_the_stepper_and_the_estimate) {
  const auto use = [](const char* recipe) {
    const Json used = genlin::solve(decay(), Json::parse(recipe)).to_json().at("methods").at(0);
    return used.at("stepper").string() + " " + used.at("estimate").string();
  };

  BOOST_TEST(use(R"({"steps": 10})").ends_with(" none"));
  BOOST_TEST(!use("{}").ends_with(" none"));
  if (catalogue().find("method", "cvode") != nullptr) {
    BOOST_TEST(use(R"({"method": "cvode"})") == "own own");
  }
}

BOOST_AUTO_TEST_CASE(a_cancelled_run_fails_and_keeps_its_rows) {
  std::atomic<bool> cancel = false;
  const genlin::Ode ode{
      .f = [&](double t, const double*, double* f) { cancel = t > 10, f[0] = std::cos(t); },
      .y0 = {0},
      .t1 = 1e6};

  const Result result = genlin::solve(ode, Json::parse(R"({"output": {"every": 5}})"),
                                      {.plugins = {}, .cancel = &cancel});

  BOOST_TEST(!result.ok);
  BOOST_TEST(contains(result.message, "interrupted"));
  BOOST_TEST(result.rows.at(2) == std::sin(10), boost::test_tools::tolerance(1e-4));
}

BOOST_AUTO_TEST_CASE(runs_in_parallel_threads_equal_runs_in_turn) {
  std::vector<Json> recipes;
  for (const char* method : {"auto", "iqs4", "radau", "radau5", "cvode", "miglm-ii-s4"}) {
    if (catalogue().find("method", method) == nullptr) continue;
    for (const char* problem : {"hires", "vdpol"})
      recipes.push_back(Json::object({{"problem", problem}, {"method", method}}));
  }
  std::vector<Result> results(recipes.size());
  std::vector<std::thread> threads;
  for (size_t i = 0; i < recipes.size(); ++i)
    threads.emplace_back([&, i] { results[i] = genlin::run(recipes[i]); });
  for (std::thread& thread : threads) thread.join();

  for (size_t i = 0; i < recipes.size(); ++i) BOOST_TEST(results[i].y == genlin::run(recipes[i]).y);
}

BOOST_AUTO_TEST_CASE(difference_jacobians_cost_few_steps_and_no_accuracy) {
  for (const char* problem :
       {"hires", "robertson", "vdpol", "pollution", "chemakzo", "transamp", "pendulum"}) {
    for (const double rtol : {1e-4, 1e-8}) {
      BOOST_TEST_CONTEXT(problem << " at " << rtol) {
        const Result exact = run_recipe(Json::object({{"problem", problem}, {"rtol", rtol}}));
        const Result differenced = run_without_jacobian(problem, Json::object({{"rtol", rtol}}));

        BOOST_TEST_REQUIRE(differenced.ok, differenced.message);
        BOOST_TEST(differenced.work.steps < 1.5 * exact.work.steps);
        BOOST_TEST(differenced.error->digits >
                   std::min(exact.error->digits, -std::log10(rtol)) - 1.5);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_banded_difference_jacobian_takes_a_few_evaluations) {
  const Result result = run_without_jacobian("brusselator-1d", Json::object({{"rtol", 1e-4}}));

  // Without colouring, one Jacobian alone would take 1000.
  BOOST_TEST(result.ok);
  BOOST_TEST(result.work.f < 15 * result.work.steps + 8 * result.work.jacobians);
}
