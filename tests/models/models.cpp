#include "models.hpp"

#include "jit/jit.hpp"

namespace genlin::test {

Loaded interpreted(const Json& model) {
  return std::make_unique<model::Instance>(model::Program(model::read_model(model)),
                                           model::Native());
}

Loaded compiled(const Json& model) {
  model::Program program(model::read_model(model));
  model::Native native = jit::compile(program);
  return std::make_unique<model::Instance>(std::move(program), std::move(native));
}

Json model_of(const std::string& states, const std::string& equations, const std::string& more) {
  return Json::parse("{interval: [0, 1], states: {" + states + "}, equations: {" + equations +
                     "}, " + more + "}");
}

Vector call(const genlin_problem& problem, genlin_function function, double t, const Vector& y,
            size_t count) {
  Vector out(count > 0 ? count : problem.n, NAN);
  if (function(problem.self, t, y.data(), out.data()) != GENLIN_OK) out.clear();
  return out;
}

Vector total_derivative(const genlin_problem& problem, double t, const Vector& y, const Vector& v) {
  Vector out(problem.n, NAN);
  problem.total_derivative(problem.self, t, y.data(), v.data(), out.data());
  return out;
}

Vector jacobian_times(const genlin_problem& problem, genlin_function jacobian, double t,
                      const Vector& y, const Vector& v) {
  const int n = problem.n;
  const bool sparse = problem.pattern_starts != nullptr;
  const auto start = [&](int column) {
    return sparse ? problem.pattern_starts[column] : column * n;
  };
  const Vector values = call(problem, jacobian, t, y, start(n));
  Vector product(n);
  for (int j = 0; j < n; ++j) {
    for (int k = start(j); k < start(j + 1); ++k) {
      product[sparse ? problem.pattern_rows[k] : k % n] += values[k] * v[j];
    }
  }
  return product;
}

double distance(const Vector& found, const Vector& expected) {
  if (found.size() != expected.size()) return NAN;
  double largest = 0;
  for (size_t i = 0; i < found.size(); ++i) {
    const double difference = std::abs(found[i] - expected[i]) / (1 + std::abs(expected[i]));
    if (std::isnan(difference)) return NAN;
    largest = std::max(largest, difference);
  }
  return largest;
}

}  // namespace genlin::test
