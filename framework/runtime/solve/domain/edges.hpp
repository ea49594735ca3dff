#pragma once

#include <genlin/ext/domain.h>

#include <genlin/archive.hpp>
#include <optional>
#include <vector>

#include "runtime/solve/domain/bounds.hpp"

namespace genlin {

/// Keeps accepted steps from crossing a pole of f, or leaving the domain of a root or a logarithm.
///
/// Roots are continued beyond their edge, so that a step can end a little there, and an event on
/// the edge can be found. Where noise has reached a root's edge, its infinite slope would make
/// Newton's iteration cycle, so from then on it is linear within that noise.
class Edges {
 public:
  /// `domain` may be null.
  Edges(System& system, const Settings& settings, const genlin_ext_domain* domain,
        const Bounds& bounds);

  void reset();
  void restart(double t, const double* y);
  /// The branches of f have changed, so an edge that was harmless may now matter.
  void reconsider();

  /// Whether a step must be checked, if no proved state is negative.
  bool needs_check(int64_t rejected) const {
    return has_unsafe_ || (has_roots_ && rejected != state_.rejected);
  }
  std::optional<Cut> check(const TakenStep& step, int64_t rejected);
  /// After a final cut.
  std::string explain() const;
  /// Whether the two lie on the same side of every edge.
  bool connects(double t, const double* from, const double* to);
  void transfer_state(Archive& archive);

 private:
  struct Edge {
    double x = 0;              ///< when it was last seen
    double width = 0;          ///< of a root's guard
    int poles = 0;             ///< crossings in a row at which f had one
    bool is_harmless = false;  ///< f was found to exist beyond it
    bool is_widest = false;    ///< its guard can grow no more
  };

  void evaluate(double t, const double* y, std::vector<double>& x) const;
  double noise_of(int k, const TakenStep& step);
  void widen_guard(int k, const TakenStep& step);
  std::optional<Cut> check_edge(int k, const TakenStep& step);
  bool is_defined_at_end(int k, const TakenStep& step);
  double crossing(int k, const TakenStep& step);
  bool has_pole(const TakenStep& step, double theta);

  System& system_;
  const Settings& settings_;
  const genlin_ext_domain* domain_;
  const Bounds& bounds_;
  void* self_;
  std::vector<Edge> edges_;
  bool has_roots_ = false;
  bool has_unsafe_ = false;
  struct {
    int64_t rejected = 0;
    int strikes = 0;  ///< steps in a row that ended beyond a root's edge
  } state_;
  int culprit_ = 0;
  int undefined_equation_ = 0;
  std::vector<double> x_, probe_, y_, rates_;
  Noise noise_;
  const std::vector<double>* step_noise_ = nullptr;
};

}  // namespace genlin
