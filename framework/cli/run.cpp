#include "runtime/solve/run.hpp"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <genlin/error.hpp>
#include <iomanip>
#include <iostream>
#include <optional>
#include <utility>

#include "cli/checkpoint.hpp"
#include "cli/command.hpp"
#include "cli/destination.hpp"
#include "cli/result_file.hpp"
#include "report/run_page.hpp"
#include "text/words.hpp"

namespace genlin::cli {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr size_t most_lines_shown = 24;

volatile std::sig_atomic_t interrupted = 0;

/// The first Ctrl-C ends the run with its results; a second ends the process.
void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = 1; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a quota is then an error of the write, as a full disk is
}

/// Messages and progress go to standard error, and rows to the file and the checkpoint.
class Console final : public Observer {
 public:
  Console(const genlin_problem& problem, size_t variables)
      : row_size(problem.n + variables), t0_(problem.t0), t1_(problem.t1) {}

  void on_message(int level, const std::string& text) override {
    if (level == GENLIN_PROGRESS) return;
    clear_progress();
    std::cerr << (level == GENLIN_WARNING ? "warning: " : "note: ") << text << '\n';
  }
  bool on_row(double t, const double* y) override {
    if (file) file->write_row(t, y);
    if (checkpoint != nullptr) checkpoint->add(Checkpoint::row, t, {y, row_size});
    return !keeps_rows;
  }
  bool keep_going(double t) override {
    if (Clock::now() >= next_report_) show_progress(t);
    return !must_stop() && (checkpoint == nullptr || !checkpoint->is_due());
  }
  bool must_stop() const { return interrupted != 0 || !write_error().empty(); }
  std::string write_error() const {
    if (file && !file->error().empty()) return file->error();
    return checkpoint != nullptr ? checkpoint->error() : "";
  }
  void clear_progress() {
    if (std::exchange(showing_, false)) std::cerr << "\r\033[K";
  }

  size_t row_size;
  std::optional<ResultFile> file;
  Checkpoint* checkpoint = nullptr;
  bool keeps_rows = true;
  /// For a plot: the start, then the end of every step.
  std::vector<double> step_times;

 private:
  void show_progress(double t) {
    const auto seconds =
        std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - started_).count();
    const std::string line = "t = " + short_text(t) + ", " +
                             short_text(100 * (t - t0_) / (t1_ - t0_), 3) +
                             "% of the interval after " + std::to_string(seconds) + " s";
    std::cerr << (on_terminal_ ? "\r" + line + "\033[K" : line + "\n");
    showing_ = on_terminal_;
    next_report_ = Clock::now() + std::chrono::milliseconds(on_terminal_ ? 250 : 30'000);
  }

  double t0_;
  double t1_;
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  bool showing_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_report_ = started_ + std::chrono::seconds(on_terminal_ ? 1 : 5);
};

void print_rows(const Result& result) {
  const std::vector<std::string>& names =
      result.variables.empty() ? result.names : result.variables;
  const std::vector<double>& values = result.variables.empty() ? result.rows : result.values;
  const size_t columns = std::min<size_t>(names.size(), 6);
  std::cout << '\n' << std::right << std::setw(14) << "t";
  for (size_t i = 0; i < columns; ++i) std::cout << ' ' << std::setw(14) << names[i];
  std::cout << (columns < names.size() ? " ...\n" : "\n");
  for (size_t row = 0; row < std::min(result.times.size(), most_lines_shown); ++row) {
    std::cout << std::setw(14) << short_text(result.times[row], 8);
    for (size_t i = 0; i < columns; ++i) {
      std::cout << ' ' << std::setw(14) << short_text(values[row * names.size() + i], 8);
    }
    std::cout << '\n';
  }
  if (result.times.size() > most_lines_shown) {
    std::cout << "  ... " << result.times.size() << " rows in all; --out FILE.csv writes them\n";
  }
}

