// What becomes of a small disturbance of the steady cut. This is a part of judge-inl.h.

/// Follows the size of a disturbance, and finds the most by which it grows from any time to any later one.
/// Its size dips as its vibrations beat, so each block of a few periods counts with its largest. The first
/// block is only one slow wave long, since a wave that drifts along the arc may have left it in a few
/// periods.
class Amplification {
 public:
  /// `gain` is the logarithm of one period's growth.
  SWARF_PORTABLE void add(double gain, int slow_periods) {
    constexpr int kFewestBlockPeriods = 3;
    size_ += gain;
    block_ = periods_ == 0 ? size_ : greater(block_, size_);
    if (++periods_ < greater(slow_periods, lowest_ < INFINITY ? kFewestBlockPeriods : 1)) return;
    periods_ = 0;
    lowest_ = lesser(lowest_, block_);
    rise_ = greater(rise_, block_ - lowest_);
  }

  SWARF_PORTABLE double factor() const { return lesser(std::exp(rise_), kMostGrowth); }

 private:
  double size_ = 0, block_ = 0, lowest_ = INFINITY, rise_ = 0;
  int periods_ = 0;
};

struct Growth {
  double per_revolution = 0;
  double amplification = 1;
  bool has_head_start = false;  ///< See `GrowthTrial::measure`.
};

/// Where a trial leaves the states from which slow chatter is followed.
struct HeadStart {
  Rows state;
  const RigidCut& rigid;
};

/// Runs a disturbed twin beside the steady cut, with the steady cut's contacts. The disturbance is scaled
/// back after every period, so it never saturates or fades into rounding.
class GrowthTrial {
 public:
  /// With `kReplayed`, both keep the contacts that were noted last.
  SWARF_PORTABLE GrowthTrial(Cuts& cuts, Rows steady, Contacts contacts = Contacts::kRecorded)
      : cuts_(cuts), steady_(steady), contacts_(contacts) {
    Rows scratch = cuts.scratch();
    next_ = scratch.take(steady.count);
    twin_ = scratch.take(steady.count);
    force_ = scratch.take(cuts.force().count);
    motion_ = scratch.take(cuts.motion().count);
    shapes_ = scratch.take((kGrowthOrder + 1) * shape_rows());
  }

  /// Follows the chosen lanes until their growth is known. In lanes whose steady cut was not `found`, the
  /// growth only says how long chatter needs, and is not followed for as long.
  ///
  /// Slow chatter would take very long to reach its full size. If `head_start` is given, such a lane's rows
  /// there get the steady cut with that chatter already grown.
  SWARF_PORTABLE void measure(const Lanes& chosen, const Lanes& found, PerLane<Growth>& growths,
                              const HeadStart* head_start = nullptr) {
    const Lanes flipping = follow(chosen, found, growths, head_start, false);
    if (!cuts_.protocol.pulses || !any_of(flipping)) return;
    // Period doubling grows in only one phase of a mode's wave, which the first disturbance may have missed.
    PerLane<Growth> turned;
    follow(flipping, found, turned, head_start, true);
    for (int lane = 0; lane < kLanes; ++lane) {
      // Two fits of the same vibration differ a little, and the larger of them would be too large.
      const double other = lesser(kOtherVibration * growths[lane].per_revolution, 1.0);
      if (flipping[lane] && turned[lane].per_revolution >= other) growths[lane] = turned[lane];
    }
  }

 private:
  /// Chatter is slow if it grows by fewer factors of e than this in a window.
  static constexpr double kSlowFoldings = 4;
  /// Slow chatter stops growing once it changes the force by a fifth to all of the rigid one. From above it
  /// gets there sooner than from below.
  static constexpr Real kGrownStrain = 0.7;
  static constexpr double kFlipLikeness = -0.9, kTellingFading = 4, kOtherVibration = 1.05;

