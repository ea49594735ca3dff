#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace genlin {

/// The first point at which `excess` is above 0 or NaN, between one where it is not and one where
/// it is: to `resolution`, or to the last bit. A root finder would stop at any zero, and at no NaN.
///
/// This is the Illinois method, with bisection wherever that stalls.
template <class Excess>
double first_outside(Excess excess, double inside, double at_inside, double outside,
                     double at_outside, double resolution = 0) {
  constexpr int patience = 4;
  double margin = 1;  // in units of the resolution; it grows where the function is flat
  double earlier_width = HUGE_VAL;
  int last_side = 0;
  for (int iteration = 1;; ++iteration) {
    const double width = outside - inside;
    const double middle = inside + width / 2;
    if (middle == inside || middle == outside || std::abs(width) <= resolution) return outside;

    double fraction = at_inside / (at_inside - at_outside);
    const double grain =
        std::numeric_limits<double>::epsilon() * std::abs(inside + fraction * width);
    const double least = margin * std::max({grain, resolution, 1e-300}) / std::abs(width);
    if (least < 0.5 && (fraction < least || fraction > 1 - least)) {
      fraction = std::clamp(fraction, least, 1 - least);
      margin *= 8;
    }
    double next = inside + fraction * width;
    if (!(least < 0.5) || next == inside || next == outside) next = middle;
    if (iteration % patience == 0) {
      if (std::abs(width) > earlier_width / 2) next = middle;
      earlier_width = std::abs(width);
    }

    const double value = excess(next);
    const int side = value <= 0 ? -1 : 1;
    (side < 0 ? inside : outside) = next;
    (side < 0 ? at_inside : at_outside) = value;
    if (side == last_side) (side < 0 ? at_outside : at_inside) /= 2;
    last_side = side;
  }
}

}  // namespace genlin