void print_summary(const Result& result, bool with_rows) {
  std::vector<std::string> methods;
  for (const Result::MethodUse& use : result.methods) methods.push_back(use.name);
  std::cout << result.recipe.at("problem").at("name").string()
            << (methods.empty() ? "" : " with " + join(methods, " and "))
            << (result.ok ? ": ok at t = " : ": FAILED at t = ") << short_text(result.t, 10)
            << '\n';
  const size_t shown = result.y.size() > most_lines_shown ? most_lines_shown / 3 : result.y.size();
  size_t width = 0;
  for (size_t i = 0; i < shown; ++i) width = std::max(width, result.names[i].size());
  for (size_t i = 0; i < shown; ++i) {
    std::cout << "  " << std::left << std::setw(static_cast<int>(width)) << result.names[i] << " = "
              << short_text(result.y[i], 10) << '\n';
  }
  if (shown < result.y.size()) std::cout << "  ... " << result.y.size() << " states in all\n";
  for (size_t i = 0; i < std::min(result.events.size(), most_lines_shown / 3); ++i) {
    std::cout << "event " << result.events[i].index
              << " at t = " << short_text(result.events[i].t, 10) << '\n';
  }
  if (result.events.size() > most_lines_shown / 3)
    std::cout << "  ... " << result.events.size() << " events in all\n";
  if (result.error) {
    std::cout << "error: " << short_text(result.error->max, 2) << " at most, "
              << short_text(std::round(10 * result.error->digits) / 10) << " correct digits\n";
  }
  const Result::Work& work = result.work;
  std::cout << "work: " << work.steps << " steps (" << work.rejected << " rejected), " << work.f
            << " f, " << work.jacobians << " Jacobians, " << work.factorizations
            << " factorizations, "
            << (work.seconds < 1 ? short_text(1e3 * work.seconds, 3) + " ms"
                                 : short_text(work.seconds, 3) + " s")
            << '\n';
  if (with_rows && !result.times.empty()) print_rows(result);
}

std::vector<fs::path> input_files(const Run& run, const fs::path& operand) {
  const Json recipe = run.recipe();
  std::vector<fs::path> files = run.files();
  files.insert(files.end(), {operand, recipe.at("problem").file(), recipe.at("method").file()});
  return files;
}

/// Refuses a file that this run cannot resume from, before anything is written.
Checkpoint open_checkpoint(const fs::path& file, const Run& run,
                           const std::vector<fs::path>& outputs) {
  try {
    for (const fs::path& output : outputs) {
      if (fs::weakly_canonical(fs::absolute(output.empty() ? "." : output)) ==
          fs::weakly_canonical(fs::absolute(file))) {
        throw InputError("that is an output of this run");
      }
    }
    Checkpoint checkpoint(file);
    if (checkpoint.saved) run.require_same_recipe(*checkpoint.saved);
    return checkpoint;
  } catch (const InputError& error) {
    throw InputError("--checkpoint " + file.string() + ": " + error.reason() +
                     ". It is left as it was");
  }
}

/// Writes the output so far again, so that it does not matter what a killed run left of it.
void resume(Run& run, Checkpoint& checkpoint, Console& console) {
  Result& result = checkpoint.saved->result;
  std::cerr << "resuming at t = " << short_text(result.t, 10) << ", after " << result.work.steps
            << " steps\n";
  checkpoint.replay(console.row_size, [&](int kind, double t, std::span<const double> y) {
    if (kind == Checkpoint::step_end) {
      console.step_times.push_back(t);
    } else if (kind != Checkpoint::row) {
      result.events.push_back({kind, t, {y.begin(), y.end()}});
    } else if (!console.on_row(t, y.data())) {
      result.times.push_back(t);
      const auto variables = y.begin() + std::ssize(result.y);
      result.rows.insert(result.rows.end(), y.begin(), variables);
      result.values.insert(result.values.end(), variables, y.end());
    }
  });
  run.restore(std::move(*checkpoint.saved));
}

