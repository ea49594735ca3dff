#pragma once

#include <genlin/ext/outputs.h>

#include <genlin/result.hpp>
#include <vector>

#include "runtime/compose/log.hpp"
#include "runtime/compose/settings.hpp"
#include "runtime/solve/domain/bounds.hpp"
#include "runtime/solve/taken_step.hpp"

namespace genlin {

/// Writes the rows that `output` asks for, to the log's observer or into the result.
class Recorder {
 public:
  Recorder(const genlin_problem& problem, const Settings& settings, const Bounds& bounds,
           const Log& log, Result& result);

  bool wants_steps() const { return settings_.output.kind != OutputPlan::Kind::none; }
  /// Passes over the rows before t, where a run is to begin.
  void seek(double t);
  /// The rows of a step up to (t, y), where it ends or is cut short. If that `is_instant`, the
  /// rows that are listed for it wait for `instant`.
  void step(const TakenStep& step, double t, const double* y, bool is_instant);
  /// The state is new at t, which makes a row if every step does.
  void jump(double t, const double* y);
  /// The listed rows at t, once all has happened there.
  void instant(double t, const double* y);

  /// Among the times that `output` lists.
  int64_t next_row = 0;

 private:
  void write(double t, const double* y);

  const genlin_problem& problem_;
  const Settings& settings_;
  const Bounds& bounds_;
  const Log& log_;
  Result& result_;
  const genlin_ext_outputs* outputs_ = nullptr;  ///< null if none is wanted
  std::vector<double> row_, derived_;
};

}  // namespace genlin
