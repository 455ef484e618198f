#include "engine/surface/path_motion.h"

#include <algorithm>
#include <cmath>

#include "geometry/cubic.h"

namespace swarf {
namespace {

constexpr int kRounds = 4;

/// One step of Newton's method along the normal, toward the surface of the tool. The edge in question stands
/// `proud` of the outline and is `raised`. Returns infinity if the tool does not face the point.
double step_to_tool(const Tool& tool, const Vec3& from_tip, const Vec3& normal, double proud, double raised) {
  const double radius = std::max(std::hypot(from_tip.x, from_tip.y), 1e-12), height = from_tip.z - raised;
  const std::optional<OutlinePlace> place =
      normal.z > kFloorNormal ? tool.outline.underside(radius - proud) : tool.outline.at(height);
  if (!place) return INFINITY;
  const double gap =
      place->outward * (radius - proud - place->radius) + place->upward * (height - place->height);
  const double closing =
      -place->outward * (from_tip.x * normal.x + from_tip.y * normal.y) / radius - place->upward * normal.z;
  return closing > 0.05 ? gap / closing : INFINITY;
}

bool is_on_flutes(const Tool& tool, double height, const Vec3& normal) {
  return (normal.z > kFloorNormal || height >= 0) && height <= tool.flute_length.value_or(INFINITY);
}

}  // namespace

double ideal_height(const Tool& tool, const Vec3& tip, const SurfacePoint& point) {
  double height = 0, step = 0;
  for (int round = 0; round < kRounds && std::isfinite(height); ++round)
    height += step = step_to_tool(tool, point.at + height * point.normal - tip, point.normal, 0, 0);
  const bool is_met =
      std::abs(step) < 1e-7 && is_on_flutes(tool, point.at.z + height * point.normal.z - tip.z, point.normal);
  return is_met ? height : INFINITY;
}

PathMotion::PathMotion(const Tool& tool, TipPath path, double duration, double speed, double depth)
    : tool_(tool), path_(std::move(path)), duration_(duration), speed_(speed), depth_(depth) {
  for (const Flute& flute : tool.flutes)
    offset_ = std::max(offset_, std::abs(flute.radial_offset) + std::abs(flute.axial_offset));
  offset_ += tool.runout.offset + tool.serration.height;
}

void PathMotion::add(std::span<const PathStep> period, double step_time) {
  step_time_ = step_time;
  float squared = 0;
  for (const PathStep& step : period) {
    steps_.push_back(step.vibration);
    for (const auto& [x, y, z] : {step.vibration.front(), step.vibration.back()})
      squared = std::max(squared, x * x + y * y + z * z);
  }
  swing_ = std::max<double>(swing_, std::sqrt(squared));
}

void PathMotion::forget(double time) {
  const auto unwanted =
      std::min(static_cast<std::int64_t>(time / step_time_) - 2 - forgotten_, std::ssize(steps_) - 1);
  // Moving the rest up costs as much as they are many.
  if (unwanted <= std::ssize(steps_) / 2) return;
  steps_.erase(steps_.begin(), steps_.begin() + unwanted);
  forgotten_ += unwanted;
}

Vec3 PathMotion::vibration(double time, double height) const {
  if (steps_.empty()) return {};
  const double place = std::max(0.0, time / step_time_);
  const auto step = static_cast<std::int64_t>(place);
  const std::array<double, 4> in_time = cubic_weights(place - static_cast<double>(step)),
                              in_height = cubic_weights(3 * std::clamp(height / depth_, 0.0, 1.0) - 1);
  GaugeMotion then{};
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    const GaugeMotion& known =
        steps_[std::clamp<std::int64_t>(step + i - 1 - forgotten_, 0, std::ssize(steps_) - 1)];
#pragma GCC unroll 12
    for (int k = 0; k < 3 * kGauges; ++k)
      then[k / 3][k % 3] += static_cast<float>(in_time[i]) * known[k / 3][k % 3];
  }
  Vec3 sum;
#pragma GCC unroll 4
  for (int gauge = 0; gauge < kGauges; ++gauge)
    sum += in_height[gauge] * Vec3{then[gauge][0], then[gauge][1], then[gauge][2]};
  return sum;
}

/// The instant at which the edge faces the point depends on where the tool then is, so the two are found
/// together, starting from a time within half a revolution of it.
double PathMotion::passage(const SurfacePoint& point, int flute, double time) const {
  double left = 0, step = 0, height = 0;
  for (int round = 0; round <= kRounds; ++round) {
    Vec3 from_tip = point.at + left * point.normal - path_(time);
    from_tip = from_tip - vibration(time, from_tip.z);
    height = from_tip.z;
    const double up = std::max(height, 0.0), outline = outline_radius(tool_, up);
    const EdgePoint edge = edge_point(tool_, flute, up, outline);
    left += step =
        step_to_tool(tool_, from_tip, point.normal, edge.radius - outline, tool_.flutes[flute].axial_offset);
    const double turn = std::remainder(std::atan2(from_tip.x, from_tip.y) + edge.lag - speed_ * time, kTurn);
    if (!std::isfinite(left)) return INFINITY;
    if (round > 0 && std::abs(turn) < 1e-4 && std::abs(step) < 1e-6) break;
    time += turn / speed_;
  }
  const bool counts =
      std::abs(step) < 1e-6 && time >= 0 && time <= duration_ && is_on_flutes(tool_, height, point.normal);
  return counts ? left : INFINITY;
}

bool PathMotion::may_reach(const SurfacePoint& point, Interval times, double ceiling) const {
  const Vec3 from = path_(times.low), to = path_(times.high), travel = to - from;
  // Between three places the tool dips no further than this, if its path bends no more than its outline.
  const double slack = stray() + dot(travel, travel) / (4 * tool_.radius());
  return std::ranges::any_of(std::array{path_(times.at(0.5)), from, to}, [&](const Vec3& tip) {
    return ideal_height(tool_, tip, point) - slack < ceiling;
  });
}

double PathMotion::height_left(const SurfacePoint& point, Interval times, double ceiling) const {
  // A search starts in every half revolution, so that no passage is missed as the tool moves by.
  const double spacing = kPi / speed_;
  double lowest = INFINITY;
  if (!may_reach(point, {times.low - spacing, times.high + spacing}, ceiling)) return lowest;
  for (auto slot = static_cast<std::int64_t>(std::ceil(times.low / spacing));
       static_cast<double>(slot) * spacing < times.high; ++slot) {
    const double time = static_cast<double>(slot) * spacing;
    if (!may_reach(point, {time - spacing, time + spacing}, std::min(ceiling, lowest))) continue;
    for (int flute = 0; flute < tool_.flute_count(); ++flute)
      lowest = std::min(lowest, passage(point, flute, time));
  }
  return lowest;
}

}  // namespace swarf
