#include <boost/test/unit_test.hpp>
#include <cmath>
#include <genlin/solver.hpp>
#include <random>

#include "runtime/solve/run.hpp"
#include "support/support.hpp"
#include "text/words.hpp"

namespace {

using genlin::Json;
using genlin::Result;
using namespace genlin::test;

/// A stimulus of unit size at the time T, of width w, into a decaying A and its total.
class Trial {
 public:
  explicit Trial(unsigned seed) : random_(seed) {
    constexpr std::array methods{"auto", "radau", "iqs4", "bdf3", "sdirk3"};
    method = methods.at(seed % methods.size());
    rtol = std::pow(10, between(-9, -3));
    end = std::pow(10, between(0, 5));
    time = between(0.05, 0.9) * end;
    width = std::pow(10, between(-6, -1.5)) * end;
  }

  Result run(const std::string& rate, const std::string& more = "") const {
    Json model = Json::parse(
        "{states: {clock: 0, A: 1, total: 0}, equations: {clock: 1, A: 'rate - k*A', total: "
        "'rate'}, let: {rate: '" +
        rate + "'}, " + more + "}");
    model["parameters"] = Json::object({{"T", time}, {"w", width}, {"k", 2 / end}});
    model["interval"] = std::vector{0.0, end};
    Result result =
        run_recipe(Json::object({{"problem", model}, {"method", method}, {"rtol", rtol}}));
    BOOST_TEST_REQUIRE(result.ok, result.message);
    return result;
  }

  std::string method;
  double rtol, end, time, width;

 private:
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / std::mt19937::max();
  }

  std::mt19937 random_;
};

template <class Check>
void for_trials(Check check) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    const Trial trial(seed);
    BOOST_TEST_CONTEXT("seed " << seed << ", " << trial.method << " at " << trial.rtol) {
      check(trial);
    }
  }
}

const char* const pharmacy = R"json({"problem": {
    "parameters": {"k": 0.5, "V": 4}, "states": {"A": 8, "T": 19}, "interval": [0, 9],
    "let": {"C": "A/V", "odd": "log(A - 5)"},
    "equations": {"A": "-k*A + abs(sin(t))*(t > 6)", "T": "if(T < 20, 3, 0) - 1"},
    "events": [{"when": "A < 4", "delay": 1, "set": {"A": 8, "k": "k/2"}}]}})json";

}  // namespace

BOOST_AUTO_TEST_SUITE(switching)

BOOST_AUTO_TEST_CASE(a_dose_acts_once_however_it_is_triggered) {
  for_trials([](const Trial& trial) {
    for (const std::string trigger :
         {"when: 't >= T'", "when: 't > T'", "when: 't == T'", "at: ['T']", "when: 'clock >= T'",
          "when: 'clock - T'", "when: 't >= T && t < T + w'", "when: 'abs(clock - T - w) < w'",
          "when: 'clock > T/2', delay: 'T/2'"}) {
      const Result result =
          trial.run("0", "events: [{" + trigger + ", set: {A: 'A + 1', total: 'total + 1'}}]");

      BOOST_TEST_REQUIRE(result.events.size() == 1U, trigger);
      BOOST_TEST(std::abs(result.events[0].t / trial.time - 1) < 1e-9, trigger);
      BOOST_TEST(result.y[2] == 1, trigger);
    }
  });
}

BOOST_AUTO_TEST_CASE(a_window_or_a_pulse_acts_once) {
  for_trials([](const Trial& trial) {
    for (const std::string rate :
         {"if(t >= T and t < T + w, 1/w, 0)", "(clock > T)*(clock < T + w)/w",
          "(sign(t - T) - sign(t - T - w))/(2*w)", "max(0, 1 - abs(t - T)/w)/w",
          "0.75*max(0, 1 - ((t - T)/w)^2)/w", "max(0, 1 - abs(clock - T)/w)/w",
          "exp(-(4*(t - T)/w)^2)*4/(w*sqrt(pi))"}) {
      const double total = trial.run(rate).y[2];
      BOOST_TEST(std::abs(total - 1) < std::min(0.2, 300 * std::pow(trial.rtol, 0.75)),
                 rate << " gives " << total);
    }
  });
}

BOOST_AUTO_TEST_CASE(a_declared_breakpoint_changes_nothing) {
  for_trials([](const Trial& trial) {
    const std::string rate = "if(t < T, 0, if(t < T + w, 1/w, 0))";
    const Result found = trial.run(rate);
    const Result declared = trial.run(rate, "breakpoints: ['T', 'T + w']");

    BOOST_TEST(found.y == declared.y);
    BOOST_TEST(found.work.steps == declared.work.steps);
  });
}

BOOST_AUTO_TEST_CASE(a_table_costs_steps_in_proportion_to_its_length) {
  const auto steps_for = [](int hours) {
    std::mt19937 random(1);
    std::vector<double> x, y;
    double sum = 0;
    for (int k = 0; k <= hours; ++k) {
      x.push_back(k);
      y.push_back(static_cast<double>(random() % 100));
      sum += k == 0 || k == hours ? y.back() / 2 : y.back();
    }
    Json recipe = Json::parse(
        "{problem: {states: {S: 0, total: 0}, equations: {S: 'rain(t) - S/50', total: "
        "'rain(t)'}}}");
    recipe["problem"]["tables"]["rain"] = Json::object({{"x", x}, {"y", y}});
    recipe["interval"] = std::vector{0, hours};
    const Result result = run_recipe(recipe);
    BOOST_TEST(result.y.at(1) == sum, boost::test_tools::tolerance(1e-4));
    return result.work.steps;
  };

  BOOST_TEST(steps_for(8760) < 11 * steps_for(876));
}

