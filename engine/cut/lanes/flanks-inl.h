// The vector twin of `press_flanks`. Highway includes this once for each instruction set.
#if defined(SWARF_LANE_FLANKS) == defined(HWY_TARGET_TOGGLE)
#ifdef SWARF_LANE_FLANKS
#undef SWARF_LANE_FLANKS
#else
#define SWARF_LANE_FLANKS
#endif

#include "engine/cut/lanes/laws-inl.h"

HWY_BEFORE_NAMESPACE();
namespace swarf::HWY_NAMESPACE {

/// The flanks over one period. The scratch rows hold the trail, each station's advance, and a step's chips.
template <bool kAxial>
class LaneFlanks {
 public:
  using Vector = LaneVector<kAxial>;

  LaneFlanks(const LaneModel& lanes, const PeriodRun& run)
      : lanes_(lanes),
        flanks_(lanes.model.flanks),
        widths_(run.widths),
        kept_(run.state + lanes.trail_row() * kLanes),
        trail_(run.scratch),
        touching_(run.touching),
        step_floats_(lanes.motion_rows() * kLanes),
        advances_(flanks_.empty() ? trail_
                                  : trail_ + (flanks_.trail_steps + lanes.model.front.steps) * step_floats_),
        chips_(advances_ + lanes.stations.size() * kVector) {
    std::copy_n(kept_, flanks_.trail_steps * step_floats_, trail_);
  }

  void keep_trail() const {
    if (!flanks_.empty())
      std::copy_n(trail_ + lanes_.model.front.steps * step_floats_, flanks_.trail_steps * step_floats_,
                  kept_);
  }

  /// A row for each of a step's contacts, which `press` reads: its depth below the surface ahead.
  float* chips() const { return chips_; }

  /// Adds the rubbing of one site's flanks, of which the step's first `contacts` matter.
  HWY_INLINE void press(int step, int site, int pace, int contacts, const Vector& displacement,
                        const Vector& velocity, Vector& force, Lanes* torque) const {
    float* now = trail_ + (flanks_.trail_steps + step) * step_floats_ + 2 * site * kVector;
    displacement.store_to(now);
    velocity.store_to(now + kVector);
    if (contacts == 0) return;
    follow_trail(now, pace, displacement);
    const int end = contacts * static_cast<int>(kLanes);
    for (const FlankPatch& patch : lanes_.model.patches.at_step(step)) {
      if (patch.site != site || touching_[patch.kind] == 0) continue;
      if (lanes_.members[patch.first].contact >= end) continue;
      const Patch sum = gather(patch, end, torque != nullptr);
      const Lanes area = overlap(patch.kind, sum);
      force.add(sum.rubbing, area);
      if (torque != nullptr) *torque = hn::MulAdd(sum.torque, area, *torque);
    }
  }

 private:
  static constexpr size_t kVector = 3 * kLanes;

  /// Sums over a patch's members, each times its width.
  struct Patch {
    Vector normal, rubbing;
    Lanes width, chip, slope, bend, torque;
  };

  HWY_INLINE void follow_trail(const float* now, int pace, const Vector& displacement) const {
    const auto step_time = static_cast<float>(lanes_.model.spindle.paces[pace].step_time);
    const LaneStation* stations = lanes_.stations.data();
    for (size_t kind = 0; kind < flanks_.kinds.size(); ++kind) {
      const int first = flanks_.first[kind], end = flanks_.first[kind + 1];
      int touching = 0;
      for (int i = first + 1; i < end; ++i) {
        const LaneStation& station = stations[i];
        const float* later = now - station.back;
        Vector advance = displacement;
        advance.subtract(station.weights[0], Vector::load_from(later));
        advance.subtract(station.weights[2], Vector::load_from(later - step_floats_));
        advance.subtract(station.weights[1] * step_time, Vector::load_from(later + kVector));
        advance.subtract(station.weights[3] * step_time, Vector::load_from(later - step_floats_ + kVector));
        advance.store_to(advances_ + i * kVector);
        // A station that one lane cannot touch adds exactly nothing there, so the lanes stay independent.
        if (!hn::AllFalse(Tag(), hn::Gt(advance.squared(), all(station.least_clearance_squared))))
          touching = std::min(i + 2, end);
      }
      touching_[kind] = touching;
    }
  }

  HWY_INLINE Patch gather(const FlankPatch& patch, int end, bool with_torque) const {
    Patch sum{Vector::zero(), Vector::zero(), all(0), all(0), all(0), all(0), all(0)};
    const LaneMember *member = lanes_.members.data() + patch.first,
                     *last = member + (patch.end - patch.first);
    for (; member != last && member->contact < end; ++member) {
      const Lanes width = load(widths_ + member->width);
      sum.width = hn::Add(sum.width, width);
      sum.normal.add(member->normal, width);
      sum.rubbing.add(member->rubbing, width);
      sum.chip = hn::MulAdd(load(chips_ + member->contact), width, sum.chip);
      sum.slope = hn::MulAdd(all(member->trail_slope), width, sum.slope);
      sum.bend = hn::MulAdd(all(member->trail_bend), width, sum.bend);
      if (with_torque) sum.torque = hn::MulAdd(all(member->torque), width, sum.torque);
    }
    return sum;
  }

  /// The depths are left multiplied by the patch's width, so that its division waits for nothing.
  HWY_INLINE Lanes overlap(int kind, const Patch& sum) const {
    const LaneStation* stations = lanes_.stations.data();
    // Of the station before: how deep it is in the material, and how far from the surface on either side.
    Lanes area = all(0), inside = all(0), distance = hn::Max(hn::Neg(sum.chip), all(0));
    for (int i = flanks_.first[kind] + 1, end = touching_[kind]; i < end; ++i) {
      const LaneStation& station = stations[i];
      const Lanes rigid =
          hn::MulAdd(sum.slope, all(station.behind),
                     hn::MulSub(sum.bend, all(station.square), hn::Mul(sum.width, all(station.relief))));
      const Lanes depth =
          hn::Add(rigid, hn::Min(Vector::load_from(advances_ + i * kVector).along(sum.normal), sum.chip));
      const Lanes next_inside = hn::Max(depth, all(0)), next_distance = hn::Max(hn::Abs(depth), all(1e-25));
      const Lanes both = hn::Add(inside, next_inside);
      area = hn::MulAdd(hn::Mul(all(station.half_length), both),
                        hn::Div(both, hn::Add(distance, next_distance)), area);
      inside = next_inside;
      distance = next_distance;
    }
    return hn::Div(area, hn::Max(sum.width, all(1e-25)));
  }

  const LaneModel& lanes_;
  const Flanks& flanks_;
  const float* widths_;
  float *kept_, *trail_;
  int* touching_;
  size_t step_floats_;  ///< Of the trail.
  float *advances_, *chips_;
};

}  // namespace swarf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
