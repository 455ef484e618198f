#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/cut/model.h"
#include "geometry/stock/reader.h"

namespace swarf {

/// Asks a stock how much of each chip lies in it, for a front that goes all round the tool. Places are in the
/// tool's frame.
class EdgeProbe {
 public:
  explicit EdgeProbe(const Model& model);

  /// Keeps a reference. Call this again whenever the stock may have been cut.
  void read(const Stock& stock, const Attitude& attitude);
  /// Call this before another stock is read.
  void forget() { reader_.forget(); }

  /// Finds the contacts that may meet the stock while the tip stays within a box.
  void look_round(const Bounds& tips);
  /// The end is dished, so it cuts only while the tool descends. Along the axis only the end and the corner
  /// cut, as in a plunge: above them a drill has margins and a plunge mill a back taper.
  void set_feed(bool descends, bool is_axial) {
    descends_ = descends, ceiling_ = is_axial ? nose_ : INFINITY;
  }

  bool is_idle(std::ptrdiff_t contact) const {
    const Place& place = places_[contact];
    return place.bottom > tops_[place.sector] || (place.is_end ? !descends_ : place.bottom >= ceiling_);
  }
  /// How far a contact's edge lies inside the surface that the whole tool leaves.
  float recess(std::ptrdiff_t contact) const { return places_[contact].recess; }
  /// All contacts from this slice up are idle.
  int busy_slices() const { return busy_slices_; }

  struct Part {
    double share = 0;
    double depth = 0, chip = 0;  ///< Their means over that part, unless it is the whole edge.
  };
  /// The part of a contact's edge whose chip lies in the material. The edge lies `depth` below the surface
  /// ahead, and the feed is that of one tooth.
  Part part_inside(std::ptrdiff_t contact, const Vec3& tip, double depth, const Vec3& feed);

 private:
  static constexpr int kSectors = 32;

  /// A contact's own numbers are few, since those of a deep cut would not fit in the cache.
  struct Place {
    float bottom = 0, recess = 0;
    float sin = 0, cos = 0;  ///< Of its angle.
    std::uint32_t edge : 26 = 0, sector : 5 = 0;
    std::uint32_t is_end : 1 = 0;
  };
  /// A place or a direction that turns with an edge.
  struct Turning {
    double outward = 0, forward = 0, up = 0;

    Vec3 at(const Bearing& bearing) const {
      return outward * bearing.outward() + forward * bearing.forward() + Vec3{0, 0, up};
    }
  };
  /// One slice of one flute.
  struct Edge {
    size_t first = 0;  ///< Among the points.
    int chords = 0;
    Turning normal;
    double turning = 0;  ///< How far the normal turns forward from its first point to its last.
    double bulge = 0;    ///< How far its points lie from the line between those two, at most.
  };

  void add_edge(const Model& model, const Contact& contact, Edge& edge);

  std::vector<Place> places_;
  std::vector<Edge> edges_;      ///< By slice, then flute.
  std::vector<Turning> points_;  ///< From the tool's tip.
  std::vector<Slice> slices_;
  std::array<Bounds, kSectors> sides_,
      ends_;                            ///< What the points of each sector span, beside and with the end.
  std::array<float, kSectors> tops_{};  ///< Of the material near each, above the tip.
  int busy_slices_ = 0;
  float nose_, ceiling_ = INFINITY;
  bool descends_ = false;
  const Stock* stock_ = nullptr;
  Attitude attitude_;
  StockReader reader_;
};

}  // namespace swarf
