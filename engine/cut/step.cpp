#include "engine/cut/step.h"

#include <algorithm>
#include <cstring>

namespace swarf {
namespace recorded {

using Real = double;
inline constexpr int kStride = 1;
#include "engine/cut/scalar-inl.h"
#include "engine/cut/step-inl.h"

/// Writes the inside of a step into the state, and imposes a prescribed vibration.
class Recorder : public Unobserved {
 public:
  Recorder(const Model& model, State& state)
      : model_(model),
        state_(state),
        flute_shift_(static_cast<int>(state.steps / model.front.steps % model.periods_per_revolution()) *
                     model.front.flutes_per_period),
        feed_(model.feed_per_radian()) {}

  void moves(int /*site*/, SiteMotion<true>& vibration) {
    if (!model_.setup.simulation.vibration) return;
    const Attitude& attitude = model_.setup.cut.attitude;
    const Vec3 displacement = attitude.to_tool(state_.displacement),
               velocity = attitude.to_tool(state_.velocity);
    vibration.displacement.add(Components<Real>{displacement.x, displacement.y, displacement.z}, 1);
    vibration.velocity.add(Components<Real>{velocity.x, velocity.y, velocity.z}, 1);
  }

  void cuts(std::ptrdiff_t index, const CutChip& cut) {
    const Contact& contact = model_.front.contacts[index];
    const double width = model_.front.slices[contact.slice].width * contact.share * cut.engaged;
    const Chip& chip = state_.chips.emplace_back(Chip{cut.depth, cut.thickness, cut.in_cut, width});
    if (width == 0 || state_.unbounded) return;
    const int flute = contact.flute + flute_shift_, flutes = model_.setup.tool.flute_count();
    state_.removed[flute < flutes ? flute : flute - flutes] +=
        chip.thickness * width * travel(contact, chip) * model_.front.step_angle;
  }

  void rubs(const FlankPatch& patch, double area, double torque) {
    state_.rubbing_torque += torque;
    for (const int member : model_.patches.members_of(patch))
      if (member < std::ssize(state_.chips) && state_.chips[member].width > 0)
        state_.chips[member].overlap = area;
  }

 private:
  /// How far the middle of a chip moves in a radian. On a trochoid it lies inside the edge's circle, and the
  /// feed adds to its travel.
  double travel(const Contact& contact, const Chip& chip) const {
    if (model_.layout.path == EdgePath::kCircular) return contact.radius;
    const double inward = model_.front.slices[contact.slice].sin_position * chip.thickness / 2;
    return std::max(contact.radius + dot(feed_, contact.bearing.forward()) - inward, contact.radius / 2);
  }

