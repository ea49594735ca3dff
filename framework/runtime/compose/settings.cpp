#include "runtime/compose/settings.hpp"

#include <genlin/ext/domain.h>
#include <genlin/ext/outputs.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "runtime/compose/component.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

constexpr double default_atol_ratio = 1e-3;
/// Stands in for an atol of 0, and keeps the squares of weighted errors finite.
constexpr double least_atol = 1e-100;
/// f needs the leading digits of a state that it divides by, down to this part of its start.
constexpr double divisor_range = 1e-20;
constexpr int64_t max_output_rows = 100'000'000;
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Null stands for the default, so that a sweep or --set can take a key back.
const Json* given(const Json& recipe, const char* key) {
  const Json* value = recipe.find(key);
  return value != nullptr && !value->is_null() ? value : nullptr;
}

double at_least(const Json& value, double least) {
  if (!(value.number() >= least)) {
    value.refuse(exact_text(value.number()) + " is out of range: expected at least " +
                 exact_text(least));
  }
  return value.number();
}

double positive(const Json& value) {
  if (!(value.number() > 0))
    value.refuse(exact_text(value.number()) + " is out of range: expected a number above 0");
  return value.number();
}

int64_t count(const Json& value) {
  at_least(value, 1);
  return value.integer();
}

void read_atol(const Json& value, const genlin_problem& problem, std::vector<double>& atol) {
  if (value.is_object()) {
    const std::vector<std::string> names(problem.names, problem.names + problem.n);
    std::unordered_map<std::string, int> states;
    for (int i = 0; i < problem.n; ++i) states.emplace(names[i], i);
    for (const auto& [name, entry] : value.members()) {
      const auto state = states.find(name);
      if (state == states.end()) entry.refuse(unknown_name("state", name, names));
      atol[state->second] = at_least(entry, 0);
    }
  } else if (value.is_array()) {
    if (value.size() != atol.size()) {
      value.refuse("expected one number, or one for each of the " + std::to_string(atol.size()) +
                   " states; found " + std::to_string(value.size()));
    }
    for (size_t i = 0; i < atol.size(); ++i) atol[i] = at_least(value.at(i), 0);
  } else {
    std::fill(atol.begin(), atol.end(), at_least(value, 0));
  }
}

std::vector<double> read_times(const Json& list, double t0, double t1) {
  const double direction = t1 < t0 ? -1 : 1;
  const double slack = 4 * epsilon * std::max(std::abs(t0), std::abs(t1));
  std::vector<double> times;
  for (const Json& item : list.items()) {
    const double t = item.number();
    if (t < std::min(t0, t1) - slack || t > std::max(t0, t1) + slack) {
      item.refuse(exact_text(t) + " is outside the interval [" + exact_text(t0) + ", " +
                  exact_text(t1) + "]");
    }
    if (!times.empty() && direction * (t - times.back()) < 0) {
      item.refuse("the times must follow the run, from " + exact_text(t0) + " to " +
                  exact_text(t1) + ", but " + exact_text(t) + " comes after " +
                  exact_text(times.back()));
    }
    times.push_back(t);
  }
  return times;
}

void read_variables(const Json& list, const genlin_problem& problem, OutputPlan& plan) {
  std::vector<std::string> names(problem.names, problem.names + problem.n);
  if (const auto* outputs = extension_of<genlin_ext_outputs>(problem, GENLIN_EXT_OUTPUTS))
    names.insert(names.end(), outputs->names, outputs->names + outputs->count);
  std::unordered_map<std::string, int32_t> sources;
  for (int32_t k = 0; k < std::ssize(names); ++k) sources.emplace(names[k], k);
  for (const Json& name : list.items()) {
    const auto source = sources.find(name.string());
    if (source == sources.end()) name.refuse(unknown_name("variable", name.string(), names));
    plan.variables.push_back(name.string());
    plan.sources.push_back(source->second);
  }
}

/// Per state, the flags of ext/domain.h.
std::vector<int32_t> domain_flags(const genlin_problem& problem, double t0) {
  const auto* domain = extension_of<genlin_ext_domain>(problem, GENLIN_EXT_DOMAIN);
  std::vector<int32_t> flags(problem.n + (domain != nullptr ? domain->edge_count : 0));
  if (domain != nullptr)
    domain->prove(problem.self, t0, problem.y0, flags.data(), flags.data() + problem.n);
  return flags;
}

