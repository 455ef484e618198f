#include "engine/cut/lanes/kernel.h"

#include <cstring>

#include "engine/cut/lanes/lane_array.h"

// Highway compiles this file once for each instruction set, and picks one when the program runs.
#include "engine/cut/lanes/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/cut/lanes/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "engine/cut/lanes/flanks-inl.h"

#undef SWARF_EACH
// Unrolled, so that arrays of lanes stay in registers.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare
#define SWARF_EACH(i) _Pragma("GCC unroll 4") for (int i = 0; (i) < kCount; ++(i))

HWY_BEFORE_NAMESPACE();
namespace swarf::HWY_NAMESPACE {

/// One period of steps. Its stages are those of `step`.
template <bool kAxial, bool kExtras, bool kPlain = true>
class Period {
 public:
  using Vector = LaneVector<kAxial>;

  Period(const LaneModel& lanes, const PeriodRun& run)
      : lanes_(lanes),
        model_(lanes.model),
        run_(run),
        tape_(run.state + lanes.state_rows() * kLanes),
        flanks_(lanes, run) {}

  HWY_INLINE void run() {
    float* last_force = run_.state + lanes_.force_row() * kLanes;
    Vector force = Vector::load_from(last_force);
    Sums sums{all(0), all(0)};
    int pace = run_.first_step / model_.spindle.steps_per_pace;
    int pace_left = (pace + 1) * model_.spindle.steps_per_pace - run_.first_step;
    for (int k = 0; k < model_.front.steps; ++k) {
      if (pace_left-- == 0) ++pace, pace_left = model_.spindle.steps_per_pace - 1;
      const LaneMode* modes = lanes_.modes.data() + pace * lanes_.mode_order.size();
      if constexpr (kPlain) {
        force = plain_step(k, pace, modes, force, sums);
      } else {
        shaped_step(k, pace, modes, last_force + 3 * kLanes, sums);
      }
    }
    force.store_to(last_force);
    hn::StoreU(sums.chip_area, Tag(), run_.chip_area);
    flanks_.keep_trail();
    float* tape = run_.state + lanes_.tape_row() * kLanes;
    std::memmove(tape, tape + lanes_.contacts.size() * kLanes, model_.front.history * kLanes * sizeof(float));
  }

 private:
  static constexpr int kAbreast = 4;

  struct Sums {
    Lanes chip_area, torque;
  };
  struct Vibration {
    Vector displacement, velocity;
    Lanes twist;
  };

  /// Returns the force that moved the modes.
  HWY_INLINE Vector plain_step(int k, int pace, const LaneMode* modes, Vector force, Sums& sums) const {
    Vibration vibration{place_edges(pace, force), Vector::zero(), all(0)};
    if (needs_velocity_) vibration.velocity = step_velocity(modes, force);
    force = cut_site(k, 0, model_.front.first[k], run_.ends[k], pace, vibration, sums);

    const size_t row = k * (kAxial ? 3 : 2) * kLanes;
    vibration.displacement.store_to(run_.displacement + row);
    force.store_to(run_.force + row);
    if (run_.drive != nullptr) force = Vector::load_from(run_.drive + row);
    advance_modes(modes, 0, force.x);
    advance_modes(modes, 1, force.y);
    if constexpr (kAxial) advance_modes(modes, 2, force.z);
    return force;
  }

  /// Each site moves in its own way, and each mode feels its own force.
  HWY_INLINE void shaped_step(int k, int pace, const LaneMode* modes, float* last_forces, Sums& sums) const {
    const int count = lanes_.first_mode[3];
    const std::vector<double>& twists = model_.sites.twists;
    const size_t row = k * lanes_.axes * kLanes;
    float *positions = run_.displacement + row + 3 * kLanes, *forces = run_.force + row + 3 * kLanes;
    Lanes twist = sums.torque = all(0);
    for (int m = 0; m < count; ++m) {
      const Lanes position = hn::MulAdd(all(modes[m].residual_compliance), load(last_forces + m * kLanes),
                                        load(run_.state + 2 * m * kLanes));
      store(position, positions + m * kLanes);
      store(all(0), forces + m * kLanes);
      twist = hn::MulAdd(all(twists[m]), position, twist);
    }

    Vector total = Vector::zero();
    for (int site = 0, end = model_.front.first[k]; site < model_.sites.count; ++site) {
      const int first = end;
      while (end < run_.ends[k] && lanes_.extras[end].site == site) ++end;
      if (end == first && site > 0 && !rubs_) continue;
      const std::array<float, 3>* motions = lanes_.motions.data() + site * count;
      Vibration vibration{Vector::zero(), Vector::zero(), twist};
      for (int m = 0; m < count; ++m) vibration.displacement.add(motions[m], load(positions + m * kLanes));
      for (int m = 0; m < count && needs_velocity_; ++m) {
        vibration.velocity.add(motions[m],
                               hn::MulAdd(all(modes[m].impulse / 2), load(last_forces + m * kLanes),
                                          load(run_.state + (2 * m + 1) * kLanes)));
      }
      if (site == 0) vibration.displacement.store_to(run_.displacement + row);
      const Vector force = cut_site(k, site, first, end, pace, vibration, sums);
      total.subtract(-1, force);
      for (int m = 0; m < count; ++m)
        store(hn::Add(load(forces + m * kLanes), force.along(motions[m])), forces + m * kLanes);
    }
    total.store_to(run_.force + row);

    for (int m = 0; m < count; ++m) {
      Lanes force = hn::NegMulAdd(all(twists[m]), sums.torque, load(forces + m * kLanes));
      store(force, forces + m * kLanes);
      if (run_.drive != nullptr) force = load(run_.drive + row + (3 + m) * kLanes);
      store(force, last_forces + m * kLanes);
      advance_mode(modes[m], run_.state + 2 * m * kLanes, force);
    }
  }

