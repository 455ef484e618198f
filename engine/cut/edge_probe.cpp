#include "engine/cut/edge_probe.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace swarf {
namespace {

/// The stock is asked along chords of an edge that each span at most this angle.
constexpr double kChordSpan = 0.04;

std::vector<float> recesses_of(const Model& model) {
  const FrontPlan& front = model.front;
  const auto reach = [&](const Contact& contact) {
    const Slice& slice = front.slices[contact.slice];
    return slice.sin_position * contact.radius -
           slice.cos_position * model.setup.tool.flutes[contact.flute].axial_offset;
  };
  std::vector<double> furthest(front.slices.size(), -INFINITY);
  for (const Contact& contact : front.contacts)
    furthest[contact.slice] = std::max(furthest[contact.slice], reach(contact));
  std::vector<float> recesses;
  recesses.reserve(front.contacts.size());
  for (const Contact& contact : front.contacts)
    recesses.push_back(static_cast<float>(furthest[contact.slice] - reach(contact)));
  return recesses;
}

/// Sums over an edge's chords, of which `share_of` gives each one's share in material. The edge's depth rises
/// by `thickening` from end to end.
template <typename ShareOf>
EdgeProbe::Part sum_chords(int chords, double depth, double thickening, ShareOf share_of) {
  const double rise = thickening / chords;
  double sum = 0, depths = 0, chips = 0, share = share_of(0), before = share;
  for (int i = 0; i < chords; ++i) {
    const double after = i + 1 < chords ? share_of(i + 1) : share;
    if (share > 0) {
      // The material of a chord that is partly inside lies toward the neighbour that has more.
      const double place = i + 0.5 + (after == before ? 0 : std::copysign((1 - share) / 2, after - before));
      const double here = depth + rise * place - thickening / 2, half_range = std::abs(rise) * share / 2;
      sum += share;
      depths += share * here;
      chips +=
          share * (std::abs(here) < half_range ? (here + half_range) * (here + half_range) / (4 * half_range)
                                               : std::max(here, 0.0));
    }
    before = std::exchange(share, after);
  }
  return sum > 0 ? EdgeProbe::Part{sum / chords, depths / sum, chips / sum} : EdgeProbe::Part{};
}

}  // namespace

EdgeProbe::EdgeProbe(const Model& model)
    : edges_(model.front.slices.size() * model.setup.tool.flutes.size()),
      slices_(model.front.slices),
      nose_(static_cast<float>(model.setup.tool.outline.nose() * (1 - 1e-6))) {
  for (int sector = 0; sector < kSectors; ++sector) {
    const Vec3 rim = slices_.back().radius * Bearing::of((sector + 0.5) * kTurn / kSectors).outward();
    sides_[sector] = ends_[sector] = {rim, rim};
  }
  const std::vector<float> recesses = recesses_of(model);
  for (const Contact& contact : model.front.contacts) {
    const Slice& slice = slices_[contact.slice];
    const size_t index = model.edge_index(contact);
    Edge& edge = edges_[index];
    if (edge.chords == 0) add_edge(model, contact, edge);
    const double turns = contact.angle / kTurn;
    const int sector = std::min(kSectors - 1, static_cast<int>((turns - std::floor(turns)) * kSectors));
    const Bearing bearing = Bearing::of(contact.angle);
    places_.push_back({static_cast<float>(slice.bottom), recesses[places_.size()],
                       static_cast<float>(bearing.sin), static_cast<float>(bearing.cos),
                       static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(sector),
                       slice.is_end()});
    for (const Turning& point : std::span(points_).subspan(edge.first, edge.chords + 1)) {
      ends_[sector] = ends_[sector].with(point.at(bearing));
      if (!slice.is_end()) sides_[sector] = sides_[sector].with(point.at(bearing));
    }
  }
}

