#include "engine/judge/tuning.h"

#include <algorithm>

#include "engine/judge/schedule.h"
#include "engine/judge/timescale.h"
#include "engine/model/material_curves.h"

namespace swarf {
namespace {

Tuning start_tuning(const Clock& clock, const Sites& sites, int lines, int bins) {
  Tuning tuning{static_cast<double>(lines), static_cast<double>(bins)};
  const double duration = clock.steps * clock.spindle.paces.front().step_time;
  for (const std::vector<int>& group : sites.groups) {
    for (const int index : group) {
      const Mode mode = mode_as_length(clock.setup, index);
      const ModeState from_position = periodic_state(mode, duration, {1, 0}),
                      from_velocity = periodic_state(mode, duration, {0, 1});
      tuning.insert(tuning.end(), {from_position.position, from_velocity.position, from_position.velocity,
                                   from_velocity.velocity});
    }
  }
  return tuning;
}

/// The tables go by pace, and each pace has `group_count` groups.
template <typename Real>
void add_paces(Tuning& tuning, int paces, size_t group_count, const PlannedGroup<Real>* group,
               const PlannedMode<Real>* mode) {
  for (int pace = 0; pace < paces; ++pace) {
    for (size_t g = 0; g < group_count; ++g, ++group)
      tuning.insert(tuning.end(), {group->residual_compliance, group->half_impulse});
    for (int m = 0; m < group[-1].end_mode; ++m, ++mode)
      tuning.insert(tuning.end(),
                    {mode->move_by_load, mode->drift_by_move, mode->drift_by_place, mode->drift_by_position,
                     mode->drift_by_velocity, mode->velocity_by_position, mode->velocity_by_drift});
  }
}

}  // namespace

template <typename Real>
Tuning own_tuning(const Model& model, const Plan<Real>& plan, const Protocol<Real>& protocol) {
  Tuning tuning = start_tuning(model.clock(), model.sites, protocol.lines, protocol.bins);
  add_paces(tuning, plan.tuned_paces(), plan.group_count, plan[plan.groups], plan[plan.modes]);
  return tuning;
}

template Tuning own_tuning(const Model&, const Plan<float>&, const Protocol<float>&);
template Tuning own_tuning(const Model&, const Plan<double>&, const Protocol<double>&);

bool speeds_share_lanes(const Setup& setup) {
  const auto is_constant = [&](auto curve) { return (setup.material.*curve).speed.size() == 1; };
  const auto is_level = [](const Mode& mode) { return mode.is_plain() && mode.axis < 2 && !mode.curves; };
  const Cut& cut = setup.cut;
  return !setup.modes.empty() && cut.kind == CutKind::kMilling && cut.heading.z == 0 &&
         !depth_shapes_cut(setup) && cut.speed_variation.amplitude == 0 && is_plain_cut(setup) &&
         std::ranges::all_of(kMaterialCurves, is_constant) && std::ranges::all_of(setup.modes, is_level);
}

TunedSpeed tune(const Setup& setup) {
  const FrontLayout layout = choose_layout(setup, Aim::kVerdict);
  const Clock clock(setup, layout.steps);
  const Tempo tempo{layout.steps, air_stride(clock), steps_per_look(clock), layout.waves, run_lengths(clock)};
  const Sites sites = make_sites(setup, {}, 0);
  const auto [lines, bins] = spectrum_ends(clock, tempo.lengths.window);
  Tuning tuning = start_tuning(clock, sites, lines, bins);
  const auto [paces, groups, modes] = mode_tables<double>(clock, sites, tempo.air_stride);
  add_paces(tuning, static_cast<int>(paces.size()), sites.groups.size(), groups.data(), modes.data());
  return {tempo, std::move(tuning)};
}

}  // namespace swarf
