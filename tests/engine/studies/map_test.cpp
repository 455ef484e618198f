#include "engine/studies/map/map.h"

#include <gmock/gmock.h>

#include "engine/base/rounding.h"
#include "engine/base/threads.h"
#include "engine/base/units.h"
#include "engine/judge/assess.h"
#include "engine/studies/cells/lots.h"
#include "engine/studies/map/default_grid.h"
#include "tests/support/jobs.h"
#include "tests/support/verdicts.h"

namespace swarf {
namespace {

using test::example, test::map_of;
using testing::HasSubstr;

MapGrid small_grid() { return {even_steps(6000, 12000, 1500, kRpm), even_steps(0.3, 6, 0.3, kMillimetre)}; }

TEST(Map, ACellIsTheSingleCutWhateverItsNeighboursAndTheThreads) {
  const Job job = example("single-mode", {"tool.helix=25"});
  const MapGrid grid = small_grid();
  const auto on_threads = [&](int threads) {
    const ThreadLimit limit(threads);
    return map_of(job, grid);
  };
  const StabilityMap one = on_threads(1), several = on_threads(3);
  for (size_t i = 0; i < one.cells.size(); ++i) {
    const Stability cell = one.cells[i].value_or(Stability{});
    std::vector<Stability> twins{several.cells[i].value_or(Stability{})};
    if (i % 7 == 0)
      twins.push_back(
          map_of(job, {{grid.speeds[i / grid.depths.size()]}, {grid.depths[i % grid.depths.size()]}})
              .cells[0]
              .value_or(Stability{}));
    EXPECT_GT(cell.growth_per_revolution, 0);
    for (const Stability& twin : twins) {
      EXPECT_EQ(twin.verdict, cell.verdict);
      EXPECT_EQ(twin.amplitude_ratio, cell.amplitude_ratio);
      EXPECT_EQ(twin.growth_per_revolution, cell.growth_per_revolution);
    }
  }
}

TEST(Map, SlowCellsThatShareTheirLanesWithOtherSpeedsAreTheSingleCuts) {
  for (const char* tool : {"tool={diameter=12, flutes=3, helix=35}", "tool={diameter=6, flutes=2, helix=0}",
                           "tool={diameter=12, flutes=4, helix=30, corner_radius=2}"}) {
    for (const char* width : {"cut.radial_depth=1.2", "cut.radial_depth=6"}) {
      const Job job = test::rigid_job({tool, width, "cut.feed_per_tooth=0.05",
                                       "mode=[{direction='y', frequency=900, stiffness=3.5, damping=0.04},"
                                       "{direction='x', frequency=850, stiffness=4, damping=0.01},"
                                       "{direction='x', frequency=2100, stiffness=7.5, damping=0.025}]"});
      const MapGrid grid{even_steps(6000, 24000, 600, kRpm), even_steps(0.5, 9.5, 1.5, kMillimetre)};
      std::vector<Cell> cells;
      for (const double speed : grid.speeds)
        for (const double depth : grid.depths) cells.push_back({speed, depth});
      const Lots lots(job, cells, 16);
      ASSERT_TRUE(std::ranges::any_of(lots.members(), [&](const std::vector<size_t>& lot) {
        return cells[lot.front()].speed != cells[lot.back()].speed;
      }));
      const StabilityMap map = map_of(job, grid);
      for (size_t i = 0; i < cells.size(); ++i) {
        const Stability cell = map.cells[i].value_or(Stability{}),
                        single = assess_converged(recut(job, cells[i].speed, cells[i].depth), Progress())
                                     .evidence.stability;
        ASSERT_EQ(cell.reason, single.reason) << tool << width << i;
        ASSERT_EQ(cell.small_growth, single.small_growth) << tool << width << i;
        ASSERT_TRUE(cell.unbounded() || cell.amplitude_ratio == single.amplitude_ratio) << tool << width << i;
      }
    }
  }
}

TEST(Map, CancelledKeepsTheFinishedCells) {
  const ThreadLimit limit(1);
  Progress progress;
  size_t told = 0;
  const StabilityMap map = map_stability(example("single-mode"), small_grid(), progress, [&](auto...) {
    if (++told == 30) progress.cancel();
  });
  EXPECT_EQ(map.finished_cells(), told);
  EXPECT_GE(told, 30);
  EXPECT_LT(told, map.cells.size());
}

TEST(Map, DefaultRangesHoldTheJobAndKeepToTheToolAndTheMachine) {
  const Job job = example("flexure", {"machine.max_speed=9000", "cut.axial_depth=24"});
  EXPECT_LT(default_speeds(job).front(), job.cut.speed);
  EXPECT_NEAR(default_speeds(job).back() / kRpm, 9000, 1e-6);
  EXPECT_GE(default_depths(job).back(), 24e-3);
  EXPECT_LE(default_depths(job).back(), 26.001e-3);
}

TEST(Map, WorkPastTheLimitsIsRefused) {
  const auto refusal = [](const MapGrid& grid) {
    return test::refusal([&] { map_of(example("flexure"), grid); });
  };
  EXPECT_THAT(refusal({even_steps(1000, 20000, 1, kRpm), even_steps(0.1, 20, 0.1, kMillimetre)}),
              HasSubstr("limit"));
  EXPECT_THAT(refusal({{kRpm}, {1e-3}}), HasSubstr("limit"));
  EXPECT_THAT(refusal({{8000 * kRpm}, {30e-3}}), HasSubstr("deeper than the flutes"));
}

}  // namespace
}  // namespace swarf
