// The modes' part of the step. This is a part of step-inl.h.

/// One number for each group of modes. If their count is known, they stay in registers.
template <int kGroups>
class PerGroup {
 public:
  SWARF_INLINE explicit PerGroup(Real* /*rows*/) {
    for (Number& value : values_) value = 0;
  }
  SWARF_INLINE Number operator[](int group) const { return values_[group]; }
  SWARF_INLINE void set(int group, Number value) { values_[group] = value; }
  SWARF_INLINE void move_to(Real* /*rows*/) {}
  SWARF_INLINE void fetch(const Real* rows) {
    SWARF_UNROLL
    for (int g = 0; g < kGroups; ++g) values_[g] = load(row(rows, g));
  }
  SWARF_INLINE void write(Real* rows) const {
    SWARF_UNROLL
    for (int g = 0; g < kGroups; ++g) store(values_[g], row(rows, g));
  }

 private:
  Number values_[kGroups];
};

/// Otherwise they stay in their rows, so there is nothing to fetch or to write.
template <>
class PerGroup<0> {
 public:
  SWARF_INLINE explicit PerGroup(Real* rows) : rows_(rows) {}
  SWARF_INLINE Number operator[](int group) const { return load(row(rows_, group)); }
  SWARF_INLINE void set(int group, Number value) const { store(value, row(rows_, group)); }
  SWARF_INLINE void move_to(Real* rows) { rows_ = rows; }
  SWARF_INLINE void fetch(const Real* /*rows*/) const {}
  SWARF_INLINE void write(Real* /*rows*/) const {}

 private:
  Real* rows_;
};

template <bool kSpatial, bool kExtras, int kGroups, bool kAligned>
class Modes {
 public:
  SWARF_INLINE Modes(const Plan<Real>& plan, Real* work, const Real* tuning)
      : plan_(plan),
        tuning_(tuning),
        state_(work),
        bundles_(ModeBundles::aligned(row(work, plan.rows.bundles))),
        groups_(plan[plan.groups]),
        modes_(plan[plan.modes]),
        shapes_(plan[plan.shapes]),
        count_(plan.group_count),
        needs_velocity_(plan.needs_velocity),
        last_loads_(row(work, plan.rows.loads)),
        positions_(row(work, plan.rows.sums)),
        speeds_(row(work, plan.rows.sums + plan.group_count)),
        velocities_(row(work, plan.rows.velocities)),
        motion_(nullptr),
        loads_(nullptr) {}

  /// Turns the modes' velocities into their drifts at a pace.
  SWARF_INLINE void begin(int pace) {
    const auto* modes = modes_at(pace);
    last_loads_.fetch(row(state_, plan_.rows.loads));
    [[maybe_unused]] ModeBundles bundles(bundles_);
    for_groups([&](int g) SWARF_INLINED {
      Number positions = 0, velocities = 0;
      for (int m = groups_[g].first_mode; m < groups_[g].end_mode; ++m) {
        const Number position = load(row(state_, 2 * m)), velocity = load(row(state_, 2 * m + 1));
        const auto planned = mode_of(modes, m);
        store(mul_add(velocity, planned.drift_by_velocity, position * planned.drift_by_position),
              row(state_, 2 * m + 1));
        positions = positions + position;
        velocities = velocities + velocity;
      }
      positions_.set(g, positions);
      speeds_.set(g, velocities);
      if constexpr (kBundles) bundles.fill(groups_[g], modes, state_);
    });
  }

  /// Turns them back.
  SWARF_INLINE void end(int pace) const {
    const auto* modes = modes_at(pace);
    last_loads_.write(row(state_, plan_.rows.loads));
    if constexpr (kBundles) {
      ModeBundles bundles(bundles_);
      for_groups([&](int g) SWARF_INLINED { bundles.empty(groups_[g], state_); });
    }
    for (int m = 0; m < plan_.mode_count; ++m) {
      const ModeStep<Number> mode{load(row(state_, 2 * m)), load(row(state_, 2 * m + 1))};
      const auto planned = mode_of(modes, m);
      store(mode.velocity(planned.velocity_by_position, planned.velocity_by_drift), row(state_, 2 * m + 1));
    }
  }

  /// Finds each group's motion, and returns the tool's twist.
  SWARF_INLINE Number place_edges(int pace, const StepSignals<Real>& signals) {
    motion_.move_to(signals.motion);
    loads_.move_to(signals.loads);
    Number twist = 0;
    for_groups([&](int g) SWARF_INLINED {
      // Half of this step's impulse has acted by now. The last step's load stands in for it.
      const Number position = mul_add(last_loads_[g], residual_compliance(pace, g), positions_[g]);
      if constexpr (kSpatial) twist = mul_add(position, groups_at(pace)[g].twist, twist);
      if (needs_velocity()) velocities_.set(g, mul_add(last_loads_[g], half_impulse(pace, g), speeds_[g]));
      motion_.set(g, position);
    });
    motion_.write(signals.motion);
    return twist;
  }

  SWARF_INLINE Triple<kSpatial> displacement_at(int site) const {
    if constexpr (kAligned) return {motion_[0], motion_[1], 0};
    const Components<Real>* shapes = shapes_ + site * count();
    Triple<kSpatial> displacement = Triple<kSpatial>::zero();
    for_groups([&](int g) SWARF_INLINED { displacement.add(shapes[g], motion_[g]); });
    return displacement;
  }

