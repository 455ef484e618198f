// The search for the steady cut: the motion that repeats with the spindle's cycle, whether or not it is
// stable. This is a part of judge-inl.h.

/// Waiting for the steady cut takes for ever near the limit and fails beyond it, so this extrapolates to it
/// from a few cycles at a time (reduced-rank extrapolation).
class SteadySearch {
 public:
  SWARF_PORTABLE SteadySearch(Cuts& cuts, const RigidCut& rigid) : cuts_(cuts), rigid_(rigid) {
    Rows scratch = cuts.scratch();
    motion_ = scratch.take(cuts.motion().count);
    for (int k = 0; k < kSteadyCycles; ++k) {
      states_[k] = scratch.take(cuts.state().count);
      changes_[k] = scratch.take(motion_.count);
    }
  }

  /// Searches from the present state in the chosen lanes, and returns those in which it found the steady cut.
  /// The others get the nearest state that was met.
  SWARF_PORTABLE Lanes find(const Lanes& chosen, Rows steady) {
    constexpr int kMostRounds = 12;
    // A round must bring the mismatch down to the first share, or close to the end to the second.
    constexpr double kProgress = 0.8, kLateProgress = 0.95, kClose = 2;
    Lanes searching = chosen, found{};
    PerLane<double> least;
    for (double& mismatch : least) mismatch = INFINITY;
    assign(steady, cuts_.state(), chosen);
    for (int round = 0; round < kMostRounds && any_of(searching); ++round) {
      cuts_.follow_only(searching);
      if (round > 0) extrapolate();
      advance_cycle();
      assign(motion_, cuts_.motion());
      follow(0);
      const PerLane<Real> mismatches = lanes_of(dot(changes_[0], changes_[0])),
                          motions = lanes_of(dot(motion_, motion_));
      Lanes improved{};
      for (int lane = 0; lane < kLanes; ++lane) {
        if (!searching[lane]) continue;
        const double mismatch = std::sqrt(mismatches[lane] / cuts_.protocol.looks);
        const double motion = std::sqrt(motions[lane] / cuts_.protocol.looks) / cuts_.protocol.chip;
        const double removal = std::abs(chip_area_[lane] - rigid_.chip_area[lane]);
        const double tolerance = kChipTolerance + kVibrationTolerance * motion;
        found[lane] = mismatch <= tolerance && removal <= removal_tolerance(lane, motion);
        // Until a round has done better, the forced vibration is the best guess: a cycle of a very unstable
        // cut leaves it far behind.
        improved[lane] =
            found[lane] || (round > 0 && mismatch < least[lane] && removal < rigid_.chip_area[lane] / 4);
        searching[lane] =
            !found[lane] &&
            mismatch < (mismatch < kClose * tolerance ? kLateProgress : kProgress) * least[lane];
        least[lane] = lesser(mismatch, least[lane]);
      }
      assign(steady, states_[0], improved);
    }
    return found;
  }

 private:
  /// The mismatch between two cycles that counts as none, as shares of the chip and of the vibration.
  static constexpr double kChipTolerance = 3e-3, kVibrationTolerance = 1e-4;

  /// A tool that is flung clear also repeats itself, but removes nothing. This is how far the chip area of a
  /// steady cut may be from the rigid one's under a vibration of `motion` chips, since the vibration shifts
  /// the chip along the arc.
  SWARF_PORTABLE double removal_tolerance(int lane, double motion) const {
    const double area = rigid_.chip_area[lane];
    return lesser((0.02 + 0.005 * motion) * area +
                      3 * motion * cuts_.protocol.area_per_motion * cuts_.edge_length[lane],
                  0.6 * area);
  }

  /// A varying speed moves removal between periods, so the chip area is the cycle's mean.
  SWARF_PORTABLE void advance_cycle() {
    chip_area_ = {};
    for (int period = 0; period < cuts_.plan.periods; ++period) {
      cuts_.advance(period);
      for (int lane = 0; lane < kLanes; ++lane)
        chip_area_[lane] += cuts_.chip_area[lane] / cuts_.plan.periods;
    }
  }

  /// Saves the state, and how the next cycle's motion differs from the last one's.
  SWARF_PORTABLE void follow(int k) {
    assign(states_[k], cuts_.state());
    advance_cycle();
    scale_difference(changes_[k], static_cast<Real>(1 / cuts_.protocol.chip), cuts_.motion(), motion_);
    assign(motion_, cuts_.motion());
  }

  /// Runs the other cycles, and leaves the lanes in the mix of their states that changes least. Its weights
  /// add up to one.
  SWARF_PORTABLE void extrapolate() {
    for (int k = 1; k < kSteadyCycles; ++k) follow(k);
    SmallSystem<kSteadyCycles> gram;
    for (int i = 0; i < kSteadyCycles; ++i) {
      gram.right[i] = 1;
      for (int j = 0; j <= i; ++j) gram.matrix[j][i] = dot(changes_[i], changes_[j]);
    }
    const Number sum = gram.solve(kSteadyCycles, Real(1e-5));
    const Rows state = cuts_.state();
    assign(state, states_[0]);
    for (int k = 1; k < kSteadyCycles; ++k) {
      const Number share = gram.right[k] / sum;
      // A lane whose numbers have overflowed keeps the first state.
      const Number weight = where_positive(Number(Real(1e30)) - magnitude(share), share, 0);
      for (std::ptrdiff_t i = 0; i < state.count; ++i)
        state.set(i, mul_add(weight, states_[k][i] - states_[0][i], state[i]));
    }
  }

  Cuts& cuts_;
  const RigidCut& rigid_;
  std::array<Rows, kSteadyCycles> states_, changes_;
  Rows motion_;
  PerLane<double> chip_area_{};
};
