#include "bench/store/exports.hpp"

#include <algorithm>
#include <genlin/error.hpp>

#include "bench/store/journal.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

/// The tables that the last sweep in this folder wrote. Any other file there is the user's.
void remove_old_tables(const std::filesystem::path& folder) {
  try {
    const Json summary = Json::read(folder / "summary.json");
    for (const Json::Member& table : summary.at("tables").members()) {
      const std::string name = std::filesystem::path(table.first).filename();
      for (const char* extension : {".csv", ".md", ".tex"}) {
        std::filesystem::remove(folder / "tables" / (name + extension));
      }
    }
  } catch (const InputError&) {
    // There was no such sweep.
  }
}

Json or_null(const Json* value) { return value != nullptr ? *value : Json(); }

}  // namespace

RunFiles::RunFiles(const std::filesystem::path& folder, const Sweep& sweep)
    : keys_(sweep.keys()), lines_(folder / "runs.jsonl"), csv_(folder / "runs.csv") {
  std::erase_if(keys_, [](const std::string& key) { return key == "problem" || key == "method"; });
  std::vector<Json> titles{"run", "problem", "method"};
  titles.insert(titles.end(), keys_.begin(), keys_.end());
  titles.insert(titles.end(),
                {"status", "error.max", "error.l2", "error.digits", "work.steps", "work.rejected",
                 "work.f", "work.jacobians", "work.factorizations", "work.seconds", "repeats",
                 "message", "stepper", "estimate", "error.mixed_digits", "error.trajectory"});
  csv_.write(csv_row(titles));
}

void RunFiles::add(const RunRecord& run, const Json& result) {
  lines_.write(Journal::line_of(result, result.at("key").string()) + "\n");
  std::vector<Json> row{run.index, run.labels.problem, run.labels.method};
  for (const std::string& key : keys_) row.push_back(or_null(result.at("settings").find(key)));
  const RunRecord::Work& work = run.work;
  row.insert(row.end(), {name_of(run.status), run.error.max, run.error.l2, run.error.digits,
                         work.steps, work.rejected, work.f, work.jacobians, work.factorizations,
                         work.seconds, run.repeats, run.message, join(run.steppers),
                         join(run.estimates), run.error.mixed_digits, run.error.trajectory});
  csv_.write(csv_row(row));
}

void RunFiles::commit() {
  lines_.commit();
  csv_.commit();
}

void write_tables(const std::filesystem::path& folder, const std::vector<Table>& tables) {
  remove_old_tables(folder);
  std::filesystem::create_directories(folder / "tables");
  for (const Table& table : tables) {
    const std::string stem = folder / "tables" / table.name;
    write_file(stem + ".csv", to_csv(table));
    write_file(stem + ".md", to_markdown(table));
    write_file(stem + ".tex", to_latex(table));
  }
}

}  // namespace genlin::bench