  const Model& model_;
  State& state_;
  int flute_shift_;
  Vec3 feed_;
};

template <bool kExtras>
void take_step(const Model& model, int pace, State& state) {
  const Plan<Real>& plan = state.plan->header();
  const RunRows<Real> rows{.work = state.rows.data(),
                           .fills = state.fills.data(),
                           .presence = state.presence.empty() ? nullptr : state.presence.data(),
                           .slices = plan.slice_count};
  Real* const motion = state.signals.data();
  const StepSignals<Real> signals{motion, motion + plan.group_count, motion + 2 * plan.group_count};
  const auto k = static_cast<int>(state.steps % plan.steps);
  Stepper<true, kExtras, Recorder> stepper(plan, rows, Recorder(model, state));
  if (k == 0) {
    stepper.begin_period(pace);
  } else if (state.steps % model.cycle_steps() % plan.steps_per_pace == 0) {
    stepper.change_pace(pace - 1, pace);
  }
  state.torque = stepper.step(k, pace, signals);
  state.force = model.setup.cut.attitude.to_part({signals.force[0], signals.force[1], signals.force[2]});
  if (k + 1 == plan.steps) stepper.end_period(pace);
}

}  // namespace recorded

namespace {

void start_vibration(const Model& model, State& state) {
  state.displacement = state.velocity = {};
  if (const std::optional<Vibration>& given = model.setup.simulation.vibration) {
    const double rate = kTurn * given->frequency;
    state.displacement[given->axis] = given->amplitude * std::sin(rate * state.time);
    state.velocity[given->axis] = given->amplitude * rate * std::cos(rate * state.time);
  }
}

/// Adds the modes' motion in the step just taken to that of the tip and the gauges.
void read_gauges(const Model& model, State& state) {
  const Sites& sites = model.sites;
  state.bend = {};
  state.twist = 0;
  for (size_t g = 0; g < sites.groups.size(); ++g) {
    const int mode = sites.groups[g].front();
    const std::array<Vec3, kGauges>& gauges = sites.gauges[mode];
    const double position = state.signals[g];
    state.displacement += position * gauges[0];
    state.velocity += state.rows[state.plan->header().rows.velocities + g] * gauges[0];
    for (int i = 1; i < kGauges; ++i) state.bend[i - 1] += position * (gauges[i].y - gauges[0].y);
    state.twist += position * sites.twists[mode];
  }
}

/// Each new site takes the trail of the old one at the same share of the height.
void carry_trail(const Plan<double>& from, std::span<const double> old, const Plan<double>& to,
                 std::span<double> rows) {
  for (int age = 1; age <= std::min(from.trail_steps, to.trail_steps); ++age) {
    for (int site = 0; site < to.site_count; ++site) {
      const int source = (from.trail_steps - age) * from.site_count + site * from.site_count / to.site_count;
      const int target = (to.trail_steps - age) * to.site_count + site;
      std::copy_n(&old[from.rows.kept_trail + PlanRows::kMotion * source], PlanRows::kMotion,
                  &rows[to.rows.kept_trail + PlanRows::kMotion * target]);
    }
  }
}

}  // namespace

State make_state(const Model& model) {
  State state;
  refit_state(model, std::vector<ModeMemory>(model.setup.modes.size()), state);
  state.removed.resize(model.setup.tool.flutes.size());
  return state;
}

std::vector<ModeMemory> mode_memories(const Model& model, const State& state) {
  std::vector<ModeMemory> memories(model.setup.modes.size());
  const double *mode = state.rows.data(), *load = mode + state.plan->header().rows.loads;
  for (const std::vector<int>& group : model.sites.groups) {
    for (const int index : group) {
      memories[index] = {{mode[0], mode[1]}, *load};
      mode += 2;
    }
    ++load;
  }
  return memories;
}

void refit_state(const Model& model, std::span<const ModeMemory> modes, State& state) {
  auto packed = std::make_shared<Packed<Plan<double>>>(pack_plan<double>(model, 1, true));
  // A recording holds the velocity, whether or not the law needs it.
  packed->header().needs_velocity = true;
  const Plan<double>& plan = packed->header();
  std::vector<double> rows(plan.rows.all);
  double *mode = rows.data(), *load = mode + plan.rows.loads;
  for (const std::vector<int>& group : model.sites.groups) {
    for (const int index : group) {
      *mode++ = modes[index].state.position;
      *mode++ = modes[index].state.velocity;
    }
    *load++ = modes[group.front()].load;
  }
  if (state.plan) {
    const Plan<double>& old = state.plan->header();
    carry_trail(old, state.rows, plan, rows);
    const int kept = std::min(old.rows.state - old.rows.history, plan.rows.state - plan.rows.history);
    std::copy_n(state.rows.begin() + old.rows.state - kept, kept, rows.begin() + plan.rows.state - kept);
  }
  state.rows = std::move(rows);
  state.signals.assign(2 * plan.group_count + 3, 0);
  state.fills.resize(plan.slice_count);
  for (int slice = 0; slice < plan.slice_count; ++slice)
    state.fills[slice] = slice_fill(model, slice, model.setup.cut.axial_depth, true);
  state.chips.reserve(model.front.most_in_a_step());
  state.plan = std::move(packed);
}

void step(const Model& model, State& state) {
  const int pace = static_cast<int>(state.steps % model.cycle_steps()) / model.spindle.steps_per_pace;
  state.chips.clear();
  state.rubbing_torque = 0;
  start_vibration(model, state);
  (state.plan->header().has_extras ? recorded::take_step<true> : recorded::take_step<false>)(model, pace,
                                                                                             state);
  read_gauges(model, state);
  const double bound = kBoundInRadii * model.setup.tool.radius();
  state.unbounded = state.unbounded || !(dot(state.displacement, state.displacement) <= bound * bound);
  state.time += model.spindle.paces[pace].step_time;
  ++state.steps;
}

}  // namespace swarf
