#include "bench/ranking/study.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bench/ranking/convergence.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

constexpr size_t max_points = 20'000;
constexpr size_t max_curves = 2'000;
constexpr size_t max_troubles = 500;
/// Sums of rounding errors reach this many units, in a relative error.
constexpr double rounding_reach = 50;

/// In quadruple precision, that of the coefficients, which are pairs of doubles.
double rounding_unit(const RunRecord& run) {
  return run.is_quad ? 1e-33 : std::numeric_limits<double>::epsilon();
}

bool is_below_reference(const RunRecord& run, Measure measure) {
  // Within a factor of three of the reference's own error, not even the first digit is sure.
  return run.reference && run.error.in(measure) < 3 * run.reference->error.in(measure);
}

}  // namespace

/// A folder of models is meant to be large.
size_t Study::limit(size_t usual) const { return settings_.has_folder ? 20 * usual : usual; }

void Study::add(const RunRecord& run) {
  ++statuses[run.status];
  if (run.status != Status::ok) add_trouble(run.labels, run.status, run.message);
  for (const std::string& warning : run.warnings) add_trouble(run.labels, Status::ok, warning);
  files.insert(run.files.begin(), run.files.end());
  if (!run.cpu.empty()) cpus.insert(run.cpu);
  if (run.reference && references.size() < limit(max_curves)) {
    references.try_emplace(run.labels.problem, *run.reference);
  }
  add_point(run);
}

void Study::add_point(const RunRecord& run) {
  const Labels& labels = run.labels;
  const auto key = std::tuple(labels.problem, labels.solver, labels.along);
  if (points_ >= limit(max_points) ||
      (curves.size() >= limit(max_curves) && curve_at_.count(key) == 0)) {
    ++left_out;
    return;
  }
  const auto [place, is_new] = curve_at_.try_emplace(key, curves.size());
  if (is_new) {
    const Measure usual = labels.along == Along::steps ? Measure::max : Measure::relative;
    curves.push_back({labels.problem, labels.method, labels.solver, labels.along,
                      settings_.error.value_or(usual)});
  }
  Curve& curve = curves[place->second];
  const double error = run.status == Status::ok ? run.error.in(curve.measure) : NAN;
  const double units = is_below_reference(run, curve.measure)
                           ? 0
                           : run.error.in(Measure::relative) / rounding_unit(run);
  curve.points.push_back({labels.resolution, error, run.work, run.index, !(units > rounding_reach),
                          run.status, units});
  curve.states = std::max(curve.states, run.states);
  add_distinct(curve.steppers, run.steppers);
  add_distinct(curve.estimates, run.estimates);
  ++points_;
}

void Study::add_trouble(const Labels& labels, Status status, const std::string& message) {
  // Messages that differ only in their numbers have one cause.
  std::string cause = message;
  std::erase_if(cause, [](char letter) {
    return std::string_view("0123456789.e+-").find(letter) != std::string_view::npos;
  });
  const auto key =
      std::tuple(labels.problem, status == Status::ok ? "" : labels.solver, status, cause);
  if (troubles.size() >= limit(max_troubles) && trouble_at_.count(key) == 0) return;
  const auto [place, is_new] = trouble_at_.try_emplace(key, troubles.size());
  if (is_new) {
    const std::string where = labels.along == Along::nothing ? ""
                              : labels.along == Along::steps
                                  ? short_text(labels.resolution, 12) + " steps"
                                  : "rtol " + short_text(labels.resolution, 3);
    troubles.push_back({labels.problem, {}, status, message, where});
  }
  Trouble& trouble = troubles[place->second];
  ++trouble.runs;
  if (trouble.solvers.size() < max_curves) add_distinct(trouble.solvers, {labels.solver});
}

void Study::finish() {
  std::map<std::string, size_t> problem_order;
  for (const Curve& curve : curves) problem_order.try_emplace(curve.problem, problem_order.size());
  std::stable_sort(curves.begin(), curves.end(), [&](const Curve& a, const Curve& b) {
    return problem_order.at(a.problem) < problem_order.at(b.problem);
  });
  for (const Trouble& trouble : troubles)
    problem_order.try_emplace(trouble.problem, problem_order.size());
  std::stable_sort(troubles.begin(), troubles.end(), [&](const Trouble& a, const Trouble& b) {
    return problem_order.at(a.problem) < problem_order.at(b.problem);
  });
  for (Curve& curve : curves) {
    std::stable_sort(curve.points.begin(), curve.points.end(),
                     [&](const CurvePoint& a, const CurvePoint& b) {
                       return curve.along == Along::steps ? a.resolution < b.resolution
                                                          : a.resolution > b.resolution;
                     });
    if (curve.along == Along::steps) curve.order = observed_order(curve);
  }
}

}  // namespace genlin::bench
