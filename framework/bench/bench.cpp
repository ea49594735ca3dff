#include "bench/bench.hpp"

#include <algorithm>
#include <ctime>

#include "bench/ranking/overview.hpp"
#include "bench/store/exports.hpp"
#include "bench/sweep/references.hpp"
#include "bench/sweep/validation.hpp"
#include "bench/workers/machine.hpp"
#include "report/bench_page.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

namespace fs = std::filesystem;

constexpr int64_t not_run = -1;

std::string today() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  char text[32];
  return {text, std::strftime(text, sizeof text, "%Y-%m-%d %H:%M UTC", gmtime_r(&now, &parts))};
}

/// Tells the caller how far things are, and asks whether to go on.
class Watch {
 public:
  explicit Watch(const BenchOptions& options) : options_(options) {}

  bool keep_going() const { return !options_.keep_going || options_.keep_going(progress); }
  void stop_if_asked() const {
    if (!keep_going()) throw Interrupted();
  }

  Progress progress;

 private:
  const BenchOptions& options_;
};

/// A checked sweep and its folder.
class Benchmark {
 public:
  Benchmark(const Catalogue& catalogue, const Sweep& sweep, const Settings& settings,
            const BenchOptions& options, Watch& watch)
      : sweep_(sweep),
        settings_(settings),
        folder_(options.out),
        watch_(watch),
        lock_(folder_),
        fingerprints_(catalogue),
        earlier_(folder_ / "earlier.jsonl"),
        runs_(folder_ / "runs.jsonl", &earlier_, fingerprints_, options.fresh),
        reference_runs_(folder_ / "references.jsonl", nullptr, fingerprints_, options.fresh),
        references_(catalogue, settings, reference_runs_),
        offsets_(sweep.size(), not_run) {}

  void prepare_trajectories(Scheduler& scheduler) {
    if (!settings_.follows_trajectory()) return;
    for (int64_t index = 0; index < sweep_.size(); ++index)
      references_.foresee(sweep_.recipe(index), index);
    compute_references(scheduler,
                       [&](int64_t index, int64_t /*offset*/) { return sweep_.recipe(index); });
  }

  void reuse_results() {
    if (!runs_.may_reuse()) return;
    for (int64_t index = 0; index < sweep_.size(); ++index) {
      watch_.stop_if_asked();
      auto found = runs_.reuse(task_for(index));
      if (!found) continue;
      References::withdraw(found->result);
      references_.notice(found->result, index, offsets_[index] = found->offset);
      ++reused_;
    }
  }

  void run(Scheduler& scheduler) {
    Progress& progress = watch_.progress = {"runs", reused_, sweep_.size(), reused_};
    int64_t turn = 0;
    const auto next = [&]() -> std::optional<Task> {
      while (turn < sweep_.size()) {
        const int64_t index = sweep_.index_at_turn(turn++);
        if (offsets_[index] == not_run) return task_for(index);
      }
      return std::nullopt;
    };
    scheduler.work_through(next, [&](int64_t index, Json result) {
      save(index, std::move(result));
      ++progress.done;
    });
    if (settings_.follows_trajectory()) return;
    compute_references(scheduler, [&](int64_t /*index*/, int64_t offset) {
      return runs_.read(offset).at("recipe");
    });
  }

  BenchResult report(const Json& recipe, int ranks) {
    watch_.progress = {"report", 0, sweep_.size()};
    const Study study = rewrite_runs();
    BenchResult result{summary(recipe, study), overview_tables(study, settings_)};
    result.summary["ranks"] = ranks;
    write_tables(folder_, result.tables);
    write_bench_page(folder_ / "report.html", result.summary, study, result.tables);
    Json& tables = result.summary["tables"] = Json::object();
    for (const Table& table : result.tables) tables.append(table.name, to_json(table));
    write_file(folder_ / "summary.json", result.summary.dump(true) + "\n");
    return result;
  }

  int64_t finished() const {
    return sweep_.size() - std::count(offsets_.begin(), offsets_.end(), not_run);
  }

 private:
  void compute_references(Scheduler& scheduler, const References::RecipeSource& recipe_of) {
    Progress& progress = watch_.progress = {"references", 0, references_.wanted()};
    references_.compute(recipe_of, scheduler, [&] { ++progress.done; });
  }

  Task task_for(int64_t index) {
    return {index, references_.with_truth(sweep_.recipe(index)), settings_.time_limit,
            settings_.repeats, settings_.budget};
  }

