#include "engine/studies/simulate/through_stock.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/cut/pass_modes.h"
#include "engine/cut/route.h"
#include "engine/cut/stock_setup.h"
#include "engine/judge/chatter.h"
#include "engine/judge/timescale.h"
#include "engine/studies/cells/cells.h"
#include "engine/studies/simulate/bites.h"
#include "engine/studies/simulate/pass_recorder.h"

namespace swarf {
namespace {

constexpr double kTurnsInAir = 2;
constexpr double kRingingFoldings = 3.5, kSoftShare = 0.05;
/// The tool goes on until all of it has left the stock, if that takes no more steps than these.
constexpr double kMostIdleSteps = 1e5;

/// The part of a stroke that is stepped: whole revolutions, from air to air.
struct Leg {
  double start = 0;
  std::int64_t periods = 0;
};

/// The steps must suit the modes at every place.
Model pass_model(const Itinerary& itinerary) {
  Setup felt = itinerary.steady;
  FrontLayout finest = choose_layout(felt);
  for (const Stroke& stroke : itinerary.strokes) {
    for (const std::vector<Mode>& modes : stroke.modes.modes) {
      felt.modes = modes;
      refine_layout(finest, felt);
    }
  }
  return stock_model(felt, finest);
}

class Passage {
 public:
  Passage(const Setup& setup, Progress& progress)
      : setup_(setup),
        progress_(progress),
        judge_(setup, progress),
        blank_(judge_.stock()->blank()),
        itinerary_(judge_.stock()->itinerary(limited_depth(setup))),
        model_(pass_model(itinerary_)),
        probe_(model_, itinerary_.steady.cut.axial_depth),
        run_{.pass = {predrilled(setup, blank_), blank_}} {
    run_.pass.part = run_.pass.blank;
  }

  PassRun run() {
    time_legs();
    judge();
    step_through();
    leave_part();
    return std::move(run_);
  }

 private:
  bool plunges() const { return setup_.cut.kind == CutKind::kPlunge; }
  double period_feed() const {
    return norm(feed_per_revolution(model_.setup)) / model_.periods_per_revolution();
  }
  Cutter cutter() const { return ideal_cutter(setup_, itinerary_.steady.cut.axial_depth); }

  void time_legs() {
    const double turn_feed = norm(feed_per_revolution(model_.setup)),
                 radius = setup_.tool.reach(engaged_height(setup_));
    const double ringing = std::min(radius, turn_feed * setup_.cut.speed / kTurn *
                                                ringing_time(model_.setup, kSoftShare, kRingingFoldings));
    double periods = 0;
    for (const Stroke& stroke : itinerary_.strokes) {
      Leg& leg = legs_.emplace_back();
      double end = stroke.last_touch;
      if (!plunges()) {
        end += kTurnsInAir * turn_feed + ringing;
        const double clear = blank_.bounds().high.x + radius + turn_feed;
        if ((clear - end) / period_feed() * model_.front.steps < kMostIdleSteps) end = std::max(end, clear);
      }
      // Whole revolutions, so that the next stroke starts as the first did.
      const double turns = std::ceil((end - stroke.first_touch) / turn_feed + kTurnsInAir);
      leg.start = end - turns * turn_feed;
      periods += turns * model_.periods_per_revolution();
      leg.periods = static_cast<std::int64_t>(turns) * model_.periods_per_revolution();
    }
    const double steps = periods * model_.front.steps;
    const double work = periods * static_cast<double>(model_.front.contacts.size());
    if (steps <= kMostPassSteps && work <= kMostPassWork) return;
    throw InputError(
        setup_.origins.of("stock"),
        steps > kMostPassSteps
            ? fmt::format("the pass takes {:.3g} steps, past the limit of {:.0g}", steps, kMostPassSteps)
            : fmt::format("the pass has {:.3g} edge positions, past the limit of {:.0g}", work,
                          kMostPassWork),
        "Shorten the stock, raise the speed or the feed, or leave out the highest modes");
  }

  void judge() {
    JudgedCut judged = judge_.examine({setup_.cut.speed, limited_depth(setup_)});
    const Model& there = judged.assessment.model;
    run_.pass.stations = std::move(judged.judgement.stations);
    run_.sweep.setup = itinerary_.steady;
    run_.sweep.setup.modes = there.setup.modes;
    run_.evidence = std::move(judged.assessment.evidence);
    if (!run_.evidence.stability.stable())
      run_.chatter = find_chatter(record_cut(there, run_.evidence, progress_));
    place_window(itinerary_.stops[judged.judgement.governing], window_periods(there));
  }

  /// The window is whole revolutions about a stop, within the steady phase if the stop is there.
  void place_window(const Stop& stop, std::int64_t wanted) {
    const Stroke& stroke = itinerary_.strokes[stop.stroke];
    const Leg& leg = legs_[stop.stroke];
    const double place = stop.place;
    std::int64_t periods_before = 0;
    for (const Leg& earlier : std::span(legs_).first(stop.stroke)) periods_before += earlier.periods;
    const bool steady = stroke.phase(place) == Phase::kSteady;
    const auto period_at = [&](double at) {
      return static_cast<std::int64_t>((at - leg.start) / period_feed());
    };
    const std::int64_t turn = model_.periods_per_revolution();
    const std::int64_t first = period_at(steady ? stroke.fully_in : stroke.first_touch) + 1;
    const std::int64_t end =
        period_at(steady ? std::min(stroke.leaving, stroke.last_touch) : stroke.last_touch);
    window_periods_ = std::max(turn, std::min(wanted, (end - first) / turn * turn));
    const std::int64_t start =
        std::min(std::max(period_at(place) - window_periods_ / 2, first), end - window_periods_);
    window_start_ = periods_before + std::clamp<std::int64_t>(start, 0, leg.periods - window_periods_);
  }

