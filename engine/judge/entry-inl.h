// The cut as it is entered from air. This is a part of judge-inl.h.
//
// Lands, edge forces and runout make many cuts stable to a small disturbance but not to a large one. On its
// way in, the tool passes through narrower arcs that may be unstable, and the vibration that builds up there
// may then last. A cut that is known not to be stable is started at its full engagement instead, since it
// only has to show how far its chatter grows. Slow chatter is given a head start.

/// A change of the force from cycle to cycle below this share of it counts as none.
inline constexpr double kSettledMismatch = 0.02;

/// Decides, hop by hop, how long one lane's entry is followed and what came of it.
class Entry {
 public:
  Entry() = default;

  /// A cut whose steady motion was found and is unstable only has to saturate. Any other may settle,
  /// but one that `is_doubted` only once the patience is used up.
  SWARF_PORTABLE Entry(const Cuts& cuts, const Growth& growth, bool found, bool is_doubted = false)
      : protocol_(&cuts.protocol),
        cycle_(cuts.plan.periods),
        rate_(std::log(greater(growth.per_revolution, 1e-30)) / protocol_->periods_per_revolution),
        may_settle_(rate_ < 0 || !found),
        is_amplified_(rate_ < 0 && growth.amplification >= protocol_->most_gain),
        has_head_start_(growth.has_head_start),
        rubs_(cuts.plan.flank_kinds > 0) {
    is_linear_ = found && rate_ < 0 && cycle_ == 1 && protocol_->is_plain;
    gradual = rate_ < 0 && !is_amplified_ && protocol_->entry_periods > 0;
    // A disturbance is given five factors of e to saturate.
    const double hop = protocol_->window / 2.0, growing = rate_ < 0 ? 0 : 5 / greater(rate_, 1e-9) + 2 * hop;
    const double periods = bounded<double>(growing, protocol_->fewest_periods,
                                           greater(protocol_->most_periods, protocol_->fewest_periods)) +
                           entered_at();
    last_ = protocol_->has_fixed_length && rate_ >= 0 ? protocol_->most_periods
                                                      : static_cast<int>(std::ceil(periods / hop) * hop);
    earliest_ = is_doubted
                    ? protocol_->patience
                    : greater(gradual ? entered_at() + protocol_->window / 2 : protocol_->window, 2 * cycle_);
    if (is_doubted) last_ = greater(last_, earliest_);
  }

  double unrest = 0;  ///< The largest on the way in.
  double swing = 0;   ///< The largest displacement so far.
  /// If this is below 1, the chatter is to be scaled by it before the next hop.
  double shrinking = 1;
  int restarted_at = 0;  ///< The period at which that was done.
  bool gradual = false, running = true, settled = false, unbounded = false;

  /// Takes a hop that ended after `done` periods. Returns whether its window may give the amplitude ratio.
  SWARF_PORTABLE bool take(const Hop& hop, int done) {
    const double mismatch = greater(hop.mismatch, before_.mismatch);
    // A tool that is flung clear also repeats itself, but removes nothing.
    const bool cutting = hop.removal > kLeastRemoval,
               after_burst = before_.removal > kBurst && done >= entered_at() + protocol_->window * gradual;
    // Chips are capped to keep the numbers finite, so at a fine feed a runaway shows in the removal first.
    unbounded = hop.swing > kBoundInRadii * protocol_->radius ||
                (hop.removal > kRunaway && hop.swing > kRunawayFeeds * protocol_->feed);
    settled = may_settle_ && cutting && done >= earliest_ &&
              (hop.mismatch < kSettledMismatch ||
               (is_linear_ && hop.mismatch < lesser(kLinearMismatch, before_.mismatch / 2)));
    if (!settled && 2 * done >= last_ + entered_at() && checked_at_ == 0)
      checked_at_ = done, checked_mismatch_ = mismatch;
    if (!settled && may_settle_ && done >= last_) check_decay(mismatch, cutting, done);
    // The first hop holds the first touch, at which any force changes fast.
    if (done > protocol_->window / 2 && done < entered_at() + protocol_->window / 2)
      unrest = greater(unrest, hop.unrest);
    swing = greater(swing, hop.swing);
    has_burst_ = has_burst_ || hop.removal > kBurst;
    shrinking = !unbounded && has_head_start_ && protocol_->rings_down && !has_burst_
                    ? choose_shrinking(hop, done)
                    : 1;
    if (shrinking < 1) restarted_at = done;
    if (!may_settle_ && cycle_ == 1 && !protocol_->has_fixed_length) check_saturation(hop, done);
    running = !unbounded && !settled && done < last_;
    before_ = hop;
    if (settled && !is_amplified_) return false;
    // With a varying speed, the worst window of the last swing counts.
    return !running || after_burst || done > last_ - cycle_ || (is_amplified_ && done >= protocol_->window);
  }

