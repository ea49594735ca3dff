#include "runtime/solve/recorder.hpp"

#include <algorithm>
#include <genlin/error.hpp>

#include "runtime/compose/component.hpp"
#include "runtime/solve/failure.hpp"

namespace genlin {
namespace {

/// 2 GB. Rows that stream to a file are not kept, and do not count.
constexpr size_t max_kept_values = 250'000'000;

}  // namespace

Recorder::Recorder(const genlin_problem& problem, const Settings& settings, const Bounds& bounds,
                   const Log& log, Result& result)
    : problem_(problem), settings_(settings), bounds_(bounds), log_(log), result_(result) {
  if (wants_steps()) row_.resize(problem.n + settings.output.sources.size());
  std::vector<int32_t> chosen;
  for (const int32_t source : settings.output.sources) {
    if (source >= problem.n) chosen.push_back(source - problem.n);
  }
  if (chosen.empty()) return;
  derived_.resize(chosen.size());
  outputs_ = extension_of<genlin_ext_outputs>(problem, GENLIN_EXT_OUTPUTS);
  if (outputs_->choose(problem.self, static_cast<int32_t>(chosen.size()), chosen.data()) !=
      GENLIN_OK)
    throw InputError("the problem cannot give these variables");
}

void Recorder::seek(double t) {
  next_row = 0;
  if (t == settings_.t0) return;  // a row may lie before it by rounding
  while (next_row < settings_.output.rows && settings_.precedes(settings_.output_time(next_row), t))
    ++next_row;
}

void Recorder::instant(double t, const double* y) {
  for (; next_row < settings_.output.rows; ++next_row) {
    const double time = settings_.output_time(next_row);
    if (t != settings_.t1 && settings_.precedes(t, time)) break;
    write(time, y);
  }
}

void Recorder::step(const TakenStep& step, double t, const double* y, bool is_instant) {
  if (settings_.output.kind == OutputPlan::Kind::steps) return write(t, y);
  const bool ends_run = !is_instant && step.ends_segment;
  for (; next_row < settings_.output.rows; ++next_row) {
    const double time = settings_.output_time(next_row);
    // By the fraction, since many short steps may end at one representable time.
    const double theta = step.fraction(time);
    if (is_instant ? !settings_.precedes(settings_.just_after(time), t) : theta > 1 && !ends_run)
      break;
    step.at(theta, row_.data());
    write(time, row_.data());
  }
}

void Recorder::jump(double t, const double* y) {
  if (settings_.output.kind == OutputPlan::Kind::steps) write(t, y);
}

void Recorder::write(double t, const double* y) {
  const int n = problem_.n;
  if (y != row_.data()) std::copy_n(y, n, row_.begin());
  bounds_.clip(row_.data());
  if (outputs_ != nullptr &&
      outputs_->values(problem_.self, t, row_.data(), derived_.data()) != GENLIN_OK)
    std::ranges::fill(derived_, NAN);
  auto value = row_.begin() + n;
  auto derived = derived_.begin();
  for (const int32_t source : settings_.output.sources)
    *value++ = source < n ? row_[source] : *derived++;
  if (log_.observer != nullptr && log_.observer->on_row(t, row_.data())) return;
  if (result_.rows.size() + result_.values.size() + row_.size() > max_kept_values) {
    throw Failure{"the output exceeds the limit of " + std::to_string(max_kept_values) +
                  " values in memory; ask for fewer rows, or stream them with --out"};
  }
  result_.times.push_back(t);
  result_.rows.insert(result_.rows.end(), row_.begin(), row_.begin() + n);
  result_.values.insert(result_.values.end(), row_.begin() + n, row_.end());
}

}  // namespace genlin