OutputPlan read_output(const Json& value, const genlin_problem& problem, double t0, double t1) {
  OutputPlan plan;
  if (value.is_string()) {
    if (value.string() != "steps")
      value.refuse(R"(expected "steps", {"times": [...]} or {"every": dt})");
    plan.kind = OutputPlan::Kind::steps;
    return plan;
  }
  value.allow_only({"times", "every", "rows", "variables"});
  const Json* variables = value.find("variables");
  if (variables != nullptr) read_variables(*variables, problem, plan);
  if (variables != nullptr && value.size() == 1) {
    plan.kind = OutputPlan::Kind::steps;
    return plan;
  }
  if (value.size() != (variables != nullptr ? 2 : 1))
    value.refuse("expected either 'times' or 'every' or 'rows'");
  if (const Json* times = value.find("times")) {
    plan.kind = OutputPlan::Kind::times;
    plan.times = read_times(*times, t0, t1);
    plan.rows = static_cast<int64_t>(plan.times.size());
    return plan;
  }
  if (const Json* rows = value.find("rows")) {
    plan.kind = OutputPlan::Kind::every;
    plan.rows = plan.asked_rows = rows->integer();
    if (plan.rows < 2 || plan.rows > max_output_rows)
      rows->refuse("expected from 2 to " + std::to_string(max_output_rows) + " rows");
    plan.every = (t1 - t0) / static_cast<double>(plan.rows - 1);
    return plan;
  }
  const Json& every = value.at("every");
  plan.kind = OutputPlan::Kind::every;
  plan.every =
      t1 < t0 && every.number() < 0 ? every.number() : std::copysign(positive(every), t1 - t0);
  // A multiple of `every` that misses the end by rounding alone is the end.
  const double slack = 4 * epsilon * std::max(std::abs(t0), std::abs(t1));
  const double before_end =
      t0 == t1 ? 0 : std::max(1.0, std::ceil((std::abs(t1 - t0) - slack) / std::abs(plan.every)));
  if (before_end >= max_output_rows) {
    every.refuse("this gives " + short_text(before_end + 1) + " rows, over the limit of " +
                 std::to_string(max_output_rows));
  }
  plan.rows = static_cast<int64_t>(before_end) + 1;
  return plan;
}

}  // namespace

const std::vector<std::string>& recipe_keys() {
  static const std::vector<std::string> keys{
      "problem",   "method", "starter",   "nonlinear", "linear",     "controller",
      "rtol",      "atol",   "steps",     "interval",  "first_step", "max_step",
      "max_steps", "output", "precision", "steady",    "detect",     "sweep",
      "bench",     "title",  "format",    "$schema"};
  return keys;
}

void check_recipe_keys(const Json& recipe) {
  if (const Json* format = recipe.find("format"); format != nullptr && format->integer() != 1) {
    format->refuse("this genlin reads format 1; a newer one may read this file");
  }
  recipe.allow_only(recipe_keys());
}

