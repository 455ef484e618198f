#include "geometry/stock/dexels.h"

#include <algorithm>
#include <atomic>
#include <limits>

namespace swarf {
namespace {

constexpr int kUnit = 16383;  // Of the octahedral map: 15 bits with the sign.

/// Its components' sizes add to `kUnit`.
Index3 unpack(std::uint32_t packed) {
  const int u = static_cast<int>(packed >> 17) - kUnit, v = static_cast<int>(packed >> 2 & 0x7fff) - kUnit;
  const int rest = kUnit - std::abs(u) - std::abs(v);
  return {u, v, packed & 2 ? -rest : rest};
}

/// The voxels on the near side of a crossing, as `voxels_of` counts them.
double voxels_before(RayCrossing crossing, int axis) {
  const Index3 n = unpack(crossing.packed);
  const int node = node_from(crossing.at);
  const double beyond_face = crossing.at - (node * kTicksPerCell - VoxelGrid::kInset[axis]);
  const double square = n[0] * n[0] + n[1] * n[1] + n[2] * n[2];
  return (axis == 2 ? node : 0) + beyond_face * (n[axis] * n[axis]) / (square * kTicksPerCell);
}

}  // namespace

RayCrossing RayCrossing::of(RayTick at, const Vec3& normal, bool machined) {
  const double size = std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z);
  const double scale = size > 0 ? kUnit / size : 0;
  const auto u = static_cast<std::uint32_t>(scale * normal.x + (kUnit + 0.5));
  const auto v = static_cast<std::uint32_t>(scale * normal.y + (kUnit + 0.5));
  return {at, u << 17 | v << 2 | (normal.z < 0 ? 2U : 0U) | (machined ? 1U : 0U)};
}

Vec3 RayCrossing::normal() const {
  const auto [x, y, z] = unpack(packed);
  const Vec3 direction{1.0 * x, 1.0 * y, 1.0 * z};
  return (1 / norm(direction)) * direction;
}

double voxels_of(Ray ray, int axis) {
  double sum = 0;
  for (size_t i = 0; i < ray.size(); i += 2) {
    sum += voxels_before(ray[i + 1], axis) - voxels_before(ray[i], axis);
  }
  return sum;
}

std::optional<RayCrossing> crossing_after(Ray ray, int node, bool leaves_material) {
  const RayTick from = node * kTicksPerCell, to = from + kTicksPerCell;
  for (size_t i = leaves_material ? 1 : 0; i < ray.size(); i += 2) {
    if (ray[i].at > from && ray[i].at <= to) return ray[i];
  }
  for (size_t i = leaves_material ? 1 : 0; i < ray.size(); i += 2) {
    const RayTick nearest = std::clamp(ray[i].at, from, to);
    if (std::abs(nearest - ray[i].at) < kTicksPerCell / 4) return RayCrossing{nearest, ray[i].packed};
  }
  return std::nullopt;
}

Tile::Loss Tile::subtract(int slot, RayCrossing in, RayCrossing out, int axis) {
  const Ray old = ray(slot);
  const int size = static_cast<int>(old.size());
  // Crossings first .. last - 1 go. An odd index lies in material, which then needs a new surface.
  int first = 0;
  while (first < size && old[first].at <= in.at) ++first;
  int last = first;
  while (last < size && old[last].at < out.at) ++last;
  if (first % 2 == 1 && in.at - old[first - 1].at < kSliver) --first;
  if (last % 2 == 1 && old[last].at - out.at < kSliver) ++last;

  Loss loss{first % 2 == 1 ? in.at : old[first].at, last % 2 == 1 ? out.at : old[last - 1].at};
  for (int i = first; i < last; ++i) loss.voxels += (i % 2 == 1 ? 1 : -1) * voxels_before(old[i], axis);
  if (first % 2 == 1) loss.voxels -= voxels_before(in, axis);
  if (last % 2 == 1) loss.voxels += voxels_before(out, axis);

  size_t place = start[slot] + first;
  if (const int growth = first % 2 + last % 2 - (last - first); growth != 0) {
    const auto here = crossings.begin() + static_cast<std::ptrdiff_t>(place);
    if (growth > 0) {
      crossings.insert(here, growth, RayCrossing{});
    } else {
      crossings.erase(here, here - growth);
    }
    for (int later = slot + 1; later <= kRays; ++later) start[later] += growth;
  }
  if (first % 2 == 1) crossings[place++] = in;
  if (last % 2 == 1) crossings[place] = out;
  return loss;
}

