// A lot's cuts, run side by side one period at a time. This is a part of judge-inl.h.

class Cuts {
 public:
  SWARF_PORTABLE Cuts(const Lot<Real>& lot, Interruption interruption)
      : plan(*lot.plan), protocol(*lot.protocol), rows_(lot.rows), interruption_(interruption) {
    for (int lane = 0; lane < lot.cuts; ++lane) {
      all[lane] = true;
      for (int slice = 0; slice < plan.slice_count && row(rows_, slice)[lane] > 0; ++slice) {
        slices_[lane] = slice + 1;
        edge_length[lane] += protocol[protocol.slice_widths][slice] * lesser(row(rows_, slice)[lane], 1);
      }
    }
    clear(rows(protocol.rows.work, protocol.rows.entering - protocol.rows.work));
    // A stride in air leaves out the rows of the steps that it spans.
    clear(loads());
    clear(force());
    follow_only(all);
  }

  const Plan<Real>& plan;
  const Protocol<Real>& protocol;
  Lanes all{};                    ///< The lanes that hold a cut.
  PerLane<double> edge_length{};  ///< The length of one flute that lies below the top of the cut.

  SWARF_INLINE Rows rows(std::ptrdiff_t first, std::ptrdiff_t count) const {
    return {row(rows_, first), count};
  }
  /// All that the future depends on. It may be saved, mixed linearly and put back between periods.
  SWARF_INLINE Rows state() const { return rows(protocol.rows.work, plan.rows.state); }
  SWARF_INLINE Rows scratch() const {
    return rows(protocol.rows.scratch, protocol.rows.all - protocol.rows.scratch);
  }

  // These describe the period just run.
  SWARF_INLINE Rows motion() const { return rows(protocol.rows.motion, protocol.looks * plan.group_count); }
  SWARF_INLINE Rows loads() const { return rows(protocol.rows.loads, plan.steps * plan.group_count); }
  SWARF_INLINE Rows force() const { return rows(protocol.rows.force, plan.steps * protocol.axes); }
  PerLane<Real> chip_area{}, squared_swing{};

  /// Slices that none of these lanes reaches are skipped from now on, so the other lanes turn to nonsense.
  SWARF_PORTABLE void follow_only(const Lanes& lanes) {
    followed_slices_ = 0;
    for (int lane = 0; lane < kLanes; ++lane)
      if (lanes[lane]) followed_slices_ = greater(followed_slices_, slices_[lane]);
  }

  /// Disturbs every mode, or if it `is_turned` does so a quarter of the mode's wave later.
  SWARF_PORTABLE void kick(Number size, bool is_turned = false) const {
    const Rows modes = state();
    for (int m = 0; m < plan.mode_count; ++m) {
      const ModeStart<Real>& start = protocol[protocol.modes][m];
      const Real position = is_turned ? start.kick_velocity * start.time_per_radian : start.kick_position,
                 velocity = is_turned ? -start.kick_position / start.time_per_radian : start.kick_velocity;
      modes.set(2 * m, mul_add(size, position, modes[2 * m]));
      modes.set(2 * m + 1, mul_add(size, velocity, modes[2 * m + 1]));
    }
  }

  /// In the period that is run next, the `gradual` lanes are so many periods past their first touch.
  SWARF_PORTABLE void enter(int periods, const Lanes& gradual) {
    is_entering_ = periods < protocol.entry_periods && any_of(gradual);
    if (!is_entering_) return;
    const Number time = where_positive(number_of(gradual), static_cast<Real>(periods),
                                       static_cast<Real>(protocol.entry_periods + 1));
    const Rows entering = rows(protocol.rows.entering, plan.contact_count),
               presence = rows(protocol.rows.presence, plan.contact_count);
    const Real* arrivals = protocol[protocol.arrivals];
    for (int i = 0; i < entering.count; ++i) {
      const Number share = bounded(time - arrivals[i], 0, 1);
      entering.set(i, protocol.has_presence ? share * presence[i] : share);
    }
  }

  /// Runs one period of the spindle's cycle. A `drive`, laid out as `loads()`, moves the modes in place of
  /// the cut's own loads.
  SWARF_PORTABLE void advance(int period, Contacts contacts = Contacts::kFree, const Real* drive = nullptr) {
    interruption_.check();
    const RunRows<Real> run{state().first,
                            rows_,
                            is_entering_            ? row(rows_, protocol.rows.entering)
                            : protocol.has_presence ? row(rows_, protocol.rows.presence)
                                                    : nullptr,
                            row(rows_, protocol.rows.notes),
                            contacts,
                            followed_slices_,
                            row(rows_, protocol.rows.tuning)};
    is_entering_ = false;
    period %= plan.periods;
    if (plan.spatial) {
      plan.has_extras ? run_period<true, true>(run, period, drive)
                      : run_period<true, false>(run, period, drive);
    } else if (plan.bare_groups == 2 && plan.is_aligned && !plan.has_extras) {
      run_period<false, false, 2, true>(run, period, drive);
    } else if (plan.bare_groups == 2) {
      plan.has_extras ? run_period<false, true, 2>(run, period, drive)
                      : run_period<false, false, 2>(run, period, drive);
    } else if (plan.bare_groups == 1 && !plan.has_extras) {
      run_period<false, false, 1>(run, period, drive);
    } else {
      plan.has_extras ? run_period<false, true>(run, period, drive)
                      : run_period<false, false>(run, period, drive);
    }
  }

 private:
  template <bool kSpatial, bool kExtras, int kGroups = 0, bool kAligned = false>
  SWARF_PORTABLE __attribute__((noinline)) void run_period(const RunRows<Real>& run, int period,
                                                           const Real* drive) {
    Stepper<kSpatial, kExtras, Unobserved, kGroups, kAligned> stepper(plan, run);
    StepSignals<Real> signals{motion().first, loads().first, force().first, drive};
    const int groups = kGroups > 0 ? kGroups : plan.group_count;
    const std::uint8_t* looks_at = protocol[protocol.looks_at];
    const Stint* stint = protocol[protocol.stints] + protocol[protocol.first_stint][period];
    stepper.begin_period(stint->pace);
    for (int k = 0;; ++stint, stepper.change_pace(stint[-1].pace, stint->pace)) {
      for (const auto [end, pace, stride] = *stint; k < end; k += stride) {
        stepper.step(k, pace, signals);
        signals = {row(signals.motion, looks_at[k] * groups), row(signals.loads, stride * groups),
                   row(signals.force, stride * (kSpatial ? 3 : 2)),
                   drive != nullptr ? row(signals.drive, stride * groups) : nullptr};
      }
      if (k == plan.steps) break;
    }
    stepper.end_period(stint->pace);
    chip_area = lanes_of(stepper.chip_area());
    squared_swing = lanes_of(stepper.squared_swing());
  }

  Real* rows_;
  Interruption interruption_;
  PerLane<int> slices_{};  ///< How many slices each lane reaches.
  int followed_slices_ = 0;
  bool is_entering_ = false;
};
