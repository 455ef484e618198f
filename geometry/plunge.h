#pragma once

#include <optional>

#include "geometry/angle.h"

namespace swarf {

/// The material under a plunging tool, seen from above.
///
/// A wall stands on the +x side, and the tool overlaps it by the radial depth. With a stepover, the plunge
/// before stood that far along -y, and has taken its share. A hole is centred on the tool, and smaller in
/// radius by the radial depth.
struct PlungeSection {
  double radial_depth = 0;
  std::optional<double> stepover;
  bool enlarges_hole = false;
  /// Of the plunge before, if that is not the tool's own. A point or a ball leaves less in a shallow plunge.
  std::optional<double> earlier_radius;

  /// The length of an end edge between two radii that is over material, for a tool of `radius`.
  double engaged_length(double radius, Bearing bearing, double inner, double outer) const;
  bool operator==(const PlungeSection&) const = default;
};

}  // namespace swarf
