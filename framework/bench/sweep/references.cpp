#include "bench/sweep/references.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "runtime/solve/errors.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

/// A method that fails or is too slow tries again at a tolerance so much looser.
constexpr double loosening = 100;
constexpr int most_loosenings = 2;
/// For one set-up, so that one that is too large for any reference does not hold up the report.
constexpr int most_timeouts = 4;
/// Among many models, a few always grind at a tolerance near rounding.
constexpr int most_steps_in_a_folder = 200'000;
constexpr double least_reference_time_limit = 60;
constexpr std::string_view no_reference = "no error is known: ";

bool lacks_error(const Json& result) {
  const Json* error = result.find("error");
  return status_of(result) == Status::ok && (error == nullptr || error->is_null());
}

Json pick(const Json& recipe, std::initializer_list<const char*> keys) {
  Json part = Json::object();
  for (const char* key : keys) {
    if (const Json* value = recipe.find(key)) part.append(key, *value);
  }
  return part;
}

/// The rows of the trajectory: the recipe's own times, or evenly spaced ones.
Json rows_of(const Json& recipe) {
  constexpr int usual_rows = 101;
  const Json* given = recipe.find("output");
  const Json own = given != nullptr ? pick(*given, {"times", "every", "rows"}) : Json::object();
  return own.size() > 0 ? own : Json::object({{"rows", usual_rows}});
}

uint64_t set_up_of(const Json& recipe, bool with_rows) {
  Json set_up = pick(recipe, {"problem", "interval", "steady"});
  if (with_rows) set_up["output"] = rows_of(recipe);
  return hash_of(set_up);
}

double rtol_of(const Json& recipe) {
  constexpr double default_rtol = 1e-6;
  const Json* rtol = recipe.find("rtol");
  return rtol != nullptr && !rtol->is_null() ? rtol->number() : default_rtol;
}

std::vector<double> rows_in(const Json& result) {
  std::vector<double> rows;
  for (const Json& row : result.at("trajectory").at("y").items()) {
    for (const Json& value : row.items()) rows.push_back(value.number());
  }
  return rows;
}

Json scaled(const Json& atol, double factor) {
  if (atol.is_array()) {
    std::vector<double> values = atol.numbers();
    for (double& value : values) value *= factor;
    return values;
  }
  if (!atol.is_object()) return atol.is_null() ? atol : atol.number() * factor;
  Json values = Json::object();
  for (const auto& [state, value] : atol.members()) values.append(state, value.number() * factor);
  return values;
}

/// A value within the absolute tolerance has no correct digits to compare with, and counts as 0.
std::vector<double> significant_values(const Json& result) {
  std::vector<double> y = result.at("y").numbers();
  const Json* atol = result.at("recipe").find("atol");
  if (atol == nullptr) return y;
  for (size_t i = 0; i < y.size(); ++i) {
    if (std::abs(y[i]) <= (atol->is_array() ? atol->at(i) : *atol).number()) y[i] = 0;
  }
  return y;
}

Json to_json(const Result::Error& error) {
  return Json::object({{"max", error.max},
                       {"l2", error.l2},
                       {"digits", error.digits},
                       {"mixed_digits", error.mixed_digits}});
}

}  // namespace

/// For each set-up, two attempts at a time work down the list of methods.
class References::Search {
 public:
  Search(References& references, const RecipeSource& recipe_of,
         const std::function<void()>& advance)
      : references_(references),
        recipe_of_(recipe_of),
        advance_(advance),
        next_(references.set_ups_.begin()) {}

  std::optional<Task> next() {
    while (!waiting_.empty() || open_next_set_up()) {
      const Attempt attempt = waiting_.front();
      waiting_.pop_front();
      Task task = task_for(attempt);
      if (const auto found = references_.store_.reuse(task)) {
        judge(attempt, found->result, found->offset);
        continue;
      }
      task.id = next_id_++;
      under_way_[task.id] = attempt;
      return task;
    }
    return std::nullopt;
  }