  HWY_INLINE Lanes sum_positions(int axis, Lanes sum) const {
    for (int m = lanes_.first_mode[axis]; m < lanes_.first_mode[axis + 1]; ++m)
      sum = hn::Add(sum, load(run_.state + 2 * kLanes * m));
    return sum;
  }

  HWY_INLINE Vector place_edges(int pace, const Vector& force) const {
    const std::array<float, 3>& residual = lanes_.residual_compliances[pace];
    return {sum_positions(0, hn::Mul(all(residual[0]), force.x)),
            sum_positions(1, hn::Mul(all(residual[1]), force.y)),
            kAxial ? sum_positions(2, hn::Mul(all(residual[2]), force.z)) : all(0)};
  }

  HWY_INLINE Lanes sum_velocities(const LaneMode* modes, int axis, Lanes force) const {
    Lanes sum = all(0);
    float impulse = 0;
    for (int m = lanes_.first_mode[axis]; m < lanes_.first_mode[axis + 1]; ++m) {
      sum = hn::Add(sum, load(run_.state + (2 * m + 1) * kLanes));
      impulse += modes[m].impulse;
    }
    return hn::MulAdd(all(impulse / 2), force, sum);
  }

  HWY_INLINE Vector step_velocity(const LaneMode* modes, const Vector& force) const {
    return {sum_velocities(modes, 0, force.x), sum_velocities(modes, 1, force.y),
            kAxial ? sum_velocities(modes, 2, force.z) : all(0)};
  }

  /// What all of a step's contacts share. A store of lanes could change any memory, as far as the compiler
  /// knows, so these are copied out of the model.
  struct Step {
    Lanes feed_scale, thickest, time_per_turn;
    const LaneContact* contacts;
    const float* widths;
    float *tape, *notes;
    Engagement engagement;
    float* chips;  ///< For the flanks, if there are any.
    size_t first;
  };

  /// The force of the chips and the flanks of the contacts from `first` to `end`.
  HWY_INLINE Vector cut_site(int k, int site, size_t first, size_t end, int pace, const Vibration& vibration,
                             Sums& sums) const {
    const Pace& now = model_.spindle.paces[pace];
    const Step step{all(now.feed_scale),
                    all(model_.thickest_chip),
                    all(kExtras ? now.step_time / model_.front.step_angle : 0),
                    lanes_.contacts.data(),
                    run_.widths,
                    tape_,
                    run_.notes,
                    run_.engagement,
                    rubs_ ? flanks_.chips() : nullptr,
                    static_cast<size_t>(model_.front.first[k])};
    const int contacts = first < end ? static_cast<int>(end - step.first) : 0;
    Vector force = Vector::zero();
    if constexpr (!kExtras)
      for (; first + kAbreast <= end; first += kAbreast)
        cut_abreast<kAbreast>(step, first, vibration, force, sums);
    for (; first < end; ++first) cut_abreast<1>(step, first, vibration, force, sums);
    if (rubs_)
      flanks_.press(k, site, pace, contacts, vibration.displacement, vibration.velocity, force,
                    kPlain ? nullptr : &sums.torque);
    return force;
  }

