#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/stock/grid.h"

namespace swarf {

class Stock;

/// A part of a segment, as shares of its length.
struct SegmentPart {
  double from = 0, to = 1;

  double length() const { return std::max(0.0, to - from); }
  /// Keeps the part where `value + share * slope` is not positive.
  void keep_below(double value, double slope) {
    if (slope > 0) {
      to = std::min(to, -value / slope);
    } else if (slope < 0) {
      from = std::max(from, -value / slope);
    } else if (value > 0) {
      to = -1;
    }
  }
};

/// A stock's surface within one cell, as up to four planes. Everything here is measured in cells.
class CellFaces {
 public:
  CellFaces() = default;
  CellFaces(const Stock& stock, const Index3& cell);

  /// How much of a part of a segment lies in material. That part must lie in the cell.
  double length_inside(const Vec3& start, const Vec3& step, const SegmentPart& part) const {
    if (count_ == 0) return share_ * part.length();
    SegmentPart kept = part, notch;
    for (int i = 0; i < count_; ++i) {
      const Plane& plane = planes_[i];
      (plane.notches ? notch : kept)
          .keep_below(dot(start, plane.normal) - plane.level, dot(step, plane.normal));
    }
    notch = {std::max(notch.from, kept.from), std::min(notch.to, kept.to)};
    const double length = kept.length() - (is_saddle_ ? notch.length() : 0);
    return is_outer_ ? length : part.length() - length;
  }

  static constexpr int kMostFaces = 4;

 private:
  struct Plane {
    Vec3 normal;
    double level = 0;
    bool notches = false;
  };

  int count_ = 0;
  bool is_outer_ = true, is_saddle_ = false;
  double share_ = 0;  ///< The share of material in a cell with no face.
  std::array<Plane, kMostFaces> planes_;
};

/// The cell of a place that is no lower than -2.
inline int cell_of(double place) { return static_cast<int>(place + 2) - 2; }

/// How much of a part of a segment lies in material. It is walked from cell to cell, and `faces_of` gives
/// each one's `CellFaces`.
template <typename FacesOf>
double walk_cells(const Vec3& start, const Vec3& step, const SegmentPart& part, const FacesOf& faces_of) {
  Index3 cell{};
  std::array<double, 3> next{}, stride{};
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    cell[axis] = cell_of(start[axis] + part.from * step[axis]);
    stride[axis] = 1 / std::max(std::abs(step[axis]), 1e-30);
    next[axis] = stride[axis] * (step[axis] < 0 ? start[axis] - cell[axis] : cell[axis] + 1 - start[axis]);
  }
  double sum = 0;
  for (double from = part.from; from < part.to;) {
    const double nearest = std::min({next[0], next[1], next[2]}), to = std::clamp(nearest, from, part.to);
    sum += faces_of(cell).length_inside(start, step, {from, to});
    from = to;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const bool crosses = next[axis] == nearest;
      cell[axis] += crosses ? (step[axis] < 0 ? -1 : 1) : 0;
      next[axis] += crosses ? stride[axis] : 0;
    }
  }
  return sum;
}

}  // namespace swarf
