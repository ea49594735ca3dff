#pragma once

#include <genlin/abi.h>

#include <filesystem>
#include <functional>
#include <genlin/solver.hpp>
#include <vector>

#include "runtime/catalogue/catalogue.hpp"
#include "runtime/solve/observer.hpp"

namespace genlin {

class Composition;
struct TakenStep;

/// A Solver with what genlin's own front ends need, and the public surface does not promise.
class Run final : public Solver {
 public:
  /// Throws Unsuited for a pairing that cannot work, and InputError for other bad input. A `sweep`
  /// in the recipe is ignored. `own_problem` stands in for the recipe's. What it points to, and the
  /// catalogue, must outlive the run.
  Run(const Catalogue& catalogue, const Json& recipe, const genlin_problem* own_problem = nullptr);
  /// As Solver's, but the functions, if any, are borrowed.
  Run(const Ode* ode, const Json& recipe, const RunOptions& options);

  /// The observer, which may be null, hears what was said so far and all that follows.
  void observe(Observer* observer);
  /// As `result` and `solve`, but the rows and events are moved out.
  Result take_result();
  Result finish();
  /// Solves from the start. May be repeated, for timing.
  Result execute(Observer* observer = nullptr);

  /// Fully resolved, with models and tableaux from files written in place.
  Json recipe() const;
  /// The libraries, installed files and data files in use.
  std::vector<std::filesystem::path> files() const;
  /// As methods see it: completed, with the recipe's interval.
  const genlin_problem& problem() const;
  /// Those of `output`.
  const std::vector<std::string>& variables() const;
  /// The true solution at t with NaN for unknown states, or nothing.
  std::vector<double> solution(double t) const;
  Composition& composition();

  const std::vector<Result::Event>& events() const;
  /// As `save`, for a caller that keeps the rows and events itself.
  State save_without_output() const;
  /// Throws what `restore` would, for a state that is not of this recipe.
  void require_same_recipe(const State& state) const;

  /// The step that `interpolate` covers; null if there is none.
  const TakenStep* last_step() const;
  /// For a problem's functions that cannot run on a fiber's stack. The task must not throw.
  void on_callers_stack(const std::function<void()>& task);
};

}  // namespace genlin
