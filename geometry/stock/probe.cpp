// What a stock says of a segment, a box or an area. The helpers measure in cells.

#include <algorithm>
#include <limits>

#include "geometry/stock/cell_faces.h"
#include "geometry/stock/stock.h"

namespace swarf {
namespace {

/// Whether the nodes of a box are all in material (true) or all in air, ray by ray.
std::optional<bool> uniform_rays(const Dexels& dexels, const IndexBox& nodes, RayTick from, RayTick to) {
  int seen = 0;
  for (int y = nodes.low[1]; y <= nodes.high[1]; ++y) {
    for (int x = nodes.low[0]; x <= nodes.high[0]; ++x) {
      int passed = 0;
      for (const RayCrossing& crossing : dexels.tile(x, y).ray(Tile::slot(x, y))) {
        if (crossing.at > to) break;
        if (crossing.at > from) return std::nullopt;
        ++passed;
      }
      seen |= 1 << passed % 2;
      if (seen == 3) return std::nullopt;
    }
  }
  return seen == 2;
}

}  // namespace

inline std::optional<bool> Stock::fills_within(const Vec3& low, const Vec3& high) const {
  IndexBox nodes;
  bool at_bounds = false;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    const int first = cell_of(grid_.in_cells(axis, low[axis])),
              last = cell_of(grid_.in_cells(axis, high[axis])) + 1;
    nodes.low[axis] = std::max(0, first);
    nodes.high[axis] = std::min(grid_.count[axis] - 1, last);
    at_bounds = at_bounds || first < 0 || last >= grid_.count[axis];
  }
  const RayTick from = nodes.low[2] * kTicksPerCell, to = nodes.high[2] * kTicksPerCell;
  const Dexels& upward = dexels_[2];
  std::optional<bool> full =
      upward.uniform(nodes.low[0], nodes.high[0], nodes.low[1], nodes.high[1], from, to);
  constexpr int kFewRays = 64;
  if (!full && (nodes.high[0] - nodes.low[0] + 1.0) * (nodes.high[1] - nodes.low[1] + 1) <= kFewRays)
    full = uniform_rays(upward, nodes, from, to);
  // Between the outermost nodes and the bounds there may be a surface, unless this is still a whole box.
  return full == true && at_bounds && !whole_box_ ? std::nullopt : full;
}

double Stock::share_inside(const Vec3& a, const Vec3& b) const {
  const Vec3 &low = grid_.bounds.low, &high = grid_.bounds.high;
  SegmentPart part;
  Vec3 least, most;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    least[axis] = std::min(a[axis], b[axis]), most[axis] = std::max(a[axis], b[axis]);
    if (const bool meets = most[axis] >= low[axis] && least[axis] <= high[axis]; !meets) return 0;
    if (least[axis] < low[axis] || most[axis] > high[axis]) {
      part.keep_below(low[axis] - a[axis], a[axis] - b[axis]);
      part.keep_below(a[axis] - high[axis], b[axis] - a[axis]);
      least[axis] = std::max(least[axis], low[axis]);
      most[axis] = std::min(most[axis], high[axis]);
    }
  }
  if (part.length() == 0) return 0;
  if (const std::optional<bool> full = fills_within(least, most)) return *full ? part.length() : 0;
  Vec3 start, step;
  for (int axis = 0; axis < 3; ++axis) {
    start[axis] = grid_.in_cells(axis, a[axis]);
    step[axis] = (b[axis] - a[axis]) * grid_.density[axis];
  }
  return std::clamp(walk_cells(start, step, part, [&](const Index3& cell) { return CellFaces(*this, cell); }),
                    0.0, 1.0);
}

double Stock::top_over(const Bounds& area) const {
  IndexBox nodes;
  for (int axis = 0; axis < 2; ++axis) {
    if (area.high[axis] < bounds().low[axis] || area.low[axis] > bounds().high[axis]) return -INFINITY;
    nodes.low[axis] = std::clamp(node_from(grid_.tick(axis, area.low[axis])) - 1, 0, grid_.count[axis] - 1);
    nodes.high[axis] = std::clamp(node_from(grid_.tick(axis, area.high[axis])), 0, grid_.count[axis] - 1);
  }
  const RayTick top = dexels_[2].last_material(nodes.low[0], nodes.high[0], nodes.low[1], nodes.high[1]);
  return top == std::numeric_limits<RayTick>::min() ? -INFINITY
                                                    : grid_.coordinate(2, 1.0 * top / kTicksPerCell);
}

}  // namespace swarf