  void add_place(int64_t index, Json& result) const {
    result["run"] = index;
    Json& values = result["settings"] = Json::object();
    for (const Setting& setting : sweep_.settings(index)) {
      const bool is_plain = !setting.value.is_object() && !setting.value.is_array();
      values[setting.key] = is_plain ? setting.value : Json(label_of(setting.value));
    }
  }

  void save(int64_t index, Json result) {
    // The check let each value pass, so it is this combination that cannot be used.
    if (status_of(result) == Status::refused)
      result = empty_result(Status::skipped, result.at("message").string());
    add_place(index, result);
    references_.notice(result, index, offsets_[index] = runs_.save(task_for(index), result));
  }

  Study rewrite_runs() {
    Study study(settings_);
    RunFiles files(folder_, sweep_);
    for (int64_t index = 0; index < sweep_.size(); ++index, ++watch_.progress.done) {
      watch_.stop_if_asked();
      Json result = runs_.read(offsets_[index]);
      References::withdraw(result);
      references_.apply(result, settings_.follows_trajectory() ? sweep_.recipe(index) : Json());
      add_place(index, result);
      const RunRecord record(sweep_.labels(index), result);
      files.add(record, result);
      study.add(record);
    }
    runs_.keep_unused();
    files.commit();
    study.finish();
    return study;
  }

  Json summary(const Json& recipe, const Study& study) {
    Json statuses = Json::object();
    for (const Status status :
         {Status::ok, Status::failed, Status::skipped, Status::crashed, Status::timeout}) {
      statuses[name_of(status)] = study.statuses.count(status) != 0 ? study.statuses.at(status) : 0;
    }
    Json machine = describe_machine();
    if (!study.cpus.empty()) machine["cpu"] = join({study.cpus.begin(), study.cpus.end()}, "; ");
    Json files = Json::object();
    for (const std::string& file : study.files) {
      files.append(file, hexadecimal(fingerprints_.of_file(file)));
    }
    const Json* title = recipe.find("title");
    const std::string name = recipe.file().empty() ? "Benchmark" : recipe.file().stem().string();
    return Json::object({{"format", 1},
                         {"status", "ok"},
                         {"title", title != nullptr ? label_of(*title) : name},
                         {"date", today()},
                         {"out", folder_.string()},
                         {"runs", sweep_.size()},
                         {"reused", reused_},
                         {"statuses", statuses},
                         {"not_in_tables", study.left_out},
                         {"timing", Json::object({{"repeats", settings_.repeats},
                                                  {"budget", settings_.budget},
                                                  {"time_limit", settings_.time_limit}})},
                         {"machine", machine},
                         {"files", files},
                         {"recipe", recipe}});
  }

  const Sweep& sweep_;
  const Settings& settings_;
  fs::path folder_;
  Watch& watch_;
  FolderLock lock_;
  Fingerprints fingerprints_;
  Journal earlier_;
  Store runs_;
  Store reference_runs_;
  References references_;
  std::vector<int64_t> offsets_;
  int64_t reused_ = 0;
};

}  // namespace

BenchResult run_bench(const Json& recipe, const BenchOptions& options) {
  std::unique_ptr<MpiLink> mpi = join_mpi_job();
  LocalWorkers local(options.plugins, options.jobs > 0 ? options.jobs
                                      : mpi            ? 1
                                                       : available_cores());
  if (mpi && mpi->rank() > 0) {
    serve_rank_zero(*mpi, local);
    return {};
  }
  Watch watch(options);
  const int rank_count = mpi ? mpi->size() : 1;
  auto remote = mpi ? std::make_unique<RemoteWorkers>(std::move(mpi)) : nullptr;
  auto scheduler = std::make_unique<Scheduler>(std::move(local), std::move(remote),
                                               [&] { return watch.keep_going(); });

  const Catalogue catalogue(options.plugins);
  const Settings settings(recipe);
  const Sweep sweep(catalogue, recipe);
  std::optional<Benchmark> benchmark;
  try {
    validate_sweep(catalogue, sweep, settings, *scheduler);
    benchmark.emplace(catalogue, sweep, settings, options, watch);
    benchmark->prepare_trajectories(*scheduler);
    benchmark->reuse_results();
    benchmark->run(*scheduler);
    scheduler.reset();
    return benchmark->report(recipe, rank_count);
  } catch (const Interrupted&) {
    return {Json::object({{"format", 1},
                          {"status", "interrupted"},
                          {"out", options.out.string()},
                          {"runs", sweep.size()},
                          {"finished", benchmark ? benchmark->finished() : 0}}),
            {}};
  }
}

}  // namespace genlin::bench
