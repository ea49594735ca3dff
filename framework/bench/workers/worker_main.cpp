// The process in which a benchmark's runs execute. Its arguments are plugin folders.
//
// Each request lists the runs to keep `open`. One with a `recipe` is answered with its result; one
// without, with the time of one more execution of each open run.

#include <fcntl.h>
#include <sys/prctl.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <genlin/error.hpp>
#include <map>

#include "bench/workers/json_socket.hpp"
#include "bench/workers/machine.hpp"
#include "bench/workers/task.hpp"
#include "runtime/catalogue/process.hpp"
#include "runtime/solve/errors.hpp"
#include "runtime/solve/run.hpp"

namespace genlin::bench {
namespace {

class Runner {
 public:
  explicit Runner(const std::vector<std::filesystem::path>& plugins) : catalogue_(plugins) {}

  Json answer(const Json& request) {
    const std::vector<double> ids = request.at("open").numbers();
    std::erase_if(open_, [&](const auto& run) {
      return std::find(ids.begin(), ids.end(), run.first) == ids.end();
    });
    if (request.find("recipe") != nullptr) return attempt(request);
    Json times = Json::array();
    for (const double id : ids) times.push_back(repeat(open_.at(id)));
    return times;
  }

 private:
  struct Open {
    std::unique_ptr<Run> run;
    std::vector<double> y;
  };

  Json attempt(const Json& request) {
    try {
      return execute(request);
    } catch (const Unsuited& error) {
      return empty_result(Status::skipped, error.reason());
    } catch (const InputError& error) {
      // The sender knows where in its files a part of the request was written.
      Json refusal = empty_result(Status::refused, error.what());
      if (error.pointer().starts_with("/recipe") &&
          std::string_view(error.what()).starts_with("recipe")) {
        refusal["message"] = error.reason();
        refusal["pointer"] = error.pointer().substr(std::string_view("/recipe").size());
      }
      return refusal;
    } catch (const std::exception& error) {
      return empty_result(Status::failed, error.what());
    }
  }

  Json execute(const Json& request) {
    auto run = std::make_unique<Run>(catalogue_, request.at("recipe"));
    if (!request.at("execute").boolean()) return empty_result(Status::ok, "");
    Result result = run->execute();
    if (result.recipe.is_null()) result.recipe = run->recipe();
    Json error;
    if (const Json* asked = request.at("recipe").find("bench")) {
      error = trajectory_error(result.rows, asked->at("trajectory").numbers(), result.y.size());
      if (asked->at("drops_rows").boolean()) result.times = result.rows = result.values = {};
    }
    Json reply = result.to_json();
    if (!error.is_null()) reply["trajectory_error"] = error;
    reply["cpu"] = cpu_;
    reply["files"] = Json::array();
    for (const std::filesystem::path& file : run->files()) reply["files"].push_back(file.string());
    open_[request.at("id").number()] = {std::move(run), std::move(result.y)};
    return reply;
  }

  /// Null if the run does not repeat itself, as its time is then that of some other computation.
  static Json repeat(Open& open) {
    const Result result = open.run->execute();
    return result.ok && result.y == open.y ? Json(result.work.seconds) : Json();
  }

  Catalogue catalogue_;
  std::string cpu_ = cpu_name();
  std::map<double, Open> open_;
};

}  // namespace
}  // namespace genlin::bench

int main(int count, char** words) {
  using namespace genlin;
  // The parent alone decides when work ends; a batch system signals every process of a job.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGINT, SIGTERM, SIGTTOU}) std::signal(signal, SIG_IGN);
  fcntl(parent_descriptor, F_SETFD, FD_CLOEXEC);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    bench::JsonSocket socket(parent_descriptor);
    bench::Runner runner({words + 1, words + count});
    socket.send("ready");
    while (const auto request = socket.receive(true)) {
      socket.send(runner.answer(Json::parse(*request)));
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "genlin worker: %s\n", error.what());
    return 1;
  }
}
