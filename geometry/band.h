#pragma once

#include <limits>

#include "geometry/cover.h"

namespace swarf {

/// Where material lies across the feed: between two planes, measured to the left of the tool's path
/// (+y for a feed along +x).
struct Band {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  bool operator==(const Band&) const = default;
};

/// The part of half a turn, from 0 to pi, that an edge at `radius` spends within the band.
Arc band_arc(const Band& band, double radius);

}  // namespace swarf
