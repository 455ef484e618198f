// Watches cuts that run freely, and keeps the worst window of each one's force. This is a part of
// judge-inl.h.

/// What a lane did in one hop, which is half a window. Changes of the force are given as shares of the rigid
/// force.
struct Hop {
  double removal = 0;     ///< The chip area, over the rigid cut's.
  double swing = 0;       ///< The largest displacement. It is infinite if that overflowed.
  double unrest = 0;      ///< The largest change of the force from one period to the next.
  double mismatch = 0;    ///< The same from one cycle of the spindle's speed to the next.
  double strain = 0;      ///< How far the force in the window that ends here lay from the rigid cut's.
  double own_strain = 0;  ///< The same in this hop alone.
};

class ForceWatch {
 public:
  SWARF_PORTABLE ForceWatch(Cuts& cuts, const RigidCut& rigid)
      : cuts_(cuts), rigid_(rigid), window_(cuts.protocol.window), signal_(cuts.force().count) {
    Rows scratch = cuts.scratch();
    cycle_before_ = scratch.take(signal_);
    strains_ = scratch.take(window_);
    ring_ = scratch.take(window_ * signal_);
    kept_ = scratch.take(window_ * signal_);
    spare_ = cuts.protocol.feeds_axially ? scratch : kept_;
    // The rigid force leads in, so that a burst at the very start is in the middle of a window too.
    for (int period = 0; period < window_; ++period) assign(slot(period), rigid.force);
    clear(strains_);
    clear(cycle_before_);
    for (int lane = 0; lane < kLanes; ++lane) worst_[lane] = -1, mismatches_[lane] = INFINITY;
  }

  /// The periods run so far.
  SWARF_INLINE int periods() const { return done_; }

  /// The `gradual` lanes start in air, and feed into the material.
  SWARF_PORTABLE PerLane<Hop> run_hop(const Lanes& gradual = {}) {
    PerLane<Hop> hops;
    bool compared = false;
    for (const int end = done_ + window_ / 2; done_ < end; ++done_) {
      cuts_.enter(done_, gradual);
      cuts_.advance(done_);
      const Rows force = cuts_.force();
      const PerLane<Real> unrests = lanes_of(squared_distance(force, slot(done_ + window_ - 1)));
      strains_.set(done_ % window_, squared_distance(force, rigid_.force));
      assign(slot(done_), force);
      for (int lane = 0; lane < kLanes; ++lane) {
        Hop& hop = hops[lane];
        hop.removal += cuts_.chip_area[lane] / (0.5 * window_ * rigid_.chip_area[lane]);
        hop.unrest = greater(hop.unrest, share(unrests[lane], lane));
        hop.swing =
            unrests[lane] < INFINITY ? greater(hop.swing, std::sqrt(cuts_.squared_swing[lane])) : INFINITY;
      }
      if ((done_ + 1) % cuts_.plan.periods == 0) compare_cycles(unrests, compared);
    }
    const PerLane<Real> strains = lanes_of(latest_strain(window_)),
                        own = lanes_of(latest_strain(window_ / 2));
    for (int lane = 0; lane < kLanes; ++lane) {
      hops[lane].mismatch = mismatches_[lane];
      hops[lane].strain = share(strains[lane], lane);
      hops[lane].own_strain = share(own[lane], lane);
    }
    return hops;
  }

  /// Keeps the window that has just ended in those chosen lanes where it is the worst so far.
  SWARF_PORTABLE void keep_if_worst(Lanes chosen, const PerLane<Hop>& hops) {
    for (int lane = 0; lane < kLanes; ++lane) {
      chosen[lane] = chosen[lane] && !(hops[lane].strain <= worst_[lane]);
      if (chosen[lane]) worst_[lane] = hops[lane].strain, kept_until[lane] = done_;
    }
    for (int period = 0; period < window_; ++period)
      assign(kept_.part(period * signal_, signal_), slot(done_ + period), chosen);
  }

  /// The spectra of the kept windows. This ends the watch.
  SWARF_PORTABLE SpectrumAreas measure(Rows amplitudes, const Lanes& chosen) const {
    return ForceSpectra(cuts_, kept_, ring_, spare_).measure(amplitudes, chosen);
  }

  PerLane<int> kept_until{};  ///< The period at which each lane's kept window ends.

 private:
  SWARF_INLINE Rows slot(int period) const { return ring_.part(period % window_ * signal_, signal_); }
  SWARF_INLINE double share(double squares, int lane) const {
    return std::sqrt(squares / rigid_.squared_scale[lane]);
  }

  /// A cycle's last period stands for the cycle. `compared` says whether this hop has seen one already.
  SWARF_PORTABLE void compare_cycles(PerLane<Real> squares, bool& compared) {
    if (cuts_.plan.periods > 1) {
      squares = lanes_of(squared_distance(cuts_.force(), cycle_before_));
      assign(cycle_before_, cuts_.force());
    }
    for (int lane = 0; lane < kLanes; ++lane)
      mismatches_[lane] = greater(compared ? mismatches_[lane] : 0.0, share(squares[lane], lane));
    compared = true;
  }

  /// Over so many periods. They are weighted toward their middle, as the spectrum weighs a window's.
  SWARF_PORTABLE Number latest_strain(int periods) const {
    Number sum = 0;
    Real weights = 0;
    for (int period = 0; period < periods; ++period) {
      const auto taper = static_cast<Real>((period + 0.5) * (periods - period - 0.5));
      sum = mul_add(strains_[(done_ + window_ - periods + period) % window_], taper * taper, sum);
      weights += taper * taper;
    }
    return sum / weights;
  }

  Cuts& cuts_;
  const RigidCut& rigid_;
  int window_;
  std::ptrdiff_t signal_;
  Rows cycle_before_, strains_, ring_, kept_, spare_;
  int done_ = 0;
  PerLane<double> worst_, mismatches_;
};
