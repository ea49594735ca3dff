#include "bench/sweep/settings.hpp"

#include <algorithm>
#include <set>

#include "runtime/compose/foreign_model.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

constexpr int max_repeats = 1000;
constexpr double longest_time = 1e8;

double number_within(const Json& value, double low, double high) {
  if (!(value.number() >= low && value.number() <= high)) {
    value.refuse("must be from " + short_text(low) + " to " + short_text(high));
  }
  return value.number();
}

std::vector<Json> one_or_many(const Json& value) {
  return value.is_array() ? value.items() : std::vector<Json>{value};
}

std::vector<std::string> names_in(const Json& list) {
  std::vector<std::string> names;
  for (const Json& name : one_or_many(list)) names.push_back(canonical_name(name.string()));
  return names;
}

Measure measure_named(const Json& name) {
  if (name.string() == "max") return Measure::max;
  if (name.string() == "l2") return Measure::l2;
  if (name.string() == "relative") return Measure::relative;
  if (name.string() == "mixed") return Measure::mixed;
  if (name.string() == "trajectory") return Measure::trajectory;
  name.refuse(unknown_name("error measure", name.string(),
                           {"max", "l2", "relative", "mixed", "trajectory"}));
}

/// Whether any problem of the recipe, swept or not, is such.
template <class Test>
bool has_problem(const Json& recipe, Test test) {
  const Json* problem = recipe.find("problem");
  if (problem != nullptr && std::ranges::any_of(one_or_many(*problem), test)) return true;
  const auto within = [&](const Json& part) { return has_problem(part, test); };
  const Json* cases = recipe.find("cases");
  return (recipe.find("sweep") != nullptr && within(recipe.at("sweep"))) ||
         (cases != nullptr && std::ranges::any_of(one_or_many(*cases), within));
}

bool is_sbml_file(const Json& problem) {
  const Json& name = problem.find("file") != nullptr ? problem.at("file") : problem;
  return name.is_string() && is_named_as_sbml(name.string());
}

void read_reference(const Json& reference, Settings& settings) {
  if (!reference.is_object()) {
    settings.computes_references = reference.boolean();
    return;
  }
  reference.allow_only({"methods", "rtol"});
  if (const Json* rtol = reference.find("rtol")) {
    settings.reference_rtol = number_within(*rtol, 1e-16, 1e-2);
  }
  if (const Json* methods = reference.find("methods")) {
    const std::vector<std::string> names = names_in(*methods);
    if (names.size() < 2 || std::set(names.begin(), names.end()).size() < names.size()) {
      methods->refuse("a reference needs two or more methods, all different");
    }
    settings.reference_methods = names;
  }
}

}  // namespace

Settings::Settings(const Json& recipe)
    : has_folder(has_problem(
          recipe, [](const Json& problem) { return problem.find("files") != nullptr; })) {
  const Json defaults = Json::object();
  const Json* given = recipe.find("bench") != nullptr ? recipe.find("bench") : &defaults;
  given->allow_only(
      {"repeats", "budget", "time_limit", "baseline", "digits", "error", "optional", "reference"});
  if (const Json* value = given->find("repeats")) {
    number_within(*value, 1, max_repeats);
    repeats = static_cast<int>(value->integer());
  }
  if (const Json* value = given->find("budget")) budget = number_within(*value, 0, longest_time);
  if (const Json* value = given->find("time_limit")) {
    time_limit = number_within(*value, 1e-3, longest_time);
  }
  if (const Json* value = given->find("baseline")) baseline = *value;
  if (const Json* value = given->find("digits")) {
    digits.clear();
    for (const Json& target : one_or_many(*value)) digits.push_back(number_within(target, 0, 16));
    if (digits.empty()) value->refuse("expected at least one number");
  }
  if (const Json* value = given->find("error")) error = measure_named(*value);
  if (const Json* value = given->find("optional")) optional = names_in(*value);
  if (const Json* value = given->find("reference")) read_reference(*value, *this);
  if (follows_trajectory() && !computes_references)
    given->at("error").refuse("the error over the trajectory needs computed references");
  // Most real models come to rest, where every method is right.
  if (!error && computes_references && (has_folder || has_problem(recipe, is_sbml_file)))
    error = Measure::trajectory;
}

}  // namespace genlin::bench
