#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <numeric>

#include "jit/lu.hpp"
#include "linear/systems.hpp"
#include "support/support.hpp"

namespace genlin::test {
namespace {

BOOST_AUTO_TEST_SUITE(generated)

BOOST_AUTO_TEST_CASE(machine_code_gives_the_bits_and_the_refusals_of_the_lists) {
  std::mt19937 random(1);
  int refusals = 0;
  for (int n = 1; n <= 90; ++n) {
    BOOST_TEST_CONTEXT("n = " << n) {
      RandomSystem system(n, scattered(n, 1 + n % 3));
      // One pivot of every fourth matrix is 0 or nearly so, unless updates mend it.
      system.change_jacobian([n](int i, int j, double value) {
        return n % 4 == 0 && i == j && i == n / 2 ? 2 + 1e-9 * (n % 8) : value;
      });
      const genlin_problem problem = system.table();
      kit::IterationMatrix matrix(problem);
      BOOST_TEST_REQUIRE(matrix.linearize(0, problem.y0, GENLIN_WHOLE) == GENLIN_OK);
      std::vector<int32_t> order(n);
      std::iota(order.begin(), order.end(), 0);
      std::ranges::shuffle(order, random);
      const auto plan =
          kit::EliminationPlan::make(matrix, order, HUGE_VAL).value_or(kit::EliminationPlan());
      const std::unique_ptr<kit::Factors> code = jit::real_lu(matrix, plan);
      kit::StaticLu<double> lists(matrix, plan);

      const Status status = lists.factor(0.5, 0);
      BOOST_TEST(code->factor(0.5, 0) == status);
      if (status != GENLIN_OK) {
        ++refusals;
        continue;
      }
      std::vector<double> x(n);
      for (double& value : x) value = system.random();
      std::vector<double> expected = x;
      code->solve(x.data(), nullptr);
      lists.solve(expected.data(), nullptr);
      BOOST_TEST(x == expected);
    }
  }
  BOOST_TEST(refusals > 0);
}

/// a and b are made and used up at one rate, which moves 1e8 times what is left of them. Rounding
/// that treats them differently leaves one of them over.
BOOST_AUTO_TEST_CASE(twin_states_stay_equal_under_a_large_flux) {
  Json model =
      Json::parse(R"({"interval": [0, 1e4], "states": {"s": 1e7, "p": 0, "q": 0, "a": 0, "b": 0},
    "equations": {"s": "-s + 1e-3*c7", "p": "s - 0.1*p", "q": "s - 0.1*q",
                  "a": "p - a*b*c0", "b": "q - a*b*c0"}})");
  for (int k = 0; k < 8; ++k) {
    const std::string name = "c" + std::to_string(k);
    model["states"][name] = 1;
    model["equations"][name] = k == 0 ? "a*b*c0" : "1e-3*(p + q - c" + std::to_string(k) + ")";
  }
  const Result result = run_recipe(Json::object({{"problem", model}, {"rtol", 1e-9}}));
  BOOST_TEST_REQUIRE(result.ok, result.message);
  if (kit::has_wide_simd()) BOOST_TEST(std::abs(result.y[3] - result.y[4]) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace genlin::test
