#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/mesh/mesh.h"
#include "geometry/stock/cutter.h"
#include "geometry/stock/dexels.h"
#include "geometry/stock/grid.h"

namespace swarf {

/// The workpiece: a voxel body of which only the surface is stored, as its exact crossings with the grid's
/// lines along x, y and z (tri-dexels). Lengths in m.
///
/// It is a value. A copy shares its tiles until one of the two is cut, and may be read on another thread
/// while the original is being cut.
class Stock {
 public:
  /// Cells along the side of a chunk, the unit of meshing.
  static constexpr int kChunkSide = 32;

  // Both throw `InputError`, before they allocate, if the resolution would not fit in memory.
  static Stock box(const Bounds& box, double resolution);
  /// The mesh must be closed. Bodies that overlap act as their union.
  static Stock from_mesh(const Mesh& mesh, double resolution);

  /// Before any cut.
  const Bounds& bounds() const { return grid_.bounds; }
  /// The largest spacing of the voxels.
  double resolution() const { return std::max({grid_.spacing.x, grid_.spacing.y, grid_.spacing.z}); }
  double volume() const { return voxels_ * grid_.spacing.x * grid_.spacing.y * grid_.spacing.z; }

  /// The share of a segment that is in material, 0 to 1. Exact on flat faces and their edges.
  double share_inside(const Vec3& a, const Vec3& b) const;
  bool contains(const Vec3& point) const { return share_inside(point, point) > 0.5; }

  /// The height of the material over an area, or minus infinity if there is none.
  double top_over(const Bounds& area) const;

  /// Removes what the cutter sweeps as its tip moves in a straight line. Returns by how much `volume` fell.
  double cut(const Cutter& cutter, const Vec3& from, const Vec3& to);

  int chunk_count() const { return static_cast<int>(revisions_.size()); }
  /// Changes whenever the chunk's mesh may have. Among the copies of a stock, equal revisions of a chunk mean
  /// equal meshes. 0 until the chunk is first cut.
  std::uint64_t revision(int chunk) const { return revisions_[chunk]; }
  /// That of the chunks which were cut last.
  std::uint64_t last_revision() const { return last_revision_; }
  /// The cells of a chunk. Neighbours share one layer.
  IndexBox chunk_cells(int chunk) const;

  /// The memory it holds now, shared or not.
  size_t bytes() const;

  const VoxelGrid& grid() const { return grid_; }
  const Dexels& dexels(int axis) const { return dexels_[axis]; }

 private:
  class Carver;

  explicit Stock(const VoxelGrid& grid);
  /// Whether a small box within the bounds is wholly in material (true) or wholly in air, where that is quick
  /// to tell.
  std::optional<bool> fills_within(const Vec3& low, const Vec3& high) const;
  void mark_changed(const IndexBox& cells, std::uint64_t revision);

  VoxelGrid grid_;
  std::array<Dexels, 3> dexels_;
  double voxels_ = 0;
  bool whole_box_ = false;
  Index3 chunks_{};
  std::vector<std::uint64_t> revisions_;
  std::uint64_t last_revision_ = 0;
};

}  // namespace swarf
