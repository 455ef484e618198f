#pragma once

#include <algorithm>
#include <vector>

#include "geometry/tool.h"

namespace swarf {

/// A straight piece of the tool's outline, which every flute shares.
struct Slice {
  double bottom = 0, top = 0;  ///< Above the tip.
  double radius = 0;           ///< Of the outline, at the middle.
  double width = 0;            ///< Along the outline.
  /// Of the edge's position angle: 90 degrees on the tool's side, 0 on a flat end, less on a hollow one, and
  /// more on an undercut.
  double sin_position = 1, cos_position = 0;

  double height() const { return top - bottom; }
  double middle() const { return (bottom + top) / 2; }
  /// The share of it that lies below the top of a cut this deep.
  double fill(double depth) const {
    return is_end() ? static_cast<double>(depth >= bottom)
                    : std::clamp((depth - bottom) / height(), 0.0, 1.0);
  }
  bool is_end() const { return top == bottom; }
  bool operator==(const Slice&) const = default;
};

struct SliceLimits {
  double fineness = 1;    ///< Doubling it doubles the slices.
  double most_lag = 0;    ///< Of the helix across one slice, rad.
  double most_twist = 0;  ///< Change across one slice in the gap between two flutes of unequal helix, rad.
  double most_height = 1;
  double first_height = 1;  ///< No slice is taller than both this and all below it.
  /// A cut that uses only about this share of the corner's height gets all of the corner's slices within it.
  double corner_share = 1;
  /// No cut that uses these slices is shallower than this, so those below it need not be thin.
  double shallowest = 0;
  /// A partly filled slice makes the force late. If that does not matter, the slices of a plain side start
  /// with this lag, and not with thin ones.
  double first_lag = 0;
};

inline constexpr int kMostSlices = 20'000;

/// Slices from the tip up to at least `depth`, or one more than `kMostSlices` if that takes more.
///
/// Their bounds do not depend on the depth, so cuts of many depths can share them, and a map's cell is the
/// same computation as the single cut. The top one is partly filled. Thin slices at the tip keep the error
/// of that as small in a shallow cut as in a deep one.
std::vector<Slice> slice_tool(const Tool& tool, double depth, const SliceLimits& limits);

/// The same for a tool that descends: the end edges come first, steps that face down count too, and nothing
/// inside the radius `inner` is kept. The end is dished, so a level cut does not feel it.
std::vector<Slice> slice_with_end(const Tool& tool, double inner, double depth, const SliceLimits& limits);

}  // namespace swarf