  void step_through() {
    const int steps = model_.front.steps;
    std::int64_t periods = 0;
    for (const Leg& leg : legs_) periods += leg.periods;
    progress_.start(periods);
    PassRecorder recorder(periods * steps, window_start_ * steps, window_periods_ * steps);
    Recording& recording = run_.recording = {.period_steps = steps, .cycle_steps = model_.cycle_steps()};
    recording.end = make_state(model_);
    for (size_t i = 0; i < legs_.size(); ++i)
      step_leg(itinerary_.strokes[i], legs_[i], recording.end, recorder);
    recording.removed = recording.end.removed;
    recorder.finish(recording, run_.pass);

    run_.pass.chip_volume = std::accumulate(recording.removed.begin(), recording.removed.end(), 0.0);
    Loads& loads = run_.loads = measure_loads(recording.window());
    for (const PhaseLoads& phase : run_.pass.phases) {
      loads.peak_force = std::max(loads.peak_force, phase.loads.peak_force);
      loads.peak_torque = std::max(loads.peak_torque, phase.loads.peak_torque);
      loads.peak_displacement = std::max(loads.peak_displacement, phase.loads.peak_displacement);
    }
    if (recording.end.unbounded) return declare_unbounded();
    if (loads.peak_displacement > kRangeInRadii * setup_.tool.radius()) declare_out_of_range();
  }

  /// The judge's entry is a hastened one. Its rule for the range holds for the true entry as well.
  void declare_out_of_range() {
    Stability& stability = run_.evidence.stability;
    if (!stability.stable()) return;
    stability.verdict = Verdict::kMarginal;
    stability.reason = Reason::kDeflection;
    stability.growth_per_revolution = 1;
    run_.chatter = Chatter{ringing_frequency(run_.recording.window())};
  }

  /// The pass itself has found no bound, whatever its stations did.
  void declare_unbounded() {
    run_.evidence.stability = run_.evidence.stability.as_unbounded();
    if (!run_.chatter) run_.chatter = Chatter{NAN};
  }

  void step_leg(const Stroke& stroke, const Leg& leg, State& state, PassRecorder& recorder) {
    // The tool comes to rest between plunges.
    std::ranges::fill(state.memory(), 0);
    const double start_time = state.time, rate = period_feed() / model_.period_time();
    const auto place = [&](double time) { return leg.start + rate * (time - start_time); };
    const TipPath path = [&](double time) { return stroke.tip(place(time)); };
    std::vector<Sample> samples(model_.front.steps);
    ModeFollower follower(stroke.modes);
    for (std::int64_t period = 0; period < leg.periods; ++period) {
      progress_.throw_if_cancelled();
      follower.move_to(place(state.time), model_, state);
      probe_.measure(blank_, {path(state.time), period_feed() * stroke.heading, stroke.cleared},
                     state.presence);
      for (Sample& sample : samples) {
        sample = sampled_step(model_, state);
        sample.position = path(sample.time);
        recorder.add(sample, stroke.phase(place(sample.time)));
      }
      if (!plunges()) follow_motion(samples, period, leg.periods);
      progress_.advance(1);
    }
    run_.pass.bites.push_back({start_time, state.time, stroke.tip(leg.start), path(state.time), cutter()});
  }

  void follow_motion(std::span<const Sample> samples, std::int64_t period, std::int64_t periods) {
    ToolMotion& motion = run_.sweep.motion;
    if (period > 0) return motion.extend(samples);
    motion = {samples, false};
    motion.reserve(periods * samples.size());
  }

  void leave_part() {
    Pass& pass = run_.pass;
    Sweep& sweep = run_.sweep;
    if (!plunges()) {
      const Stroke& stroke = itinerary_.strokes.front();
      sweep.material = [blank = blank_](const Vec3& point) { return blank.contains(point); };
      sweep.grain = blank_.resolution();
      sweep.endless = false;
      sweep.length = {blank_.bounds().low.x, blank_.bounds().high.x};
      // The wall of the steady phase's last part is touched again on the way out.
      const Interval steady{std::max(stroke.fully_in, sweep.length.low),
                            std::min(stroke.leaving - setup_.tool.radius() / 4, sweep.length.high)};
      sweep.settled = steady.length() > 0 ? Interval{steady.at(kRingingShare), steady.high} : sweep.length;
      if (!run_.evidence.stability.unbounded() && leaves_faces(setup_))
        pass.bites = vibrating_bites(sweep, pass.bites.front());
    }
    for (const Bite& bite : pass.bites) {
      progress_.throw_if_cancelled();
      pass.part.cut(bite.cutter, bite.from, bite.to);
    }
  }

  const Setup& setup_;
  Progress& progress_;
  CellJudge judge_;
  const Stock& blank_;
  Itinerary itinerary_;
  Model model_;
  PresenceProbe probe_;
  std::vector<Leg> legs_;
  std::int64_t window_start_ = 0, window_periods_ = 0;
  PassRun run_;
};

}  // namespace

PassRun run_through_stock(const Setup& setup, Progress& progress) { return Passage(setup, progress).run(); }

}  // namespace swarf
