#include "geometry/cover.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace swarf {

Overlap overlap_with(const Arc& arc, double angle, double step, double lag) {
  const double reach = (step + std::abs(lag)) / 2;
  if (angle - reach >= arc.entry && angle + reach <= arc.exit) return {1, angle};
  const Overlap none{0, angle};
  if (angle + reach <= arc.entry || angle - reach >= arc.exit) return none;

  // The time spent inside is piecewise linear in the height, so two Gauss points a piece are exact.
  std::array<double, 6> knots{0, 1, 1, 1, 1, 1};
  if (lag != 0) {
    const auto height_at = [&](double bound) { return std::clamp(0.5 + (angle - bound) / lag, 0.0, 1.0); };
    knots = {0,
             height_at(arc.entry - step / 2),
             height_at(arc.entry + step / 2),
             height_at(arc.exit - step / 2),
             height_at(arc.exit + step / 2),
             1};
    // Only an arc shorter than the step leaves the bounds out of their order.
    if (arc.length() < step) std::swap(knots[2], knots[3]);
    if (lag > 0) std::reverse(knots.begin() + 1, knots.end() - 1);
  }
  double share = 0, angle_moment = 0;
  for (size_t i = 0; i + 1 < knots.size(); ++i) {
    const double half = (knots[i + 1] - knots[i]) / 2;
    if (half == 0) continue;
    for (const double node : {-1 / std::sqrt(3.0), 1 / std::sqrt(3.0)}) {
      const double height = knots[i] + half * (1 + node);
      const double middle = angle - (height - 0.5) * lag;
      const double from = std::max(arc.entry, middle - step / 2), to = std::min(arc.exit, middle + step / 2);
      const double weight = half * std::max(0.0, to - from);
      share += weight;
      angle_moment += weight * (from + to) / 2;
    }
  }
  if (share < 1e-9 * step) return none;
  return {share / step, angle_moment / share};
}

}  // namespace swarf
