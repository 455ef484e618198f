#include "engine/cut/presence.h"

#include <algorithm>
#include <cmath>

namespace swarf {
namespace {

/// The step itself ends a chip at the band's sides and at the top of the cut, wherever the tool is deflected
/// to. A probe stays this far inside them.
constexpr double kInset = 1e-7;

struct Spread {
  double angle;
  Bearing half;
};

/// The share of a segment that is in the stock, and outside an upright cylinder.
double share_outside(const Stock& stock, const Vec3& from, const Vec3& to, const Vec3& axis, double radius) {
  const Vec3 start{from.x - axis.x, from.y - axis.y, 0}, run{to.x - from.x, to.y - from.y, 0};
  const double length = std::max(dot(run, run), 1e-30), nearest = -dot(start, run) / length;
  const double half =
      std::sqrt(std::max(0.0, nearest * nearest - (dot(start, start) - radius * radius) / length));
  const double in = std::clamp(nearest - half, 0.0, 1.0), out = std::clamp(nearest + half, 0.0, 1.0);
  return (in > 0 ? in * stock.share_inside(from, from + in * (to - from)) : 0) +
         (out < 1 ? (1 - out) * stock.share_inside(from + out * (to - from), to) : 0);
}

}  // namespace

PresenceProbe::PresenceProbe(const Model& model, double depth)
    : contacts_(model.front.contacts.size()), radius_(model.setup.tool.radius()) {
  const FrontPlan& front = model.front;
  const Attitude& attitude = model.setup.cut.attitude;
  const Vec3 tip = tip_offset(model.setup);
  const Band band = front.has_faces || attitude.leans() ? model.setup.cut.band : Band{};
  std::vector<Spread> spreads;
  for (int slice = 0; slice < std::ssize(front.slices); ++slice) {
    for (int flute = 0; flute < model.setup.tool.flute_count(); ++flute) {
      const double angle = model.edge_spread(slice, flute, model.fill(slice, depth));
      spreads.push_back({angle, Bearing::of(angle / 2)});
    }
  }
  segments_.reserve(contacts_);
  for (int step = 0; step < front.steps; ++step) {
    for (int index = front.first[step]; index < front.first[step + 1]; ++index) {
      const Contact& contact = front.contacts[index];
      const Slice& slice = front.slices[contact.slice];
      const double fill = model.fill(contact.slice, depth), chip = std::max(contact.feed_chip, 0.0);
      if (contact.flank_share * fill == 0) continue;
      const auto [angle, half] = spreads[model.edge_index(contact)];
      const double outside = 1 + angle * angle / 12;
      const auto point = [&](double share, Bearing turn) {
        // Its ends stand outside the circle, so that on average it lies on it.
        const double radius = (contact.radius + (share - 0.5) * slice.width * slice.cos_position) * outside;
        Vec3 at = radius * contact.bearing.turned(turn).outward() +
                  Vec3{0, 0, slice.bottom + share * slice.height()} - chip / 2 * contact.normal;
        at = tip + attitude.to_part(at);
        at.y = std::max(std::min(at.y, band.high - kInset), band.low + kInset);
        at.z = std::clamp(at.z, kInset, std::max(kInset, depth - kInset));
        return at;
      };
      segments_.push_back({point(0, half), point(fill, {-half.sin, half.cos}), index,
                           static_cast<float>(step) / static_cast<float>(front.steps),
                           model.width(contact, depth) * chip});
    }
  }
}

void PresenceProbe::measure(const Stock& stock, const Standpoint& at, std::vector<double>& presence) const {
  presence.assign(contacts_, 0);
  for (const Segment& segment : segments_) {
    const Vec3 tip = at.tip + segment.time * at.travel, from = tip + segment.from, to = tip + segment.to;
    presence[segment.contact] =
        at.cleared ? share_outside(stock, from, to, *at.cleared, radius_) : stock.share_inside(from, to);
  }
}

double PresenceProbe::engagement(std::span<const double> presence) const {
  double present = 0, whole = 0;
  for (const Segment& segment : segments_) {
    present += presence[segment.contact] * segment.area;
    whole += segment.area;
  }
  return present > 0 ? present / whole : 0;
}

}  // namespace swarf