Settings::Settings(const Json& recipe, const genlin_problem& problem)
    : t0(problem.t0), t1(problem.t1) {
  if (const Json* interval = given(recipe, "interval")) {
    if (interval->items().size() != 2) interval->refuse("expected [t0, t1]");
    t0 = interval->at(0).number();
    t1 = interval->at(1).number();
  }
  if (!std::isfinite(t1 - t0)) recipe.refuse("the interval must have a finite length");

  if (const Json* value = given(recipe, "rtol")) {
    rtol = at_least(*value, 0);
    if (rtol >= 1)
      value->refuse(exact_text(rtol) + " is out of range: expected below 1, as in 1e-6");
  }
  if (const Json* value = given(recipe, "detect")) detects = value->boolean();
  if (const Json* value = given(recipe, "steady")) is_steady = value->boolean();
  atol.assign(problem.n, rtol * (problem.atol_ratio > 0 ? problem.atol_ratio : default_atol_ratio));
  if (const auto* domain = extension_of<genlin_ext_domain>(problem, GENLIN_EXT_DOMAIN);
      domain != nullptr && domain->scales != nullptr) {
    for (int i = 0; i < problem.n; ++i)
      atol[i] = std::max(atol[i] * domain->scales[i], rtol > 0 ? least_atol : 0);
  }
  if (problem.atol != nullptr) std::copy_n(problem.atol, problem.n, atol.begin());
  const bool adapts = detects && rtol > 0 && given(recipe, "steps") == nullptr;
  const std::vector<int32_t> flags =
      adapts ? domain_flags(problem, t0) : std::vector<int32_t>(problem.n);
  const auto lower_atol = [&](int32_t flag, double share) {
    for (int i = 0; i < problem.n; ++i) {
      if ((flags[i] & flag) == 0 || problem.y0[i] == 0) continue;
      atol[i] = std::min(atol[i], std::max(share * rtol * std::abs(problem.y0[i]), least_atol));
    }
  };
  // A seed below its atol has no controlled digit, and a stable method may damp it away. The rate
  // of a state that is not proved may be a difference, whose rounding would exceed such an atol.
  if (problem.atol == nullptr && !(problem.atol_ratio > 0)) lower_atol(GENLIN_PROVED, 1);
  if (const Json* value = given(recipe, "atol")) read_atol(*value, problem, atol);
  lower_atol(GENLIN_DIVISOR, divisor_range);
  for (double& tolerance : atol) {
    if (tolerance == 0 && rtol == 0) recipe.at("rtol").refuse("rtol and atol cannot both be 0");
    if (tolerance == 0) tolerance = least_atol;
  }

  if (const Json* value = given(recipe, "first_step")) first_step = positive(*value);
  if (const Json* value = given(recipe, "max_step")) max_step = positive(*value);
  if (const Json* value = given(recipe, "max_steps")) max_steps = count(*value);
  if (const Json* value = given(recipe, "precision")) {
    is_quad = canonical_name(value->string()) == "quad";
    if (!is_quad && canonical_name(value->string()) != "double")
      value->refuse(unknown_name("precision", value->string(), {"double", "quad"}));
    if (is_quad && given(recipe, "steps") == nullptr)
      value->refuse("quadruple precision is for fixed steps; give 'steps' too");
  }
  if (const Json* value = given(recipe, "steps")) {
    steps = count(*value);
    if (first_step > 0 || max_step > 0) {
      value->refuse("'steps' fixes the step size, so it cannot go with first_step or max_step");
    }
    if (steps > max_steps)
      value->refuse("more than max_steps = " + std::to_string(max_steps) + "; raise that too");
  }
  if (const Json* value = given(recipe, "output")) output = read_output(*value, problem, t0, t1);
}

double Settings::output_time(int64_t row) const {
  if (output.kind == OutputPlan::Kind::times) return output.times[row];
  return row + 1 == output.rows ? t1 : t0 + static_cast<double>(row) * output.every;
}

void Settings::write(Json& recipe) const {
  recipe["interval"] = std::vector<double>{t0, t1};
  recipe["rtol"] = rtol;
  const bool uniform =
      std::adjacent_find(atol.begin(), atol.end(), std::not_equal_to()) == atol.end();
  recipe["atol"] = uniform ? Json(atol.front()) : Json(atol);
  if (steps > 0) recipe["steps"] = steps;
  if (is_quad) recipe["precision"] = "quad";
  if (first_step > 0) recipe["first_step"] = first_step;
  if (max_step > 0) recipe["max_step"] = max_step;
  recipe["max_steps"] = max_steps;
  if (!detects) recipe["detect"] = false;
  if (is_steady) recipe["steady"] = true;
  if (!output.variables.empty()) {
    recipe["output"]["variables"] = output.variables;
  } else if (output.kind == OutputPlan::Kind::steps) {
    recipe["output"] = "steps";
  }
  if (output.kind == OutputPlan::Kind::times) recipe["output"]["times"] = output.times;
  if (output.asked_rows > 0) {
    recipe["output"]["rows"] = output.asked_rows;
  } else if (output.kind == OutputPlan::Kind::every) {
    recipe["output"]["every"] = std::abs(output.every);
  }
}

}  // namespace genlin
