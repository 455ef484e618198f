// Each command at its usual size and at ten times that. Time and memory should grow no more than tenfold.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <chrono>
#include <fstream>

#include "geometry/mesh/write.h"
#include "tests/support/measurements.h"
#include "tests/support/meshes.h"
#include "tests/support/program.h"
#include "tests/support/synthetic_record.h"

namespace swarf {
namespace {

using Words = std::vector<std::string>;
using test::ScratchFolder;

/// The command line for so many times the usual size. It writes any files that it needs.
using Sized = Words (*)(const ScratchFolder& folder, int times);

void ten_times(benchmark::State& state, Sized words_for) {
  for ([[maybe_unused]] auto round : state) {
    for (const int times : {1, 10}) {
      const ScratchFolder folder;
      const Words words = words_for(folder, times);
      const auto start = std::chrono::steady_clock::now();
      const test::Outcome run = test::run_swarf(words);
      if (run.status != 0) return state.SkipWithError(run.err.c_str());
      state.counters[fmt::format("s_at_{}", times)] =
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      state.counters[fmt::format("MB_at_{}", times)] = run.peak_megabytes;
    }
  }
}

/// A range in steps so many times finer.
std::string finer(int first, int last, double step, int times) {
  return fmt::format("{}:{}:{}", first, last, step / times);
}

Words simulate(const ScratchFolder& folder, int times) {
  return {"simulate", "example:block",   "--set", fmt::format("stock.size=[{},30,15]", 50 * times),
          "--out",    folder.path("out")};
}

Words map(const ScratchFolder& /*folder*/, int times) {
  return {"map", "example:flexure", "--speeds", finer(2000, 10000, 100, times), "--depths", "0.5:20:0.5"};
}

Words lobes(const ScratchFolder& /*folder*/, int times) {
  return {"lobes", "example:flexure", "--speeds", finer(2000, 10000, 100, times), "--max-depth", "20"};
}

Words along(const ScratchFolder& /*folder*/, int times) {
  return {"along", "example:thin-wall", "--speeds", finer(14000, 18000, 200, times)};
}

Words advise(const ScratchFolder& /*folder*/, int times) {
  return {"advise", "example:roughing", "--speeds", finer(8000, 16000, 100, times)};
}

Words sweep(const ScratchFolder& /*folder*/, int times) {
  return {"sweep", "example:flexure", "--vary", "cut.speed=" + finer(5000, 9000, 200, times)};
}

Words modes(const ScratchFolder& folder, int times) {
  std::string text = "Frequency (Hz),Real (m/N),Imaginary (m/N)\n";
  const std::vector<Mode> truth = test::twenty_modes();
  for (int line = 1; line <= 4000 * times; ++line) {
    const double hertz = 2.0 * line / times;
    const std::complex<double> value = receptance_of(truth, hertz);
    text += fmt::format("{},{:.3e},{:.3e}\n", hertz, value.real(), value.imag());
  }
  return {"modes", folder.write("tap.csv", text)};
}

Words identify(const ScratchFolder& folder, int times) {
  test::SyntheticCut cut{.runout = 0.012, .runout_angle = 50, .turns = 90.0 * times, .noise = 3};
  std::string text = test::job_head(cut);
  for (int i = 1; i <= 4; ++i) {
    cut.feed = 0.05 * i;
    text += test::test_table_text(
        cut, folder.write(fmt::format("{}.csv", i), test::dynamometer_export(test::synthetic_record(cut))));
  }
  return {"identify", folder.write("job.toml", text), "--method", "instantaneous"};
}

Words listen(const ScratchFolder& folder, int times) {
  const std::string wav = test::Sound(30.0 * times).cut(9000, 3, 0.1).noise(0.01).wav();
  return {"listen", folder.write("cut.wav", wav), "--speed", "9000", "--flutes", "3"};
}

Words inspect(const ScratchFolder& folder, int times) {
  std::ofstream file(folder.path("ring.stl"), std::ios::binary);
  write_stl(file, test::torus(250 * times, 200));
  return {"inspect", folder.path("ring.stl")};
}

/// A row of square pockets for `example:pocket`, each a little deeper than the last, so that no cut repeats.
Words pockets(const char* command, const ScratchFolder& folder, int times) {
  std::string text = "S12500 M3\n";
  for (int pocket = 0; pocket < times; ++pocket) {
    const int x = 60 * pocket;
    text += fmt::format("G0 Z5\nX{} Y0\nG1 Z{} F300\nF2600\n", x, -2.5 - 0.1 * pocket);
    for (int half = 2; half <= 16; half += 2)
      text += fmt::format("X{0}\nY{2}\nX{1}\nY-{2}\nX{0}\n", x + half, x - half, half);
  }
  return {command, "example:pocket",
          "--set", "program.file=" + folder.write("pockets.nc", text),
          "--set", fmt::format("stock.size=[{},60,12]", 60 * times)};
}

Words program(const ScratchFolder& folder, int times) { return pockets("program", folder, times); }

Words optimize(const ScratchFolder& folder, int times) { return pockets("optimize", folder, times); }

#define TEN_TIMES(command) \
  BENCHMARK_CAPTURE(ten_times, command, command)->Iterations(1)->Unit(benchmark::kSecond)
TEN_TIMES(simulate);
TEN_TIMES(map);
TEN_TIMES(lobes);
TEN_TIMES(along);
TEN_TIMES(advise);
TEN_TIMES(sweep);
TEN_TIMES(modes);
TEN_TIMES(identify);
TEN_TIMES(listen);
TEN_TIMES(inspect);
TEN_TIMES(program);
TEN_TIMES(optimize);

}  // namespace
}  // namespace swarf
