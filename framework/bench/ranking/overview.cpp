#include "bench/ranking/overview.hpp"

#include <algorithm>

#include "bench/ranking/convergence.hpp"
#include "bench/ranking/ranking.hpp"
#include "bench/workers/machine.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

constexpr size_t most_solvers_named = 3;

/// Whoever reads a time of these solvers must know how they were built.
std::string sundials_caveat(const Study& study) {
  const auto is_sundials = [](const Curve& curve) {
    const std::string name = canonical_name(curve.method.substr(0, curve.method.find(' ')));
    return name == "cvode" || name == "ida" || name == "arkode";
  };
  const bool applies = std::any_of(study.curves.begin(), study.curves.end(), is_sundials) &&
                       describe_machine().at("system").string().starts_with("Debian GNU/Linux 12");
  return applies ? " Debian's SUNDIALS (cvode, ida, arkode) is built without optimisation, and is "
                   "about 2.9 times slower than it could be."
                 : "";
}

/// The runs that no other table covers.
Table run_table(const Study& study, bool is_ranked) {
  Table table{"results",
              "Results",
              "",
              {{"problem", Column::group},
               {"method"},
               {"error", Column::error},
               {"steps", Column::count},
               {"rejected", Column::count},
               {"f", Column::count},
               {"factorizations", Column::count},
               {"time", Column::seconds}}};
  for (const Curve& curve : study.curves) {
    if (curve.along == Along::steps || (curve.along == Along::rtol && is_ranked)) continue;
    table.columns[2].title = name_of(curve.measure);
    for (const CurvePoint& point : curve.points) {
      if (point.status == Status::skipped) continue;
      const std::string rtol =
          curve.along == Along::rtol ? " rtol=" + exact_text(point.resolution) : "";
      table.rows.push_back(
          {curve.problem, curve.solver + rtol,
           point.status == Status::ok ? Json(point.error) : Json(name_of(point.status)),
           point.work.steps, point.work.rejected, point.work.f, point.work.factorizations,
           point.work.seconds});
    }
  }
  return table;
}

Table trouble_table(const Study& study, Table table, const std::vector<Status>& statuses) {
  table.columns = {{"problem", Column::group}, {"method"},   {"status"},
                   {"runs", Column::count},    {"first at"}, {"cause"}};
  for (const Trouble& trouble : study.troubles) {
    if (std::count(statuses.begin(), statuses.end(), trouble.status) == 0) continue;
    const std::string solvers =
        trouble.solvers.size() <= most_solvers_named
            ? join(trouble.solvers)
            : trouble.solvers[0] + " and " + std::to_string(trouble.solvers.size() - 1) + " more";
    table.rows.push_back({trouble.problem, solvers,
                          trouble.status == Status::ok ? "warning" : name_of(trouble.status),
                          trouble.runs, trouble.where, trouble.message});
  }
  return table;
}

Table reference_table(const Study& study) {
  Table table{"references",
              "Computed references",
              "No run is credited with a smaller error than the difference between these two.",
              {{"problem"},
               {"methods"},
               {"rtol", Column::tolerance},
               {"max difference", Column::error},
               {"digits", Column::order},
               {"over the trajectory", Column::error}}};
  for (const auto& [problem, reference] : study.references) {
    table.rows.push_back({problem, join(reference.methods), reference.rtol, reference.error.max,
                          reference.error.digits, reference.error.trajectory});
  }
  return table;
}

}  // namespace

std::vector<Table> overview_tables(const Study& study, const Settings& settings) {
  std::vector<Table> ranking = ranking_tables(study, settings);
  for (Table& table : ranking) table.note += sundials_caveat(study);
  std::vector<Table> tables{
      trouble_table(study,
                    {"skipped", settings.has_folder ? "Files and pairings that cannot be run"
                                                    : "Pairings that cannot work"},
                    {Status::skipped}),
      trouble_table(study, {"warnings", "Warnings"}, {Status::ok}),
      trouble_table(study, {"failures", "Failures"},
                    {Status::failed, Status::crashed, Status::timeout}),
      reference_table(study), run_table(study, !ranking.empty())};
  for (Table& table : convergence_tables(study)) tables.push_back(std::move(table));
  tables.insert(tables.end(), ranking.begin(), ranking.end());
  std::erase_if(tables, [](const Table& table) { return table.rows.empty(); });
  return tables;
}

}  // namespace genlin::bench