  void done(int64_t id, const Json& result) {
    const Attempt attempt = under_way_.extract(id).mapped();
    judge(attempt, result, references_.store_.save(task_for(attempt), result));
  }

 private:
  struct SetUpSearch {
    SetUp* set_up;
    Json recipe;  ///< of its tightest run
    size_t next_method = 0;
    int timeouts = 0;
    int attempts = 0;
  };
  struct Attempt {
    std::shared_ptr<SetUpSearch> search;
    size_t method = 0;
    int loosenings = 0;
  };

  bool open_next_set_up() {
    if (next_ == references_.set_ups_.end() || references_.methods_.size() < 2) return false;
    SetUp& set_up = (next_++)->second;
    const auto search = std::make_shared<SetUpSearch>(
        SetUpSearch{&set_up, recipe_of_(set_up.index, set_up.offset)});
    try_next_method(search);
    try_next_method(search);
    return true;
  }

  void try_next_method(const std::shared_ptr<SetUpSearch>& search) {
    if (search->next_method >= references_.methods_.size()) return;
    waiting_.push_back({search, search->next_method++, 0});
    ++search->attempts;
  }

  Task task_for(const Attempt& attempt) const {
    const Settings& settings = references_.settings_;
    const Json& run = attempt.search->recipe;
    const double rtol = settings.reference_rtol * std::pow(loosening, attempt.loosenings);
    Json recipe = pick(run, {"problem", "interval", "max_step", "steady"});
    recipe["method"] = references_.methods_[attempt.method];
    recipe["rtol"] = rtol;
    if (const Json* atol = run.find("atol"); atol != nullptr && run.find("steps") == nullptr) {
      recipe["atol"] = scaled(*atol, std::min(1.0, rtol / rtol_of(run)));
    }
    if (settings.follows_trajectory()) recipe["output"] = rows_of(run);
    if (settings.has_folder) recipe["max_steps"] = most_steps_in_a_folder;
    return {0, recipe, std::max(settings.time_limit, least_reference_time_limit)};
  }

  void judge(Attempt attempt, const Json& result, int64_t offset) {
    SetUpSearch& search = *attempt.search;
    const bool was_too_hard =
        status_of(result) == Status::failed || status_of(result) == Status::timeout;
    search.timeouts += status_of(result) == Status::timeout ? 1 : 0;
    if (status_of(result) == Status::ok) {
      search.set_up->solutions[search.set_up->solutions[0] < 0 ? 0 : 1] = offset;
    } else if (search.timeouts <= most_timeouts && status_of(result) != Status::refused) {
      if (was_too_hard && attempt.loosenings++ < most_loosenings)
        return waiting_.push_back(attempt);
      try_next_method(attempt.search);
    }
    if (--search.attempts == 0) advance_();
  }

  References& references_;
  const RecipeSource& recipe_of_;
  const std::function<void()>& advance_;
  std::map<uint64_t, SetUp>::iterator next_;
  std::deque<Attempt> waiting_;
  std::map<int64_t, Attempt> under_way_;
  int64_t next_id_ = 0;
};

References::References(const Catalogue& catalogue, const Settings& settings, Store& store)
    : settings_(settings), store_(store), methods_(settings.reference_methods) {
  std::erase_if(methods_,
                [&](const std::string& name) { return catalogue.find("method", name) == nullptr; });
}

void References::add(const Json& recipe, int64_t index, int64_t offset) {
  const SetUp candidate{rtol_of(recipe), index, offset};
  SetUp& set_up = set_ups_.try_emplace(set_up_of(recipe, settings_.follows_trajectory()), candidate)
                      .first->second;
  if (std::pair(candidate.rtol, index) < std::pair(set_up.rtol, set_up.index)) set_up = candidate;
}

void References::notice(const Json& result, int64_t index, int64_t offset) {
  if (settings_.computes_references && !settings_.follows_trajectory() && lacks_error(result))
    add(result.at("recipe"), index, offset);
}

void References::foresee(const Json& recipe, int64_t index) { add(recipe, index, 0); }

