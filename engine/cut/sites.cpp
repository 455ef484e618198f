#include "engine/cut/sites.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace swarf {
namespace {

/// A site spans this share of a soft mode's largest motion, unless that takes more than the most.
constexpr double kSiteChange = 0.06, kMostSites = 12;

double largest_motion(const Mode& mode) {
  double motion = norm(mode.motion_at(0));
  for (const ShapePoint& point : mode.shape) motion = std::max(motion, norm(point.motion));
  return motion;
}

}  // namespace

double site_height(const Setup& setup) {
  const auto static_compliance = [&](const Mode& mode) {
    return felt_compliance(setup, mode) / (mode.peak_compliance() * mode.stiffness);
  };
  const double softest = softest_compliance(setup);
  double height = 1, most_give = 0;
  for (const Mode& mode : setup.modes) most_give = std::max(most_give, static_compliance(mode));
  for (const Mode& mode : setup.modes) {
    double change = 0;
    for (size_t i = 1; i < mode.shape.size(); ++i)
      change += norm(mode.shape[i].motion - mode.shape[i - 1].motion);
    if (change == 0 || mode.shape.back().height <= 0) continue;
    // The error goes with the square of the change, and with the mode's share in resonance or in sag.
    const double share = std::max(std::min(1.0, kWeakMode * felt_compliance(setup, mode) / softest),
                                  static_compliance(mode) / most_give);
    const double sites =
        std::min(kMostSites, change * std::sqrt(share) / (kSiteChange * largest_motion(mode)));
    height = std::min(height, mode.shape.back().height / std::ceil(sites * setup.simulation.accuracy));
  }
  return height;
}

double first_site_height(const Setup& setup, double shallowest) {
  const auto bends = [](const Mode& mode) { return mode.body == Body::kTool && mode.shape.size() > 1; };
  const double height = site_height(setup);
  return std::ranges::any_of(setup.modes, bends) ? std::clamp(shallowest, height / 16, height) : height;
}

Vec3 motion_as_length(const Setup& setup, const Mode& mode, double height) {
  return mode.axis == kTorsion ? mode.motion_at(height) / setup.tool.radius() : mode.motion_at(height);
}

Mode mode_as_length(const Setup& setup, int index) {
  const Mode& mode = setup.modes[index];
  const double arm = mode.axis == kTorsion ? setup.tool.radius() : 1;
  return {.frequency = mode.frequency, .damping = mode.damping, .stiffness = mode.stiffness / (arm * arm)};
}

Sites make_sites(const Setup& setup, std::span<const Slice> slices, double shallowest) {
  Sites sites{.count = 0, .spatial = setup.cut.attitude.leans()};
  double top = 0;
  for (const Mode& mode : setup.modes) {
    sites.twists.push_back(mode.twist() / setup.tool.radius());
    std::array<Vec3, kGauges>& gauges = sites.gauges.emplace_back();
    for (int i = 0; i < kGauges; ++i)
      gauges[i] = motion_as_length(setup, mode, setup.cut.axial_depth * i / (kGauges - 1));
    if (mode.shape.size() > 1) top = std::max(top, mode.shape.back().height);
  }

  const double most = std::min(site_height(setup), top),
               first = std::min(first_site_height(setup, shallowest), top);
  double low = 0, high = first;
  for (const Slice& slice : slices) {
    bool fresh = sites.count == 0;
    for (; slice.middle() >= high && low < top; fresh = true)
      low = std::exchange(high, high + std::min(high, most));
    if (fresh) {
      ++sites.count;
      for (const Mode& mode : setup.modes)
        sites.motions.push_back(setup.cut.attitude.to_tool(motion_as_length(setup, mode, (low + high) / 2)));
    }
    sites.of_slice.push_back(sites.count - 1);
  }
  // The groups go by the whole shapes, so that they do not depend on the depth of cut.
  for (int index = 0; index < std::ssize(setup.modes); ++index) {
    const Mode& mode = setup.modes[index];
    const auto rises = [](const ShapePoint& point) { return point.motion.z != 0; };
    sites.spatial = sites.spatial || mode.axis >= 2 || std::ranges::any_of(mode.shape, rises);
    const auto alike = std::ranges::find_if(sites.groups, [&](const std::vector<int>& group) {
      const Mode& other = setup.modes[group.front()];
      return other.axis == mode.axis && other.shape == mode.shape;
    });
    (alike != sites.groups.end() ? *alike : sites.groups.emplace_back()).push_back(index);
  }
  return sites;
}

double felt_compliance(const Setup& setup, const Mode& mode) {
  const double motion = largest_motion(mode);
  const double feed = setup.cut.feed_per_tooth * setup.tool.flute_count() / kTurn;
  return mode.peak_compliance() * (motion + mode.twist() * feed) *
         (motion + mode.twist() * setup.tool.radius());
}

double moving_length(const Mode& mode) {
  if (mode.body != Body::kTool || mode.shape.size() < 2 || mode.twist() != 0) return INFINITY;
  const auto square = [&](size_t i) { return dot(mode.shape[i].motion, mode.shape[i].motion); };
  double sum = square(0) * mode.shape[0].height;
  for (size_t i = 1; i < mode.shape.size(); ++i)
    sum += (square(i - 1) + square(i)) / 2 * (mode.shape[i].height - mode.shape[i - 1].height);
  return sum / std::pow(largest_motion(mode), 2);
}

double softest_compliance(const Setup& setup) {
  double softest = 0;
  for (const Mode& mode : setup.modes) softest = std::max(softest, felt_compliance(setup, mode));
  return softest;
}

std::vector<Mode> soft_modes(const Setup& setup, double share) {
  std::vector<Mode> modes = setup.modes;
  const double least = share * softest_compliance(setup);
  std::erase_if(modes, [&](const Mode& mode) { return felt_compliance(setup, mode) < least; });
  return modes;
}

}  // namespace swarf
