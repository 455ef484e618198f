#include "geometry/trochoid.h"

#include <algorithm>
#include <cmath>

namespace swarf {
namespace {

/// At a ball's tip an edge moves more by feed than by turning, and its path has no loops to cross.
/// The bound on the sine keeps the delay positive there; it is never reached on the tool's side.
double bounded_sine(const PathAhead& ahead, double sine) {
  const double most = std::min(0.5, ahead.gap / 2);
  return std::clamp(sine, -most, most);
}

double over_radius(const PathAhead& ahead, double length) { return length / std::max(ahead.radius, 1e-12); }

/// The series is exact to 1e-11 at the small angles of a usual feed, and several times faster.
double arcsine(double sine) {
  const double square = sine * sine;
  return square < 2.5e-3 ? sine * (1 + square * (1.0 / 6 + square * (3.0 / 40))) : std::asin(sine);
}

}  // namespace

Crossing cross_path(const PathAhead& ahead, Bearing edge) {
  const double outward = dot(ahead.feed, edge.outward());
  if (ahead.path == EdgePath::kCircular || (ahead.feed.x == 0 && ahead.feed.y == 0))
    return {ahead.gap, outward * ahead.gap};

  // The flute ahead cut this point from a centre further back, so at another angle, which in turn changes
  // how long ago that was. Each round gains the ratio of feed per radian to radius.
  const double forward = over_radius(ahead, dot(ahead.feed, edge.forward()));
  // The start is exact for small angles, so one round mostly ends it.
  double turned = std::abs(forward) < 0.1 ? ahead.gap / (1 + forward) : ahead.gap, sine = 0;
  for (int round = 0; round < 30; ++round) {
    sine = bounded_sine(ahead, forward * turned);
    const double before = turned;
    turned = ahead.gap - arcsine(sine);
    if (std::abs(turned - before) < 1e-7) break;
  }
  return {turned, outward * turned + std::max(ahead.radius, 0.0) * (1 - std::sqrt(1 - sine * sine))};
}

Arc chip_arc(const PathAhead& ahead) {
  const double heading = std::atan2(ahead.feed.x, ahead.feed.y);
  Arc arc{heading - kPi / 2, heading + kPi / 2};
  if (ahead.path == EdgePath::kCircular) return arc;
  // A cusp lies half-way between the two centres.
  const double feed = std::hypot(ahead.feed.x, ahead.feed.y);
  const auto beyond = [&](double end) {
    return arcsine(
        bounded_sine(ahead, over_radius(ahead, feed) * cross_path(ahead, Bearing::of(end)).turned) / 2);
  };
  return {arc.entry - beyond(arc.entry), arc.exit + beyond(arc.exit)};
}

}  // namespace swarf
