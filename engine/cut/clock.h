#pragma once

#include "engine/cut/plan.h"
#include "engine/cut/sites.h"
#include "engine/cut/spindle.h"
#include "geometry/front.h"

namespace swarf {

/// The times of a cut's steps. They are known before its front is planned. The set-up must outlive it.
struct Clock {
  Clock(const Setup& own, int steps_per_period)
      : setup(own), steps(steps_per_period), spindle(make_spindle_cycle(own, steps)) {}
  Clock(const Setup& own, int steps_per_period, SpindleCycle cycle)
      : setup(own), steps(steps_per_period), spindle(std::move(cycle)) {}

  int periods_per_revolution() const { return setup.tool.flute_count() / flutes_per_period(setup.tool); }
  double period_time() const { return spindle.duration / spindle.periods; }
  double step_angle() const { return period_angle(setup.tool) / steps; }

  const Setup& setup;
  int steps;  ///< In a period of the tool.
  SpindleCycle spindle;
};

/// The `Plan::air_stride` of a straight cut. Cuts of several depths share a plan, and must take the steps
/// that each would take alone.
int air_stride(const Clock& clock);

/// The lists of the same names in `Plan`.
template <typename Real>
struct ModeTables {
  std::vector<PlannedPace<Real>> paces;
  std::vector<PlannedGroup<Real>> groups;
  std::vector<PlannedMode<Real>> modes;
};

template <typename Real>
ModeTables<Real> mode_tables(const Clock& clock, const Sites& sites, int air_stride);

}  // namespace swarf
