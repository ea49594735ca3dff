#include "bench/ranking/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "bench/ranking/collection.hpp"
#include "bench/ranking/geometric_mean.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

/// Tolerances this close, in decades, are neighbours: seven in all at eight a decade.
constexpr double neighbourhood = 0.38;
constexpr size_t most_neighbours_a_side = 25;
constexpr double most_digits = 17;
constexpr double shortest_time = 1e-9;
/// In the order of the ranking, a missed target costs so many times the slowest that reached it.
constexpr double miss_penalty = 2;

double median(std::vector<double> values) {
  if (values.empty()) return NAN;
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

struct Reach {
  double digits = 0;
  double seconds = 0;
};

/// The medians over points `first` to `last`. A run that failed has no digits and no time.
Reach median_reach(const std::vector<CurvePoint>& points, size_t first, size_t last) {
  std::vector<double> digits;
  std::vector<double> seconds;
  for (size_t i = first; i <= last; ++i) {
    const bool counts = !std::isnan(points[i].error);
    digits.push_back(counts ? std::min(-std::log10(points[i].error), most_digits) : -HUGE_VAL);
    if (counts) seconds.push_back(std::max(points[i].work.seconds, shortest_time));
  }
  return {median(digits), median(seconds)};
}

Reach reach_at(const std::vector<CurvePoint>& points, size_t i) {
  // The error is not monotone in the tolerance, and one lucky run must not count.
  if (i == 0) {
    const Reach own = median_reach(points, 0, 0);
    return {
        points.size() < 3 ? own.digits : std::min(own.digits, median_reach(points, 0, 2).digits),
        own.seconds};
  }
  const size_t room = std::min({i, points.size() - 1 - i, most_neighbours_a_side});
  size_t side = std::min<size_t>(room, 1);
  while (side < room && std::log10(points[i - side - 1].resolution /
                                   points[i + side + 1].resolution) <= 2 * neighbourhood) {
    ++side;
  }
  return median_reach(points, i - side, i + side);
}

struct TimedCurve {
  const Curve* curve;
  std::vector<double> times;  // one for each target
};

/// One problem at one target.
struct TargetTimes {
  double fastest = NAN;
  double slowest = NAN;
  double baseline = NAN;
};

struct Standing {
  std::string solver;
  std::vector<GeometricMean> times;
  std::vector<GeometricMean> ratios;
  GeometricMean score;
  int targets = 0;
  int reached = 0;
  std::vector<std::string> steppers = {}, estimates = {};
};

class Ranking {
 public:
  Ranking(const Study& study, const Settings& settings) : targets_(settings.digits) {
    for (const Curve& curve : study.curves) {
      const auto ran = [](const CurvePoint& point) { return point.status != Status::skipped; };
      if (curve.along != Along::rtol) continue;
      if (std::none_of(curve.points.begin(), curve.points.end(), ran)) continue;
      TimedCurve& timed = curves_.emplace_back(TimedCurve{&curve, {}});
      for (const double digits : targets_) timed.times.push_back(time_to_digits(curve, digits));
    }
    if (!settings.baseline.is_null()) choose_baseline(settings.baseline.string());
    for (const TimedCurve& timed : curves_) note_times(timed);
  }

  /// Single runs make no curves to rank.
  bool has_curves() const {
    return std::any_of(curves_.begin(), curves_.end(),
                       [](const TimedCurve& timed) { return timed.curve->points.size() > 1; });
  }

  Table times() const {
    Table table{"times", "Time to reach the digits, by problem",
                "Digits are those of the " + name_of(curves_[0].curve->measure) +
                    (curves_[0].curve->measure == Measure::trajectory ? "" : " at the end point") +
                    "; - is not reached. " + ratio_note(),
                columns({{"problem", Column::group}, {"method"}}, {{"stepper"}, {"estimate"}})};
    for (const TimedCurve& timed : curves_) {
      std::vector<Json>& row = table.rows.emplace_back();
      row = {timed.curve->problem, timed.curve->solver};
      for (size_t k = 0; k < targets_.size(); ++k) {
        row.insert(row.end(), {timed.times[k], ratio(timed, k)});
      }
      row.insert(row.end(), {join(timed.curve->steppers), join(timed.curve->estimates)});
    }
    return table;
  }

  Table means() const {
    Table table{"ranking", "Time to reach the digits: geometric means over the problems",
                ratio_note() +
                    " A mean time is given for a method that reached the digits on every problem.",
                columns({{"rank", Column::count}, {"method"}},
                        {{"reached", Column::count}, {"stepper"}, {"estimate"}})};
    for (const Standing& standing : standings()) {
      std::vector<Json> row{table.rows.size() + 1, standing.solver};
      for (size_t k = 0; k < targets_.size(); ++k) {
        const bool is_complete = standing.times[k].count() == problems_reached(k);
        row.insert(row.end(),
                   {is_complete ? standing.times[k].value() : NAN, standing.ratios[k].value()});
      }
      row.emplace_back(std::to_string(standing.reached) + " of " +
                       std::to_string(standing.targets));
      row.insert(row.end(), {join(standing.steppers), join(standing.estimates)});
      table.rows.push_back(std::move(row));
    }
    return table;
  }

  std::vector<Race> races() const {
    std::vector<Race> races;
    for (const TimedCurve& timed : curves_) {
      Race& race = races.emplace_back(Race{timed.curve, {}, {}});
      for (size_t k = 0; k < targets_.size(); ++k) {
        const double fastest = problems_.at(timed.curve->problem)[k].fastest;
        race.lags.push_back(std::isnan(timed.times[k]) ? HUGE_VAL * fastest
                                                       : timed.times[k] / fastest);
        race.ratios.push_back(ratio(timed, k));
      }
    }
    return races;
  }

  size_t problem_count() const { return problems_.size(); }

  std::string ratio_note() const {
    return "Ratios are to " + (baseline_.empty() ? "the fastest on each problem" : baseline_) +
           "; lower is faster.";
  }

 private:
  void choose_baseline(const std::string& name) {
    for (const TimedCurve& timed : curves_) {
      const std::string solver = canonical_name(timed.curve->solver);
      const bool is_variant = baseline_.empty() && solver.starts_with(canonical_name(name) + " ");
      if (solver == canonical_name(name) || is_variant) baseline_ = timed.curve->solver;
    }
  }

  void note_times(const TimedCurve& timed) {
    std::vector<TargetTimes>& problem = problems_[timed.curve->problem];
    problem.resize(targets_.size());
    for (size_t k = 0; k < targets_.size(); ++k) {
      problem[k].fastest = std::fmin(problem[k].fastest, timed.times[k]);
      problem[k].slowest = std::fmax(problem[k].slowest, timed.times[k]);
      if (timed.curve->solver == baseline_) problem[k].baseline = timed.times[k];
    }
  }

  double ratio(const TimedCurve& timed, size_t k) const {
    const TargetTimes& target = problems_.at(timed.curve->problem)[k];
    return timed.times[k] / (baseline_.empty() ? target.fastest : target.baseline);
  }

  int problems_reached(size_t k) const {
    int count = 0;
    for (const auto& problem : problems_) count += std::isnan(problem.second[k].fastest) ? 0 : 1;
    return count;
  }

  std::vector<Standing> standings() const {
    std::vector<Standing> standings;
    std::map<std::string, size_t> places;
    for (const TimedCurve& timed : curves_) {
      const auto [place, is_new] = places.try_emplace(timed.curve->solver, standings.size());
      const std::vector<GeometricMean> none(targets_.size());
      if (is_new) standings.push_back({timed.curve->solver, none, none, {}});
      Standing& standing = standings[place->second];
      add_distinct(standing.steppers, timed.curve->steppers);
      add_distinct(standing.estimates, timed.curve->estimates);
      for (size_t k = 0; k < targets_.size(); ++k) {
        const TargetTimes& target = problems_.at(timed.curve->problem)[k];
        const bool missed = std::isnan(timed.times[k]);
        standing.times[k].add(timed.times[k]);
        standing.ratios[k].add(ratio(timed, k));
        standing.score.add((missed ? miss_penalty * target.slowest : timed.times[k]) /
                           target.fastest);
        standing.reached += missed ? 0 : 1;
        ++standing.targets;
      }
    }
    const auto score = [](const Standing& s) { return s.reached > 0 ? s.score.value() : HUGE_VAL; };
    std::stable_sort(standings.begin(), standings.end(),
                     [&](const Standing& a, const Standing& b) { return score(a) < score(b); });
    return standings;
  }

  /// With a time and a ratio for each target in between.
  std::vector<Column> columns(std::vector<Column> columns, const std::vector<Column>& last) const {
    for (const double digits : targets_) {
      columns.push_back({short_text(digits) + " digits", Column::seconds});
      columns.push_back({"ratio " + short_text(digits), Column::ratio});
    }
    columns.insert(columns.end(), last.begin(), last.end());
    return columns;
  }

  std::vector<double> targets_;
  std::vector<TimedCurve> curves_;
  std::map<std::string, std::vector<TargetTimes>> problems_;
  std::string baseline_;
};

}  // namespace

double time_to_digits(const Curve& curve, double digits) {
  Reach looser{-HUGE_VAL, NAN};
  for (size_t i = 0; i < curve.points.size(); ++i) {
    const Reach reach = reach_at(curve.points, i);
    if (reach.digits >= digits) {
      if (!std::isfinite(looser.digits) || looser.seconds > reach.seconds) return reach.seconds;
      const double share = (digits - looser.digits) / (reach.digits - looser.digits);
      return looser.seconds * std::pow(reach.seconds / looser.seconds, share);
    }
    looser = reach;
  }
  return NAN;
}

std::vector<Table> ranking_tables(const Study& study, const Settings& settings) {
  const Ranking ranking(study, settings);
  if (!ranking.has_curves()) return {};
  std::vector<Table> tables{ranking.times()};
  if (ranking.problem_count() >= many_problems) {
    for (Table& table : collection_tables(ranking.races(), settings.digits, ranking.ratio_note()))
      tables.push_back(std::move(table));
  }
  tables.push_back(ranking.means());
  return tables;
}

}  // namespace genlin::bench
