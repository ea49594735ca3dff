#pragma once

#include <string>

namespace genlin::sbml {

/// Thrown for a file that cannot be translated.
struct Refusal {
  std::string reason;
  unsigned line = 0;
};

}  // namespace genlin::sbml