  /// Returns the lanes whose disturbance changes its sign with each sample, and has not faded far.
  SWARF_PORTABLE Lanes follow(const Lanes& chosen, const Lanes& found, PerLane<Growth>& growths,
                              const HeadStart* head_start, bool is_turned) {
    // With a varying speed each sample is a whole cycle, so fewer must do.
    constexpr int kFewestSamples = 14, kMostAtAGuess = 21, kFewestLongSamples = 6, kMostLongSamples = 16;
    const Protocol<Real>& protocol = cuts_.protocol;
    const int periods = protocol.cycles_per_sample * cuts_.plan.periods;
    const bool varies = cuts_.plan.periods > 1;
    GrowthFits all(chosen);
    for (int lane = 0; lane < kLanes; ++lane) {
      const int most = varies ? kMostLongSamples : found[lane] ? kMostGrowthSamples : kMostAtAGuess;
      all.lanes[lane] = {periods / protocol.periods_per_revolution,
                         varies ? kFewestLongSamples : kFewestSamples, most, protocol.has_smooth_law};
    }
    cuts_.follow_only(chosen);
    disturb(is_turned);
    Lanes flipping{};
    for (int count = 0; any_of(all.following); ++count) {
      const Lanes followed = all.following;
      cuts_.follow_only(followed);
      PerLane<double> gains{};
      for (int period = 0; period < periods; ++period)
        advance(period % cuts_.plan.periods, followed, shape(count).part(0, motion_.count), gains);
      GrowthSample& sample = all.next();
      sample.gain = add_modes(shape(count), followed, gains);
      compare_shapes(count, sample);
      all.take();
      const PerLane<Real> likeness = lanes_of(count > 0 ? sample.likeness[0] : Number(0));
      Lanes slow{};
      for (int lane = 0; lane < kLanes; ++lane) {
        if (!followed[lane] || all.following[lane]) continue;
        const double rate = all.lanes[lane].rate(),
                     in_window = rate * protocol.window / protocol.periods_per_revolution;
        slow[lane] = head_start != nullptr && found[lane] && in_window > 0 && in_window < kSlowFoldings;
        growths[lane] = {lesser(std::exp(rate), kMostGrowth), amplifications_[lane].factor(), slow[lane]};
        flipping[lane] = found[lane] && rate < 0 && likeness[lane] < kFlipLikeness &&
                         all.lanes[lane].fading() < kTellingFading;
      }
      if (any_of(slow)) grow(*head_start, slow);
    }
    return flipping;
  }

  SWARF_INLINE std::ptrdiff_t shape_rows() const { return motion_.count + 2 * cuts_.plan.mode_count; }
  /// The disturbance's motion in the last period of a sample and then its modes' state, scaled to unit
  /// length.
  SWARF_INLINE Rows shape(int sample) const {
    return shapes_.part(sample % (kGrowthOrder + 1) * shape_rows(), shape_rows());
  }

  /// Modes that lie close together move the cut almost alike, and only their own states tell them apart. This
  /// adds those to a shape that holds the motion. From the motion's `gains` it returns the whole shape's.
  SWARF_PORTABLE Number add_modes(Rows shape, const Lanes& followed, PerLane<double> gains) {
    const Protocol<Real>& protocol = cuts_.protocol;
    const Rows twin = cuts_.state(), modes = shape.part(motion_.count, shape.count - motion_.count);
    const Number weight = number_of(per_size_) * std::sqrt(static_cast<Real>(protocol.looks) / 2);
    for (int m = 0; m < cuts_.plan.mode_count; ++m) {
      modes.set(2 * m, (twin[2 * m] - steady_[2 * m]) * weight);
      modes.set(2 * m + 1, (twin[2 * m + 1] - steady_[2 * m + 1]) * weight *
                               protocol[protocol.modes][m].time_per_radian);
    }
    const Number length = square_root(lesser(dot(modes, modes), Real(1e30)) + 1), scale = Number(1) / length;
    for (std::ptrdiff_t i = 0; i < shape.count; ++i) shape.set(i, scale * shape[i]);
    const PerLane<Real> rises = lanes_of(length / last_length_);
    for (int lane = 0; lane < kLanes; ++lane)
      if (followed[lane]) gains[lane] += std::log(rises[lane]);
    last_length_ = length;
    return number_of(gains);
  }

