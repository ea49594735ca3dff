#include "runtime/solve/errors.hpp"

#include <boost/test/unit_test.hpp>
#include <cmath>

#include "support/support.hpp"

namespace genlin::test {
namespace {

BOOST_AUTO_TEST_SUITE(errors, *boost::unit_test::tolerance(1e-6))

BOOST_AUTO_TEST_CASE(a_state_that_ends_below_its_atol_has_no_relative_error) {
  const Result::Error error = measure_error({2.002, 1e-9}, {2, 1e-80}, {1e-6, {1e-8, 1e-8}});
  BOOST_TEST(error.digits == 3.0);
  BOOST_TEST(error.mixed_digits == -std::log10(0.002 / 2.01));

  const Result result =
      run_text(R"json({"problem": {"states": {"a": 1, "b": 1}, "interval": [0, 20],
    "equations": {"a": "-10*a", "b": "-0.1*b"}, "exact": {"a": "exp(-10*t)", "b": "exp(-0.1*t)"}}})json");
  BOOST_TEST(result.error.value_or(Result::Error()).digits > 5);
}

BOOST_AUTO_TEST_CASE(the_trajectory_exposes_a_lucky_end_point) {
  const std::vector<double> truth{0, 1, 1000, 1, 0, 1};
  BOOST_TEST(trajectory_error({0, 1, 1100, 1, 0, 1}, truth, 2) == 100.0 / 1001);
  BOOST_TEST(trajectory_error({0, 1, 1000, 1, 0.5, 1}, truth, 2) == 0.5);
  BOOST_TEST(std::isnan(trajectory_error({0, 1}, truth, 2)));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace genlin::test
