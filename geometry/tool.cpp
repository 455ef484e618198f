#include "geometry/tool.h"

#include <algorithm>
#include <cmath>

#include "geometry/angle.h"

namespace swarf {

namespace {

/// The depth of the body between two inserts, as a share of the diameter.
constexpr double kGulletShare = 0.1;

double recess_of(const Tool& tool, int flute, double height) {
  const Flute& own = tool.flutes[flute];
  double recess = own.radial_offset;
  if (const auto [wavelength, rise] = tool.serration; rise > 0)
    recess += rise * (1 - std::cos(kTurn * (height / wavelength - 1.0 * flute / tool.flute_count()))) / 2;
  // On a sloping corner a raised flute only stands back, but on a square one it has no edge below its own
  // end.
  if (height > 0 && height < 0.99 * flute_rise(tool, flute) && tool.outline.pieces().front().is_upright())
    return recess + kGulletShare * tool.diameter;
  if (own.inserts.empty()) return recess;
  for (const Insert& insert : own.inserts)
    if (height >= insert.from && height <= insert.to) return recess + insert.radial_offset;
  return recess + kGulletShare * tool.diameter;
}

}  // namespace

Outline shank_outline(const Tool& tool, double flute_length) {
  if (!tool.neck || tool.neck->reach <= flute_length) return Outline(tool.shank_diameter / 2);
  Outline outline(tool.neck->diameter / 2);
  outline.line_to({tool.neck->diameter / 2, tool.neck->reach - flute_length});
  outline.line_to({tool.shank_diameter / 2, tool.neck->reach - flute_length});
  return outline;
}

double flute_rise(const Tool& tool, int flute) {
  const double own = tool.flutes[flute].axial_offset;
  return own == 0 ? 0 : own - std::ranges::min_element(tool.flutes, {}, &Flute::axial_offset)->axial_offset;
}

double lag_per_height(const Tool& tool, int flute) {
  return std::tan(tool.flutes[flute].helix) / tool.radius();
}

EdgePoint edge_point(const Tool& tool, int flute, double height, double outline) {
  double lag = height * lag_per_height(tool, flute);
  for (int j = 1; j <= flute; ++j) lag += tool.flutes[j].pitch;
  const double radius = outline - recess_of(tool, flute, height);
  if (tool.runout.offset == 0) return {radius, lag};

  const double along = radius + tool.runout.offset * std::cos(tool.runout.angle - lag);
  const double across = tool.runout.offset * std::sin(tool.runout.angle - lag);
  // At a ball's tip the runout can exceed the radius. The flutes keep their order there all the same.
  const double most = std::min(tool.flutes[flute].pitch, 1.0) / 4;
  const double turn = std::clamp(std::atan2(across, std::abs(along)), -most, most);
  return {along / std::cos(turn), lag + turn};
}

bool is_prismatic(const Tool& tool) {
  const auto is_straight = [](const Flute& flute) {
    return flute.helix == 0 && flute.axial_offset == 0 && flute.inserts.empty();
  };
  return !tool.is_shaped() && tool.serration.height == 0 && std::ranges::all_of(tool.flutes, is_straight);
}

int flutes_per_period(const Tool& tool) {
  const int count = tool.flute_count();
  if (tool.runout.offset > 0 || tool.serration.height > 0) return count;
  for (int period = 1; period < count; ++period) {
    const bool repeats = std::equal(tool.flutes.begin() + period, tool.flutes.end(), tool.flutes.begin());
    if (count % period == 0 && repeats) return period;
  }
  return count;
}

std::optional<double> flute_crossing_height(const Tool& tool) {
  std::optional<double> lowest;
  const int count = tool.flute_count();
  for (int j = 0; j < count; ++j) {
    const double closing = lag_per_height(tool, (j + count - 1) % count) - lag_per_height(tool, j);
    if (closing <= 0) continue;
    const double height = tool.flutes[j].pitch / closing;
    lowest = std::min(height, lowest.value_or(height));
  }
  return lowest;
}

}  // namespace swarf
