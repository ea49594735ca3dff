// genlin._core. Recipes and records cross as JSON text, and long arrays as NumPy arrays.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <cstdlib>
#include <genlin/error.hpp>

#include "analysis/analyze.hpp"
#include "bench/bench.hpp"
#include "python/arrays.hpp"
#include "python/integration.hpp"
#include "runtime/compose/recipe.hpp"
#include "runtime/compose/selection.hpp"

namespace genlin::python {
namespace {

namespace py = pybind11;
using Texts = std::vector<std::string>;

/// The search takes milliseconds, so the last one is kept. The interpreter lock guards it.
std::shared_ptr<const Catalogue> catalogue_for(const Texts& folders) {
  using Paths = std::vector<std::filesystem::path>;
  if (!folders.empty()) return std::make_shared<Catalogue>(Paths(folders.begin(), folders.end()));
  static std::shared_ptr<const Catalogue> installed;
  static std::string searched;
  const char* variable = std::getenv("GENLIN_PLUGIN_PATH");
  const std::string path = variable != nullptr ? variable : "";
  if (!installed || path != searched) installed = std::make_shared<Catalogue>();
  searched = path;
  return installed;
}

/// `source` is a JSON object as text, or else a file or a name; `overrides` is an object of dotted
/// keys.
Json recipe_of(const std::string& source, const std::string& overrides) {
  Json recipe =
      source.starts_with('{') ? as_recipe(Json::parse(source, "recipe")) : load_recipe(source);
  const Json changes = Json::parse(overrides);
  for (const auto& [key, value] : changes.members()) set_key(recipe, key, value);
  return recipe;
}

/// Lets Ctrl-C through while the interpreter lock is released.
class SignalWatcher final : public Observer {
 public:
  bool keep_going(double /*t*/) override {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_) return true;
    next_ = now + period;
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return true;
  }

 private:
  static constexpr std::chrono::milliseconds period{50};
  std::chrono::steady_clock::time_point next_ = std::chrono::steady_clock::now() + period;
};

py::tuple run(const std::string& source, const std::string& overrides, const Texts& plugins) {
  const auto catalogue = catalogue_for(plugins);
  Result result;
  {
    const py::gil_scoped_release unlock;
    SignalWatcher watcher;
    result = Run(*catalogue, recipe_of(source, overrides)).execute(&watcher);
  }
  const Array times = Array::copy_of(result.times.data(), result.times.size());
  const Array rows = Array::copy_of(result.rows.data(), result.times.size(), result.y.size());
  const Array values =
      Array::copy_of(result.values.data(), result.times.size(), result.variables.size());
  result.times.clear();
  result.rows.clear();
  result.values.clear();
  return py::make_tuple(result.to_json().dump(), times.object(), rows.object(), values.object());
}

std::string run_sweep(const std::string& source, const std::string& overrides, const Texts& plugins,
                      const std::string& out, int jobs) {
  const py::gil_scoped_release unlock;
  SignalWatcher watcher;
  std::exception_ptr interruption;
  bench::BenchOptions options;
  options.out = out;
  options.plugins.assign(plugins.begin(), plugins.end());
  options.jobs = jobs;
  options.keep_going = [&](const bench::Progress& /*progress*/) {
    try {
      return !interruption && watcher.keep_going(0);
    } catch (const py::error_already_set&) {
      interruption = std::current_exception();  // raised once the results so far are saved
      return false;
    }
  };
  const bench::BenchResult result = bench::run_bench(recipe_of(source, overrides), options);
  if (interruption) std::rethrow_exception(interruption);
  return result.summary.dump();
}

std::string analyze(const std::string& source, const Texts& plugins) {
  const auto catalogue = catalogue_for(plugins);
  const py::gil_scoped_release unlock;
  return analyze_tableau(source.starts_with('{') ? Json::parse(source, "tableau")
                                                 : find_tableau(*catalogue, source))
      .dump();
}

std::unique_ptr<Integration> integrate(const std::string& recipe, const Texts& plugins,
                                       py::object f, py::object jacobian, double t0, double t1,
                                       std::vector<double> y0, std::vector<int32_t> starts,
                                       std::vector<int32_t> rows) {
  return std::make_unique<Integration>(catalogue_for(plugins), recipe, std::move(f),
                                       std::move(jacobian), t0, t1, std::move(y0),
                                       std::move(starts), std::move(rows));
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  module.def("run", run);
  module.def("bench", run_sweep);
  module.def("analyze", analyze);
  py::class_<Integration>(module, "Stepper")
      .def(py::init(&integrate))
      .def("step", &Integration::step)
      .def("sample", &Integration::sample)
      .def("failure", &Integration::failure)
      .def("take_warnings", &Integration::take_warnings);
}

}  // namespace genlin::python
