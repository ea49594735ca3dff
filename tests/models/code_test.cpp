#include <boost/test/unit_test.hpp>
#include <fstream>
#include <genlin/kit/simd.hpp>
#include <random>

#include "jit/jit.hpp"
#include "models.hpp"
#include "results.hpp"

namespace {

using namespace genlin;
using namespace genlin::test;
using std::string;
using std::to_string;

/// Split models of every operation, whose values stay finite and moderate. The generator's raw
/// output is used, since the standard's distributions differ between libraries.
class RandomModels {
 public:
  explicit RandomModels(unsigned seed) : random_(seed) {}

  /// With only these, values may also be infinite or NaN.
  void use_bare_operations() {
    forms_ = {"#+#", "#-#",     "#*#",    "#/#",     "#*#+#",    "#*#-#",    "#-#*#",
              "-#",  "sqrt(#)", "abs(#)", "sign(#)", "floor(#)", "min(#,#)", "max(#,#)",
              "#<#", "#<=#",    "#==#",   "#!=#",    "#&&#",     "#||#",     "if(#,#,#)"};
  }
  void add_calls() {
    forms_.insert(forms_.end(),
                  {"#^#", "atan2(#,#)", "exprel(#)", "erf(#)", "log1p(#)", "asinh(#)", "table(#)"});
  }

  Json model(int states) {
    names_ = {"t", "p", "q", "0.75"};
    Json model = model_of(
        "", "", "parameters: {p: 1.3, q: -0.6}, tables: {table: {x: [-1, 0, 2], y: [3, 1, 2]}}");
    for (int i = 0; i < states; ++i) {
      names_.push_back("y" + to_string(i));
      model["states"].append(names_.back(), 0);
    }
    for (int i = 0; i < states; ++i) {
      model["let"].append("a" + to_string(i),
                          (forms_.empty() ? "sin(" : "(") + expression(2) + ")");
      names_.push_back("a" + to_string(i));
    }
    for (int i = 0; i < states; ++i) {
      model["equations"].append("y" + to_string(i), expression(3));
      if (i % 2 == 0) model["explicit"].append("y" + to_string(i), expression(2));
    }
    return model;
  }

  Vector vector(int n) {
    Vector values(n);
    for (double& value : values) value = std::ldexp(random_(), -31) - 1;
    return values;
  }

  Vector awkward_vector(int n) {
    constexpr std::array<double, 8> edges{0.0, -0.0, 1, -1, 5e-324, HUGE_VAL, -HUGE_VAL, NAN};
    Vector values = vector(n);
    for (double& value : values)
      value = random_() % 2 == 0 ? value : edges[random_() % edges.size()];
    return values;
  }

 private:
  string expression(int depth) {
    static const std::vector<string> smooth{"#+#",
                                            "#-#",
                                            "#*#",
                                            "#*#-#",
                                            "#-#*#",
                                            "-#",
                                            "#/p",
                                            "#/(2+sin(#))",
                                            "sin(#)^3",
                                            "(1+#^2)^q",
                                            "(2+cos(#))^sin(#)",
                                            "(1+#^2)^-1.5",
                                            "exp(sin(#))",
                                            "log(1+#^2)",
                                            "log10(1+#^2)",
                                            "sqrt(1+#^2)",
                                            "cbrt(sin(#)-2)",
                                            "tan(sin(#))",
                                            "asin(sin(#)/2)",
                                            "acos(sin(#)/2)",
                                            "atan(#)",
                                            "sinh(cos(#))",
                                            "cosh(sin(#))",
                                            "tanh(#)",
                                            "abs(#)",
                                            "#*sign(#+0.1)",
                                            "#+floor(#+0.1)",
                                            "min(#,#)",
                                            "max(#,#)",
                                            "if(#<0.1,#,#)",
                                            "if(#>=0.2&&#!=7||#==7,#,#)"};
    if (depth == 0) return names_[random_() % names_.size()];
    const std::vector<string>& forms = forms_.empty() ? smooth : forms_;
    string text = "(";
    for (const char letter : forms[random_() % forms.size()]) {
      text += letter == '#' ? expression(depth - 1) : string(1, letter);
    }
    return text + ")";
  }

