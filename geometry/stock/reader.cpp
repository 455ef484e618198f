#include "geometry/stock/reader.h"

namespace swarf {

inline const CellFaces& StockReader::faces_of(const Index3& cell) {
  KnownCell& known = cells_[static_cast<unsigned>(cell[0] * 73 + cell[1] * 1811 + cell[2] * 283) % kCells];
  if (known.age != age_ ||
      ((known.cell[0] ^ cell[0]) | (known.cell[1] ^ cell[1]) | (known.cell[2] ^ cell[2])) != 0)
    known = {age_, cell, CellFaces(*stock_, cell)};
  return known.faces;
}

double StockReader::share_inside(const Vec3& a, const Vec3& b) {
  const Bounds box = Bounds{a, a}.with(b);
  if (const std::optional<double> level = level_in(box.low, box.high)) return share_below(*level, a.z, b.z);
  SegmentPart part;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    const double low = -1.0 * VoxelGrid::kInset[axis] / kTicksPerCell,
                 high = low + stock_->grid().count[axis];
    if (box.low[axis] >= low && box.high[axis] <= high) continue;
    part.keep_below(low - a[axis], a[axis] - b[axis]);
    part.keep_below(a[axis] - high, b[axis] - a[axis]);
  }
  if (part.length() == 0) return 0;
  return std::clamp(
      walk_cells(a, b - a, part, [&](const Index3& cell) -> const CellFaces& { return faces_of(cell); }), 0.0,
      1.0);
}

}  // namespace swarf