  /// The shapes are taken a few at a time, as the registers hold them. Where there is none that old, the
  /// first stands in, and the fit does not read those.
  SWARF_PORTABLE void compare_shapes(int count, GrowthSample& sample) const {
    constexpr int kAtOnce = 6;
    static_assert(kGrowthOrder % kAtOnce == 0);
    for (int first = 0; first < lesser(count, kGrowthOrder); first += kAtOnce) {
      Rows earlier[kAtOnce];
      for (int i = 0; i < kAtOnce; ++i) earlier[i] = shape(greater(count - 1 - first - i, 0));
      Number products[kAtOnce];
      dots(shape(count), earlier, products);
      for (int i = 0; i < kAtOnce; ++i) sample.likeness[first + i] = products[i];
    }
  }

  /// Scales the disturbance up until it changes the force by `kGrownStrain`.
  SWARF_PORTABLE void grow(const HeadStart& head_start, const Lanes& chosen) const {
    const Number strain =
        square_root(squared_distance(cuts_.force(), force_) / number_of(head_start.rigid.squared_scale));
    scale_about(head_start.state, steady_, Number(kGrownStrain) / greater(strain, Real(1e-5)), cuts_.state(),
                chosen);
  }

  SWARF_PORTABLE void advance_steady(int period) {
    assign(cuts_.state(), period == 0 ? steady_ : next_);
    cuts_.advance(period, contacts_);
    assign(next_, cuts_.state());
    assign(motion_, cuts_.motion());
    // Only a cut at a constant speed gets a head start.
    if (cuts_.plan.periods == 1) assign(force_, cuts_.force());
  }

  SWARF_PORTABLE void disturb(bool is_turned) {
    amplifications_ = {};
    last_length_ = 1;
    advance_steady(0);
    const PerLane<Real> squares = lanes_of(dot(motion_, motion_));
    const Protocol<Real>& protocol = cuts_.protocol;
    const double steps = protocol.looks;
    PerLane<double> sizes;
    for (int lane = 0; lane < kLanes; ++lane) {
      sizes[lane] = greater(protocol.disturbance_by_motion * std::sqrt(squares[lane] / steps),
                            protocol.least_disturbance);
      per_size_[lane] = 1 / (sizes[lane] * std::sqrt(steps));
    }
    assign(cuts_.state(), steady_);
    const Number size = number_of(sizes);
    cuts_.kick(size, is_turned);
    // A mode can ring down before the first tooth arrives, so the surface is disturbed too.
    const Rows state = cuts_.state();
    for (std::ptrdiff_t i = cuts_.plan.rows.history; i < state.count; ++i) state.set(i, state[i] - size);
  }

  SWARF_PORTABLE void advance(int period, const Lanes& followed, Rows shape, PerLane<double>& gains) {
    const Rows state = cuts_.state();
    if (cuts_.plan.periods > 1) {
      assign(twin_, state);
      advance_steady(period);
      assign(state, twin_);
    }
    cuts_.advance(period, Contacts::kReplayed);
    scale_difference(shape, number_of(per_size_), cuts_.motion(), motion_);
    const Number length = square_root(greater(lesser(dot(shape, shape), Real(1e30)), Real(1e-10)));
    const PerLane<Real> lengths = lanes_of(length);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!followed[lane]) continue;
      const double gain = std::log(lengths[lane]);
      gains[lane] += gain;
      amplifications_[lane].add(gain, cuts_.protocol.slow_periods);
    }
    // Marks that no edge reaches never fade, so scaling would make them overflow.
    constexpr Real kMostChange = 1e6;
    const Number scale = Number(1) / length;
    const Rows base = period + 1 == cuts_.plan.periods ? steady_ : next_;
    for (std::ptrdiff_t i = 0; i < state.count; ++i)
      state.set(i, base[i] + bounded(scale * (state[i] - next_[i]), -kMostChange, kMostChange));
    for (std::ptrdiff_t i = 0; i < shape.count; ++i) shape.set(i, scale * shape[i]);
  }

  Cuts& cuts_;
  Rows steady_;
  Contacts contacts_;
  /// The undisturbed cut's state after the period, and its motion and force in it.
  Rows next_, motion_, force_;
  Rows twin_, shapes_;
  PerLane<double> per_size_{};
  Number last_length_ = 1;  ///< Of the last shape, before it was scaled.
  PerLane<Amplification> amplifications_;
};
