#include "geometry/front.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/cubic.h"
#include "geometry/flank.h"

namespace swarf {
namespace {

/// One slice of one of a period's flutes, followed on its way past the material. At step k, counted without
/// wrapping, its angle is k steps less its lag.
struct Track {
  int flute = 0, slice = 0;
  EdgePoint edge;
  PathAhead ahead;
  double slice_lag = 0;
  double lower = 0;  ///< By which its flute stands below the one ahead.
  Arc natural;       ///< Where feed makes a chip.
  Arc material;      ///< The part of that in material.
  Arc arc;           ///< The part that a deflection can bring into material.
  Arc flank;         ///< Where the flank can rub.
  int first_step = 0, last_step = -1;
  bool closed = false;    ///< It runs right round, as end edges do.
  std::vector<int> tape;  ///< Its contacts' places on a tape that starts at step 0.
};

int floor_divide(int a, int b) { return a / b - (a % b < 0 ? 1 : 0); }

/// Where a slice of a tool that also feeds along its axis moves into the material. It may be all round.
Arc sloping_arc(const Vec3& feed, const Slice& slice) {
  const double heading = std::atan2(feed.x, feed.y) + (slice.sin_position < 0 ? kPi : 0);
  const double across = std::abs(slice.sin_position) * std::hypot(feed.x, feed.y);
  const double away = slice.cos_position * feed.z;
  if (away >= across) return {heading, heading};
  const double half = away <= -across ? kTurn : std::acos(away / across);
  return {heading - half, heading + half};
}

/// A chip that meets the side of the material is cut off by it. Counting it while its middle is inside
/// gives the same area.
Arc material_arc(const Track& track, const FrontLayout& layout, const Band& band) {
  const double start = (track.natural.entry + track.natural.exit - kPi) / 2;
  const auto middle_radius = [&](double angle) {
    if (layout.path == EdgePath::kCircular) return track.edge.radius;
    const double inner = track.ahead.radius - cross_path(track.ahead, Bearing::of(start + angle)).inside;
    return (track.edge.radius + std::min(inner, track.edge.radius)) / 2;
  };
  const Arc rough = band_arc(band, track.edge.radius);
  const double entry = band_arc(band, middle_radius(rough.entry)).entry;
  const double exit = band_arc(band, middle_radius(rough.exit)).exit;
  if (exit <= entry) return {start + entry, start + entry};
  return {entry > 0 ? start + entry : track.natural.entry, exit < kPi ? start + exit : track.natural.exit};
}

/// Where the chip runs out, the edge leaves the finished wall on a parabola. The flank rubs until that gap
/// has taken up the spring-back, and its land passes later than the edge (6.1.5 of the hybrid-tool thesis).
Arc flank_arc(const Track& track, double land, double spring_back) {
  constexpr double kMostAngle = 0.2;
  const double radius = std::max(track.edge.radius, 1e-6);
  const double fading = std::min(kMostAngle, 2.0 / 3 * std::sqrt(2 * spring_back / radius)),
               trailing = std::min(fading, land / (2 * radius));
  Arc arc = track.arc;
  if (arc.length() <= 0) return arc;
  if (track.material.entry == track.natural.entry) arc.entry -= fading - trailing;
  if (track.material.exit == track.natural.exit) arc.exit += fading + trailing;
  return arc;
}

Track make_track(const Tool& tool, const FrontLayout& layout, int flute, int slice_index) {
  const Slice& slice = layout.slices[slice_index];
  const int before = (flute + tool.flute_count() - 1) % tool.flute_count();
  const EdgePoint edge = edge_point(tool, flute, slice.middle(), slice.radius);
  const EdgePoint leader = edge_point(tool, before, slice.middle(), slice.radius);
  const double gap = edge.lag - leader.lag + (flute == 0 ? kTurn : 0);
  Track track{.flute = flute,
              .slice = slice_index,
              .edge = edge,
              .ahead = {layout.path, layout.feed_per_revolution / kTurn, std::max(gap, 1e-6), leader.radius},
              .slice_lag = slice.height() * lag_per_height(tool, flute),
              .lower = tool.flutes[before].axial_offset - tool.flutes[flute].axial_offset};
  if (layout.all_round || layout.lathe) {
    track.arc = track.material = track.natural = {-kTurn, kTurn};
  } else if (layout.feed_per_revolution.z != 0) {
    track.arc = track.material = track.natural = sloping_arc(layout.feed_per_revolution, slice);
    if (layout.section && !layout.section->enlarges_hole && track.arc.length() > 0) {
      // A plunge's edges need only be followed near the wall that they cut.
      const double face = (tool.radius() - layout.section->radial_depth) / (slice.radius + slice.width / 2);
      const double half = std::acos(std::clamp(face, -1.0, 1.0)) + std::abs(track.slice_lag) +
                          period_angle(tool) / layout.steps;
      if (face > 0) track.arc = track.material = track.natural = {kPi / 2 - half, kPi / 2 + half};
    }
  } else {
    const Band& band = layout.band;
    track.natural = chip_arc(track.ahead);
    track.material = material_arc(track, layout, band);
    track.arc = material_arc(track, layout, {band.low - layout.overreach, band.high + layout.overreach});
  }
  track.flank = layout.spring_back && track.natural.length() < kTurn
                    ? flank_arc(track, land_width(tool.flutes[flute]), *layout.spring_back)
                    : track.arc;
  return track;
}

/// Tracks run on past the material, with no force, as far as the flutes behind read their surface.
void set_extents(std::span<Track> tracks, const FrontLayout& layout, double step_angle) {
  Arc all{kTurn, -kTurn};
  double margin = 0, drift = 0;
  for (const Track& track : tracks) {
    if (track.arc.length() <= 0) continue;
    all = {std::min(all.entry, track.flank.entry), std::max(all.exit, track.flank.exit)};
    margin = std::max(margin, std::abs(track.slice_lag) / 2 + 2.5 * step_angle);
    drift += std::max(0.0, track.natural.length() - kPi);
  }
  if (all.length() <= 0) return;
  // The surface drifts from the middle of the arc toward its ends, so only an end short of the middle reads
  // from outside.
  const double middle = std::atan2(layout.feed_per_revolution.x, layout.feed_per_revolution.y);
  drift = std::min(drift, 1.0);
  const double from = all.entry - margin - (all.entry > middle ? drift : 0);
  const double to = all.exit + margin + (all.exit < middle ? drift : 0);
  for (Track& track : tracks) {
    track.closed = to - from >= kTurn;
    const double start = track.closed ? (from + to - kTurn) / 2 : from;
    track.first_step = static_cast<int>(std::ceil((start + track.edge.lag) / step_angle));
    track.last_step = track.closed ? track.first_step + static_cast<int>(std::lround(kTurn / step_angle)) - 1
                                   : static_cast<int>(std::floor((to + track.edge.lag) / step_angle));
  }
}

/// By slice, then flute.
std::vector<Track> make_tracks(const Tool& tool, const FrontLayout& layout) {
  const int flutes = flutes_per_period(tool);
  std::vector<Track> tracks;
  tracks.reserve(layout.slices.size() * flutes);
  for (int slice = 0; slice < std::ssize(layout.slices); ++slice) {
    for (int flute = 0; flute < flutes; ++flute) tracks.push_back(make_track(tool, layout, flute, slice));
    set_extents(std::span(tracks).last(flutes), layout, period_angle(tool) / layout.steps);
  }
  return tracks;
}

/// Gives every step of every track its place on the tape.
void lay_tape(std::vector<Track>& tracks, FrontPlan& plan) {
  // Calls `visit` with each of a track's steps, as a period and a step within it.
  const auto follow = [&](const Track& track, const auto& visit) {
    int period = floor_divide(track.first_step, plan.steps), within = track.first_step - period * plan.steps;
    for (int step = track.first_step; step <= track.last_step; ++step) {
      visit(period, within);
      if (++within == plan.steps) within = 0, ++period;
    }
  };
  plan.first.assign(plan.steps + 1, 0);
  for (const Track& track : tracks) follow(track, [&](int /*period*/, int step) { ++plan.first[step + 1]; });
  std::partial_sum(plan.first.begin(), plan.first.end(), plan.first.begin());

  std::vector<int> next = plan.first;
  for (Track& track : tracks) {
    track.tape.reserve(track.last_step + 1 - track.first_step);
    follow(track,
           [&](int period, int step) { track.tape.push_back(period * plan.first.back() + next[step]++); });
  }
}

/// Points a contact at the surface that the flute ahead left `delay` steps earlier. It reads four points:
/// straight lines would damp the surface's waves on every pass, and so invent stability.
void aim(Contact& contact, const Track& track, const Track& leader, int step, double delay, FrontPlan& plan) {
  // The flute ahead of a period's first is its last, one period earlier.
  const int earlier = track.flute == 0 ? 1 : 0;
  const int now = step + earlier * plan.steps;
  const int margin = leader.closed ? 4 : 0;
  const int first = leader.first_step - margin;
  const int latest = std::clamp(now - 1, first, leader.last_step + margin);
  const double at = std::clamp<double>(now - delay, first, latest);
  const int start = std::max(first, std::min(first + static_cast<int>(at - first) - 1, latest - 3));
  // Past its ends, a closed track goes on in the revolution before or after.
  const auto place = [&, turn = static_cast<int>(leader.tape.size())](int leader_step) {
    const int index = leader_step - leader.first_step, turns = floor_divide(index, turn);
    return leader.tape[index - turns * turn] + turns * (turn / plan.steps) * plan.first.back();
  };
  contact.between = at - start - 1;
  const int own = track.tape[step - track.first_step] + earlier * plan.first.back();
  for (int i = 0; i < 4; ++i) {
    const int index = std::min(start + i, latest);
    contact.back[i] =
        std::max(1, own - (leader.closed ? place(index) : leader.tape[index - leader.first_step]));
    plan.history = std::max(plan.history, contact.back[i]);
  }
}

/// Sets the nominal chip, which is taken where the part in material is.
void measure_chip(Contact& contact, const Track& track, const Slice& slice, Crossing crossing,
                  double mean_angle, double step_angle, bool all_round) {
  const Vec3& feed = track.ahead.feed;
  const double sweep = step_angle + std::abs(track.slice_lag);
  const double lateral = slice.sin_position * crossing.turned;
  const double least = (std::abs(lateral) * std::sqrt(feed.x * feed.x + feed.y * feed.y) +
                        std::abs(slice.cos_position * feed.z) * crossing.turned) *
                       sweep;
  if (mean_angle != contact.angle) {
    contact.bearing = Bearing::of(mean_angle);
    crossing = cross_path(track.ahead, contact.bearing);
  }
  contact.feed_chip = slice.sin_position * crossing.inside - slice.cos_position * feed.z * crossing.turned;
  contact.proud_chip =
      slice.sin_position * (track.edge.radius - track.ahead.radius) + slice.cos_position * track.lower;
  contact.twist_chip = -dot(feed, contact.normal);
  contact.chip_slope = lateral * dot(feed, contact.bearing.forward());
  contact.chip_spread = std::abs(contact.chip_slope) * sweep;

  if (all_round) {
    contact.chip_spread = std::max(contact.chip_spread, 1e-4 * least);
    return;
  }
  // Outside the material an edge only leaves a surface to be read, which must run on smoothly.
  if (contact.share == 0) contact.feed_chip = std::max(std::abs(contact.feed_chip), least);
  // A sliver at the arc's very end would otherwise take for ever to cut its way out of any mark.
  contact.feed_chip = std::max(contact.feed_chip, least / 4);
  // The share has already cut off what lies past the arc's natural ends.
  contact.chip_spread = std::max(std::min(contact.chip_spread, 2 * contact.feed_chip), 1e-4 * least);
}

/// The ramp at the nearer side of the band. `inside` is the contact's exact share within both sides.
FaceRamp face_ramp(const Contact& contact, const Slice& slice, const FrontLayout& layout, Bearing bearing,
                   double sweep, double inside) {
  const Vec3& feed = layout.feed_per_revolution;
  const Vec3 ahead = feed / std::sqrt(dot(feed, feed));
  const double sine = dot(ahead, bearing.outward()), cosine = dot(ahead, bearing.forward());
  const double inward = layout.path == EdgePath::kCircular ? 0 : slice.sin_position / 2;
  const double left =
      (contact.radius - inward * std::max(0.0, contact.feed_chip + contact.proud_chip)) * cosine;
  const double to_high = layout.band.high - left, to_low = left - layout.band.low;
  // In a step the contact's middle moves this far across the band.
  const double range = std::max(contact.radius, 1e-6) * sweep * (std::abs(sine) + sweep / 8);
  const double estimate = 0.5 + std::min(to_high, to_low) / range,
               by_motion = (to_high < to_low ? -1 : 1) / range;
  return {inside >= 1   ? std::max(estimate, 1.0)
          : inside <= 0 ? std::min(estimate, 0.0)
                        : inside,
          by_motion, -by_motion * inward * cosine};
}

/// The share of an end edge that is over the section's material, by Gauss's rule over the step.
double section_share(const PlungeSection& section, double radius, const Slice& slice, Bearing bearing,
                     Bearing node) {
  const double span = slice.width * slice.cos_position, inner = slice.radius - span / 2;
  if (span <= 0) return 0;
  return (section.engaged_length(radius, bearing.turned(node), inner, inner + span) +
          section.engaged_length(radius, bearing.turned({-node.sin, node.cos}), inner, inner + span)) /
         (2 * span);
}

/// The share of a parallelogram in which a level is below zero. It changes by `a` and `b` along the sides.
double parallelogram_below(double middle, double a, double b) {
  const double wide = std::max({std::abs(a), std::abs(b), 1e-15}),
               narrow = std::max(std::min(std::abs(a), std::abs(b)), 1e-3 * wide);
  if (2 * std::abs(middle) >= wide + narrow) return middle < 0 ? 1 : 0;
  const auto ramp = [&](double from) { return std::pow(std::max(0.0, from / 2 - middle), 2); };
  return (ramp(wide + narrow) - ramp(wide - narrow) - ramp(narrow - wide)) / (2 * wide * narrow);
}

/// The share of a contact whose chip has its middle in the material about a leaning tool.
double leaning_share(const FrontLayout& layout, const LeaningMaterial& material, const Contact& contact,
                     const Slice& slice, double lag, double step_angle) {
  const Vec3 outward = contact.bearing.outward(), forward = contact.radius * contact.bearing.forward();
  const double inward = layout.path == EdgePath::kCircular ? 0 : contact.feed_chip / 2;
  const Vec3 middle = contact.radius * outward + Vec3{0, 0, slice.middle()} - inward * contact.normal;
  const Vec3 along = slice.width * slice.cos_position * outward + Vec3{0, 0, slice.height()} - lag * forward;
  const auto below = [&](const Vec3& normal, double level) {
    return parallelogram_below(dot(normal, middle) - level, dot(normal, along),
                               step_angle * dot(normal, forward));
  };
  return below(material.up, material.top) *
         (below(material.left, material.band.high) - below(material.left, material.band.low));
}

void fill_track(const Tool& tool, const FrontLayout& layout, const Track& track, const Track& leader,
                FrontPlan& plan) {
  const int flute_count = tool.flute_count();
  const Bearing node = Bearing::of(plan.step_angle / std::sqrt(12.0));
  const Slice& slice = plan.slices[track.slice];
  const Bearing turn = Bearing::of(layout.lathe ? 0 : plan.step_angle);
  // Each crossing is a long chain of divisions. A processor overlaps them only in a loop of their own.
  std::vector<std::pair<Bearing, Crossing>> crossings(track.tape.size());
  for (Bearing next = layout.lathe ? Bearing{1, 0}
                                   : Bearing::of(track.first_step * plan.step_angle - track.edge.lag);
       auto& entry : crossings) {
    entry = {next, cross_path(track.ahead, next)};
    next = next.turned(turn);
  }
  const double steps_per_radian = 1 / plan.step_angle;
  int period = floor_divide(track.first_step, plan.steps);
  for (int step = track.first_step; step <= track.last_step; ++step) {
    if (step == (period + 1) * plan.steps) ++period;
    const auto& [bearing, crossing] = crossings[step - track.first_step];
    Contact& contact = plan.contacts[track.tape[step - track.first_step] - period * plan.first.back()];
    const int flute = track.flute - period * plan.flutes_per_period;
    contact.flute = flute - floor_divide(flute, flute_count) * flute_count;
    contact.slice = track.slice;
    contact.angle = layout.lathe ? kPi / 2 : step * plan.step_angle - track.edge.lag;
    contact.radius = std::max(track.edge.radius, 0.0);
    contact.normal = slice.sin_position * bearing.outward() + Vec3{0, 0, -slice.cos_position};
    contact.bearing = bearing;

    Overlap overlap = overlap_with(track.arc, contact.angle, plan.step_angle, track.slice_lag);
    contact.share = overlap.share;
    contact.flank_share =
        layout.spring_back ? overlap_with(track.flank, contact.angle, plan.step_angle, track.slice_lag).share
                           : overlap.share;
    const bool has_face = plan.has_faces && overlap.share > 0;
    if (has_face) overlap = overlap_with(track.material, contact.angle, plan.step_angle, track.slice_lag);
    contact.delay = crossing.turned;
    aim(contact, track, leader, step, crossing.turned * steps_per_radian, plan);
    measure_chip(contact, track, slice, crossing, overlap.mean_angle, plan.step_angle, layout.all_round);
    contact.rigid_chip = contact.feed_chip;
    if (has_face)
      contact.face = face_ramp(contact, slice, layout, bearing, plan.step_angle + std::abs(track.slice_lag),
                               overlap.share / contact.share);
    const double present =
        layout.section ? section_share(*layout.section, tool.radius(), slice, contact.bearing, node)
        : layout.leaning
            ? leaning_share(layout, *layout.leaning, contact, slice, track.slice_lag, plan.step_angle)
            : 1;
    contact.share *= present;
    contact.flank_share *= present;
  }
}

/// Cuts the front without vibration. Two periods bring the flute that stands out furthest past every point.
void find_rigid_shares(FrontPlan& plan) {
  std::vector<double> tape(plan.history + plan.contacts.size());
  for (int period = 0; period < 3; ++period) {
    double* head = tape.data() + plan.history;
    for (Contact& contact : plan.contacts) {
      double surface = -(contact.proud_chip + contact.feed_chip);
      for (int i = 0; i < 4; ++i) surface += contact.pick[i] * head[-contact.back[i]];
      // This is the `positive_part` of the step.
      contact.rigid_share = std::clamp(0.5 - surface / contact.chip_spread, 0.0, 1.0);
      contact.rigid_chip =
          std::max(contact.rigid_share * contact.rigid_share * contact.chip_spread / 2, -surface);
      *head++ = surface + contact.rigid_chip;
    }
    std::copy(head - plan.history, head, tape.begin());
  }
}

}  // namespace

int FrontPlan::most_in_a_step() const {
  int most = 0;
  for (int step = 0; step < steps; ++step) most = std::max(most, first[step + 1] - first[step]);
  return most;
}

double period_angle(const Tool& tool) { return kTurn * flutes_per_period(tool) / tool.flute_count(); }

double count_contacts(const Tool& tool, const FrontLayout& layout) {
  double count = 0;
  for (const Track& track : make_tracks(tool, layout)) count += track.last_step - track.first_step + 1;
  return count;
}

FrontPlan plan_front(const Tool& tool, const FrontLayout& layout) {
  FrontPlan plan{.flutes_per_period = flutes_per_period(tool),
                 .steps = layout.steps,
                 .step_angle = period_angle(tool) / layout.steps,
                 .slices = layout.slices};
  plan.has_faces = (std::isfinite(layout.band.low) || std::isfinite(layout.band.high)) &&
                   layout.feed_per_revolution.z == 0 && !layout.all_round;
  std::vector<Track> tracks = make_tracks(tool, layout);
  lay_tape(tracks, plan);
  plan.contacts.resize(plan.first.back());
  for (size_t i = 0; i < tracks.size(); ++i) {
    const Track& leader = tracks[tracks[i].flute == 0 ? i + plan.flutes_per_period - 1 : i - 1];
    fill_track(tool, layout, tracks[i], leader, plan);
  }
  // No feed makes a contact read further back than this.
  if (layout.all_round) plan.history = std::max(plan.history, 2 * plan.first.back());
  set_waves(plan, layout);
  return plan;
}

void set_waves(FrontPlan& plan, const FrontLayout& layout) {
  for (Contact& contact : plan.contacts)
    contact.pick = wave_weights(contact.between, layout.waves * plan.step_angle);
  const auto stands_out = [](const Contact& contact) { return contact.proud_chip != 0; };
  if (layout.all_round || std::ranges::any_of(plan.contacts, stands_out)) find_rigid_shares(plan);
}

}  // namespace swarf
