#pragma once

#include <genlin/abi.h>
#include <genlin/ext/domain.h>
#include <genlin/ext/events.h>
#include <genlin/ext/outputs.h>
#include <genlin/ext/parameters.h>
#include <genlin/ext/switches.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/interpreter.hpp"
#include "model/native.hpp"
#include "model/program.hpp"
#include "model/quad.hpp"
#include "model/signs.hpp"
#include "model/timetable.hpp"

namespace genlin::model {

/// A model as a problem's table, and all that the table points to. Compiled routines stand in the
/// table themselves, so nothing lies between a solver and them; the others are interpreted.
class Instance : public genlin_problem, private Frame {
 public:
  /// `file` gives what the program was read from, for a run in quadruple precision.
  Instance(Program program, Native native, std::function<Json()> file = {});
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  /// Undoes all that a run has changed through the extensions.
  void reset();

 private:
  using Directed = decltype(genlin_problem::total_derivative);

  /// Expressions that are seldom needed, with constants of their own.
  struct Formulas {
    Constants constants;
    Interpreter interpreter;
  };

  struct Events {
    genlin_ext_events table{};
    std::vector<genlin_event> rules;
    std::vector<const genlin_event*> pointers;
    std::vector<std::vector<double>> times;
    std::vector<std::vector<int32_t>> targets;
    std::vector<int32_t> flags;
    /// What all events would write in `evaluate`; each takes its own range.
    Formulas formulas;
    std::vector<double> values;
    std::vector<size_t> starts;
  };

  /// The last proof, which holds while its premises and the parameters do.
  struct Proof {
    std::optional<Positivity> positivity;
    std::vector<char> premises, states;
  };

  static Instance& of(void* self) { return static_cast<Instance&>(*static_cast<Frame*>(self)); }
  Model& model() { return program_.model; }

  // In instance.cpp: the table.
  void set_data();
  void set_routines();
  void set_solution();
  template <Routine routine>
  auto function() -> std::conditional_t<is_directed(routine), Directed, genlin_function>;
  Formulas formulas_for(const std::vector<Id>& expressions);
  void set_held(Id id, double value);
  void change_parameters(const double* values);
  const void* find_extension(std::string_view id);

  // In extensions.cpp.
  void offer_parameters();
  void offer_outputs();
  void offer_switches();
  void offer_events();
  void offer_domain();
  void offer_scales();
  void prove(double t, const double* y, int32_t* states, int32_t* is_safe);

  Program program_;
  Native native_;
  std::function<Json()> file_;
  std::optional<QuadModel> quad_;  ///< once it is asked for
  std::vector<double> constants_, work_, y0_, breakpoints_, atol_, mass_values_;
  std::vector<const char*> names_;
  std::array<Interpreter, routine_count> interpreters_;
  Interpreter solution_;

  genlin_ext_parameters parameters_{};
  std::vector<double> parameter_values_;
  bool has_changed_parameters_ = false;
  genlin_ext_outputs outputs_{};
  std::vector<const char*> output_names_;  ///< the parameters, then the definitions
  Formulas chosen_outputs_;
  genlin_ext_switches switches_{};
  std::vector<int32_t> switch_flags_;
  std::optional<Timetable> timetable_;
  Events events_;
  genlin_ext_domain domain_{};
  std::vector<int32_t> edge_kinds_;
  std::vector<double> scales_;
  Proof proof_;
  std::optional<std::vector<double>> invariants_;
  std::string description_;
};

}  // namespace genlin::model
