#include "geometry/stock/stock.h"

#include "geometry/stock/memory.h"
#include "geometry/stock/voxelise.h"

namespace swarf {
namespace {

/// A tile of a box whose first rays, `columns` by `rows`, lie in the grid.
Tile box_tile(const VoxelGrid& grid, int axis, int columns, int rows) {
  Vec3 along;
  along[axis] = 1;
  const RayCrossing in = RayCrossing::of(-VoxelGrid::kInset[axis], -1 * along, false);
  const RayCrossing out =
      RayCrossing::of(grid.count[axis] * kTicksPerCell - VoxelGrid::kInset[axis], along, false);
  Tile tile;
  for (int slot = 0; slot < Tile::kRays; ++slot) {
    if (slot % Tile::kSide < columns && slot / Tile::kSide < rows) {
      tile.crossings.insert(tile.crossings.end(), {in, out});
    }
    tile.start[slot + 1] = tile.crossings.size();
  }
  return tile;
}

}  // namespace

Stock::Stock(const VoxelGrid& grid) : grid_(grid) {
  for (int axis = 0; axis < 3; ++axis) chunks_[axis] = grid.count[axis] / kChunkSide + 1;
  revisions_.resize(static_cast<size_t>(chunks_[0]) * chunks_[1] * chunks_[2]);
}

Stock Stock::box(const Bounds& box, double resolution) {
  require_stock_fits(box_mesh(box), resolution);
  Stock stock(VoxelGrid::over(box, resolution));
  const VoxelGrid& grid = stock.grid_;
  for (int axis = 0; axis < 3; ++axis) {
    Dexels& dexels = stock.dexels_[axis] = Dexels(grid, axis);
    for (int v = 0; v < dexels.rows(); v += Tile::kSide) {
      for (int u = 0; u < dexels.columns(); u += Tile::kSide) {
        if (u > 0 && u + Tile::kSide <= dexels.columns()) {
          dexels.repeat();
        } else {
          dexels.append(box_tile(grid, axis, dexels.columns() - u, dexels.rows() - v));
        }
      }
    }
  }
  stock.voxels_ = 1.0 * grid.count[0] * grid.count[1] * grid.count[2];
  stock.whole_box_ = true;
  return stock;
}

Stock Stock::from_mesh(const Mesh& mesh, double resolution) {
  require_stock_fits(mesh, resolution);
  Stock stock(VoxelGrid::over(mesh.bounds(), resolution));
  for (int axis = 0; axis < 3; ++axis) {
    const Dexels& dexels = stock.dexels_[axis] = voxelise(mesh, stock.grid_, axis);
    for (int v = 0; v < dexels.rows(); ++v) {
      for (int u = 0; u < dexels.columns(); ++u) stock.voxels_ += voxels_of(dexels.ray(u, v), axis);
    }
  }
  return stock;
}

IndexBox Stock::chunk_cells(int chunk) const {
  IndexBox cells;
  for (int axis = 0; axis < 3; ++axis) {
    cells.low[axis] = chunk % chunks_[axis] * kChunkSide - 1;
    cells.high[axis] = cells.low[axis] + kChunkSide;
    chunk /= chunks_[axis];
  }
  return cells;
}

void Stock::mark_changed(const IndexBox& cells, std::uint64_t revision) {
  last_revision_ = revision;
  IndexBox chunks;
  for (int axis = 0; axis < 3; ++axis) {
    chunks.low[axis] = std::max(0, cells.low[axis]) / kChunkSide;
    chunks.high[axis] = std::min(chunks_[axis] - 1, (cells.high[axis] + 1) / kChunkSide);
  }
  for (int z = chunks.low[2]; z <= chunks.high[2]; ++z) {
    for (int y = chunks.low[1]; y <= chunks.high[1]; ++y) {
      for (int x = chunks.low[0]; x <= chunks.high[0]; ++x) {
        revisions_[(static_cast<size_t>(z) * chunks_[1] + y) * chunks_[0] + x] = revision;
      }
    }
  }
}

size_t Stock::bytes() const {
  return dexels_[0].bytes() + dexels_[1].bytes() + dexels_[2].bytes() +
         revisions_.size() * sizeof(revisions_[0]);
}

}  // namespace swarf
