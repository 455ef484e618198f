#include "engine/cut/clock.h"

#include <algorithm>
#include <utility>

#include "engine/cut/propagator.h"
#include "engine/cut/resolution.h"

namespace swarf {
namespace {

/// By the theorem of Cayley and Hamilton, the trace and the determinant of a free step give each position
/// from the two before it.
template <typename Real>
PlannedMode<Real> planned_mode(const Propagator& p) {
  const auto real = [](double value) { return static_cast<Real>(value); };
  const double trace = p.position_from_position + p.velocity_from_velocity;
  const double determinant = p.position_from_position * p.velocity_from_velocity -
                             p.position_from_velocity * p.velocity_from_position;
  return {.move_by_load = real(p.position_from_velocity * p.impulse),
          .drift_by_move = real(determinant),
          .drift_by_place = real(trace - 1 - determinant),
          .drift_by_position = real(p.position_from_position - 1),
          .drift_by_velocity = real(p.position_from_velocity),
          .velocity_by_position = real((1 - p.position_from_position) / p.position_from_velocity),
          .velocity_by_drift = real(1 / p.position_from_velocity)};
}

}  // namespace

int air_stride(const Clock& clock) {
  // The steps that are left over at the end of the air are fine ones.
  constexpr double kMostStride = 8;
  const Setup& setup = clock.setup;
  if (setup.modes.empty() || clock.spindle.paces.size() > 1 ||
      !(depth_shapes_cut(setup) || is_prismatic(setup.tool)))
    return 1;
  const double rate = setup.simulation.accuracy * modal_step_rate(setup);
  return static_cast<int>(std::clamp(1 / (rate * clock.spindle.paces.front().step_time), 1.0, kMostStride));
}

template <typename Real>
ModeTables<Real> mode_tables(const Clock& clock, const Sites& sites, int air_stride) {
  const auto real = [](double value) { return static_cast<Real>(value); };
  std::vector<Pace> paces = clock.spindle.paces;
  if (air_stride > 1) paces.push_back({air_stride * paces.front().step_time});
  ModeTables<Real> tables;
  tables.modes.reserve(paces.size() * clock.setup.modes.size());
  const double step_angle = clock.step_angle();
  for (const Pace& pace : paces) {
    tables.paces.push_back({real(pace.step_time), real(pace.feed_scale), real(pace.step_time / step_angle)});
    int first = 0;
    for (const std::vector<int>& group : sites.groups) {
      double compliance = 0, impulse = 0;
      for (const int mode : group) {
        const Propagator p = make_propagator(mode_as_length(clock.setup, mode), pace.step_time);
        tables.modes.push_back(planned_mode<Real>(p));
        compliance += p.residual_compliance;
        impulse += p.half_impulse;
      }
      const int end = first + static_cast<int>(group.size());
      tables.groups.push_back({std::exchange(first, end), end, real(sites.twists[group.front()]),
                               real(compliance), real(impulse)});
    }
  }
  return tables;
}

template ModeTables<float> mode_tables(const Clock&, const Sites&, int);
template ModeTables<double> mode_tables(const Clock&, const Sites&, int);

}  // namespace swarf
