#pragma once

#include <genlin/ext/domain.h>

#include <genlin/archive.hpp>
#include <vector>

#include "runtime/solve/system.hpp"

namespace genlin {

/// Keeps linear invariants over very long times.
///
/// Methods conserve them but for the rounding of f. Nothing damps that, so a total drifts in
/// proportion to the time. Once the drift is seen, the system computes the rate of the largest
/// state of each invariant from those of the others.
class Invariants {
 public:
  /// `domain` may be null.
  Invariants(System& system, const Settings& settings, const genlin_ext_domain* domain)
      : system_(system), settings_(settings), domain_(domain) {}

  void restart(const double* y);
  bool is_due(double elapsed) const { return std::abs(elapsed) >= state_.next_audit; }
  /// True if a total is off by more than a tolerance, as when its states have shrunk to the size
  /// of their earlier rounding.
  bool audit(double elapsed, const double* y);
  /// Gives each total its starting value again. The method must then restart.
  void restore(double* y) const;
  /// Without waiting for a drift.
  void enforce(const double* y);
  void transfer_state(Archive& archive);

 private:
  std::vector<System::Balance> balances_at(const double* y) const;

  System& system_;
  const Settings& settings_;
  const genlin_ext_domain* domain_;
  std::vector<double> y_start_;
  /// Where the largest states were last chosen; empty while nothing is enforced.
  std::vector<double> y_enforced_;
  struct {
    double next_audit = HUGE_VAL;
  } state_;
};

}  // namespace genlin
