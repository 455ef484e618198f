#include <benchmark/benchmark.h>

#include "engine/base/threads.h"
#include "engine/job/load.h"
#include "engine/judge/batch.h"
#include "engine/simulate.h"
#include "engine/studies/map/map.h"
#include "tests/support/jobs.h"
#include "tests/support/program.h"

namespace swarf {
namespace {

void one_flexure_cut(benchmark::State& state) {
  const Job job = test::example("flexure");
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(simulate(job));
}
BENCHMARK(one_flexure_cut)->Unit(benchmark::kMillisecond);

// These judge the same sixteen cuts on one thread, so the ratio of their times is what the vector lanes gain.

template <typename Real>
void sixteen_cuts(benchmark::State& state, const Instance<Real>& instance) {
  const ThreadLimit limit(1);
  Batch batch{std::make_shared<Model>(make_model(test::example("flexure", {"cut.axial_depth=4"})))};
  for (int i = 16; i > 0; --i) batch.cuts.push_back({2e-3 + i * 0.125e-3});
  for ([[maybe_unused]] auto round : state) judge_batch(batch, instance, Progress());
}
BENCHMARK_CAPTURE(sixteen_cuts, scalar, scalar_instance())->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(sixteen_cuts, lanes, vector_instance())->Unit(benchmark::kMillisecond);

/// The whole program, with its JSON and its files, so that the memory is what a user sees.
void flexure_map(benchmark::State& state, const std::string& speeds, const std::string& depths) {
  const test::ScratchFolder out;
  for ([[maybe_unused]] auto round : state) {
    const test::Outcome run = test::run_swarf(
        {"map", "example:flexure", "--speeds", speeds, "--depths", depths, "--json", "--out", out.path()});
    if (run.status != 0) state.SkipWithError(run.err.c_str());
    state.counters["peak_MB"] = run.peak_megabytes;
  }
}
BENCHMARK_CAPTURE(flexure_map, 10000_cells, "2080:10000:80", "0.2:20:0.2")
    ->Unit(benchmark::kSecond)
    ->UseRealTime()
    ->Iterations(1);
BENCHMARK_CAPTURE(flexure_map, 100000_cells, "2016:10000:16", "0.1:20:0.1")
    ->Unit(benchmark::kSecond)
    ->UseRealTime()
    ->Iterations(1);

/// A shop's tool in steel, whose computed modes have shapes and whose process damping is taken implicitly.
void computed_modes_map(benchmark::State& state) {
  const Job job = parse_job(
      "format = 1\ntool = { diameter = 10, flutes = 3, helix = 35, stickout = 50 }\nmaterial = { name = "
      "'4140' }\n"
      "cut = { speed = 3000, feed_per_tooth = 0.02, axial_depth = 5, radial_depth = 3 }",
      "steel.toml");
  MapGrid grid;
  for (int i = 0; i < 41; ++i) grid.speeds.push_back((2000 + 100 * i) * kTurn / 60);
  for (int i = 1; i <= 20; ++i) grid.depths.push_back(i * 0.5e-3);
  Progress progress;
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(map_stability(job, grid, progress));
}
BENCHMARK(computed_modes_map)->Unit(benchmark::kSecond)->UseRealTime();

}  // namespace
}  // namespace swarf
