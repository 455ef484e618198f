#include "geometry/gcode/arc.h"

#include <fmt/core.h>

#include <algorithm>

namespace swarf::gcode {
namespace {

/// By how much an arc's two radii may differ: the rounding of a program with few decimals, or a thousandth.
double radius_tolerance(double radius, double unit) {
  const double rounding = unit > 1e-3 ? 0.003 * unit : 0.03 * unit;
  return std::clamp(1e-3 * radius, rounding, 0.5e-3);
}

}  // namespace

void bend_about(Move& move, const Vec3& centre, bool clockwise, double unit) {
  const double start = plane_distance(move.from, centre, move.axis);
  const double end = plane_distance(move.to, centre, move.axis);
  if (std::min(start, end) < kNoLength)
    throw InputError({}, "the arc's centre lies on one of its ends",
                     "Check I, J and K, and the plane (G17, G18 or G19)");
  if (std::abs(start - end) > radius_tolerance(start, unit)) {
    throw InputError({},
                     fmt::format("the arc starts {:.4f} from its centre and ends {:.4f} from it",
                                 start / unit, end / unit),
                     "Check its end and its plane. If I, J and K are absolute, put G90.1 at the top");
  }
  move.kind = MoveKind::kArc;
  move.centre = centre;
  move.sweep = sweep_between(move.from, move.to, centre, move.axis, clockwise);
}

void bend_by_radius(Move& move, double radius, bool clockwise, double unit) {
  const double half = plane_distance(move.from, move.to, move.axis) / 2;
  if (half < kNoLength)
    throw InputError({}, "an arc given by R cannot end where it starts", "Give a full circle by I, J and K");
  if (half > std::abs(radius) + radius_tolerance(half, unit)) {
    throw InputError({},
                     fmt::format("an arc of radius {:g} cannot join points {:.4f} apart",
                                 std::abs(radius) / unit, 2 * half / unit),
                     "Check R and the arc's end");
  }
  const Vec3 chord = move.to - move.from;
  Vec3 left;
  left[plane_first(move.axis)] = -chord[plane_second(move.axis)];
  left[plane_second(move.axis)] = chord[plane_first(move.axis)];
  const double rise = std::sqrt(std::max(0.0, radius * radius - half * half));
  const double side = clockwise == (radius < 0) ? 1 : -1;
  bend_about(move, (move.from + move.to) / 2 + side * rise / (2 * half) * left, clockwise, unit);
}

}  // namespace swarf::gcode
