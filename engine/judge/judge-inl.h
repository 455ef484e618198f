// The judge: the one place that says whether a steady cut is stable. It sees motion and force, and never the
// kind of cut. It is written once, allocates nothing, and has no include guard: an instance includes it in
// its own namespace, after engine/judge/protocol.h, its number type, and an `Interruption` whose `check()`
// may throw.

#include "engine/cut/step-inl.h"
// Each part below builds on those above it.
#include "engine/judge/rows-inl.h"
//
#include "engine/judge/cuts-inl.h"
#include "engine/judge/small_system-inl.h"
#include "engine/judge/spectrum-inl.h"
//
#include "engine/judge/recurrence-inl.h"
#include "engine/judge/rigid-inl.h"
//
#include "engine/judge/growth-inl.h"
#include "engine/judge/steady-inl.h"
#include "engine/judge/watch-inl.h"
//
#include "engine/judge/entry-inl.h"

class Judge {
 public:
  SWARF_PORTABLE Judge(const Lot<Real>& lot, Interruption interruption)
      : cuts_(lot, interruption),
        protocol_(cuts_.protocol),
        steady_(cuts_.rows(protocol_.rows.steady, cuts_.state().count)),
        entered_(cuts_.rows(protocol_.rows.entered, cuts_.state().count)),
        spectrum_(cuts_.rows(protocol_.rows.spectrum, protocol_.rows.scratch - protocol_.rows.spectrum)),
        findings_(lot.findings) {}

  SWARF_PORTABLE void run() {
    clear(spectrum_);
    rigid_ = run_rigid_cut(cuts_);
    if (cuts_.plan.mode_count == 0) return accept_rigid_cut();
    accept_cuts_in_air();
    if (!any_of(cuts_.all)) return;
    start_forced_vibration(cuts_);
    found_ = SteadySearch(cuts_, rigid_).find(cuts_.all, steady_);
    const HeadStart head_start{entered_, rigid_};
    const bool gives_head_start =
        !protocol_.ends_with_growth && !protocol_.has_fixed_length && cuts_.plan.periods == 1;
    GrowthTrial(cuts_, steady_)
        .measure(cuts_.all, found_, growths_, gives_head_start ? &head_start : nullptr);
    if (protocol_.ends_with_growth) return report_growths();
    enter(cuts_.all);
    doubted_ = adopt_settled_cuts();
    if (any_of(doubted_)) {
      enter(doubted_);
      adopt_settled_cuts();
    }
    inspect_steady_cuts();
    unmask_locked_chatter();
    for (int lane = 0; lane < kLanes; ++lane)
      if (cuts_.all[lane]) conclude(lane);
  }

 private:
  /// A cut whose force changes by this share from one period to the next has bursts.
  static constexpr double kBurstUnrest = 0.5;
  /// Where every other tooth is lifted clear, the amplitude ratio is about 2, and may be just below it.
  static constexpr double kStrongRatio = 1.8;

  SWARF_PORTABLE void accept_rigid_cut() {
    assign(steady_, cuts_.state());
    assign(spectrum_, cuts_.rows(protocol_.rows.rigid_spectrum, 2 * protocol_.lines));
    for (int lane = 0; lane < kLanes; ++lane)
      if (cuts_.all[lane]) findings_[lane] = {};
  }

