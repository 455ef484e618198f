#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "geometry/stock/cell_faces.h"
#include "geometry/stock/stock.h"

namespace swarf {

/// Reads a stock for a caller that asks about the same small region again and again, and remembers what it
/// found there. Places are measured in cells.
class StockReader {
 public:
  /// Keeps a reference. Call this again whenever the stock may have been cut.
  void read(const Stock& stock) {
    if (&stock != stock_ || stock.last_revision() != revision_) forget();
    stock_ = &stock;
    revision_ = stock.last_revision();
  }
  void forget() { ++age_; }

  /// The height up to which material fills a box, if its surface there is level. It is infinite for a box
  /// that is wholly in material, and minus infinity for one in air.
  __attribute__((always_inline)) std::optional<double> level_in(const Vec3& low, const Vec3& high) {
    const Index3& count = stock_->grid().count;
    const auto node = [&](int axis, double place) {
      return cell_of(std::max(-2.0, std::min(count[axis] + 1.0, place)));
    };
    const RaySummary& rays =
        rays_over({node(0, low.x), node(0, high.x) + 1, node(1, low.y), node(1, high.y) + 1});
    const RayTick from = node(2, low.z) * kTicksPerCell, to = (node(2, high.z) + 1) * kTicksPerCell;
    if (rays.is_empty(from, to)) return -INFINITY;
    if (rays.is_full(from, to)) return INFINITY;
    if (rays.all_from <= from && rays.all_to == rays.any_to) return 1.0 * rays.all_to / kTicksPerCell;
    return std::nullopt;
  }

  /// As `Stock::share_inside`.
  double share_inside(const Vec3& a, const Vec3& b);

 private:
  using NodeRange = std::array<int, 4>;  ///< The first and the last along x, and along y.
  static constexpr unsigned kRanges = 4096, kCells = 2048;
  struct KnownRange {
    std::uint64_t age = 0;
    NodeRange range{};
    RaySummary rays;
  };
  struct KnownCell {
    std::uint64_t age = 0;
    Index3 cell{};
    CellFaces faces;
  };

  const RaySummary& rays_over(const NodeRange& range) {
    // The odd numbers scatter neighbours over the table.
    KnownRange& known =
        ranges_[static_cast<unsigned>(range[0] * 73 + range[1] * 1811 + range[2] * 283 + range[3] * 941) %
                kRanges];
    if (known.age != age_ || ((known.range[0] ^ range[0]) | (known.range[1] ^ range[1]) |
                              (known.range[2] ^ range[2]) | (known.range[3] ^ range[3])) != 0)
      known = {age_, range, stock_->dexels(2).summary(range[0], range[1], range[2], range[3])};
    return known.rays;
  }
  const CellFaces& faces_of(const Index3& cell);

  const Stock* stock_ = nullptr;
  std::uint64_t revision_ = 0, age_ = 1;
  std::vector<KnownRange> ranges_{kRanges};
  std::vector<KnownCell> cells_{kCells};
};

/// The share of a segment between two heights that lies below a level.
inline double share_below(double level, double from, double to) {
  const double low = std::min(from, to), high = std::max(from, to);
  return level <= low ? 0 : level >= high ? 1 : (level - low) / (high - low);
}

}  // namespace swarf
