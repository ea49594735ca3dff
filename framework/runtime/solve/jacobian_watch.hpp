#pragma once

#include <genlin/abi.h>

#include <algorithm>
#include <cstddef>
#include <genlin/archive.hpp>
#include <vector>

namespace genlin {

/// Notices when the Jacobian grows by orders of magnitude from one step to the next.
///
/// That happens where a predicted value lands far up an exponential, such as a diode's. Newton's
/// corrections then vanish whatever the residual, the iteration seems to converge, and no error
/// estimate shows it. The only safe answer is a shorter step.
class JacobianWatch {
 public:
  explicit JacobianWatch(const genlin_problem& problem);

  void forget();
  void transfer_state(Archive& archive) {
    archive(latest_, trusted_, is_new_, has_trusted_, refusals_);
  }
  /// Takes in a new Jacobian. False if it is not finite.
  bool see(const double* values);
  /// Whether an attempt of size h rests on such a Jacobian. It gives way after a few shorter
  /// attempts, since a Jacobian may truly jump.
  bool distrusts(double h) { return is_new_ && has_leapt(h); }
  /// The sum of magnitudes along a row of M.
  double mass(int row) const { return mass_[row]; }
  /// The largest sum of magnitudes along a row of the last trusted one.
  double largest_row() const { return *std::max_element(trusted_.begin(), trusted_.end()); }

 private:
  bool has_leapt(double h);

  int n_;
  const int32_t* rows_;
  size_t entries_;
  /// Sums of magnitudes along the rows: of M, of the latest Jacobian, and of the last trusted one.
  std::vector<double> mass_, latest_, trusted_;
  bool is_new_ = false;
  bool has_trusted_ = false;
  int refusals_ = 0;
};

}  // namespace genlin
