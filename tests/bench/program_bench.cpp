#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "engine/studies/program/optimize.h"
#include "geometry/gcode/read.h"
#include "tests/support/jobs.h"
#include "tests/support/programs.h"

namespace swarf {
namespace {

/// A spiral outward from the middle of a plate, in moves of 0.05 mm as CAM writes a smooth path.
std::string spiral(std::int64_t lines) {
  std::string text = "G21 S10000 M3\nG0 X3 Y0 Z1\nG1 Z-1 F2000\n";
  double angle = 0;
  for (std::int64_t line = 0; line < lines; ++line) {
    const double radius = 3 + angle / kTurn;
    text += fmt::format("X{:.3f} Y{:.3f}\n", radius * std::cos(angle), radius * std::sin(angle));
    angle += 0.05 / radius;
  }
  return text;
}

void read_program(benchmark::State& state) {
  const std::string text = spiral(state.range());
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(read_toolpath(text, "spiral.nc"));
  state.SetItemsProcessed(state.iterations() * state.range());
}
BENCHMARK(read_program)->Arg(10'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);

/// Each turn of the loop is four lines.
void read_macro_loop(benchmark::State& state) {
  const std::string text =
      fmt::format("G21 F500\n#1=0\nWHILE [#1 LT {}] DO1\nG1 X[9*COS[#1]] Y[9*SIN[#1]]\n#1=#1+1\nEND1\n",
                  state.range() / 4);
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(read_toolpath(text, "loop.nc"));
  state.SetItemsProcessed(state.iterations() * state.range());
}
BENCHMARK(read_macro_loop)->Arg(1'000'000)->Unit(benchmark::kMillisecond);

void run_long_program(benchmark::State& state) {
  const test::ProgramFiles files(spiral(state.range()));
  for ([[maybe_unused]] auto round : state)
    benchmark::DoNotOptimize(files.run({"stock.size=[280,280,5]", "stock.origin=[-140,-140,-5]"}));
  state.SetItemsProcessed(state.iterations() * state.range());
}
BENCHMARK(run_long_program)
    ->Arg(100'000)
    ->Arg(1'000'000)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

void run_pocket(benchmark::State& state) {
  const Job job = test::example("pocket");
  Progress progress;
  double machine_time = 0;
  for ([[maybe_unused]] auto round : state) machine_time += run_program(job, progress).cycle_time();
  state.counters["machine_seconds"] = {machine_time, benchmark::Counter::kIsRate};
}
BENCHMARK(run_pocket)->UseRealTime()->Unit(benchmark::kMillisecond);

/// A program of the user's own, such as an adaptive clearing: set SWARF_BENCH_JOB to its job file.
void run_given_program(benchmark::State& state) {
  const char* file = std::getenv("SWARF_BENCH_JOB");  // NOLINT(concurrency-mt-unsafe): no thread sets it
  if (file == nullptr) return state.SkipWithError("SWARF_BENCH_JOB names no job");
  Progress progress;
  double machine_time = 0;
  for ([[maybe_unused]] auto round : state)
    machine_time += run_program(load_job(file), progress).cycle_time();
  state.counters["machine_seconds"] = {machine_time, benchmark::Counter::kIsRate};
}
BENCHMARK(run_given_program)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

/// Faces a plate in so many layers with a 12 mm tool whose modes are computed.
void zigzag(benchmark::State& state) {
  std::string text = "G21 G90 S10000 M3\n";
  for (int layer = 1; layer <= state.range(); ++layer) {
    text += fmt::format("G0 Z5\nX-10 Y0\nZ{}\nF1500\n", -0.5 * layer);
    for (int y = 0; y < 200; y += 8) text += fmt::format("G1 Y{}\nX210\nY{}\nX-10\n", y, y + 4);
  }
  const test::ProgramFiles files(text);
  for ([[maybe_unused]] auto round : state) {
    const test::Outcome outcome = test::run_swarf(
        {"program", files.path("job.toml"), "--set", "stock={size=[200,196,20]}", "--set",
         "material={name='6061'}", "--set", "tool={diameter=12, flutes=3, helix=35, stickout=35}", "--json"});
    if (outcome.status != 0) return state.SkipWithError(outcome.err.c_str());
    state.counters["machine_s"] = nlohmann::json::parse(outcome.out)["cycle_time_s"].get<double>();
    state.counters["peak_MB"] = outcome.peak_megabytes;
  }
}
BENCHMARK(zigzag)->Arg(1)->Arg(10)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

void optimize_pocket(benchmark::State& state) {
  const Job job = test::example("pocket");
  Progress progress;
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(optimize_program(job, progress));
}
BENCHMARK(optimize_pocket)->UseRealTime()->Unit(benchmark::kMillisecond);

/// Faces a large block and cuts deep slots across all of it, with every output file written.
void large_stock_memory(benchmark::State& state) {
  std::string text = "S8000 M3\nG0 X-10 Y0 Z-1\nF2000\n";
  for (int y = 0; y <= 208; y += 16) text += fmt::format("G1 Y{}\nX310\nY{}\nX-10\n", y, y + 8);
  for (int y = 10; y < 200; y += 20) text += fmt::format("G0 Z5\nX-10 Y{}\nZ-40\nG1 X310\n", y);
  const test::ProgramFiles files(text);
  for ([[maybe_unused]] auto round : state) {
    const test::Outcome outcome =
        test::run_swarf({"program", files.path("job.toml"), "--set", "stock.size=[300,200,50]", "--set",
                         "stock.resolution=0.1", "--out", files.path("out")});
    if (outcome.status != 0) state.SkipWithError(outcome.err.c_str());
    state.counters["peak_MB"] = outcome.peak_megabytes;
  }
}
BENCHMARK(large_stock_memory)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace swarf
