#pragma once

#include <cstdint>
#include <functional>
#include <genlin/result.hpp>
#include <map>

#include "bench/store/store.hpp"
#include "bench/sweep/settings.hpp"
#include "bench/workers/scheduler.hpp"

namespace genlin::bench {

/// Errors for problems with no known answer: two different methods solve each set-up at a tight
/// tolerance, and their difference bounds what can be claimed.
///
/// For the error at the end point they follow the runs that turn out to need them. For that over
/// the trajectory they come first, so that the workers can compare, and no run need store its rows.
class References {
 public:
  References(const Catalogue& catalogue, const Settings& settings, Store& store);

  /// Notes the set-up of a finished run that has no error. `offset` is its place among `runs`.
  void notice(const Json& result, int64_t index, int64_t offset);
  /// Notes the set-up of a run that is still to come.
  void foresee(const Json& recipe, int64_t index);
  /// Adds to a run's recipe the rows to compare with; see Task.
  Json with_truth(Json recipe);
  int64_t wanted() const { return static_cast<int64_t>(set_ups_.size()); }
  /// The recipe of a run, by its index and offset.
  using RecipeSource = std::function<Json(int64_t index, int64_t offset)>;
  /// `advance` is called as each set-up is settled.
  void compute(const RecipeSource& recipe_of, Scheduler& scheduler,
               const std::function<void()>& advance);
  /// Gives a result its `error` and `reference`, or a warning that there is none.
  void apply(Json& result, const Json& recipe);

  /// Takes from a result what `apply` gave it.
  static void withdraw(Json& result);

 private:
  class Search;
  struct SetUp {
    // The tightest run: the reference takes its ratio of atol to rtol.
    double rtol = 0;
    int64_t index = 0;
    int64_t offset = 0;
    int64_t solutions[2] = {-1, -1};  // offsets in the store
  };

  struct Reference {
    const SetUp* set_up = nullptr;
    std::vector<double> y, rows;
    std::vector<double> other_y;  ///< of the second method
    double trajectory_floor = 0;
    Json record;
  };

  void add(const Json& recipe, int64_t index, int64_t offset);
  /// Null if no two methods have solved it.
  const Reference* find(const Json& recipe);
  Reference load(const SetUp& set_up) const;

  const Settings& settings_;
  Store& store_;
  std::vector<std::string> methods_;
  std::map<uint64_t, SetUp> set_ups_;
  Reference latest_;
};

}  // namespace genlin::bench