 private:
  /// These are shares of the rigid cut's removal.
  static constexpr double kLeastRemoval = 0.4, kBurst = 2, kRunaway = 10;
  static constexpr double kRunawayFeeds = 50;
  /// A mismatch below this is too small to lift the edges clear, so a decay that has reached it goes on.
  static constexpr double kLinearMismatch = 0.3;

  SWARF_INLINE int entered_at() const { return gradual ? protocol_->entry_periods : 0; }

  /// Near the limit a knock dies out slowly. It is followed for twice as long at a time, while it does fall.
  /// One that does not is followed until the patience is used up.
  SWARF_PORTABLE void check_decay(double mismatch, bool cutting, int done) {
    // A mismatch that keeps more of itself than this may as well be constant.
    constexpr double kLeastDecay = 0.95;
    const double expected = std::exp(lesser(rate_, 0) * (done - checked_at_));
    settled = rate_ < 0 && cutting && mismatch < kLinearMismatch &&
              mismatch <= checked_mismatch_ * lesser(std::sqrt(expected), kLeastDecay);
    const bool falls = mismatch < 0.8 * checked_mismatch_ && (rate_ < 0 || mismatch < kLinearMismatch);
    const bool is_slow = rate_ < 0 && expected > 0.3,
               too_early = is_slow || (rate_ < 0 && done < protocol_->patience);
    if (settled || !(falls || too_early) || done >= 4 * protocol_->patience) return;
    checked_at_ = done;
    checked_mismatch_ = mismatch;
    last_ = falls || is_slow ? 2 * done : lesser(2 * done, protocol_->patience);
  }

  /// Chatter has saturated once its force changes far less from window to window than a small disturbance
  /// would have grown. A flank halts even weak chatter at once, and one with a head start has little way to
  /// go.
  SWARF_PORTABLE void check_saturation(const Hop& hop, int done) {
    const double free_growth = rate_ * protocol_->window / 2,
                 change = std::abs(hop.strain - before_.strain) / hop.strain;
    // A head start may hold a second vibration, whose fading hides the growth in the force.
    const bool swells = has_head_start_ && hop.swing > 1.05 * before_.swing;
    const double least_change = has_head_start_ ? 0.025 : rubs_ ? 0.01 : 0;
    const bool is_calm = change < bounded(free_growth / 4, least_change, 0.05) && !swells;
    calm_hops_ = is_calm ? calm_hops_ + 1 : 0;
    const int needed = free_growth > 0.5 || restarted_at > 0 ? 1 : 2;
    if (calm_hops_ >= needed && 2 * (done - restarted_at) >= 3 * protocol_->window) last_ = done;
  }

  /// A head start may be several times too large, and would then shrink ever more slowly. It is scaled after
  /// its first window, and again wherever the windows that follow show it to be still far from its end.
  SWARF_PORTABLE double choose_shrinking(const Hop& hop, int done) const {
    // In single hops a smaller fall may be only a beat.
    constexpr double kLeastFall = 1.1, kWorthARestart = 0.8;
    const int window = protocol_->window;
    if (2 * done + 3 * window > 2 * last_) return 1;
    const double first_fall = before_.own_strain / hop.own_strain;
    if (done == window) return first_fall > kLeastFall ? final_share(first_fall) : 1;
    if (restarted_at == 0 || 2 * (done - restarted_at) != 3 * window) return 1;
    const double share = final_share(greater(before_.strain / hop.strain, 1.0));
    return share < kWorthARestart ? share : 1;
  }

  /// The share of its present size that chatter keeps in the end, if it fell by this factor in a hop. By
  /// Landau's law of saturation, the inverse square of the size nears its end at twice the rate of free
  /// growth.
  SWARF_PORTABLE double final_share(double fall) const {
    constexpr double kLeastShare = 0.2;
    const double left = std::exp(-rate_ * protocol_->window);
    const double end = (fall * fall - left) / (1 - left), now = end + (fall * fall - end) * std::sqrt(left);
    return greater(std::sqrt(now / end), kLeastShare);
  }

  const Protocol<Real>* protocol_ = nullptr;
  int cycle_ = 1;
  double rate_ = 0;  ///< The logarithm of a small disturbance's growth in a period.
  bool may_settle_ = false, is_amplified_ = false, has_head_start_ = false, rubs_ = false, has_burst_ = false;
  /// A regular tool under a proportional law has no kink to stop a decay that has set in.
  bool is_linear_ = false;
  int earliest_ = 0;  ///< The first period at which it may count as settled.
  int last_ = 0;      ///< The period at which the run ends, unless it is prolonged.
  int checked_at_ = 0, calm_hops_ = 0;
  double checked_mismatch_ = 0;
  Hop before_;
};
