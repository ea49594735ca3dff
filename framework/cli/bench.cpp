#include "bench/bench.hpp"

#include <algorithm>
#include <csignal>
#include <iostream>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "runtime/compose/recipe.hpp"
#include "text/words.hpp"

namespace genlin::cli {
namespace {

constexpr int max_jobs = 1024;
constexpr size_t most_rows_printed = 400;
constexpr size_t most_troubles_printed = 20;

volatile std::sig_atomic_t interrupted = 0;

void interrupt(int signal) {
  interrupted = 1;
  std::signal(signal, SIG_DFL);
}

const std::vector<Flag> flags{
    {"out,o", "DIR", "the folder for results (default: results); a sweep resumes there"},
    {"set", "KEY=VALUE",
     "override a recipe key; one that is swept is fixed, or swept over a new list",
     Flag::repeatable},
    {"jobs,j", "N", "worker processes (default: one a core; under MPI, one a rank)"},
    {"time-limit", "SECONDS", "for each run (default: 60)"},
    {"repeats", "N", "timed executions of each run, at most (default: 7)"},
    {"baseline", "METHOD", "give times as ratios to this method's"},
    {"fresh", nullptr, "reuse no earlier result"}};

/// The keys of a sweep contain dots, and a swept key would hide a plain override.
void override_key(Json& recipe, const std::string& assignment) {
  const std::string full_key = assignment.substr(0, assignment.find('='));
  const bool names_sweep = full_key.starts_with("sweep.");
  const std::string key = names_sweep ? full_key.substr(full_key.find('.') + 1) : full_key;
  const bool is_swept = recipe.find("sweep") != nullptr && recipe.at("sweep").find(key) != nullptr;
  if (!names_sweep && !is_swept) return apply_override(recipe, assignment);
  Json alone;
  apply_override(alone, assignment);
  const Json* value = &alone;
  for (auto dots = std::count(full_key.begin(), full_key.end(), '.'); dots >= 0; --dots) {
    value = &value->members()[0].second;
  }
  recipe["sweep"][key] = *value;
}

Json recipe_of(const Arguments& arguments) {
  Json recipe = load_recipe(arguments.operands[0]);
  for (const std::string& assignment : arguments.texts("set")) override_key(recipe, assignment);
  for (const std::string option : {"time-limit", "repeats", "baseline"}) {
    if (!arguments.has(option)) continue;
    const Json value = Json::parse(Json(arguments.text(option)).dump(), "--" + option);
    recipe["bench"][option == "time-limit" ? "time_limit" : option] = value;
  }
  return recipe;
}

int jobs_of(const Arguments& arguments) {
  if (!arguments.has("jobs")) return 0;
  const Json jobs = Json::parse(Json(arguments.text("jobs")).dump(), "--jobs");
  if (jobs.integer() < 1 || jobs.integer() > max_jobs) {
    jobs.refuse("must be from 1 to " + std::to_string(max_jobs));
  }
  return static_cast<int>(jobs.integer());
}

void print(const bench::BenchResult& result, const std::filesystem::path& folder) {
  const bool is_collection = result.summary.at("tables").find("profiles") != nullptr;
  for (Table table : result.tables) {
    if (is_collection && (table.name == "times" || table.name == "references")) continue;
    const bool is_trouble = table.columns.back().title == "cause";
    const size_t most = is_trouble ? most_troubles_printed : most_rows_printed;
    if (table.rows.size() > most) {
      table.note += (table.note.empty() ? "And " : " And ") +
                    std::to_string(table.rows.size() - most) + " more rows, in " +
                    (folder / "tables" / table.name).string() + ".csv.";
      table.rows.resize(most);
    }
    std::cout << to_text(table) << '\n';
  }
  const auto count = [&](const char* key) { return result.summary.at(key).integer(); };
  std::vector<std::string> statuses;
  for (const auto& [status, runs] : result.summary.at("statuses").members()) {
    if (runs.integer() > 0) statuses.push_back(std::to_string(runs.integer()) + " " + status);
  }
  std::cout << count("runs") << (count("runs") == 1 ? " run: " : " runs: ") << join(statuses);
  if (count("reused") > 0) std::cout << " (" << count("reused") << " reused)";
  if (count("not_in_tables") > 0) {
    std::cout << "\nThe tables are full: " << count("not_in_tables")
              << " runs are only in runs.jsonl and runs.csv.";
  }
  std::cout << "\nReport: " << (folder / "report.html").string() << '\n';
}

int execute(const Arguments& arguments) {
  ProgressBar bar;
  bench::BenchOptions options;
  options.out = arguments.has("out") ? arguments.text("out") : "results";
  options.plugins = arguments.plugins;
  options.jobs = jobs_of(arguments);
  options.fresh = arguments.has("fresh");
  options.keep_going = [&](const bench::Progress& progress) {
    bar.show(progress);
    return interrupted == 0;
  };
  const Json recipe = recipe_of(arguments);
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, interrupt);
  const bench::BenchResult result = bench::run_bench(recipe, options);
  bar.clear();
  if (result.summary.is_null()) return exit_done;

  if (arguments.json) std::cout << result.summary.dump(true) << '\n';
  if (result.summary.at("status").string() == "ok") {
    if (!arguments.json) print(result, options.out);
    return exit_done;
  }
  std::cerr << "genlin: interrupted with " << result.summary.at("finished").integer() << " of "
            << result.summary.at("runs").integer() << " runs saved; the same command resumes\n";
  return exit_failed;
}

const Registration registration({"bench", "RECIPE", 1, 1,
                                 "Run a sweep, and write its results, tables and report", flags,
                                 execute});

}  // namespace
}  // namespace genlin::cli
