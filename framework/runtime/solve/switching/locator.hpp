#pragma once

#include <optional>
#include <vector>

#include "runtime/solve/switching/sampler.hpp"

namespace genlin {

/// Finds the first place in a step at which a held switch leaves its cell.
class Locator {
 public:
  Locator(Switches& switches, Sliding& sliding, const Bounds& bounds, const Settings& settings)
      : sampler(switches.moving, switches, sliding, bounds, settings, 0),
        excursions(switches.count()),
        switches_(switches),
        x_(switches.count()),
        probe_(switches.count()) {}

  /// Just past it, and `sampler.y()` is the state there.
  std::optional<double> next(const TakenStep& step, double from, double to);

  Sampler sampler;
  /// Those that leave there continuously.
  std::vector<int> crossing;

  /// How far an argument has been from the boundary that it last crossed.
  struct Excursion {
    double origin = NAN;
    double size = 0;
  };
  std::vector<Excursion> excursions;

 private:
  using Values = Sampler::Values;

  double locate(const TakenStep& step, double from, double to, const Values& x_from,
                const Values& x_to);
  double exit_of(int k, const TakenStep& step, double from, double to, double x_from);

  Switches& switches_;
  Values x_, probe_;
};

}  // namespace genlin
