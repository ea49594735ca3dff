#include "report/bench_page.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "report/page.hpp"
#include "text/number.hpp"
#include "text/words.hpp"

namespace genlin::embedded {
extern const char bench_page_js[];
}

namespace genlin::bench {
namespace {

constexpr size_t max_figures = 48;
constexpr size_t max_solvers = 100;
constexpr size_t max_points_a_curve = 200;
constexpr size_t max_rows = 1000;

Json rounded(double value) {
  return std::isfinite(value) ? Json(parse_number(short_text(value, 4)).value_or(value)) : Json();
}

Json points_of(const Curve& curve) {
  Json points = Json::array();
  const size_t count = std::min(curve.points.size(), max_points_a_curve);
  for (size_t i = 0; i < count; ++i) {
    const CurvePoint& point =
        curve.points[count > 1 ? i * (curve.points.size() - 1) / (count - 1) : 0];
    if (!std::isfinite(point.error)) continue;
    points.push_back(
        Json::array({point.index, point.resolution, rounded(point.error),
                     rounded(point.work.seconds), point.work.steps, point.work.rejected,
                     point.work.f, point.work.factorizations, point.is_at_floor}));
  }
  return points;
}

/// Among many problems, the outliers are those worth a figure. Empty for any.
std::set<std::string> problems_to_draw(const std::vector<Table>& tables) {
  std::set<std::string> problems;
  for (const Table& table : tables) {
    if (table.name != "outliers") continue;
    for (const std::vector<Json>& row : table.rows) problems.insert(row[1].string());
  }
  return problems;
}

void add_curves(const Study& study, const std::set<std::string>& wanted, Json& data) {
  Json curves = Json::array();
  std::set<std::string> problems;
  std::set<std::string> solvers;
  const auto admit = [](std::set<std::string>& names, const std::string& name, size_t limit) {
    if (names.size() < limit) names.insert(name);
    return names.count(name) != 0;
  };
  int left_out = 0;
  for (const Curve& curve : study.curves) {
    if (!wanted.empty() && wanted.count(curve.problem) == 0) continue;
    Json points = points_of(curve);
    if (points.size() == 0) continue;
    if (!admit(problems, curve.problem, max_figures) ||
        !admit(solvers, curve.solver, max_solvers)) {
      ++left_out;
      continue;
    }
    const bool is_fixed = curve.along == Along::steps;
    curves.push_back(Json::object({{"problem", curve.problem},
                                   {"solver", curve.solver},
                                   {"along", is_fixed                     ? "steps"
                                             : curve.along == Along::rtol ? "rtol"
                                                                          : ""},
                                   {"measure", name_of(curve.measure)},
                                   {"order", rounded(curve.order)},
                                   {"points", std::move(points)}}));
  }
  data["curves"] = std::move(curves);
  data["curves_left_out"] = left_out;
}

Json with_formats(Table table) {
  if (table.rows.size() > max_rows) {
    table.note += " The first " + std::to_string(max_rows) + " of " +
                  std::to_string(table.rows.size()) + " rows; tables/" + table.name +
                  ".csv has all.";
    table.rows.resize(max_rows);
  }
  Json json = to_json(table);
  for (const Column& column : table.columns) {
    json["kinds"].push_back(column.kind == Column::group ? "group"
                            : column.is_text()           ? "text"
                                                         : "number");
  }
  for (const std::vector<Json>& row : table.rows) {
    Json cells = Json::array();
    for (size_t c = 0; c < row.size(); ++c)
      cells.push_back(format_cell(row[c], table.columns[c].kind));
    json["cells"].push_back(std::move(cells));
  }
  json["formats"] =
      Json::object({{"csv", to_csv(table)}, {"md", to_markdown(table)}, {"tex", to_latex(table)}});
  return json;
}

}  // namespace

void write_bench_page(const std::filesystem::path& file, const Json& summary, const Study& study,
                      const std::vector<Table>& tables) {
  constexpr size_t longest_recipe = 50'000;
  Json data = summary;
  const std::string recipe = summary.at("recipe").dump(true);
  data["recipe"] = recipe.size() <= longest_recipe ? recipe : "The recipe is in summary.json.";
  // A report is for passing on, and this machine's folders are nobody else's business.
  data.erase("out");
  Json& files = data["files"] = Json::array();
  for (const auto& [path, hash] : summary.at("files").members()) {
    files.push_back(Json::array({std::filesystem::path(path).filename().string(), hash}));
  }
  add_curves(study, problems_to_draw(tables), data);
  data["tables"] = Json::object();
  for (const Table& table : tables) data["tables"].append(table.name, with_formats(table));
  write_page(file, summary.at("title").string(), data, embedded::bench_page_js);
}

}  // namespace genlin::bench
