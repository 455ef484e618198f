#include "engine/judge/timescale.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "engine/judge/schedule.h"
#include "engine/signal/spectrum.h"
#include "geometry/interval.h"

namespace swarf {
namespace {

constexpr int kWindowPeriods = 12;
/// A Hann window spreads a wave over two bins to either side, which then stay clear of the mean.
constexpr double kWindowWaves = 2.5;
constexpr int kSamplesPerSlowWave = 6;
constexpr double kFewestSettlingPeriods = 18, kFewestWindows = 2.5, kMostWindows = 10, kMostRevolutions = 40;
/// A knock may hold the edges clear until it has rung down in air by this many factors of e.
constexpr double kRingingFoldings = 5;
/// A vibration that has fallen by so many factors of e no longer beats much with another.
constexpr double kRungDownFoldings = 1.5;
constexpr double kMostPatientWindows = 100;
/// A cut at a constant speed in endless material is disturbed only once, by its entry. It is quiet unless it
/// amplifies a disturbance as fine as a nanometre to the size of a chip.
constexpr double kUndisturbedGain = 1e5;
/// Spectra end at these multiples of the highest mode's frequency or of the teeth's, whichever is higher.
constexpr double kModeHarmonics = 2, kToothHarmonics = 8;
constexpr double kSlightPulse = 0.01;
/// The golden angle spreads the modes' phases evenly, however many there are.
constexpr double kPhaseStep = 2.399963229728653;

/// The periods that one wave of the slowest soft mode lasts, rounded up. Shorter looks at a cut mislead.
int slow_periods(const Clock& clock) {
  double wave = 0;
  for (const Mode& mode : soft_modes(clock.setup, kSoftModeShare)) wave = std::max(wave, 1 / mode.frequency);
  // The bound keeps a window as small as the longest cycle allowed.
  const double most = kMostCycleSteps / (kWindowWaves * clock.steps);
  return static_cast<int>(std::max(1.0, std::min(std::ceil(wave / clock.period_time()), most)));
}

int spectrum_periods(const Clock& clock) {
  const int unit = std::lcm(2, clock.periods_per_revolution());
  const int wanted =
      std::max(kWindowPeriods, static_cast<int>(std::ceil(kWindowWaves * slow_periods(clock))));
  return unit * fast_transform_size((wanted + unit - 1) / unit);
}

double ringing_periods(const Clock& clock) {
  return ringing_time(clock.setup, kSoftModeShare, kRingingFoldings) / clock.period_time();
}

/// The cycles between two samples of a disturbance, which the modes' ringing calls for. Where three or more
/// ring on through a fit's samples, they beat too slowly for it to tell them apart. The number is odd, so
/// that period doubling still changes the sign of each sample.
int ringing_cycles(const Clock& clock) {
  constexpr double kDecayInASample = 0.08;
  constexpr size_t kToldApart = 2;
  constexpr double kMostPairs = 3;
  std::vector<double> decays;
  for (const Mode& mode : soft_modes(clock.setup, kSoftModeShare))
    decays.push_back(mode.damping * mode.angular_frequency() * clock.spindle.duration);
  if (decays.size() <= kToldApart) return 1;
  std::ranges::sort(decays);
  return 1 + 2 * static_cast<int>(std::min(kMostPairs, kDecayInASample / (2 * decays[kToldApart])));
}

/// The least and the most that an edge of the full radius lies ahead of the tool's axis while it is in
/// material.
Interval reach_along_feed(const Model& model) {
  const Tool& tool = model.setup.tool;
  const Vec3& feed = model.layout.feed_per_revolution;
  const double level = model.layout.lathe ? 0 : std::hypot(feed.x, feed.y) / norm(feed);
  const Arc arc = band_arc(model.layout.band, tool.radius());
  const double front = level * tool.radius() * std::sin(std::clamp(kPi / 2, arc.entry, arc.exit));
  const double side = level * tool.radius() * std::min(std::sin(arc.entry), std::sin(arc.exit));
  return {
      side + std::min(0.0, std::min(tool.outline.nose(), model.setup.cut.axial_depth) * feed.z / norm(feed)),
      front};
}

/// A real entry at a fine feed takes thousands of periods, so it is hastened. A regular tool under a
/// proportional law seldom behaves otherwise after a large disturbance than after a small one, and is
/// hastened most. An entry that is over within a window is a knock, and is taken as the hardest kind, at
/// once.
double entry_periods(const Model& model) {
  constexpr double kHastenedEntry = 11, kLongestEntry = 47;
  const double feed = norm(model.layout.feed_per_revolution) / model.periods_per_revolution();
  const double periods = reach_along_feed(model).length() / feed;
  return periods < kWindowPeriods
             ? 0
             : std::min(periods, is_plain_cut(model.setup) ? kHastenedEntry : kLongestEntry);
}

/// A disturbance must be small enough to stay linear, and large enough to stay clear of single precision's
/// rounding, which a slow cut amplifies many times along its arc. Edge forces and curved laws bend at a thin
/// chip, and a flank is pressed in by far less than a chip.
template <typename Real>
void set_disturbance(const Model& model, Protocol<Real>& protocol) {
  const bool rubs = !model.flanks.empty(), bends = model.law.has_edge_forces() || model.law.is_curved();
  protocol.has_smooth_law = !rubs && !bends;
  protocol.disturbance_by_motion = protocol.has_smooth_law ? 1e-2 : 1e-3;
  protocol.least_disturbance = model.chip * (rubs ? 2e-4 : 2 * protocol.disturbance_by_motion);
}

/// The scratch rows must hold the largest of the stages' own layouts.
template <typename Real>
JudgeRows lay_rows(const Plan<Real>& plan, const Protocol<Real>& protocol) {
  JudgeRows rows;
  const auto take = [&](std::ptrdiff_t count) { return std::exchange(rows.all, rows.all + count); };
  const std::ptrdiff_t state = plan.rows.state, steps = plan.steps;
  const std::ptrdiff_t motion = protocol.looks * plan.group_count, force = steps * protocol.axes;
  const bool vibrates = plan.mode_count > 0;
  take(plan.slice_count);
  rows.presence = take(protocol.has_presence ? plan.contact_count : 0);
  rows.spectrum_ends = take(2);
  rows.periodic = take(4 * plan.mode_count);
  rows.tuning = take(plan.tuned_paces() *
                     (TuningRows::kGroupRows * plan.group_count + TuningRows::kModeRows * plan.mode_count));
  rows.inputs = rows.work = take(plan.rows.all);
  rows.notes = take(2 * plan.contact_count);
  rows.entering = take(vibrates ? plan.contact_count : 0);
  // The steps after the last look write their motion too.
  rows.motion = take(motion + plan.group_count);
  rows.loads = take(steps * plan.group_count);
  rows.force = take(force);
  rows.rigid_force = take(force);
  rows.steady = take(state);
  rows.entered = take(state);
  rows.rigid_spectrum = take(2 * protocol.lines);
  rows.spectrum = take(2 * (vibrates ? protocol.bins : protocol.lines));
  const std::ptrdiff_t window = vibrates ? protocol.window : 1;
  const std::ptrdiff_t search = kSteadyCycles * (state + motion) + motion;
  const std::ptrdiff_t growth = 2 * state + force + (kGrowthOrder + 2) * (motion + 2 * plan.mode_count);
  const std::ptrdiff_t watch = force + window * (1 + 2 * force + (protocol.feeds_axially ? 2 * steps : 0));
  rows.scratch = take(std::max({search, growth, watch, steps * plan.group_count}));
  return rows;
}

template <typename Real>
ModeStart<Real> mode_start(const Model& model, int index) {
  const ModeState kick = kick_of(model, index);
  return {static_cast<Real>(kick.position), static_cast<Real>(kick.velocity),
          static_cast<Real>(1 / model.setup.modes[index].angular_frequency())};
}

}  // namespace

RunLengths run_lengths(const Clock& clock) {
  RunLengths lengths;
  const double window = lengths.window = spectrum_periods(clock);
  const double cycle = clock.spindle.periods, revolution = clock.periods_per_revolution();
  lengths.slow_periods = slow_periods(clock);
  lengths.rings_down =
      ringing_time(clock.setup, kSoftModeShare, kRungDownFoldings) < window * clock.period_time();
  lengths.cycles_per_sample =
      std::max(ringing_cycles(clock), lengths.slow_periods / clock.spindle.periods / kSamplesPerSlowWave);
  const auto whole_hops = [&](double periods) {
    return static_cast<int>(std::ceil(2 * periods / window) * window / 2);
  };
  const double settling = std::max(kFewestSettlingPeriods, 1.5 * lengths.slow_periods);
  // A varying speed must swing twice before one swing can be compared with another.
  lengths.fewest_periods =
      whole_hops(std::max(std::min(kFewestWindows * window, window + settling), 2 * cycle));
  lengths.most_periods =
      whole_hops(std::max({kMostWindows * window, kMostRevolutions * revolution, 3 * cycle}));
  lengths.patience = std::max(lengths.most_periods,
                              whole_hops(std::min(ringing_periods(clock), kMostPatientWindows * window)));
  if (const std::optional<int> revolutions = clock.setup.simulation.revolutions) {
    lengths.has_fixed_length = true;
    lengths.most_periods = whole_hops(std::max(window, *revolutions * revolution));
  }
  return lengths;
}

std::pair<int, int> spectrum_ends(const Clock& clock, int window) {
  const Setup& setup = clock.setup;
  double highest = kToothHarmonics * setup.tool.flute_count() * setup.cut.speed / kTurn;
  for (const Mode& mode : setup.modes) highest = std::max(highest, kModeHarmonics * mode.frequency);
  // Ending between two harmonics of the period keeps the same lines in, whatever the resolution.
  const double end = std::ceil(highest * clock.period_time() - 1e-6) + 0.5;
  return {static_cast<int>(std::min(std::ceil(end), std::floor(clock.steps / 2.0))),
          static_cast<int>(std::min(end, clock.steps / 2.0) * window)};
}

double ringing_time(const Setup& setup, double soft_share, double foldings) {
  double time = 0;
  for (const Mode& mode : soft_modes(setup, soft_share))
    time = std::max(time, foldings / (mode.damping * mode.angular_frequency()));
  return time;
}

int window_periods(const Model& model) {
  const int cycle = model.spindle.periods;
  return cycle > 1 ? 2 * cycle * (1 + (kWindowPeriods - 1) / (2 * cycle)) : spectrum_periods(model.clock());
}

double cycle_revolutions(const Model& model) {
  return static_cast<double>(model.spindle.periods) / model.periods_per_revolution();
}

ModeState kick_of(const Model& model, int mode) {
  const std::vector<Mode>& modes = model.setup.modes;
  const double amplitude = 1 / std::sqrt(static_cast<double>(modes.size()));
  const Bearing phase = Bearing::of(kPhaseStep * (mode + 1));
  return {amplitude * phase.cos, amplitude * phase.sin * modes[mode].angular_frequency()};
}

std::vector<double> entry_arrivals(const Model& model) {
  const FrontPlan& front = model.front;
  const Interval reach = reach_along_feed(model);
  const Vec3 heading = model.layout.feed_per_revolution / norm(model.layout.feed_per_revolution);
  const double periods = entry_periods(model);
  std::vector<double> arrivals;
  arrivals.reserve(front.contacts.size());
  for (int step = 0; step < front.steps; ++step) {
    for (const Contact& contact : front.at_step(step)) {
      const Vec3 edge =
          contact.radius * contact.bearing.outward() + Vec3{0, 0, front.slices[contact.slice].middle()};
      const double share =
          periods > 0 ? std::clamp((reach.high - dot(edge, heading)) / reach.length(), 0.0, 1.0) : 0;
      arrivals.push_back(share * periods - static_cast<double>(step) / front.steps);
    }
  }
  return arrivals;
}

template <typename Real>
Packed<Protocol<Real>> make_protocol(const Model& model, const Plan<Real>& plan, bool has_presence) {
  using Header = Protocol<Real>;
  const Setup& setup = model.setup;
  Packed<Header> packed;
  Header& protocol = packed.header();
  protocol.axes = plan.spatial ? 3 : 2;
  protocol.has_presence = has_presence;
  protocol.is_plain = is_plain_cut(model.setup);
  protocol.pulses = force_pulse(setup) > kSlightPulse;
  protocol.feeds_axially = model.layout.feed_per_revolution.z != 0;
  protocol.periods_per_revolution = model.periods_per_revolution();
  protocol.chip = model.chip;
  protocol.feed = setup.cut.feed_per_tooth;
  protocol.radius = setup.tool.radius();
  protocol.flute_force = model.law.cutting.tangential * model.chip;
  protocol.area_per_motion =
      model.chip * model.front.flutes_per_period * protocol.feed / (protocol.radius * model.front.step_angle);
  protocol.most_gain = model.is_disturbed || model.spindle.periods > 1 ? kTellingGain : kUndisturbedGain;
  const Schedule schedule = make_schedule(model, plan);
  protocol.looks = static_cast<int>(std::ranges::count(schedule.looks_at, 1));
  const Clock clock = model.clock();
  static_cast<RunLengths&>(protocol) = run_lengths(clock);
  // A state starts behind the surface of a regular tool. Two periods bring the flute that stands out furthest
  // past every point of the front.
  protocol.rigid_periods = model.front.flutes_per_period > 1 || model.layout.all_round ? 3 : 1;
  const double entering = entry_periods(model);
  protocol.entry_periods = entering > 0 ? static_cast<int>(std::ceil(entering)) + 1 : 0;
  set_disturbance(model, protocol);
  std::tie(protocol.lines, protocol.bins) = spectrum_ends(clock, protocol.window);
  protocol.rows = lay_rows(plan, protocol);
  const size_t samples = static_cast<size_t>(plan.steps) * (plan.mode_count > 0 ? protocol.window : 1);

  packed.add(&Header::first_stint, schedule.first_stint);
  packed.add(&Header::stints, schedule.stints);
  packed.add(&Header::looks_at, schedule.looks_at);
  auto width = packed.add(&Header::slice_widths, model.front.slices.size()).begin();
  for (const Slice& slice : model.front.slices) *width++ = slice.width;
  const std::vector<double> arrivals = setup.modes.empty() ? std::vector<double>() : entry_arrivals(model);
  std::ranges::copy(arrivals, packed.add(&Header::arrivals, arrivals.size()).begin());
  auto start = packed.add(&Header::modes, setup.modes.size()).begin();
  for (const std::vector<int>& group : model.sites.groups)
    for (const int mode : group) *start++ = mode_start<Real>(model, mode);
  const Bearing turn = Bearing::of(-kTurn / static_cast<double>(samples));
  for (Bearing root; std::array<Real, 2> & entry : packed.add(&Header::unit_roots, samples)) {
    entry = {static_cast<Real>(root.cos), static_cast<Real>(root.sin)};
    root = root.turned(turn);
  }
  return packed;
}

template Packed<Protocol<float>> make_protocol(const Model&, const Plan<float>&, bool);
template Packed<Protocol<double>> make_protocol(const Model&, const Plan<double>&, bool);

}  // namespace swarf