  /// One contact is a long chain of operations that wait for each other. Taking several through each link
  /// together keeps the processor busy.
  template <int kCount>
  HWY_INLINE void cut_abreast(const Step& step, size_t first, const Vibration& vibration, Vector& force,
                              Sums& sums) const {
    const LaneContact* contacts = step.contacts + first;
    Lanes surfaces[kCount];
    LaneChip chips[kCount];
    SWARF_EACH (i)
      surfaces[i] = hn::NegMulSub(step.feed_scale, all(contacts[i].feed_chip), all(contacts[i].proud_chip));
#pragma GCC unroll 4
    for (int tap = 0; tap < 4; ++tap) {
      SWARF_EACH (i)
        surfaces[i] =
            hn::MulAdd(all(contacts[i].pick[tap]), load(step.tape + contacts[i].read[tap]), surfaces[i]);
    }
    SWARF_EACH (i) {
      chips[i].depth = hn::Sub(vibration.displacement.along(contacts[i].normal), surfaces[i]);
      if constexpr (!kPlain)
        chips[i].depth =
            hn::MulAdd(all(lanes_.extras[first + i].twist_chip), vibration.twist, chips[i].depth);
    }

    if (step.chips != nullptr) {
      SWARF_EACH (i)
        store(hn::Min(chips[i].depth, step.thickest), step.chips + (first + i - step.first) * kLanes);
    }

    if (step.engagement == Engagement::kReplayed) {
      SWARF_EACH (i) {
        const float* notes = step.notes + 2 * (first + i) * kLanes;
        chips[i].in_cut = load(notes);
        chips[i].thickness = hn::MulAdd(chips[i].in_cut, chips[i].depth, load(notes + kLanes));
      }
    } else {
      // `PositivePart` is a parabola that runs into the depth itself.
      SWARF_EACH (i)
        chips[i].in_cut = clamp(hn::MulAdd(chips[i].depth, all(contacts[i].per_spread), all(0.5)), 0, 1);
      SWARF_EACH (i) {
        const Lanes blurred =
            hn::Mul(hn::Mul(chips[i].in_cut, chips[i].in_cut), all(contacts[i].half_spread));
        chips[i].thickness = hn::Min(hn::Max(blurred, chips[i].depth), step.thickest);
      }
      if (step.engagement == Engagement::kRecorded) {
        SWARF_EACH (i) {
          float* notes = step.notes + 2 * (first + i) * kLanes;
          store(chips[i].in_cut, notes);
          store(hn::NegMulAdd(chips[i].in_cut, chips[i].depth, chips[i].thickness), notes + kLanes);
        }
      }
    }

    SWARF_EACH (i) {
      store(hn::Add(surfaces[i], chips[i].thickness), step.tape + (first + i) * kLanes);
      chips[i].width = load(step.widths + contacts[i].width);
      const Lanes area = hn::Mul(chips[i].thickness, chips[i].width);
      sums.chip_area = hn::Add(sums.chip_area, area);
      if constexpr (kExtras) {
        if (contacts[i].width != 0) add_extra_forces(step, first + i, chips[i], vibration, force, sums);
      } else {
        force.add(contacts[i].cutting, area);
      }
    }
  }

  HWY_INLINE void add_extra_forces(const Step& step, size_t index, const LaneChip& chip,
                                   const Vibration& vibration, Vector& force, Sums& sums) const {
    const LaneContact& contact = step.contacts[index];
    const LaneExtras& extras = lanes_.extras[index];
    if constexpr (!kPlain) sums.torque = hn::Sub(sums.torque, force.along(extras.lever));
    if (chip_has_extras_) {
      const Lanes plunge = hn::Mul(vibration.velocity.along(contact.normal),
                                   hn::Mul(step.time_per_turn, all(extras.per_radius)));
      add_chip_force(model_.law, contact, extras, chip, plunge, step.engagement == Engagement::kReplayed,
                     force);
    } else {
      force.add(contact.cutting, hn::Mul(chip.thickness, chip.width));
    }
    if constexpr (!kPlain) sums.torque = hn::Add(sums.torque, force.along(extras.lever));
  }

  static HWY_INLINE void advance_mode(const LaneMode& mode, float* row, Lanes force) {
    const Lanes position = load(row), velocity = hn::MulAdd(all(mode.impulse), force, load(row + kLanes));
    const Lanes moved = hn::MulAdd(all(mode.position_from_velocity), velocity,
                                   hn::Mul(all(mode.position_from_position), position));
    store(hn::MulAdd(all(mode.velocity_from_velocity), velocity,
                     hn::Mul(all(mode.velocity_from_position), position)),
          row + kLanes);
    store(moved, row);
  }

  HWY_INLINE void advance_modes(const LaneMode* modes, int axis, Lanes force) const {
    float* state = run_.state;
    for (int m = lanes_.first_mode[axis], end = lanes_.first_mode[axis + 1]; m < end; ++m)
      advance_mode(modes[m], state + 2 * kLanes * m, force);
  }

  const LaneModel& lanes_;
  const Model& model_;
  const PeriodRun run_;
  float* tape_;  ///< Its first entry in this period.
  LaneFlanks<kAxial> flanks_;
  bool chip_has_extras_ = model_.law.chip_has_extras(), needs_velocity_ = model_.law.needs_velocity();
  bool rubs_ = !lanes_.stations.empty();
};

void run_variant(const LaneModel& model, const PeriodRun& run) {
  if (!model.model.sites.plain) return Period<true, true, false>(model, run).run();
  if (model.extras.empty())
    return model.axes == 3 ? Period<true, false>(model, run).run() : Period<false, false>(model, run).run();
  return model.axes == 3 ? Period<true, true>(model, run).run() : Period<false, true>(model, run).run();
}

}  // namespace swarf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace swarf {

HWY_EXPORT(run_variant);

void run_period(const LaneModel& model, const PeriodRun& run) {
  HWY_DYNAMIC_DISPATCH(run_variant)(model, run);
}

}  // namespace swarf
#endif
