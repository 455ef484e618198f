#include "engine/cut/spindle.h"

#include <algorithm>
#include <cmath>

#include "geometry/front.h"

namespace swarf {
namespace {

constexpr double kFrequencyTolerance = 0.005;
constexpr int kPacesPerSwing = 128;

double period_time(const Setup& setup) { return period_angle(setup.tool) / setup.cut.speed; }

double periods_per_swing(const Setup& setup) {
  return 1 / (setup.cut.speed_variation.frequency * period_time(setup));
}

/// When the spindle reaches the angle that it would reach at `steady_time` without the variation.
double time_at(double steady_time, double amplitude, double rate) {
  double time = steady_time;
  for (int round = 0; round < 60; ++round)
    time = steady_time - amplitude * (1 - std::cos(rate * time)) / rate;
  return time;
}

}  // namespace

double cycle_periods(const Setup& setup) {
  if (setup.cut.speed_variation.amplitude == 0) return 1;
  for (int swings = 1;; ++swings) {
    const double periods = swings * periods_per_swing(setup);
    if (std::abs(periods - std::round(periods)) <= kFrequencyTolerance * periods) return std::round(periods);
  }
}

SpindleCycle make_spindle_cycle(const Setup& setup, int steps_per_period) {
  const double step_time = period_time(setup) / steps_per_period;
  const double amplitude = setup.cut.speed_variation.amplitude;
  SpindleCycle cycle{.periods = static_cast<int>(cycle_periods(setup))};
  const int steps = cycle.periods * steps_per_period;
  cycle.duration = steps * step_time;
  if (amplitude == 0) {
    cycle.steps_per_pace = steps;
    cycle.paces = {{step_time, 1}};
    return cycle;
  }

  const int swings = static_cast<int>(std::lround(cycle.periods / periods_per_swing(setup)));
  const auto time = [&](double step) {
    return time_at(step * step_time, amplitude, kTurn * swings / cycle.duration);
  };
  const double tooth = static_cast<double>(steps_per_period) / flutes_per_period(setup.tool);
  cycle.steps_per_pace = std::max(1, steps / (kPacesPerSwing * swings));
  for (int from = 0; from < steps; from += cycle.steps_per_pace) {
    const int to = std::min(from + cycle.steps_per_pace, steps);
    const double middle = (from + to - 1) / 2.0;
    cycle.paces.push_back({.step_time = (time(to) - time(from)) / (to - from),
                           .feed_scale = (time(middle) - time(middle - tooth)) / (tooth * step_time)});
  }
  return cycle;
}

}  // namespace swarf
