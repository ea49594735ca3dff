#include <genlin/result.hpp>

namespace genlin {
namespace {

Json by_rows(const std::vector<double>& values, size_t width) {
  Json rows = Json::array();
  for (size_t first = 0; first < values.size(); first += width)
    rows.push_back(std::vector<double>(&values[first], &values[first] + width));
  return rows;
}

}  // namespace

Json Result::to_json() const {
  Json fired = Json::array();
  for (const Event& event : events) {
    fired.push_back(Json::object({{"t", event.t}, {"y", event.y}, {"index", event.index}}));
  }
  Json used = Json::array();
  for (const MethodUse& use : methods) {
    used.push_back(Json::object({{"name", use.name},
                                 {"steps", use.steps},
                                 {"stepper", use.stepper},
                                 {"estimate", use.estimate}}));
  }

  Json json = Json::object({{"format", 1},
                            {"status", ok ? "ok" : "failed"},
                            {"message", message},
                            {"t", t},
                            {"names", names},
                            {"y", y}});
  json["trajectory"]["t"] = times;
  json["trajectory"]["y"] = by_rows(rows, y.size());
  if (!variables.empty()) {
    json["variables"] = variables;
    json["trajectory"]["values"] = by_rows(values, variables.size());
  }
  json["events"] = std::move(fired);
  if (error)
    json["error"] = Json::object({{"max", error->max},
                                  {"l2", error->l2},
                                  {"digits", error->digits},
                                  {"mixed_digits", error->mixed_digits}});
  json["work"] = Json::object({{"steps", work.steps},
                               {"rejected", work.rejected},
                               {"f", work.f},
                               {"jacobians", work.jacobians},
                               {"factorizations", work.factorizations},
                               {"seconds", work.seconds}});
  json["methods"] = std::move(used);
  json["notes"] = notes;
  json["warnings"] = warnings;
  json["recipe"] = recipe;
  return json;
}

}  // namespace genlin
