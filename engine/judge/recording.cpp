#include "engine/judge/recording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/judge/chatter.h"
#include "engine/judge/timescale.h"

namespace swarf {
namespace {

/// The search leaves a stable cut within 0.3 % of a chip of steady. This many foldings more hide that.
constexpr double kFoldings = 4;
constexpr double kMostSettlingPeriods = 100;
constexpr double kSlowGrowth = 2;
constexpr int kRipeningWindows = 2;

void settle(const Model& model, double growth, State& state, const Progress& progress) {
  const double cycles = std::min(kFoldings / -std::log(std::min(growth, 0.999)) / cycle_revolutions(model),
                                 kMostSettlingPeriods / model.spindle.periods);
  for (int cycle = 0; cycle <= cycles; ++cycle) {
    progress.throw_if_cancelled();
    for (int k = 0; k < model.cycle_steps(); ++k) step(model, state);
  }
  // Every cycle is the same, so the recording may as well start with flute 1 at angle 0.
  state.steps = 0;
  state.time = 0;
}

void feed_in(std::span<const double> arrivals, std::span<const double> full, int period,
             std::vector<double>& presence) {
  presence.resize(arrivals.size());
  for (size_t i = 0; i < arrivals.size(); ++i)
    presence[i] = std::clamp(period - arrivals[i], 0.0, 1.0) * (full.empty() ? 1 : full[i]);
}

void add_unrest(const Model& model, std::span<const ModeMemory> before, std::span<const ModeMemory> now,
                Recording& recording) {
  for (size_t m = 0; m < before.size(); ++m) {
    const double position = now[m].state.position - before[m].state.position;
    const double velocity =
        (now[m].state.velocity - before[m].state.velocity) / model.setup.modes[m].angular_frequency();
    recording.mode_unrest[m] += position * position + velocity * velocity;
  }
}

}  // namespace

void check_recording_size(const Setup& setup) {
  if (!setup.simulation.revolutions) return;
  const double steps = static_cast<double>(*setup.simulation.revolutions) * choose_layout(setup).steps *
                       setup.tool.flute_count() / flutes_per_period(setup.tool);
  if (steps <= kMostRecordedSteps) return;
  throw InputError(setup.origins.of("simulation.revolutions"),
                   fmt::format("takes {:.0f} steps, past the limit of {:.0f}", steps, kMostRecordedSteps),
                   "Ask for fewer, or leave it out");
}

Chatter find_chatter(const Recording& recording) {
  const std::vector<double>& unrest = recording.mode_unrest;
  const size_t steps = std::min(recording.samples.size(), recording.window_steps + recording.period_steps);
  return {.frequency = chatter_frequency(std::span(recording.samples).last(steps), recording.period_steps),
          .mode = static_cast<int>(std::max_element(unrest.begin(), unrest.end()) - unrest.begin())};
}

Recording record_cut(const Model& model, const Evidence& evidence, const Progress& progress) {
  const int window = window_periods(model), cycle = model.spindle.periods;
  State state = evidence.start;
  int periods = evidence.periods;
  if (periods == 0) {
    settle(model, evidence.stability.growth_per_revolution, state, progress);
    const int asked = model.setup.simulation.revolutions.value_or(0) * model.periods_per_revolution();
    periods = (asked + cycle - 1) / cycle * cycle;
  }
  // From rest, slow chatter still beats with the ringing of its start when the judge has seen enough of it.
  if (evidence.stability.reason == Reason::kGrowth && evidence.stability.small_growth < kSlowGrowth &&
      !evidence.has_head_start && cycle == 1 && !model.setup.simulation.revolutions)
    periods += kRipeningWindows * window;
  periods = std::max(periods, window);
  const int kept = std::max(window, static_cast<int>(kMostRecordedSteps / model.front.steps));

  Recording recording{.window_steps = static_cast<size_t>(window) * model.front.steps,
                      .period_steps = model.front.steps,
                      .cycle_steps = model.cycle_steps(),
                      .mode_unrest = std::vector<double>(model.setup.modes.size())};
  recording.samples.reserve(static_cast<size_t>(std::min(periods, kept)) * model.front.steps);
  std::vector<ModeMemory> before = mode_memories(model, state);
  const std::vector<double> arrivals = evidence.gradual ? entry_arrivals(model) : std::vector<double>();
  for (int left = periods; left > 0; --left) {
    progress.throw_if_cancelled();
    if (evidence.gradual) feed_in(arrivals, evidence.start.presence, periods - left, state.presence);
    if (left == window) std::fill(state.removed.begin(), state.removed.end(), 0);
    for (int k = 0; k < model.front.steps; ++k) {
      const Sample sample = sampled_step(model, state);
      if (left <= kept) recording.samples.push_back(sample);
    }
    std::vector<ModeMemory> now = mode_memories(model, state);
    if (left <= window && !state.unbounded) add_unrest(model, before, now, recording);
    before = std::move(now);
  }
  recording.window_start = recording.samples.size() - recording.window_steps;
  recording.removed = state.removed;
  recording.accuracy = model.setup.simulation.accuracy;
  recording.end = std::move(state);
  return recording;
}

}  // namespace swarf
