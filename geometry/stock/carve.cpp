// Stock::cut: takes a sweep off the rays of each axis, tile by tile.

#include <atomic>
#include <limits>

#include "geometry/stock/leaning_solid.h"
#include "geometry/stock/stock.h"
#include "geometry/stock/swept_solid.h"

namespace swarf {
namespace {

/// Shared by all stocks, so that two copies cut differently never agree on a revision.
std::atomic<std::uint64_t> revision_count{0};

}  // namespace

class Stock::Carver {
  /// A span in the stock's terms. Empty if `in` is not before `out`.
  struct Bite {
    RayCrossing in, out;
  };

 public:
  Carver(Stock& stock, const Bounds& bounds) : stock_(stock), grid_(stock.grid_) {
    for (int axis = 0; axis < 3; ++axis) {
      from_[axis] = grid_.tick(axis, bounds.low[axis]);
      to_[axis] = grid_.tick(axis, bounds.high[axis]);
      nodes_.low[axis] = std::max(0, node_from(from_[axis]));
      nodes_.high[axis] = std::min(grid_.count[axis], node_from(to_[axis])) - 1;
    }
  }

  void carve(const LeaningSolid& sweep) {
    for (int axis = 0; axis < 3; ++axis) {
      for_rays(axis, [&](int u, int v, const auto& take) {
        Vec3 point;
        point[first_across(axis)] = grid_.coordinate(first_across(axis), u);
        point[second_across(axis)] = grid_.coordinate(second_across(axis), v);
        if (const auto span = sweep.along(axis, point)) take(bite_of(axis, *span));
      });
    }
  }

  void carve(const SweptSolid& sweep) {
    carve_upward(sweep);
    for (int z = nodes_.low[2]; z <= nodes_.high[2]; ++z)
      levels_.push_back(sweep.level(grid_.coordinate(2, z)));
    // Up a plain wall every level takes the same bites, which are then found once.
    for (size_t i = 0; i < levels_.size(); ++i) {
      first_alike_.push_back(i > 0 && sweep.alike(levels_[i], levels_[i - 1]) ? first_alike_.back()
                                                                              : static_cast<int>(i));
    }
    carve_across(sweep, 0);
    carve_across(sweep, 1);
  }

 private:
  Bite bite_of(int axis, const SweptSolid::Span& span) const {
    return {RayCrossing::of(grid_.tick(axis, span.in.at), -1 * span.in.normal, true),
            RayCrossing::of(grid_.tick(axis, span.out.at), -1 * span.out.normal, true)};
  }

  void carve_upward(const SweptSolid& sweep) {
    std::vector<SweptSolid::Span> spans;
    for_rays(2, [&](int x, int y, const auto& take) {
      spans.clear();
      const double top = grid_.coordinate(2, 1 + 1.0 * stock_.dexels_[2].ray(x, y).back().at / kTicksPerCell);
      sweep.upward(grid_.coordinate(0, x), grid_.coordinate(1, y), top, spans);
      for (const SweptSolid::Span& span : spans) take(bite_of(2, span));
    });
  }

  void carve_across(const SweptSolid& sweep, int axis) {
    struct Known {
      int level = -1;
      Bite bite;
    };
    const int other = first_across(axis);
    std::vector<Known> known(std::max(0, nodes_.high[other] - nodes_.low[other] + 1));
    for_rays(axis, [&](int u, int z, const auto& take) {
      Known& here = known[u - nodes_.low[other]];
      if (const int level = first_alike_[z - nodes_.low[2]]; here.level != level) {
        const auto span = sweep.across(levels_[level], axis, grid_.coordinate(other, u));
        here = {level, span ? bite_of(axis, *span) : Bite{}};
      }
      take(here.bite);
    });
  }