void Tile::summarise(int columns, int rows) {
  summary = {};
  for (int v = 0; v < std::min(rows, kSide); ++v)
    for (int u = 0; u < std::min(columns, kSide); ++u) summary.include(ray(slot(u, v)));
}

Dexels::Dexels(const VoxelGrid& grid, int axis)
    : columns_(grid.count[first_across(axis)]),
      rows_(grid.count[second_across(axis)]),
      tiles_per_row_((columns_ + Tile::kSide - 1) / Tile::kSide) {}

Tile& Dexels::edit(int u, int v) {
  std::shared_ptr<Tile>& tile = tiles_[index(u, v)];
  if (tile.use_count() > 1) {
    tile = std::make_shared<Tile>(*tile);
  } else {
    // The copy that last shared it may have been reading on another thread.
    std::atomic_thread_fence(std::memory_order_acquire);
  }
  return *tile;
}

void Dexels::append(Tile tile) {
  const int column = static_cast<int>(tiles_.size() % tiles_per_row_);
  const int row = static_cast<int>(tiles_.size() / tiles_per_row_);
  tile.summarise(columns_ - column * Tile::kSide, rows_ - row * Tile::kSide);
  if (!tiles_.empty() && *tiles_.back() == tile) return repeat();
  tile.crossings.shrink_to_fit();
  tiles_.push_back(std::make_shared<Tile>(std::move(tile)));
}

std::optional<bool> Dexels::uniform(int u_from, int u_to, int v_from, int v_to, RayTick from,
                                    RayTick to) const {
  bool full = true, empty = true;
  for (int v = v_from & -Tile::kSide; v <= v_to; v += Tile::kSide) {
    for (int u = u_from & -Tile::kSide; u <= u_to; u += Tile::kSide) {
      const RaySummary& here = tile(u, v).summary;
      full = full && here.is_full(from, to);
      empty = empty && here.is_empty(from, to);
      if (!full && !empty) return std::nullopt;
    }
  }
  return full;
}

RaySummary Dexels::summary(int u_from, int u_to, int v_from, int v_to) const {
  constexpr int kLast = Tile::kSide - 1;
  RaySummary all;
  if (u_from < 0 || v_from < 0 || u_to >= columns_ || v_to >= rows_) all.include(Ray());
  u_from = std::max(u_from, 0), u_to = std::min(u_to, columns_ - 1);
  v_from = std::max(v_from, 0), v_to = std::min(v_to, rows_ - 1);
  const bool is_wide = (u_to - u_from + 1.0) * (v_to - v_from + 1) > Tile::kRays;
  for (int v = v_from; v <= v_to; v = (v | kLast) + 1) {
    for (int u = u_from; u <= u_to; u = (u | kLast) + 1) {
      const Tile& here = tile(u, v);
      if (is_wide ||
          (here.summary.all_from == here.summary.any_from && here.summary.all_to == here.summary.any_to)) {
        all.include(here.summary);
        continue;
      }
      for (int y = v; y <= std::min(v | kLast, v_to); ++y)
        for (int x = u; x <= std::min(u | kLast, u_to); ++x) all.include(here.ray(Tile::slot(x, y)));
    }
  }
  return all;
}

RayTick Dexels::last_material(int u_from, int u_to, int v_from, int v_to) const {
  constexpr int kLast = Tile::kSide - 1;
  RayTick last = std::numeric_limits<RayTick>::min();
  for (int v = v_from; v <= v_to; v = (v | kLast) + 1) {
    for (int u = u_from; u <= u_to; u = (u | kLast) + 1) {
      const Tile& here = tile(u, v);
      for (int y = v; y <= std::min(v | kLast, v_to) && last < here.summary.any_to; ++y)
        for (int x = u; x <= std::min(u | kLast, u_to) && last < here.summary.any_to; ++x)
          if (const Ray one = here.ray(Tile::slot(x, y)); !one.empty()) last = std::max(last, one.back().at);
    }
  }
  return last;
}

size_t Dexels::bytes() const {
  size_t sum = tiles_.capacity() * sizeof(tiles_[0]);
  std::vector<const Tile*> distinct;
  distinct.reserve(tiles_.size());
  for (const auto& tile : tiles_) distinct.push_back(tile.get());
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  for (const Tile* tile : distinct) sum += sizeof(Tile) + tile->crossings.capacity() * sizeof(RayCrossing);
  return sum;
}

}  // namespace swarf
