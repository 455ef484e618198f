#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "geometry/outline.h"

namespace swarf {

/// A part of a flute that cuts, between two heights above the tip.
struct Insert {
  double from = 0, to = 0;
  double radial_offset = 0;  ///< It is recessed by this, as well as by its flute's own.

  bool operator==(const Insert&) const = default;
};

/// One cutting edge and the flank behind it. Lengths in m, angles in rad.
struct Flute {
  double pitch = 0;  ///< By which it trails the flute before it, at the tip.
  double helix = 0;
  double radial_offset = 0;  ///< Recessed by.
  double rake = 0;
  double clearance = 0;
  double chamfer_width = 0;     ///< Of the land behind the edge.
  double chamfer_angle = 0;     ///< That land's relief.
  double flank_wear = 0;        ///< The width of the wear land.
  double axial_offset = 0;      ///< By which its end edge stands above the tip.
  std::vector<Insert> inserts;  ///< By rising height, with gaps between them. If empty, all of it cuts.
  /// What its tangential, radial and axial edge coefficients add to the material's, N/m.
  std::array<double, 3> extra_edge_force{};

  bool operator==(const Flute&) const = default;
};

/// The tool's axis stands `offset` off the spindle's, toward the side `angle` behind the first flute's tip.
struct Runout {
  double offset = 0;
  double angle = 0;
};

/// The waves on a rougher's flutes. Each flute's lie one flute's share of a wave above those of the one
/// before.
struct Serration {
  double wavelength = 0, height = 0;
};

/// A part between the flutes and the shank that does not cut.
struct Neck {
  double diameter = 0;
  double reach = 0;  ///< From the tip to where the shank begins.
};

struct Tool {
  double diameter = 0;  ///< The nominal one, to which the helix and the radial depth refer.
  Outline outline;
  std::optional<double> flute_length;
  Runout runout;
  std::vector<Flute> flutes;
  std::optional<double> stickout;  ///< From the holder to the tip.
  double shank_diameter = 0;
  double end_inclination = 0;  ///< By which the end edges rise from the corner toward the axis.
  Serration serration;
  std::optional<Neck> neck;
  double centre_diameter = 0;  ///< Within this the end has no edges.
  double web = 0;              ///< The thickness of a twist drill's core, which its chisel edge crosses.
  /// The holder's outline, with heights from its nose. It is empty if that is not known.
  std::vector<OutlinePoint> holder;

  double radius() const { return diameter / 2; }
  int flute_count() const { return static_cast<int>(flutes.size()); }
  /// The furthest that it reaches from its axis in a cut this deep, but no less than its nominal radius.
  double reach(double depth) const { return std::max(radius(), outline.widest(depth)); }
  /// Whether any of its side is sloped or curved, so that a motion along the axis changes the chip.
  bool is_shaped() const { return outline.shoulder() > 0; }
};

/// The outline of all that is above the flutes, with heights from their top: the neck and the shank.
Outline shank_outline(const Tool& tool, double flute_length);

/// A point of an edge about the spindle's axis.
struct EdgePoint {
  double radius = 0;
  double lag = 0;  ///< Behind the first flute's tip; grows with the flute's number, without wrapping.
};

/// The radius of the ideal tool's outline at a height above its tip.
inline double outline_radius(const Tool& tool, double height) { return tool.outline.at(height).radius; }

/// How far a flute's end stands above that of the lowest one.
double flute_rise(const Tool& tool, int flute);

/// How fast a flute falls behind with height, in rad/m.
double lag_per_height(const Tool& tool, int flute);

/// Where a flute's edge is at a height above the tip, with its offset, the serration and the runout. In a gap
/// between inserts it stands too far in to cut.
/// `outline` is the ideal tool's radius there.
EdgePoint edge_point(const Tool& tool, int flute, double height, double outline);

inline EdgePoint edge_point(const Tool& tool, int flute, double height) {
  return edge_point(tool, flute, height, outline_radius(tool, height));
}

/// The fewest flutes after which the tool repeats: 1 for a regular tool, all of them with runout.
int flutes_per_period(const Tool& tool);

/// Whether it has the same section at every height.
bool is_prismatic(const Tool& tool);

/// The height at which unequal helix angles first run one flute into the next, if they do.
std::optional<double> flute_crossing_height(const Tool& tool);

}  // namespace swarf
