#include "geometry/slices.h"

#include <cmath>

#include "geometry/angle.h"

namespace swarf {
namespace {

constexpr int kCornerSlices = 16, kEndSlices = 8, kSlicesPerSerration = 24;
/// A partly filled slice turns the whole force by at most this angle, rad.
constexpr double kFillError = 0.004;
/// The normal turns by at most this much over a slice that is always full, and over any other but the
/// corner's.
constexpr double kFullTurn = kPi / 12, kTurnOnArcs = 0.1;
/// A change of the radius by some share counts as a lag of this many radians for each.
constexpr double kRadiusWeight = 1.0 / 3;

class Slicer {
 public:
  Slicer(const Tool& tool, const SliceLimits& limits) : tool_(tool), limits_(limits) {
    const int count = tool.flute_count();
    for (int j = 0; j < count; ++j) {
      lag_rate_ = std::max(lag_rate_, std::abs(lag_per_height(tool, j)));
      twist_rate_ =
          std::max(twist_rate_, std::abs(lag_per_height(tool, j) - lag_per_height(tool, (j + 1) % count)));
      for (const Insert& insert : tool.flutes[j].inserts)
        breaks_.insert(breaks_.end(), {insert.from, insert.to});
      if (tool.outline.pieces().front().is_upright()) breaks_.push_back(flute_rise(tool, j));
    }
    if (const std::optional<OutlinePlace> chisel = tool.outline.underside(tool.web / 2))
      breaks_.push_back(chisel->height);
  }

  /// Level rings between two radii.
  void add_rings(double inner, double outer, double height, double slope) {
    const int count = outer > inner ? static_cast<int>(std::ceil(kEndSlices * limits_.fineness)) : 0;
    for (int i = 0; i < count; ++i) {
      slices.push_back({height, height, inner + (i + 0.5) * (outer - inner) / count,
                        (outer - inner) / count / std::cos(slope), -std::sin(slope), std::cos(slope)});
    }
  }

  /// Leaves out the slices that lie wholly inside the radius `inner`.
  void add_side(const OutlinePiece& piece, double depth, double inner) {
    for (double bottom = piece.from.height;
         bottom < std::min(depth, piece.to.height) && std::ssize(slices) <= kMostSlices;) {
      const double top = next_height(piece, bottom);
      const double low = piece.at_height(bottom).radius, high = piece.at_height(top).radius;
      const double width = std::hypot(top - bottom, high - low);
      if (std::max(low, high) > inner)
        slices.push_back(
            {bottom, top, (low + high) / 2, width, (top - bottom) / width, (high - low) / width});
      bottom = top;
    }
  }

  std::vector<Slice> slices;

 private:
  double next_height(const OutlinePiece& piece, double bottom) const {
    const OutlinePlace place = piece.at_height(bottom);
    // The lag and the radius change at this rate with the height.
    double rate = lag_rate_;
    if (piece.arc == 0) {
      const double radius = std::max(place.radius, 0.1 * tool_.radius() * limits_.corner_share);
      rate = std::max(rate, kRadiusWeight * std::abs(place.upward / place.outward) / radius);
    }
    double height = std::min(limits_.most_height, std::max(limits_.first_height, bottom));
    if (rate > 0) height = std::min(height, limits_.most_lag / rate);
    if (twist_rate_ > 0) height = std::min(height, limits_.most_twist / twist_rate_);
    if (tool_.serration.height > 0)
      height =
          std::min(height, tool_.serration.wavelength / std::ceil(kSlicesPerSerration * limits_.fineness));
    // Unequal helices give every height its own delay, so their slices stay thin.
    const double full = std::min({bottom + height, turned_by(piece, place, kFullTurn / limits_.fineness),
                                  twist_rate_ > 0 ? 0 : limits_.shallowest});

    // Filling part of a slice of lag d that starts at lag s errs by d² / 8s.
    const double error = kFillError / (limits_.fineness * limits_.fineness);
    const double lag = limits_.first_lag > 0 && piece.is_upright()
                           ? limits_.first_lag + bottom * rate / 2
                           : std::sqrt(8 * error * bottom * rate) + 2 * error;
    if (rate > 0) height = std::min(height, lag / rate);
    double top = std::max(full, std::min(bottom + height, turned_by(piece, place, thin_turn(piece, place))));
    const double slack = 1e-6 * (top - bottom);
    for (const double stop : breaks_)
      if (stop > bottom + slack && stop < top + slack) top = stop;
    return top > piece.to.height - slack ? piece.to.height : top;
  }

  /// Slices are thinner toward the tip of a rounded corner, since shallow cuts use only those. They are even
  /// steps in the position angle's 2/3 power.
  double thin_turn(const OutlinePiece& piece, const OutlinePlace& place) const {
    if (piece.from.height > 0) return kTurnOnArcs / limits_.fineness;
    const double span = std::sqrt(limits_.corner_share) * kPi / 2,
                 angle = std::abs(std::atan2(place.outward, -place.upward));
    return span * std::pow(std::pow(angle / span, 2.0 / 3) + 1 / (kCornerSlices * limits_.fineness), 1.5) -
           angle;
  }

  /// The height at which the normal has turned by an angle, or the piece ends.
  static double turned_by(const OutlinePiece& piece, const OutlinePlace& place, double angle) {
    if (piece.arc == 0) return piece.to.height;
    const double position = std::min(kPi, std::abs(std::atan2(place.outward, -place.upward)) + angle);
    const double height = piece.centre.height - piece.arc * std::cos(position);
    return height > place.height ? std::min(height, piece.to.height) : piece.to.height;
  }

  const Tool& tool_;
  const SliceLimits& limits_;
  double lag_rate_ = 0, twist_rate_ = 0;
  std::vector<double> breaks_;  ///< The heights at which an edge changes at once.
};

}  // namespace

std::vector<Slice> slice_tool(const Tool& tool, double depth, const SliceLimits& limits) {
  Slicer slicer(tool, limits);
  for (const OutlinePiece& piece : tool.outline.pieces()) slicer.add_side(piece, depth, 0);
  return std::move(slicer.slices);
}

std::vector<Slice> slice_with_end(const Tool& tool, double inner, double depth, const SliceLimits& limits) {
  Slicer slicer(tool, limits);
  slicer.add_rings(inner, tool.outline.flat_radius(), 0, tool.end_inclination);
  for (const OutlinePiece& piece : tool.outline.pieces()) {
    if (piece.is_level() && piece.from.height <= depth)
      slicer.add_rings(std::max(inner, piece.from.radius), piece.to.radius, piece.from.height, 0);
    slicer.add_side(piece, depth, inner);
  }
  // A cut needs slices even if none of them reaches the material.
  return slicer.slices.empty() && inner > 0 ? slice_with_end(tool, 0, depth, limits)
                                            : std::move(slicer.slices);
}

}  // namespace swarf
