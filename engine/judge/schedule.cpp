#include "engine/judge/schedule.h"

#include <algorithm>
#include <cmath>

namespace swarf {
namespace {

/// Two changes of pace cost about as much as this many steps in air.
constexpr int kPaceChangeSteps = 6;
/// Any samples of the motion obey the same recurrence. So many in a wave also give its size.
constexpr double kLooksPerWave = 3.3;
constexpr int kFewestLooks = 16, kFewestLooksInCut = 8;
/// A slow tool rests in air for most of its turn, where it is looked at no more often than this.
constexpr int kMostAirLooks = 4096;

void add_stint(std::vector<Stint>& stints, int from, const Stint& stint) {
  if (stint.end > from) stints.push_back(stint);
}

/// A stride may start once the last load has acted, which is after one step in air.
template <typename Real>
std::vector<Stint> steady_stints(const Plan<Real>& plan) {
  std::vector<Stint> stints;
  int done = 0;
  for (int from = 0, end = 0; plan.air_stride > 1 && from < plan.steps; from = end + 1) {
    end = from;
    if (!plan.is_in_air((from + plan.steps - 1) % plan.steps)) continue;
    while (end < plan.steps && plan.is_in_air(end)) ++end;
    const int strides = (end - from) / plan.air_stride;
    if (strides * (plan.air_stride - 1) <= kPaceChangeSteps) continue;
    add_stint(stints, done, {.end = from});
    done = from + strides * plan.air_stride;
    stints.push_back({.end = done, .pace = 1, .stride = plan.air_stride});
  }
  add_stint(stints, done, {.end = plan.steps});
  return stints;
}

template <typename Real>
void add_varying_stints(const Plan<Real>& plan, int period, std::vector<Stint>& stints) {
  const int first = period * plan.steps;
  for (int pace = first / plan.steps_per_pace; pace * plan.steps_per_pace < first + plan.steps; ++pace)
    stints.push_back({.end = std::min(plan.steps, (pace + 1) * plan.steps_per_pace - first), .pace = pace});
}

/// `stints` are those of a period that has all the steps that any other takes.
template <typename Real>
std::vector<std::uint8_t> choose_looks(const Model& model, const Plan<Real>& plan,
                                       std::span<const Stint> stints) {
  const int in_cut = steps_per_look(model.clock());
  const int in_air = std::max(in_cut, 1 + plan.steps / kMostAirLooks);
  std::vector<std::uint8_t> looks(plan.steps);
  int k = 0, last = -plan.steps;
  for (const Stint& stint : stints) {
    for (; k < stint.end; k += stint.stride) {
      if (k - last < (plan.is_in_air(k) ? in_air : in_cut)) continue;
      looks[k] = 1;
      last = k;
    }
  }
  return looks;
}

}  // namespace

int steps_per_look(const Clock& clock) {
  double highest = 0;
  for (const Mode& mode : clock.setup.modes) highest = std::max(highest, mode.frequency);
  const double step_time = std::ranges::max(clock.spindle.paces, {}, &Pace::step_time).step_time;
  return static_cast<int>(
      std::min({1 / (kLooksPerWave * highest * step_time), 1.0 * clock.steps / kFewestLooks,
                engaged_angle(clock.setup) / (kFewestLooksInCut * clock.step_angle())}));
}

template <typename Real>
Schedule make_schedule(const Model& model, const Plan<Real>& plan) {
  Schedule schedule{.first_stint = {0}};
  for (int period = 0; period < plan.periods; ++period) {
    if (model.spindle.paces.size() == 1) {
      schedule.stints = steady_stints(plan);
    } else {
      add_varying_stints(plan, period, schedule.stints);
    }
    schedule.first_stint.push_back(static_cast<int>(schedule.stints.size()));
  }
  schedule.looks_at = choose_looks(model, plan, std::span(schedule.stints).first(schedule.first_stint[1]));
  return schedule;
}

template Schedule make_schedule(const Model&, const Plan<float>&);
template Schedule make_schedule(const Model&, const Plan<double>&);

}  // namespace swarf
