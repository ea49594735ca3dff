#include "report/run_page.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "report/page.hpp"

namespace genlin::embedded {
extern const char run_page_js[];
}

namespace genlin {
namespace {

constexpr size_t max_states = 24;
constexpr size_t states_of_a_large_system = 12;
constexpr size_t max_buckets = 750;
constexpr size_t max_events = 200;

using Values = std::function<double(size_t)>;

/// Of each bucket of neighbouring points, only the lowest and the highest.
Json thinned(size_t count, const Values& x, const Values& y) {
  Json xs = Json::array();
  Json ys = Json::array();
  size_t next = 0;
  const auto keep = [&](size_t i) {
    if (i < next) return;
    xs.push_back(x(i));
    ys.push_back(y(i));
    next = i + 1;
  };
  const size_t bucket = count / max_buckets + 1;
  if (count > 0) keep(0);
  for (size_t first = 0; first < count; first += bucket) {
    size_t low = first;
    size_t high = first;
    for (size_t i = first; i < std::min(first + bucket, count); ++i) {
      if (y(i) < y(low)) low = i;
      if (y(i) > y(high)) high = i;
    }
    keep(std::min(low, high));
    keep(std::max(low, high));
  }
  if (count > 0) keep(count - 1);
  return Json::object({{"x", std::move(xs)}, {"y", std::move(ys)}});
}

Json states_of(const Result& result) {
  const bool has_variables = !result.variables.empty();
  const std::vector<std::string>& names = has_variables ? result.variables : result.names;
  const std::vector<double>& rows = has_variables ? result.values : result.rows;
  const size_t n = has_variables ? names.size() : result.y.size();
  const size_t shown = n <= max_states ? n : states_of_a_large_system;
  Json states = Json::array();
  // A stride prime to 6 picks from each of two, three or four interleaved fields.
  size_t stride = shown == n ? 1 : (n - 1) / (shown - 1);
  while (std::gcd(stride, 6) != 1) --stride;
  for (size_t state = 0; state < shown * stride; state += stride) {
    Json curve = thinned(
        result.times.size(), [&](size_t i) { return result.times[i]; },
        [&](size_t i) { return rows[i * n + state]; });
    curve["name"] = state < names.size() ? names[state] : "y" + std::to_string(state + 1);
    states.push_back(std::move(curve));
  }
  return states;
}

std::string name_in(const Json& recipe, const char* kind) {
  const Json* name = recipe.find(kind) != nullptr ? recipe.at(kind).find("name") : nullptr;
  return name != nullptr && name->is_string() ? name->string() : kind;
}

}  // namespace

void write_run_plot(const Result& result, const std::vector<double>& step_times,
                    const std::filesystem::path& file) {
  const size_t n = result.y.size();
  Json data = Json::object({{"message", result.ok ? "" : result.message},
                            {"warnings", result.warnings},
                            {"unknowns", n},
                            {"steps", result.work.steps},
                            {"rejected", result.work.rejected},
                            {"f", result.work.f},
                            {"seconds", result.work.seconds},
                            {"digits", result.error ? Json(result.error->digits) : Json()},
                            {"events", Json::array()}});
  for (size_t i = 0; i < std::min(result.events.size(), max_events); ++i) {
    data["events"].push_back(result.events[i].t);
  }
  data["states"] = states_of(result);
  data["step_sizes"] = thinned(
      std::max<size_t>(step_times.size(), 1) - 1, [&](size_t i) { return step_times[i + 1]; },
      [&](size_t i) { return std::abs(step_times[i + 1] - step_times[i]); });
  if (n > max_states && result.variables.empty()) {
    data["last_state"] = thinned(
        n, [](size_t i) { return static_cast<double>(i + 1); },
        [&](size_t i) { return result.y[i]; });
  }
  write_page(file, name_in(result.recipe, "problem") + " with " + name_in(result.recipe, "method"),
             data, embedded::run_page_js);
}

}  // namespace genlin
