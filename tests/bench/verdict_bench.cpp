// How often the default steps give another verdict than much finer ones, over seeded synthetic jobs.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "engine/base/units.h"
#include "engine/job/load.h"
#include "engine/job/range.h"
#include "engine/studies/lobes/semi_discrete.h"
#include "engine/studies/map/map.h"

namespace swarf {
namespace {

/// A tool with two or four modes, from a very narrow cut to a slot.
Job job_with_modes(int seed, bool has_uneven_pitch) {
  std::mt19937 random(seed);
  const auto uniform = [&](double low, double high) {
    return std::lerp(low, high, static_cast<double>(random()) / std::mt19937::max());
  };
  const auto one_of = [&](std::initializer_list<double> values) {
    return std::data(values)[random() % values.size()];
  };
  const double diameter = one_of({6, 10, 16, 20}), flutes = one_of({2, 3, 4, 6}),
               immersion = one_of({0.05, 0.1, 0.25, 0.5, 0.75, 1}), helix = one_of({0, 20, 30, 45}),
               feed = one_of({0.005, 0.05, 0.1}), swing = uniform(3, 15);
  std::vector<double> pitch(static_cast<size_t>(flutes), 360 / flutes);
  if (has_uneven_pitch) pitch[0] += swing, pitch[1] -= swing;
  std::string text = fmt::format(
      "format = 1\n[tool]\ndiameter = {}\nflutes = {}\nhelix = {}\npitch = [{}]\n[material]\nktc = 700\nkrc "
      "= 200\n"
      "[cut]\nspeed = 9000\naxial_depth = 1\nfeed_per_tooth = {}\nradial_depth = {}\ndirection = '{}'\n",
      diameter, flutes, helix, fmt::join(pitch, ", "), feed, immersion * diameter,
      seed % 2 == 0 ? "up" : "down");
  const double frequency = uniform(500, 2500), stiffness = std::exp(uniform(0, 3)) * diameter / 6;
  for (int mode = 0; mode < 2 + seed % 4 / 2 * 2; ++mode) {
    const double higher = mode < 2 ? 1 : 2.4, spread = uniform(0.95, 1.1), damping = uniform(0.015, 0.05);
    text += fmt::format("[[mode]]\ndirection = '{}'\nfrequency = {}\nstiffness = {}\ndamping = {}\n",
                        "xy"[mode % 2], higher * spread * frequency, higher * stiffness, damping);
  }
  return parse_job(text, "synthetic.toml");
}

void verdicts_against_finer(benchmark::State& state) {
  constexpr int kJobs = 80, kDepths = 48;
  double cells = 0, wrongly_stable = 0, false_alarms = 0;
  Progress progress;
  for ([[maybe_unused]] auto round : state) {
    for (int seed = 0; seed < kJobs; ++seed) {
      Job job = job_with_modes(seed, state.range() != 0);
      const double most = job.tool.diameter,
                   limit = find_limit(job, job.cut.speed, most).depth.value_or(most);
      MapGrid grid{even_steps(3000, 24000, 700, kRpm)};
      for (int i = 1; i <= kDepths; ++i) grid.depths.push_back(std::min(2 * limit, most) * i / kDepths);
      const StabilityMap usual = map_stability(job, grid, progress);
      job.simulation.accuracy = 4;
      const StabilityMap finer = map_stability(job, grid, progress);
      for (size_t i = 0; i < usual.cells.size(); ++i, ++cells) {
        const bool is_stable = usual.cells[i].value_or(Stability{}).stable();
        if (is_stable != finer.cells[i].value_or(Stability{}).stable())
          ++(is_stable ? wrongly_stable : false_alarms);
      }
    }
  }
  state.counters["cells"] = cells;
  state.counters["wrongly_stable"] = wrongly_stable;
  state.counters["false_alarms"] = false_alarms;
}
BENCHMARK(verdicts_against_finer)
    ->ArgName("uneven_pitch")
    ->DenseRange(0, 1)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace swarf
