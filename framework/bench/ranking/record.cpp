#include "bench/ranking/record.hpp"

#include <algorithm>
#include <utility>

namespace genlin::bench {
namespace {

const Json& or_null(const Json& object, const char* key) {
  static const Json null;
  const Json* value = object.find(key);
  return value != nullptr ? *value : null;
}

double number(const Json& object, const char* key) {
  const Json& value = or_null(object, key);
  return value.is_number() ? value.number() : NAN;
}

std::vector<std::string> texts(const Json& list) {
  std::vector<std::string> all(list.size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = list.at(i).string();
  return all;
}

RunRecord::Error error_of(const Json& owner) {
  const Json& error = or_null(owner, "error");
  return {number(error, "max"), number(error, "l2"), number(error, "digits"),
          number(error, "mixed_digits"), number(error, "trajectory")};
}

}  // namespace

double RunRecord::Error::in(Measure measure) const {
  if (measure == Measure::l2) return l2;
  if (measure == Measure::mixed) return std::pow(10.0, -mixed_digits);
  if (measure == Measure::trajectory) return trajectory;
  return measure == Measure::max || std::isnan(digits) ? max : std::pow(10.0, -digits);
}

RunRecord::RunRecord(Labels labels, const Json& result)
    : labels(std::move(labels)),
      index(result.at("run").integer()),
      states(or_null(result, "y").size()),
      status(status_of(result)),
      message(result.at("message").string()),
      warnings(texts(or_null(result, "warnings"))),
      files(texts(or_null(result, "files"))),
      error(error_of(result)),
      repeats(number(result, "repeats")) {
  if (const Json* name = result.find("cpu")) cpu = name->string();
  is_quad = or_null(or_null(result, "recipe"), "precision") == Json("quad");
  const Json& counts = or_null(result, "work");
  work = {number(counts, "steps"),     number(counts, "rejected"),       number(counts, "f"),
          number(counts, "jacobians"), number(counts, "factorizations"), number(counts, "seconds")};
  const Json& methods = or_null(result, "methods");
  for (size_t i = 0; i < methods.size(); ++i) {
    if (const Json* name = methods.at(i).find("stepper")) add_distinct(steppers, {name->string()});
    if (const Json* name = methods.at(i).find("estimate"))
      add_distinct(estimates, {name->string()});
  }
  if (const Json* computed = result.find("reference")) {
    reference =
        Reference{texts(computed->at("methods")), number(*computed, "rtol"), error_of(*computed)};
  }
}

void add_distinct(std::vector<std::string>& list, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (std::find(list.begin(), list.end(), name) == list.end()) list.push_back(name);
  }
}

}  // namespace genlin::bench
