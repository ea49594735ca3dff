#pragma once

// What is thrown inside the time loop. Neither leaves it.

#include <string>

namespace genlin {

/// Ends an integration, which becomes a result that is not ok.
struct Failure {
  std::string cause;
};

/// The method cannot go on with a step of size h. Unless another takes over, the time loop finds
/// the cause and makes this a Failure.
struct Breakdown {
  double h = 0;
  bool stages_failed = false;
  std::string cause = {};  ///< if it is known already
};

}  // namespace genlin