void EdgeProbe::add_edge(const Model& model, const Contact& contact, Edge& edge) {
  const Slice& slice = slices_[contact.slice];
  const double fill = slice.fill(model.setup.cut.axial_depth);
  const double spread = model.edge_spread(contact.slice, contact.flute, fill);
  edge = {.first = points_.size(),
          .chords = static_cast<int>(std::ceil(std::abs(spread) / kChordSpan)),
          .normal = {slice.sin_position, 0, -slice.cos_position},
          .turning = -spread * slice.sin_position};
  for (int i = 0; i <= edge.chords; ++i) {
    const double share = 1.0 * i / edge.chords, turn = (0.5 - share) * spread;
    const double radius = (contact.radius + (share * fill - 0.5) * slice.width * slice.cos_position) *
                          (1 + std::pow(spread / edge.chords, 2) / 12);
    points_.push_back(
        {radius * std::cos(turn), radius * std::sin(turn), slice.bottom + share * fill * slice.height()});
  }
  const Vec3 from = points_[edge.first].at({}), to = points_.back().at({});
  for (int i = 0; i <= edge.chords; ++i)
    edge.bulge = std::max(edge.bulge,
                          norm(points_[edge.first + i].at({}) - from - 1.0 * i / edge.chords * (to - from)));
}

void EdgeProbe::read(const Stock& stock, const Attitude& attitude) {
  stock_ = &stock;
  attitude_ = attitude;
  reader_.read(stock);
}

void EdgeProbe::look_round(const Bounds& tips) {
  for (int sector = 0; sector < kSectors; ++sector) {
    const Bounds& area = (descends_ ? ends_ : sides_)[sector];
    tops_[sector] = static_cast<float>(
        attitude_.leans() ? INFINITY
                          : stock_->top_over({tips.low + area.low, tips.high + area.high}) - tips.low.z);
  }
  const float top = std::min(std::ranges::max(tops_), ceiling_);
  busy_slices_ = static_cast<int>(
      std::ranges::count_if(slices_, [&](const Slice& slice) { return slice.bottom <= top; }));
}

EdgeProbe::Part EdgeProbe::part_inside(std::ptrdiff_t contact, const Vec3& tip, double depth,
                                       const Vec3& feed) {
  const Place& place = places_[contact];
  const Edge& edge = edges_[place.edge];
  const Bearing bearing{.sin = place.sin, .cos = place.cos};
  const double thickening = edge.turning * dot(feed, bearing.forward());
  // The middle of the chip, at the end of a chord.
  const auto middle = [&](int i, double share) SWARF_INLINED {
    const Turning& point = points_[edge.first + i];
    const double inward = std::max(0.0, depth + thickening * (share - 0.5)) / 2;
    return tip + Turning{point.outward - inward * edge.normal.outward, point.forward,
                         point.up - inward * edge.normal.up}
                     .at(bearing);
  };
  if (attitude_.leans()) {
    return sum_chords(edge.chords, depth, thickening, [&](int i) {
      return stock_->share_inside(attitude_.to_part(middle(i, 1.0 * i / edge.chords)),
                                  attitude_.to_part(middle(i + 1, (i + 1.0) / edge.chords)));
    });
  }
  const VoxelGrid& grid = stock_->grid();
  const auto in_cells = [&](const Vec3& at) SWARF_INLINED {
    return Vec3{grid.in_cells(0, at.x), grid.in_cells(1, at.y), grid.in_cells(2, at.z)};
  };
  // Most edges lie wholly in the material, in air or across a level face, which one look tells.
  const Vec3 first = in_cells(middle(0, 0)), last = in_cells(middle(edge.chords, 1));
  const Bounds box = Bounds{first, first}.with(last);
  const double slack = edge.bulge + std::abs(thickening) / 4;
  const Vec3 margin = slack * grid.density;
  const std::optional<double> level = reader_.level_in(box.low - margin, box.high + margin);
  if (level && std::isinf(*level)) return {*level > 0 ? 1.0 : 0.0};
  const double per_chord = 1.0 / edge.chords;
  return sum_chords(edge.chords, depth, thickening, [&, from = first](int i) mutable {
    const Vec3 start = std::exchange(from, in_cells(middle(i + 1, (i + 1) * per_chord)));
    return level ? share_below(*level, start.z, from.z) : reader_.share_inside(start, from);
  });
}

}  // namespace swarf