/// Runs to the end or to a stop, and pauses for each step of a plot and for each save.
Result integrate(Run& run, Console& console, bool plots) {
  Checkpoint* checkpoint = console.checkpoint;
  if (checkpoint == nullptr && !plots) return run.finish();
  size_t saved_events = run.events().size();
  const auto note_time = [&] {
    if (!plots || (!console.step_times.empty() && console.step_times.back() == run.t())) return;
    console.step_times.push_back(run.t());
    if (checkpoint != nullptr) checkpoint->add(Checkpoint::step_end, run.t(), {});
  };
  const double beyond_the_end = run.problem().t1 < run.problem().t0 ? -HUGE_VAL : HUGE_VAL;
  note_time();
  for (;;) {
    const Stop stop = plots ? run.step() : run.advance(beyond_the_end);
    note_time();
    if (stop == Stop::step || stop == Stop::event) continue;
    if (checkpoint != nullptr && stop != Stop::failure) {
      for (; saved_events < run.events().size(); ++saved_events) {
        const Result::Event& event = run.events()[saved_events];
        checkpoint->add(event.index, event.t, event.y);
      }
      checkpoint->save(run.save_without_output());
    }
    if (stop != Stop::interrupted || console.must_stop()) return run.take_result();
  }
}

int execute(const Arguments& arguments) {
  const fs::path checkpoint_file = arguments.text("checkpoint");
  const fs::path out = arguments.text("out");
  const fs::path plot = arguments.text("plot");
  if (!out.empty()) ResultFile::check_name(out);
  Json recipe = recipe_from(arguments);
  const bool asks_rows = recipe.find("output") != nullptr;
  if (!asks_rows && !(out.empty() && plot.empty())) recipe["output"] = "steps";
  const Catalogue catalogue(arguments.plugins);
  if (const Json* sweep = recipe.find("sweep");
      sweep != nullptr && recipe.find("problem") == nullptr) {
    sweep->refuse("this recipe is a sweep; run it with: genlin bench " + arguments.operands[0] +
                  " --out DIR");
  }
  Run run(catalogue, recipe);
  const std::vector<fs::path> inputs = input_files(run, arguments.operands[0]);
  check_destination("--out", out, inputs);
  check_destination("--plot", plot, inputs);
  check_destination("--checkpoint", checkpoint_file, inputs);
  std::optional<Checkpoint> checkpoint;
  if (!checkpoint_file.empty()) checkpoint = open_checkpoint(checkpoint_file, run, {out, plot});

  const genlin_problem& problem = run.problem();
  const std::vector<std::string>& variables = run.variables();
  Console console(problem, variables.size());
  if (recipe.find("sweep") != nullptr)
    console.on_message(GENLIN_NOTE, "the sweep is left aside; genlin bench runs it");
  console.keeps_rows = out.empty() || arguments.json || !plot.empty();
  if (!out.empty())
    console.file.emplace(out, std::vector<std::string>(problem.names, problem.names + problem.n),
                         variables);
  catch_interrupts();
  run.observe(&console);
  if (checkpoint && checkpoint->saved) resume(run, *checkpoint, console);
  if (checkpoint) console.checkpoint = &*checkpoint;
  Result result = integrate(run, console, !plot.empty());
  console.clear_progress();

  if (console.file) console.file->finish(result);
  if (const std::string error = console.write_error(); !error.empty()) {
    result.ok = false;
    result.message = "stopped at t = " + short_text(result.t, 10) + ": " + error + ".";
  }
  if (arguments.json) {
    std::cout << result.to_json().dump() << '\n';
  } else {
    print_summary(result, asks_rows && out.empty());
  }
  if (!result.ok) std::cerr << "genlin: " << result.message << '\n';
  if (!plot.empty()) write_run_plot(result, console.step_times, plot);
  return result.ok ? exit_done : exit_failed;
}

const std::vector<Flag> flags{
    {"set", "KEY=VALUE", "override a recipe key", Flag::repeatable},
    {"out", "FILE", "write the rows (.csv) or the result (.json)"},
    {"plot", "FILE.html", "draw the solution and the step sizes"},
    {"checkpoint", "FILE", "save the run as it goes, and resume from there"}};

const Registration registration({"run", "RECIPE|MODEL|PROBLEM", 1, 1, "Solve one problem", flags,
                                 execute});

}  // namespace
}  // namespace genlin::cli
