#include "bench/ranking/collection.hpp"

#include <algorithm>

#include "bench/ranking/geometric_mean.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

constexpr std::array profile_factors{1.0, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0, 100.0};
constexpr std::array<size_t, 6> size_classes{0, 10, 30, 100, 500, SIZE_MAX};
constexpr size_t outliers_a_solver = 8;
constexpr double outlying_lag = 2;

std::vector<std::string> solvers_of(const std::vector<Race>& races) {
  std::vector<std::string> solvers;
  for (const Race& race : races) add_distinct(solvers, {race.curve->solver});
  return solvers;
}

/// As defined by Dolan and Moré.
Table profiles(const std::vector<Race>& races, const std::vector<double>& targets) {
  Table table{"profiles",
              "Performance profiles",
              "The percentage of the problems on which a method reaches the digits within so many "
              "times the time of the fastest. Problems on which none does are left out.",
              {{"digits", Column::group}, {"method"}}};
  for (const double factor : profile_factors)
    table.columns.push_back({short_text(factor), Column::count});
  table.columns.push_back({"at all", Column::count});
  for (size_t k = 0; k < targets.size(); ++k) {
    std::set<std::string> problems;
    for (const Race& race : races) {
      if (!std::isnan(race.lags[k])) problems.insert(race.curve->problem);
    }
    if (problems.empty()) continue;
    for (const std::string& solver : solvers_of(races)) {
      const auto within = [&](double factor) {
        const auto count = std::ranges::count_if(races, [&](const Race& race) {
          return race.curve->solver == solver && race.lags[k] <= factor;
        });
        return std::floor(100.0 * static_cast<double>(count) /
                          static_cast<double>(problems.size()));
      };
      std::vector<Json>& row =
          table.rows.emplace_back(std::vector<Json>{short_text(targets[k]), solver});
      for (const double factor : profile_factors) row.emplace_back(within(factor));
      row.emplace_back(within(std::numeric_limits<double>::max()));
    }
  }
  return table;
}

Table sizes(const std::vector<Race>& races, const std::vector<double>& targets,
            const std::string& ratio_note) {
  Table table{"sizes",
              "Ratios of times by the size of the problem",
              "Geometric means over the problems on which the digits are reached. " + ratio_note,
              {{"states", Column::group}, {"method"}, {"problems", Column::count}}};
  for (const double digits : targets)
    table.columns.push_back({"ratio " + short_text(digits), Column::ratio});
  for (size_t c = 1; c < size_classes.size(); ++c) {
    const size_t least = size_classes[c - 1] + 1;
    const std::string label =
        std::to_string(least) +
        (c + 1 < size_classes.size() ? " to " + std::to_string(size_classes[c]) : " or more");
    for (const std::string& solver : solvers_of(races)) {
      std::vector<GeometricMean> means(targets.size());
      int count = 0;
      for (const Race& race : races) {
        if (race.curve->solver != solver || race.curve->states < least ||
            race.curve->states > size_classes[c])
          continue;
        ++count;
        for (size_t k = 0; k < targets.size(); ++k) means[k].add(race.ratios[k]);
      }
      if (count == 0) continue;
      std::vector<Json>& row = table.rows.emplace_back(std::vector<Json>{label, solver, count});
      for (const GeometricMean& mean : means) row.emplace_back(mean.value());
    }
  }
  return table;
}

Table outliers(const std::vector<Race>& races, const std::vector<double>& targets) {
  Table table{"outliers",
              "Where each method does worst",
              "Its time over that of the fastest, at the loosest digits that it misses, or else at "
              "its worst.",
              {{"method", Column::group},
               {"problem"},
               {"states", Column::count},
               {"digits"},
               {"times the fastest", Column::ratio}}};
  const auto worst_of = [](const Race* race) {
    return std::ranges::max_element(race->lags, {},
                                    [](double lag) { return std::isnan(lag) ? 0 : lag; });
  };
  for (const std::string& solver : solvers_of(races)) {
    std::vector<const Race*> own;
    for (const Race& race : races) {
      if (race.curve->solver == solver && *worst_of(&race) >= outlying_lag) own.push_back(&race);
    }
    // To miss the most digits may mean only that the sweep ends too early.
    const auto badness = [&](const Race* race) {
      const auto worst = worst_of(race);
      const bool misses_last_alone =
          std::isinf(*worst) && worst + 1 == race->lags.end() && race->lags.size() > 1;
      return std::pair(misses_last_alone ? 0 : *worst, race->lags.end() - worst);
    };
    std::ranges::stable_sort(own, std::greater(), badness);
    own.resize(std::min(own.size(), outliers_a_solver));
    for (const Race* race : own) {
      const auto worst = worst_of(race);
      table.rows.push_back({solver, race->curve->problem, race->curve->states,
                            short_text(targets[worst - race->lags.begin()]),
                            std::isinf(*worst) ? Json("missed") : Json(*worst)});
    }
  }
  return table;
}

}  // namespace

std::vector<Table> collection_tables(const std::vector<Race>& races,
                                     const std::vector<double>& targets,
                                     const std::string& ratio_note) {
  return {outliers(races, targets), sizes(races, targets, ratio_note), profiles(races, targets)};
}

}  // namespace genlin::bench
