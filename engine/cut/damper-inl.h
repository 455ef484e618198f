// Viscous process damping, taken implicitly. This is a part of step-inl.h.
//
// A step finds the edges' velocity with the last step's load in place of its own. A damper that could stop
// the lightest mode within a step would then overshoot. This corrects the loads for their own effect on the
// velocity of the `DamperChannels`.

template <bool kSpatial>
class Damper {
 public:
  using Vector = Triple<kSpatial>;

  SWARF_INLINE Damper(const Plan<Real>& plan, Real* work)
      : plan_(plan), rows_(row(work, plan.rows.damper)), count_(plan.channel_count) {
    for (Vector& column : by_velocity_) column = Vector::zero();
  }

  /// An edge feels `force` times `rate` for each unit of its velocity along `normal`.
  SWARF_INLINE void add(const Components<Real>& force, const Components<Real>& normal, Number rate) {
    for (int axis = 0; axis < kAxes; ++axis) by_velocity_[axis].add(force, rate * normal[axis]);
    has_edges_ = true;
  }

  /// Takes the edges that were added as those of one site.
  SWARF_INLINE void end_site(int site, int pace) {
    if (!has_edges_) return;
    const Components<Real>* motions = plan_[plan_.channel_motions] + site * count_;
    const PlannedPace<Real>* paces = plan_[plan_.paces];
    const Real weight = kWeight * paces[pace].step_time / paces[0].step_time;
    for (int h = 0; h < count_; ++h) {
      Vector felt = Vector::zero();
      for (int axis = 0; axis < kAxes; ++axis) felt.add(by_velocity_[axis], motions[h][axis] * weight);
      for (int g = 0; g < count_; ++g) {
        const Number share = felt.along(motions[g]);
        store(has_sites_ ? share + load(entry(g, h)) : share, entry(g, h));
      }
      if (has_sites_) felt.add(Vector::load_from(force_by(h)), 1);
      felt.store_to(force_by(h));
    }
    for (Vector& column : by_velocity_) column = Vector::zero();
    has_edges_ = false, has_sites_ = true;
  }

  /// Corrects the groups' loads, and returns the force that does so. `last` are the loads of the step before.
  SWARF_INLINE Vector correct(const Real* last, const StepSignals<Real>& signals) {
    Vector force = Vector::zero();
    if (!has_sites_) return force;
    has_sites_ = false;
    const int groups = plan_.group_count;
    const Real *gather = plan_[plan_.gather], *spread = plan_[plan_.spread];
    const Real* moving = signals.drive != nullptr ? signals.drive : signals.loads;
    for (int c = 0; c < count_; ++c) {
      Number sum = 0;
      for (int g = 0; g < groups; ++g)
        sum = mul_add(load(row(moving, g)) - load(row(last, g)), gather[c * groups + g], sum);
      store(sum, change(c));
      store(sum, correction(c));
    }
    signals.drive != nullptr ? multiply() : solve();
    for (int c = 0; c < count_; ++c) force.add(Vector::load_from(force_by(c)), load(change(c)));
    for (int g = 0; g < groups; ++g) {
      Number sum = load(row(signals.loads, g));
      for (int c = 0; c < count_; ++c) sum = mul_add(load(correction(c)), spread[c * groups + g], sum);
      store(sum, row(signals.loads, g));
    }
    return force;
  }

 private:
  static constexpr int kAxes = kSpatial ? 3 : 2;
  /// With a weight of 1, a very strong damper would reverse the velocity in every step. This one takes two
  /// thirds off such ringing in each step, and keeps the second order (the MCNAB scheme of Ascher, Ruuth and
  /// Wetton, 1995).
  static constexpr Real kWeight = 9.0 / 8;

  /// What a change of the load on channel `h` adds to that on channel `g`, and to the force.
  SWARF_INLINE Real* entry(int g, int h) const { return row(rows_, g * count_ + h); }
  SWARF_INLINE Real* force_by(int h) const { return row(rows_, count_ * count_ + 3 * h); }
  /// The change of a channel's load since the last step.
  SWARF_INLINE Real* change(int g) const { return row(rows_, count_ * (count_ + 3) + g); }

  /// What the damper adds to that load.
  SWARF_INLINE Real* correction(int g) const { return row(change(g), count_); }

  /// Driven modes do not feel the correction, so it follows from the changes as they are.
  SWARF_INLINE void multiply() const {
    for (int g = 0; g < count_; ++g) {
      Number sum = 0;
      for (int h = 0; h < count_; ++h) sum = mul_add(load(entry(g, h)), load(change(h)), sum);
      store(sum, correction(g));
    }
  }

  /// Turns the changes into those that include their own effect, by Gauss's elimination. A damper only ever
  /// opposes a change, so no pivot is below 1.
  SWARF_INLINE void solve() const {
    for (int g = 0; g < count_; ++g) {
      const Number scale = Number(1) / (Number(1) - load(entry(g, g)));
      store(scale, entry(g, g));
      for (int below = g + 1; below < count_; ++below) {
        const Number factor = load(entry(below, g)) * scale;
        for (int h = g + 1; h < count_; ++h)
          store(mul_add(factor, load(entry(g, h)), load(entry(below, h))), entry(below, h));
        store(mul_add(factor, load(change(g)), load(change(below))), change(below));
      }
    }
    for (int g = count_; g-- > 0;) {
      Number sum = load(change(g));
      for (int h = g + 1; h < count_; ++h) sum = mul_add(load(entry(g, h)), load(change(h)), sum);
      sum = sum * load(entry(g, g));
      store(sum, change(g));
      store(sum - load(correction(g)), correction(g));
    }
  }

  const Plan<Real>& plan_;
  Real* rows_;
  int count_;
  Vector by_velocity_[3];
  bool has_edges_ = false, has_sites_ = false;
};