  std::mt19937 random_;
  std::vector<string> names_, forms_;
};

/// The derivative of a function along (dt, v), by central differences.
Vector difference(const genlin_problem& problem, genlin_function function, double t, double dt,
                  const Vector& y, const Vector& v) {
  constexpr double step = 1e-6;
  const auto at = [&](double s) {
    Vector moved = y;
    for (size_t i = 0; i < y.size(); ++i) moved[i] += s * v[i];
    return call(problem, function, t + s * dt, moved);
  };
  Vector slope = at(step);
  const Vector behind = at(-step);
  for (size_t i = 0; i < y.size(); ++i) slope[i] = (slope[i] - behind[i]) / (2 * step);
  return slope;
}

void check_derivatives(const genlin_problem& p, const Vector& y, const Vector& v) {
  constexpr double t = 0.3;
  constexpr double tolerance = 1e-6;
  BOOST_TEST(distance(jacobian_times(p, p.jacobian, t, y, v), difference(p, p.f, t, 0, y, v)) <
             tolerance);
  BOOST_TEST(distance(total_derivative(p, t, y, v), difference(p, p.f, t, 1, y, v)) < tolerance);
  if (p.implicit_part == nullptr) return;
  BOOST_TEST(distance(jacobian_times(p, p.implicit_jacobian, t, y, v),
                      difference(p, p.implicit_part, t, 0, y, v)) < tolerance);
  Vector sum = call(p, p.explicit_part, t, y);
  const Vector stiff = call(p, p.implicit_part, t, y);
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += stiff[i];
  BOOST_TEST(distance(sum, call(p, p.f, t, y)) < 1e-13);
}

void check_compiled_against_interpreted(const Json& model, RandomModels& random) {
  const Loaded native = compiled(model);
  const Loaded plain = interpreted(model);
  BOOST_REQUIRE(native->f != plain->f || !kit::has_wide_simd());
  const Vector v = random.vector(plain->n);
  for (const Vector& y : {random.vector(plain->n), random.awkward_vector(plain->n)})
    BOOST_TEST(same_bits(all_results(*native, 0.3, y, v), all_results(*plain, 0.3, y, v)));
}

/// Reaction and diffusion on a periodic grid.
Json grid_model(int side) {
  Json model = model_of("", "", "parameters: {d: 0.1}");
  const auto u = [&](int i, int j) { return "u" + to_string(i % side * side + j % side); };
  for (int i = side; i < 2 * side; ++i) {
    for (int j = side; j < 2 * side; ++j) {
      model["states"].append(u(i, j), 1);
      model["equations"].append(u(i, j), "d*(" + u(i - 1, j) + "+" + u(i + 1, j) + "+" +
                                             u(i, j - 1) + "+" + u(i, j + 1) + "-4*" + u(i, j) +
                                             ") + sin(t)*" + u(i, j) + "^3");
    }
  }
  return model;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(code)

BOOST_AUTO_TEST_CASE(derivatives_agree_with_differences) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      RandomModels random(seed);
      const Loaded problem = interpreted(random.model(1 + seed % 8));
      const Vector y = random.vector(problem->n);
      check_derivatives(*problem, y, random.vector(problem->n));
    }
  }
}

BOOST_AUTO_TEST_CASE(machine_code_gives_the_bits_of_the_interpreter) {
  for (unsigned seed = 0; seed < 600; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      RandomModels random(seed);
      if (seed % 3 > 0) random.use_bare_operations();
      if (seed % 3 > 1) random.add_calls();
      check_compiled_against_interpreted(random.model(seed % 20 == 0 ? 40 : 1 + seed % 8), random);
    }
  }
  RandomModels random(1);
  check_compiled_against_interpreted(grid_model(30), random);
}

