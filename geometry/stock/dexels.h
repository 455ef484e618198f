#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "geometry/stock/grid.h"

namespace swarf {

/// Where a ray passes through the surface.
struct RayCrossing {
  RayTick at = 0;
  std::uint32_t packed = 0;  ///< The normal in an octahedral map, and whether a tool made it.

  /// `normal` points into the air, and need not have unit length.
  static RayCrossing of(RayTick at, const Vec3& normal, bool machined);
  Vec3 normal() const;
  bool machined() const { return packed & 1; }
  bool operator==(const RayCrossing&) const = default;
};

/// The crossings of one ray in order: into the material, out of it, in again. The way in counts as material.
using Ray = std::span<const RayCrossing>;

/// Material or air thinner than this is rounding, where two faces were meant to coincide.
inline constexpr RayTick kSliver = 4;

/// Whether a ray holds any material between two ticks.
inline bool has_material(Ray ray, RayTick from, RayTick to) {
  for (size_t i = 0; i < ray.size(); i += 2) {
    if (ray[i + 1].at > from) return ray[i].at < to;
  }
  return false;
}

/// The crossing between a node and the next, one of which is in material. Rays along different axes can
/// disagree about a node that lies on the surface, so there may be none.
std::optional<RayCrossing> crossing_after(Ray ray, int node, bool leaves_material);

/// What some rays have in common.
struct RaySummary {
  static constexpr RayTick kLeast = std::numeric_limits<RayTick>::min(),
                           kMost = std::numeric_limits<RayTick>::max();

  RayTick any_from = kMost, any_to = kLeast;  ///< No ray has material outside these.
  RayTick all_from = kLeast, all_to = kMost;  ///< Every ray has material between these.

  void include(const RaySummary& other) {
    *this = {std::min(any_from, other.any_from), std::max(any_to, other.any_to),
             std::max(all_from, other.all_from), std::min(all_to, other.all_to)};
  }
  void include(Ray ray) {
    include(ray.empty() ? RaySummary{.all_to = kLeast}
                        : RaySummary{ray[0].at, ray.back().at, ray[0].at, ray[1].at});
  }
  bool is_full(RayTick from, RayTick to) const { return all_from <= from && to < all_to; }
  bool is_empty(RayTick from, RayTick to) const { return to < any_from || any_to <= from; }

  bool operator==(const RaySummary&) const = default;
};

/// A square of parallel rays: the unit that copies of a stock share.
struct Tile {
  static constexpr int kBits = 4, kSide = 1 << kBits, kRays = kSide * kSide;

  std::array<std::uint32_t, kRays + 1> start{};
  std::vector<RayCrossing> crossings;
  RaySummary summary;

  static constexpr int slot(int u, int v) { return (v & (kSide - 1)) * kSide + (u & (kSide - 1)); }
  Ray ray(int slot) const { return {crossings.data() + start[slot], crossings.data() + start[slot + 1]}; }

  /// What a ray lost.
  struct Loss {
    RayTick from = 0, to = 0;
    double voxels = 0;
  };

  /// Takes the material from `in` to `out` off a ray along `axis`, and leaves them as its new surface.
  /// There must be some.
  Loss subtract(int slot, RayCrossing in, RayCrossing out, int axis);

  /// Brings the summary up to date, from the rays that lie in the grid.
  void summarise(int columns, int rows);

  bool operator==(const Tile&) const = default;
};

/// All rays along one axis. (u, v) are a ray's nodes on the axes across it.
class Dexels {
 public:
  Dexels() = default;
  Dexels(const VoxelGrid& grid, int axis);

  int columns() const { return columns_; }
  int rows() const { return rows_; }

  /// The tile that holds a ray of the grid.
  const Tile& tile(int u, int v) const { return *tiles_[index(u, v)]; }
  /// Empty outside the grid.
  Ray ray(int u, int v) const {
    if (u < 0 || v < 0 || u >= columns_ || v >= rows_) return {};
    return tile(u, v).ray(Tile::slot(u, v));
  }

  /// The tile that holds a ray, copied first if it is shared.
  Tile& edit(int u, int v);
  /// Fills the tiles in order, row by row. One that equals the tile before it is stored once.
  void append(Tile tile);
  /// Fills the next tile with the one before it.
  void repeat() { tiles_.push_back(tiles_.back()); }

  /// Answers for all rays in a range at once, where the tiles' summaries can: whether they hold material all
  /// the way between two ticks (true) or none (false).
  std::optional<bool> uniform(int u_from, int u_to, int v_from, int v_to, RayTick from, RayTick to) const;

  /// Of the rays in a range, which may reach outside the grid. A wide range may count some beside it too.
  RaySummary summary(int u_from, int u_to, int v_from, int v_to) const;

  /// The furthest tick at which a ray in a range holds material, or the least tick if none does.
  RayTick last_material(int u_from, int u_to, int v_from, int v_to) const;

  size_t bytes() const;

 private:
  size_t index(int u, int v) const {
    return static_cast<size_t>(v >> Tile::kBits) * tiles_per_row_ + (u >> Tile::kBits);
  }

  int columns_ = 0, rows_ = 0, tiles_per_row_ = 0;
  std::vector<std::shared_ptr<Tile>> tiles_;
};

/// A ray's part in the body's volume, in voxels.
///
/// Adding up the lengths along one axis would misplace a wall parallel to it by up to half a voxel. So the
/// rays along z count the nodes in the material, and each crossing on any axis adds how far the surface is
/// from the voxel's face, weighted by the square of its normal along the ray. The weights of the three axes
/// add to one, so what is left is an error of under a quarter of a voxel along sharp edges.
double voxels_of(Ray ray, int axis);

}  // namespace swarf
