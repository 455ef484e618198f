#pragma once

#include <algorithm>
#include <limits>

namespace swarf {

struct Interval {
  double low = 0, high = 0;

  double length() const { return high - low; }
  double at(double share) const { return low + share * length(); }

  /// Widens it to hold another.
  void include(Interval other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
  void include(double value) { include({value, value}); }
};

/// Holds nothing, and so becomes whatever it first includes.
inline constexpr Interval kEmptyInterval{std::numeric_limits<double>::infinity(),
                                         -std::numeric_limits<double>::infinity()};

}  // namespace swarf