BOOST_AUTO_TEST_CASE(no_page_is_writable_and_executable) {
  const Loaded problem = compiled(grid_model(3));
  std::ifstream maps("/proc/self/maps");
  int lines = 0;
  for (string line; std::getline(maps, line); ++lines)
    BOOST_TEST(line.substr(line.find(' ') + 2, 2) != "wx", line);
  BOOST_TEST(lines > 0);
}

BOOST_AUTO_TEST_CASE(a_long_sum_and_a_long_chain_cost_their_length) {
  constexpr int length = 20'000;
  Json model = model_of("", "", "let: {}");
  string sum = "0";
  for (int i = 0; i < length; ++i) {
    const string index = to_string(i);
    model["states"].append("y" + index, 1);
    // Each link needs the one that is written after it.
    model["let"].append("a" + index, i + 1 < length ? "sin(a" + to_string(i + 1) + ")" : "y0");
    sum += "+y" + index + "^2/1e4";
    model["equations"].append("y" + index, i + 1 < length ? "a" + index : sum);
  }
  const Loaded problem = compiled(model);

  BOOST_TEST(problem->pattern_starts[length] == 3 * length - 3);
  RandomModels random(1);
  const Vector y = random.vector(length);
  check_derivatives(*problem, y, random.vector(length));
}

BOOST_AUTO_TEST_CASE(a_huge_dense_jacobian_is_left_out) {
  Json model = model_of("", "");
  string sum = "0";
  for (int i = 0; i < 2100; ++i) {
    model["states"].append("y" + to_string(i), 1);
    model["equations"].append("y" + to_string(i), "total");
    sum += "+y" + to_string(i);
  }
  model["let"]["total"] = sum;
  const Loaded problem = interpreted(model);

  BOOST_TEST(!problem->jacobian);
  const Vector ones(2100, 1);
  BOOST_TEST(total_derivative(*problem, 0, ones, ones)[0] == 2100);
}

BOOST_AUTO_TEST_CASE(derivatives_stay_finite_at_harmless_points) {
  const Loaded problem = interpreted(
      model_of("a: 0, b: 0, c: -1",
               "a: '1 - a*sqrt(a^2 + b^2)', b: 'b^1.7 + b^p', c: 'if(c > 0, sqrt(c), 2*c)'",
               "parameters: {p: 1}"));
  const Vector y{0, 0, -1};
  BOOST_TEST(jacobian_times(*problem, problem->jacobian, 0, y, {1, 1, 1}) == Vector({0, 1, 2}));
  BOOST_TEST(total_derivative(*problem, 0, y, {1, 1, 1}) == Vector({0, 1, 2}));
}

BOOST_AUTO_TEST_CASE(fast_arithmetic_keeps_the_edges_of_domains_and_conservation) {
  const Loaded problem = compiled(
      model_of("a: 1, b: 1, c: 1, d: 1",
               "a: 'sqrt(1 - a/K) + sqrt(a/K - 1)', b: 'sqrt(b*b - c*c) + sqrt(c*c - b*b)', "
               "c: 'r - s', d: 's - r'",
               "parameters: {K: 49}, let: {r: 'b*c', s: 'c*d'}"));
  const Vector f = call(*problem, problem->f, 0, {49, 0.1, 0.1, 0.7});
  BOOST_TEST(f[0] == 0);
  BOOST_TEST(f[1] == 0);
  BOOST_TEST(f[2] + f[3] == 0);
}

BOOST_AUTO_TEST_CASE(machine_code_holds_no_name_or_number_of_the_model) {
  const auto start_of_code = [](const Json& model) {
    const model::Native native = jit::compile(model::Program(model::read_model(model)));
    const auto* f = static_cast<const char*>(native.functions[0]);
    return f != nullptr ? string(f, 512) : "";
  };
  BOOST_CHECK(start_of_code(model_of("y: 1", "y: 'k*y + 3'", "parameters: {k: 2}")) ==
              start_of_code(model_of("x: 5", "x: 'c*x + 7.5'", "parameters: {c: 0}")));
}

BOOST_AUTO_TEST_SUITE_END()
