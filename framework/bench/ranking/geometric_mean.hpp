#pragma once

#include <cmath>

namespace genlin::bench {

/// Of the values that are not NaN.
class GeometricMean {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    sum_ += std::log(value);
    ++count_;
  }
  int count() const { return count_; }
  double value() const { return count_ > 0 ? std::exp(sum_ / count_) : NAN; }

 private:
  double sum_ = 0;
  int count_ = 0;
};

}  // namespace genlin::bench