  /// At a small depth a ball or a point may not reach the material at all.
  SWARF_PORTABLE void accept_cuts_in_air() {
    assign(steady_, cuts_.state());
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!cuts_.all[lane] || rigid_.chip_area[lane] > 0) continue;
      findings_[lane] = {};
      cuts_.all[lane] = false;
    }
  }

  SWARF_PORTABLE void report_growths() const {
    for (int lane = 0; lane < kLanes; ++lane)
      if (cuts_.all[lane])
        findings_[lane] = {{.small_growth = found_[lane] ? growths_[lane].per_revolution : 0}};
  }

  /// Runs cuts from rest, or from their head start. That shows whether a cut settles, and how far chatter
  /// grows.
  SWARF_PORTABLE void enter(const Lanes& chosen) {
    clear(cuts_.state());
    cuts_.kick(static_cast<Real>(kEntryKick * protocol_.chip));
    ForceWatch watch(cuts_, rigid_);
    Lanes running = chosen, gradual{}, measured{}, grown{};
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!chosen[lane]) continue;
      entries_[lane] = {cuts_, growths_[lane], found_[lane], doubted_[lane]};
      gradual[lane] = entries_[lane].gradual;
      grown[lane] = growths_[lane].has_head_start;
    }
    assign(cuts_.state(), entered_, grown);
    while (any_of(running)) {
      cuts_.follow_only(running);
      const PerLane<Hop> hops = watch.run_hop(gradual);
      Lanes counts{}, has_settled{};
      for (int lane = 0; lane < kLanes; ++lane) {
        if (!running[lane]) continue;
        Entry& entry = entries_[lane];
        counts[lane] = entry.take(hops[lane], watch.periods());
        measured[lane] = measured[lane] || counts[lane];
        running[lane] = entry.running;
        has_settled[lane] = entry.settled && !found_[lane];
        if (entry.unbounded) ends_[lane] = watch.periods();
      }
      watch.keep_if_worst(counts, hops);
      shrink_head_starts(running);
      assign(entered_, cuts_.state(), has_settled);
      for (int lane = 0; lane < kLanes; ++lane)
        if (has_settled[lane]) ends_[lane] = watch.periods();
    }
    if (any_of(measured)) take_ratios(watch.measure(spectrum_, measured), measured);
    for (int lane = 0; lane < kLanes; ++lane)
      if (chosen[lane]) windows_end_[lane] = watch.kept_until[lane];
  }

  /// The run of such a cut counts from here.
  SWARF_PORTABLE void shrink_head_starts(const Lanes& running) {
    Lanes chosen{};
    PerLane<double> shares{};
    for (int lane = 0; lane < kLanes; ++lane) {
      shares[lane] = entries_[lane].shrinking;
      chosen[lane] = running[lane] && shares[lane] < 1;
    }
    if (!any_of(chosen)) return;
    scale_about(entered_, steady_, number_of(shares), cuts_.state(), chosen);
    assign(cuts_.state(), entered_, chosen);
  }

  /// Where the search missed the steady cut, the entry may have settled into it. The growth that was measured
  /// about a mere guess can be wrong either way. A cut that then seems stable is entered again, as it would
  /// have been if the search had found it.
  ///
  /// Near a resonance the force can seem settled while the vibration still builds up. So the cuts that the
  /// search misses again are returned, unless they were doubted before and have been followed for long.
  SWARF_PORTABLE Lanes adopt_settled_cuts() {
    Lanes adopted{};
    for (int lane = 0; lane < kLanes; ++lane) adopted[lane] = entries_[lane].settled && !found_[lane];
    if (!any_of(adopted)) return {};
    // Each goes on to the start of a cycle.
    const int cycle = cuts_.plan.periods;
    cuts_.follow_only(adopted);
    for (int period = 1; period < cycle; ++period) {
      Lanes behind{};
      for (int lane = 0; lane < kLanes; ++lane)
        behind[lane] = adopted[lane] && ends_[lane] % cycle > 0 && ends_[lane] % cycle <= period;
      assign(cuts_.state(), entered_);
      cuts_.advance(period);
      assign(entered_, cuts_.state(), behind);
    }
    assign(cuts_.state(), entered_);
    const Lanes confirmed = SteadySearch(cuts_, rigid_).find(adopted, steady_);
    Lanes doubted{};
    for (int lane = 0; lane < kLanes; ++lane) {
      doubted[lane] = adopted[lane] && !confirmed[lane] && !doubted_[lane];
      adopted[lane] = adopted[lane] && !doubted[lane];
      found_[lane] = found_[lane] || adopted[lane];
    }
    if (any_of(adopted)) GrowthTrial(cuts_, steady_).measure(adopted, found_, growths_);
    Lanes gradual{};
    for (int lane = 0; lane < kLanes; ++lane)
      gradual[lane] = adopted[lane] && Entry(cuts_, growths_[lane], true).gradual;
    if (any_of(gradual)) enter(gradual);
    return doubted;
  }

  /// Measures the steady motion of the cuts that have nothing else against them.
  SWARF_PORTABLE void inspect_steady_cuts() {
    Lanes calm{};
    for (int lane = 0; lane < kLanes; ++lane) {
      // A cut that settled has no window of its entry, whatever its growth then turned out to be.
      calm[lane] = cuts_.all[lane] && entries_[lane].settled &&
                   (fault(lane) == Reason::kNone || windows_end_[lane] == 0);
      if (calm[lane]) windows_end_[lane] = 0;
    }
    if (!any_of(calm)) return;
    cuts_.follow_only(calm);
    assign(cuts_.state(), steady_);
    if (cuts_.plan.periods > 1) return inspect_swings(calm);
    cuts_.advance(0);
    take_ratios(measure_period(cuts_, spectrum_, calm), calm);
    for (int lane = 0; lane < kLanes; ++lane) swings_[lane] = std::sqrt(cuts_.squared_swing[lane]);
  }

  /// The worst window in a swing of the speed gives the ratio. A first window passes unjudged, since the
  /// watch starts with the rigid force.
  SWARF_PORTABLE void inspect_swings(const Lanes& calm) {
    ForceWatch watch(cuts_, rigid_);
    while (watch.periods() < protocol_.window + cuts_.plan.periods) {
      const PerLane<Hop> hops = watch.run_hop();
      if (watch.periods() < protocol_.window) continue;
      watch.keep_if_worst(calm, hops);
      for (int lane = 0; lane < kLanes; ++lane) {
        swings_[lane] = greater(swings_[lane], hops[lane].swing);
        unrests_[lane] = greater(unrests_[lane], hops[lane].unrest);
      }
    }
    take_ratios(watch.measure(spectrum_, calm), calm);
  }

  /// Chatter can lock to the teeth. It then repeats with the tool, and is so saturated that a disturbance of
  /// it dies out. A strong vibration therefore counts as forced only if the cut is also quiet with the rigid
  /// cut's contacts.
  SWARF_PORTABLE void unmask_locked_chatter() {
    Lanes strong{};
    for (int lane = 0; lane < kLanes; ++lane)
      strong[lane] = cuts_.all[lane] && fault(lane) == Reason::kNone && ratios_[lane] > kStrongRatio;
    if (!any_of(strong)) return;
    cuts_.follow_only(cuts_.all);
    clear(cuts_.state());
    run_rigid_cut(cuts_);
    start_forced_vibration(cuts_);
    assign(entered_, cuts_.state(), strong);
    PerLane<Growth> nominal;
    GrowthTrial(cuts_, entered_, Contacts::kReplayed).measure(strong, {}, nominal);
    for (int lane = 0; lane < kLanes; ++lane) {
      is_locked_[lane] =
          strong[lane] && (nominal[lane].per_revolution >= 1 || nominal[lane].amplification >= kTellingGain);
      if (is_locked_[lane]) growths_[lane] = nominal[lane];
    }
  }

  SWARF_PORTABLE void take_ratios(const SpectrumAreas& areas, const Lanes& chosen) {
    for (int lane = 0; lane < kLanes; ++lane)
      if (chosen[lane]) ratios_[lane] = rigid_.amplitude_ratio(areas, lane);
  }

  /// What speaks against a cut, before its steady motion is looked at.
  SWARF_PORTABLE Reason fault(int lane) const {
    if (entries_[lane].unbounded) return Reason::kUnbounded;
    if (!(growths_[lane].per_revolution < 1)) return Reason::kGrowth;
    if (growths_[lane].amplification >= protocol_.most_gain || is_locked_[lane])
      return cuts_.plan.periods > 1 ? Reason::kBursts : Reason::kAmplification;
    return entries_[lane].settled ? Reason::kNone : Reason::kKnock;
  }

  SWARF_PORTABLE Reason reason(int lane) const {
    if (fault(lane) != Reason::kNone) return fault(lane);
    // A forced vibration may double the force's swing. One that does so only in passing is a burst.
    if (unrests_[lane] > (ratios_[lane] > kChatterRatio ? kSettledMismatch : kBurstUnrest))
      return Reason::kBursts;
    const double range = kRangeInRadii * protocol_.radius;
    if (swings_[lane] > range) return Reason::kDeflection;
    // Chatter on the way in may die out, and the cut is then stable. But the model cannot vouch for that if
    // the chatter threw the tool further than the front follows it.
    const Entry& entry = entries_[lane];
    const bool outran =
        entry.unrest > kBurstUnrest && entry.swing > swings_[lane] + kOverreachInRadii * protocol_.radius;
    return outran || entry.swing > range ? Reason::kEntry : Reason::kNone;
  }

  SWARF_PORTABLE void conclude(int lane) const {
    const Reason why = reason(lane);
    const Growth& growth = growths_[lane];
    const bool unbounded = why == Reason::kUnbounded;
    const Verdict verdict = why == Reason::kNone                         ? Verdict::kStable
                            : unbounded || ratios_[lane] > kChatterRatio ? Verdict::kChatter
                                                                         : Verdict::kMarginal;
    findings_[lane] = {{verdict, why, unbounded ? NAN : ratios_[lane],
                        why == Reason::kNone ? growth.per_revolution : greater(growth.per_revolution, 1),
                        growth.per_revolution, growth.amplification},
                       (unbounded ? ends_[lane] : windows_end_[lane]) - entries_[lane].restarted_at,
                       entries_[lane].gradual,
                       growth.has_head_start,
                       windows_end_[lane] > 0 || cuts_.plan.periods > 1};
  }

  Cuts cuts_;
  const Protocol<Real>& protocol_;
  Rows steady_, entered_, spectrum_;
  Finding* findings_;
  RigidCut rigid_;
  Lanes found_{}, doubted_{}, is_locked_{};
  PerLane<Growth> growths_;
  PerLane<Entry> entries_;
  PerLane<int> ends_{};         ///< The period at which the entry settled or found no bound.
  PerLane<int> windows_end_{};  ///< The period at which the entry's worst window ends, or 0 if none counts.
  PerLane<double> ratios_{}, swings_{}, unrests_{};
};