BOOST_AUTO_TEST_CASE(variables_follow_the_parameters_that_events_set) {
  const Result result =
      run_text(pharmacy, {"output={times: [0, 3], variables: ['C', 'k', 'A', 'odd']}"});

  const double amount = 8 * std::exp(-0.25 * (3 - 1 - 2 * std::log(2)));
  const std::vector<double> expected{2,          0.5,  8,      std::log(3),
                                     amount / 4, 0.25, amount, std::log(amount - 5)};
  BOOST_TEST(result.values == expected, boost::test_tools::tolerance(1e-4)
                                            << boost::test_tools::per_element());
  BOOST_TEST(contains(refusal(pharmacy, {"output={variables: ['c']}"}), "did you mean 'C'"));
}

BOOST_AUTO_TEST_CASE(every_step_keeps_both_rows_of_an_event) {
  const Result result = run_text(R"({"problem": {"states": {"A": 0}, "equations": {"A": 0},
      "interval": [0, 1], "events": [{"at": [0, 1], "set": {"A": "A + 1"}}]}, "output": "steps"})");

  const size_t last = result.times.size() - 1;
  BOOST_TEST((result.times[1] == 0 && result.rows[0] == 0 && result.rows[1] == 1));
  BOOST_TEST((result.times[last - 1] == 1 && result.rows[last - 1] == 1 && result.rows[last] == 2));
}

BOOST_AUTO_TEST_CASE(a_run_resumes_exactly_from_any_step_and_repeats_itself) {
  const Json recipe = Json::parse(pharmacy);
  genlin::Solver solver(recipe);
  const Result whole = solver.solve();
  solver.reset();
  genlin::Solver other(recipe);
  for (genlin::Stop stop = solver.step(); stop != genlin::Stop::end; stop = solver.step()) {
    BOOST_TEST_REQUIRE((stop != genlin::Stop::failure));
    genlin::Solver::State state = solver.save();
    BOOST_TEST(other.restore(state));
    BOOST_TEST(other.solve().y == whole.y, "from " << solver.t());

    state.progress["internals"] = Json::object({{"obstacle", "it is another build"}});
    other.restore(state);
    const Result restarted = other.solve();
    BOOST_TEST(restarted.events.size() == whole.events.size());
    BOOST_TEST(error_in_tolerances(restarted, whole.y) < 100);
  }
  BOOST_TEST(solver.result().y == whole.y);
}

BOOST_AUTO_TEST_CASE(a_steady_run_ends_soon_after_it_has_settled) {
  const Result result = run_text(R"({"problem": {"states": {"y": 0}, "equations": {"y": "1 - y"},
      "interval": [0, 1e9]}, "steady": true})");

  BOOST_TEST((result.ok && result.t > 13 && result.t < 40), result.t);
}

BOOST_AUTO_TEST_CASE(detection_can_be_turned_off_and_events_stay) {
  const char* pulse = R"json({"problem": {"states": {"y": 0}, "interval": [0, 1000],
      "equations": {"y": "if(t > 500 && t < 500.001, 1000, 0)"}, "events": [{"when": "t > 900"}]}})json";

  BOOST_TEST(run_text(pulse).y[0] == 1, boost::test_tools::tolerance(1e-6));
  const Result blind = run_text(pulse, {"detect=false"});
  BOOST_TEST((blind.y[0] == 0 && blind.events.size() == 1U));
}

BOOST_AUTO_TEST_CASE(the_events_of_a_compiled_problem_fire_once_and_on_jumps) {
  const std::array y0{0.0, 0.0};
  const std::array flags{GENLIN_EVENT_RISING | GENLIN_EVENT_SETS,
                         GENLIN_EVENT_RISING | GENLIN_EVENT_SETS, 0};
  genlin_problem problem{};
  problem.size = sizeof(problem);
  problem.n = 2;
  problem.t1 = 72;
  problem.y0 = y0.data();
  problem.f = [](void*, double, const double* y, double* f) -> genlin_status {
    f[0] = -0.1 * y[0];
    f[1] = 0;
    return GENLIN_OK;
  };
  problem.event_count = 3;
  problem.event_flags = flags.data();
  problem.events = [](void*, double t, const double* y, double* g) -> genlin_status {
    std::ranges::copy(std::array{t - 8, y[0] - 0.5, t}, g);
    return GENLIN_OK;
  };
  problem.apply_event = [](void*, int32_t event, double, double* y) -> genlin_status {
    y[event] += 1;
    return GENLIN_OK;
  };

  const Result result = genlin::Run(catalogue(), Json::object(), &problem).finish();

  BOOST_TEST(result.events.size() == 2U);
  BOOST_TEST(error_in_tolerances(result, {std::exp(-6.4), 1}) < 100);
}

BOOST_AUTO_TEST_SUITE_END()
