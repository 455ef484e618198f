// Several modes in one register, where a few cuts leave most of it empty. This is a part of step-inl.h.

/// A mode's step, from the position and the drift in its two rows: see `PlannedMode`.
template <typename T>
struct ModeStep {
  T position, drift;

  SWARF_INLINE void advance(T force, T move_by_load, T drift_by_move, T drift_by_place) {
    const T move = mul_add(force, move_by_load, drift);
    position = position + move;
    drift = mul_add(position, drift_by_place, move * drift_by_move);
  }
  SWARF_INLINE T velocity(T by_position, T by_drift) const {
    return mul_add(drift, by_drift, position * by_position);
  }
};

/// A mode's coefficients, from the `TuningRows` of all modes at one pace.
SWARF_INLINE PlannedMode<Number> tuned_mode(const Real* modes, std::ptrdiff_t mode) {
  const Real* own = row(modes, mode * TuningRows::kModeRows);
  return {load(row(own, 0)), load(row(own, 1)), load(row(own, 2)), load(row(own, 3)),
          load(row(own, 4)), load(row(own, 5)), load(row(own, 6))};
}

/// A sum of terms that are dealt out to some partial sums in turn. The result is the same to the last bit
/// whether they come as single rows or in bundles.
template <typename T, int kParts>
class DealtSum {
 public:
  SWARF_INLINE DealtSum() {
    SWARF_UNROLL
    for (int i = 0; i < kParts; ++i) parts_[i] = 0;
  }

  SWARF_INLINE void add(T term) {
    const T next = parts_[0] + term;
    SWARF_UNROLL
    for (int i = 1; i < kParts; ++i) parts_[i - 1] = parts_[i];
    parts_[kParts - 1] = next;
  }

  SWARF_INLINE T total() const {
    if constexpr (kParts == 4) return (parts_[0] + parts_[2]) + (parts_[1] + parts_[3]);
    if constexpr (kParts == 2) return parts_[0] + parts_[1];
    return parts_[0];
  }

 private:
  T parts_[kParts];
};

/// During a period, each group's modes and their coefficients lie in rows of their own, by bundle and then by
/// kind. Modes that never move fill a group's last bundle.
class ModeBundles {
 public:
  /// The groups must be gone through in order.
  SWARF_INLINE explicit ModeBundles(Real* rows) : next_(rows) {}

  /// The first place in some rows from which no bundle straddles two cache lines.
  static SWARF_INLINE Real* aligned(Real* rows) {
    const std::uintptr_t place = reinterpret_cast<std::uintptr_t>(rows) / sizeof(Real);
    return rows + (0 - place) % (kBundleRows * kLanes);
  }

  /// The `modes` are their `TuningRows`.
  SWARF_INLINE void fill(const PlannedGroup<Real>& group, const Real* modes, const Real* state) {
    for (int first = group.first_mode; first < group.end_mode; first += kBundleRows, step_on()) {
      for (int kind = 0; kind < PlanRows::kBundled; ++kind) store(Bundle(0), place(kind));
      for (int m = first; m < lesser(first + kBundleRows, group.end_mode); ++m) {
        const PlannedMode<Number> mode = tuned_mode(modes, m);
        const Number values[PlanRows::kBundled]{
            load(row(state, 2 * m)), load(row(state, 2 * m + 1)), mode.move_by_load,     mode.drift_by_move,
            mode.drift_by_place,     mode.velocity_by_position,   mode.velocity_by_drift};
        SWARF_UNROLL
        for (int kind = 0; kind < PlanRows::kBundled; ++kind)
          store(values[kind], row(place(kind), m - first));
      }
    }
  }

  SWARF_INLINE void empty(const PlannedGroup<Real>& group, Real* state) {
    for (int first = group.first_mode; first < group.end_mode; first += kBundleRows, step_on())
      for (int m = first; m < lesser(first + kBundleRows, group.end_mode); ++m)
        for (int kind = 0; kind < 2; ++kind)
          store(load(row(place(kind), m - first)), row(state, 2 * m + kind));
  }

  /// Gives the sums of the group's positions and velocities.
  template <bool kVelocity>
  SWARF_INLINE void advance(const PlannedGroup<Real>& group, Number load, Number& positions,
                            Number& velocities) {
    const Bundle force = repeated(load);
    DealtSum<Bundle, PlanRows::kMostInBundle / kBundleRows> position_sum, velocity_sum;
    for (int left = group.end_mode - group.first_mode; left > 0; left -= kBundleRows, step_on()) {
      ModeStep<Bundle> mode{at(0), at(1)};
      mode.advance(force, at(2), at(3), at(4));
      store(mode.position, place(0));
      store(mode.drift, place(1));
      position_sum.add(mode.position);
      if constexpr (kVelocity) velocity_sum.add(mode.velocity(at(5), at(6)));
    }
    // The brackets keep the lookup to this instance.
    positions = (folded)(position_sum.total());
    if constexpr (kVelocity) velocities = (folded)(velocity_sum.total());
  }

 private:
  SWARF_INLINE Real* place(int kind) const { return row(next_, kind * kBundleRows); }
  SWARF_INLINE Bundle at(int kind) const { return load_bundle(place(kind)); }
  SWARF_INLINE void step_on() { next_ = place(PlanRows::kBundled); }

  Real* next_;
};
