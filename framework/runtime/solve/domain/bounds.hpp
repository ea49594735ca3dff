#pragma once

#include <genlin/ext/domain.h>

#include <genlin/archive.hpp>
#include <optional>
#include <vector>

#include "runtime/compose/settings.hpp"
#include "runtime/solve/probe.hpp"

namespace genlin {

/// Keeps states from going below zero, for every method: those that are declared nonnegative, and
/// those that the equations prove to be.
///
/// A dip that is small beside atol is noise, and is clipped in what the run reports. A deeper one
/// cuts the step, and the method restarts. If f points outward at a declared bound, the state is
/// held until it rises again.
class Bounds {
 public:
  /// `domain` may be null. `range` holds the largest magnitude of each state so far.
  Bounds(System& system, const Settings& settings, const genlin_ext_domain* domain,
         const std::vector<double>& range);

  void reset() { leniency_ = 1; }
  /// Where the state or the parameters have changed: renews the proofs, and puts y in bounds.
  void adopt(double t, double* y);
  /// At a (re)start, with the system entered: decides what is held.
  void restart(const double* y);

  bool has_declared() const { return !declared_.empty(); }
  /// The quick test, for every step: whether a proved state is below 0.
  bool has_negative(const double* y) const {
    double least = 0;
    for (const int i : proved_) least = std::min(least, y[i]);
    return least < 0;
  }
  std::optional<Cut> check(const TakenStep& step);
  /// Per edge of the domain, whether it is safe while no proved state is negative.
  const std::vector<int32_t>& safe_edges() const { return safe_edges_; }

  /// Removes what is known to be noise: changes of constant states, and dips of proved ones.
  void tidy(double* y) const;
  /// The same and more, for what the run reports.
  void clip(double* y) const;
  void transfer_state(Archive& archive) {
    archive(proved_, safe_edges_, constants_, flags_, leniency_);
  }

 private:
  struct Constant {
    int state;
    double value;
  };

  /// How far the deepest state is below the depth of noise, in units of its atol.
  double excess(const double* y) const;

  System& system_;
  const Settings& settings_;
  const genlin_ext_domain* domain_;
  const std::vector<double>& range_;
  std::vector<int> declared_, proved_;
  std::vector<Constant> constants_;
  std::vector<int32_t> flags_, safe_edges_;
  double leniency_ = 1;  ///< a factor of the depths of proved states
  std::vector<double> scratch_;
};

}  // namespace genlin