void References::compute(const RecipeSource& recipe_of, Scheduler& scheduler,
                         const std::function<void()>& advance) {
  Search search(*this, recipe_of, advance);
  scheduler.work_through([&] { return search.next(); },
                         [&](int64_t id, const Json& result) { search.done(id, result); });
}

References::Reference References::load(const SetUp& set_up) const {
  Json best = store_.read(set_up.solutions[0]);
  Json other = store_.read(set_up.solutions[1]);
  const auto name = [](const Json& run) {
    return run.at("recipe").at("method").at("name").string();
  };
  const auto merit = [&](const Json& run) {
    return std::pair(rtol_of(run.at("recipe")),
                     std::find(methods_.begin(), methods_.end(), name(run)));
  };
  if (merit(other) < merit(best)) std::swap(best, other);
  Reference reference{&set_up, significant_values(best), rows_in(best), other.at("y").numbers(), 0,
                      {}};
  reference.trajectory_floor = trajectory_error(rows_in(other), reference.rows, reference.y.size());
  reference.record = Json::object(
      {{"methods", Json::array({name(best), name(other)})}, {"rtol", rtol_of(other.at("recipe"))}});
  return reference;
}

const References::Reference* References::find(const Json& recipe) {
  const SetUp& set_up = set_ups_.at(set_up_of(recipe, settings_.follows_trajectory()));
  if (set_up.solutions[1] < 0) return nullptr;
  if (latest_.set_up != &set_up) latest_ = load(set_up);
  return &latest_;
}

Json References::with_truth(Json recipe) {
  if (!settings_.follows_trajectory()) return recipe;
  const Reference* reference = find(recipe);
  const bool keeps_rows = recipe.find("output") != nullptr;
  Json output = rows_of(recipe);
  if (keeps_rows && recipe.at("output").find("variables") != nullptr)
    output["variables"] = recipe.at("output").at("variables");
  recipe["output"] = std::move(output);
  recipe["bench"] =
      Json::object({{"trajectory", reference != nullptr ? reference->rows : std::vector<double>()},
                    {"drops_rows", !keeps_rows}});
  return recipe;
}

void References::apply(Json& result, const Json& recipe) {
  const bool follows = settings_.follows_trajectory() && status_of(result) == Status::ok;
  if (!settings_.computes_references || !(follows || lacks_error(result))) return;
  const Reference* reference = find(follows ? recipe : result.at("recipe"));
  if (reference == nullptr) {
    result["warnings"].push_back(std::string(no_reference) + "no two of " +
                                 join(settings_.reference_methods) +
                                 " solved this problem at a tight tolerance; see references.jsonl");
    return;
  }
  Json record = reference->record;
  const auto tolerances = Tolerances::of(result.at("recipe"), reference->y.size());
  const Result::Error floor = measure_error(reference->other_y, reference->y, tolerances);
  record["error"] = to_json(floor);
  if (lacks_error(result)) {
    const Result::Error error = measure_error(result.at("y").numbers(), reference->y, tolerances);
    result["error"] = to_json({std::max(error.max, floor.max), std::max(error.l2, floor.l2),
                               std::min(error.digits, floor.digits),
                               std::min(error.mixed_digits, floor.mixed_digits)});
  } else {
    record["only_trajectory"] = true;
  }
  if (const Json* error = result.find("trajectory_error");
      follows && error != nullptr && error->is_number()) {
    record["error"]["trajectory"] = reference->trajectory_floor;
    result["error"]["trajectory"] = std::max(error->number(), reference->trajectory_floor);
  }
  result["reference"] = std::move(record);
}

void References::withdraw(Json& result) {
  if (const Json* reference = result.find("reference")) {
    if (reference->find("only_trajectory") == nullptr) result.erase("error");
    result.erase("reference");
  }
  const Json* warnings = result.find("warnings");
  if (warnings == nullptr || warnings->size() == 0) return;
  std::vector<Json> kept = warnings->items();
  std::erase_if(kept,
                [](const Json& warning) { return warning.string().starts_with(no_reference); });
  result["warnings"] = Json::array(kept);
}

}  // namespace genlin::bench