  SWARF_INLINE SiteMotion<kSpatial> motion_at(int site, Number twist) const {
    if (!needs_velocity()) return {displacement_at(site), Triple<kSpatial>::zero(), twist};
    const Components<Real>* shapes = shapes_ + site * count();
    SiteMotion<kSpatial> vibration{Triple<kSpatial>::zero(), Triple<kSpatial>::zero(), twist};
    for_groups([&](int g) SWARF_INLINED {
      vibration.displacement.add(shapes[g], motion_[g]);
      vibration.velocity.add(shapes[g], velocities_[g]);
    });
    return vibration;
  }

  /// Adds a site's force to each group's load, in proportion to how far the group moves it.
  SWARF_INLINE void add_load(int site, int pace, const Load<kSpatial>& cut) {
    if constexpr (kAligned) return loads_.set(0, cut.force.x), loads_.set(1, cut.force.y);
    const Components<Real>* shapes = shapes_ + site * count();
    for_groups([&](int g) SWARF_INLINED {
      Number sum = cut.force.along(shapes[g]);
      if constexpr (kSpatial) sum = sum - cut.torque * groups_at(pace)[g].twist;
      loads_.set(g, site == 0 ? sum : sum + loads_[g]);
    });
  }

  /// The load acts as an impulse, and the free vibration that follows is exact: see `Propagator`.
  SWARF_INLINE void advance(int pace, const StepSignals<Real>& signals) {
    loads_.write(signals.loads);
    needs_velocity() ? advance_groups<true>(modes_at(pace), signals.drive)
                     : advance_groups<false>(modes_at(pace), signals.drive);
  }

 private:
  static constexpr bool kBundles = kGroups > 0 && kBundleRows > 1;

  SWARF_INLINE const PlannedGroup<Real>* groups_at(int pace) const { return groups_ + pace * count(); }
  SWARF_INLINE const Real* tuning_at(int pace) const {
    return row(tuning_, pace * (TuningRows::kGroupRows * kGroups + TuningRows::kModeRows * plan_.mode_count));
  }

  // Where the count of the groups is known, each cut has coefficients of its own.
  SWARF_INLINE Number residual_compliance(int pace, int g) const {
    if constexpr (kGroups > 0) return load(row(tuning_at(pace), TuningRows::kGroupRows * g));
    return groups_at(pace)[g].residual_compliance;
  }
  SWARF_INLINE Number half_impulse(int pace, int g) const {
    if constexpr (kGroups > 0) return load(row(tuning_at(pace), TuningRows::kGroupRows * g + 1));
    return groups_at(pace)[g].half_impulse;
  }
  SWARF_INLINE const auto* modes_at(int pace) const {
    if constexpr (kGroups > 0) {
      return row(tuning_at(pace), TuningRows::kGroupRows * kGroups);
    } else {
      return modes_ + pace * plan_.mode_count;
    }
  }
  static SWARF_INLINE PlannedMode<Number> mode_of(const Real* modes, std::ptrdiff_t m) {
    return tuned_mode(modes, m);
  }
  static SWARF_INLINE PlannedMode<Real> mode_of(const PlannedMode<Real>* modes, std::ptrdiff_t m) {
    return modes[m];
  }
  static SWARF_INLINE const Real* after(const Real* mode) { return row(mode, TuningRows::kModeRows); }
  static SWARF_INLINE const PlannedMode<Real>* after(const PlannedMode<Real>* mode) { return mode + 1; }

  template <bool kVelocity, typename Table>
  SWARF_INLINE void advance_groups(const Table* next, const Real* drive) {
    Real* state = state_;
    [[maybe_unused]] ModeBundles bundles(bundles_);
    for_groups([&](int g) SWARF_INLINED {
      const Number force = drive != nullptr ? load(row(drive, g)) : loads_[g];
      last_loads_.set(g, force);
      Number positions = 0, velocities = 0;
      if constexpr (kBundles) {
        bundles.advance<kVelocity>(groups_[g], force, positions, velocities);
      } else {
        DealtSum<Number, (kGroups > 0 ? PlanRows::kMostInBundle : 1)> position_sum, velocity_sum;
        for (const Real* end = row(state_, 2 * groups_[g].end_mode); state != end;
             state = row(state, 2), next = after(next)) {
          const auto planned = mode_of(next, 0);
          ModeStep<Number> mode{load(state), load(row(state, 1))};
          mode.advance(force, planned.move_by_load, planned.drift_by_move, planned.drift_by_place);
          store(mode.position, state);
          store(mode.drift, row(state, 1));
          position_sum.add(mode.position);
          if constexpr (kVelocity)
            velocity_sum.add(mode.velocity(planned.velocity_by_position, planned.velocity_by_drift));
        }
        positions = position_sum.total(), velocities = velocity_sum.total();
      }
      positions_.set(g, positions);
      if constexpr (kVelocity) speeds_.set(g, velocities);
    });
  }

  SWARF_INLINE int count() const { return kGroups > 0 ? kGroups : count_; }
  SWARF_INLINE bool needs_velocity() const { return (kGroups == 0 || kExtras) && needs_velocity_; }

  template <typename Work>
  SWARF_INLINE void for_groups(const Work& work) const {
    if constexpr (kGroups > 0) {
      SWARF_UNROLL
      for (int g = 0; g < kGroups; ++g) work(g);
    } else {
      for (int g = 0; g < count_; ++g) work(g);
    }
  }

  const Plan<Real>& plan_;
  const Real* tuning_;
  Real *state_, *bundles_;
  const PlannedGroup<Real>* groups_;
  const PlannedMode<Real>* modes_;
  const Components<Real>* shapes_;
  int count_;
  bool needs_velocity_;
  PerGroup<kGroups> last_loads_;
  PerGroup<kGroups> positions_, speeds_;  ///< The sums over its modes, before this step's load acts.
  PerGroup<kGroups> velocities_, motion_, loads_;
};