  /// Calls `visit(u, v, take)` for each ray that has material in the sweep's bounds.
  template <typename Visit>
  void for_rays(int axis, const Visit& visit) {
    const int u_axis = first_across(axis), v_axis = second_across(axis);
    constexpr int kLast = Tile::kSide - 1;
    for (int v = nodes_.low[v_axis]; v <= nodes_.high[v_axis]; v = (v | kLast) + 1) {
      for (int u = nodes_.low[u_axis]; u <= nodes_.high[u_axis]; u = (u | kLast) + 1) {
        carve_tile(axis, {u, std::min(u | kLast, nodes_.high[u_axis])},
                   {v, std::min(v | kLast, nodes_.high[v_axis])}, visit);
      }
    }
  }

  template <typename Visit>
  void carve_tile(int axis, std::array<int, 2> us, std::array<int, 2> vs, const Visit& visit) {
    Dexels& dexels = stock_.dexels_[axis];
    const Tile* tile = &dexels.tile(us[0], vs[0]);
    const RayTick from = from_[axis], to = to_[axis];
    if (tile->summary.any_to <= from || tile->summary.any_from >= to) return;
    Tile* edited = nullptr;
    Tile::Loss lost{std::numeric_limits<RayTick>::max(), std::numeric_limits<RayTick>::min()};
    for (int v = vs[0]; v <= vs[1]; ++v) {
      for (int u = us[0]; u <= us[1]; ++u) {
        const int slot = Tile::slot(u, v);
        if (!has_material(tile->ray(slot), from, to)) continue;
        visit(u, v, [&](const Bite& bite) {
          // A tool that only touches a face, give or take a tick of rounding, leaves it as it is.
          if (bite.out.at - bite.in.at < kSliver) return;
          if (!has_material(tile->ray(slot), bite.in.at + 1, bite.out.at - 1)) return;
          if (edited == nullptr) tile = edited = &dexels.edit(u, v);
          const Tile::Loss loss = edited->subtract(slot, bite.in, bite.out, axis);
          lost = {std::min(lost.from, loss.from), std::max(lost.to, loss.to), lost.voxels + loss.voxels};
        });
      }
    }
    if (edited == nullptr) return;
    // Only the rays along z are asked whether a region is full, and the others' outer ticks stay true.
    if (axis == 2)
      edited->summarise(dexels.columns() - (us[0] & -Tile::kSide), dexels.rows() - (vs[0] & -Tile::kSide));
    stock_.voxels_ -= lost.voxels;
    stock_.whole_box_ = false;
    IndexBox cells;
    const auto set = [&](int along, int first_node, int last_node) {
      cells.low[along] = first_node - 1;
      cells.high[along] = last_node;
    };
    set(first_across(axis), us[0], us[1]);
    set(second_across(axis), vs[0], vs[1]);
    set(axis, node_from(lost.from) - 1, node_from(lost.to));
    stock_.mark_changed(cells, revision_);
  }

  Stock& stock_;
  const VoxelGrid& grid_;
  const std::uint64_t revision_ = ++revision_count;
  std::array<RayTick, 3> from_{}, to_{};
  IndexBox nodes_;
  std::vector<SweptSolid::Level> levels_;
  std::vector<int> first_alike_;
};

double Stock::cut(const Cutter& cutter, const Vec3& from, const Vec3& to) {
  const double before = volume();
  // The bounds of a long diagonal move hold mostly rays that it misses.
  const double diagonal = std::min(std::abs(to.x - from.x), std::abs(to.y - from.y));
  const int pieces = static_cast<int>(std::clamp(diagonal / (4 * cutter.radius()), 1.0, 1000.0));
  for (Outline::Body& body : cutter.outline.convex_bodies(cutter.length)) {
    Cutter convex{std::move(body.outline), body.length, cutter.deviations, cutter.axis};
    for (Deviation& deviation : convex.deviations) deviation.height -= body.base;
    const auto place = [&](double piece) {
      return from + cutter.tip_offset + body.base * cutter.axis + piece / pieces * (to - from);
    };
    const auto carve = [&](const auto& sweep) { Carver(*this, sweep.bounds()).carve(sweep); };
    for (int piece = 0; piece < pieces; ++piece) {
      cutter.axis.z == 1 ? carve(SweptSolid(convex, place(piece), place(piece + 1)))
                         : carve(LeaningSolid(convex, place(piece), place(piece + 1)));
    }
  }
  return before - volume();
}

}  // namespace swarf
