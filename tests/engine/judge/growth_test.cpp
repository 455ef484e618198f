#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "engine/base/rounding.h"
#include "engine/base/units.h"
#include "engine/studies/lobes/semi_discrete.h"
#include "engine/studies/map/semi_discrete_map.h"
#include "tests/support/jobs.h"
#include "tests/support/verdicts.h"

namespace swarf {
namespace {

using test::example, test::judge, test::map_of, test::slow_flexure;

TEST(Growth, OfAVanishingCutIsTheModesOwnDecay) {
  const double decay = std::exp(-0.011 * kTurn * 922 * 60 / 10000);
  EXPECT_NEAR(judge(example("single-mode"), 10000, 0.001).growth_per_revolution / decay, 1, 0.002);
}

TEST(Growth, OfASlowCutThatAmplifiesItsRoundingIsThatOfFloquetTheory) {
  const Job job = slow_flexure({"material.process_damping=1.3e5"});
  for (const double millimetres : even_steps(2.25, 2.6, 0.05, 1)) {
    const double depth = millimetres * kMillimetre, speed = 300 * kRpm;
    EXPECT_NEAR(judge(job, 300, millimetres).small_growth,
                SemiDiscrete(job, speed, depth).growth(depth).per_revolution, 0.02)
        << millimetres;
  }
}

/// Every cell whose linear growth is clearly above 1 is not stable.
void expect_no_growth_missed(const Job& job, double rpm, double first, double last, double step) {
  const double speed = rpm * kRpm;
  SemiDiscrete linear(job, speed, last * kMillimetre);
  const StabilityMap map = map_of(job, {{speed}, even_steps(first, last, step, kMillimetre)});
  for (size_t i = 0; i < map.cells.size(); ++i) {
    ASSERT_GT(linear.growth(map.grid.depths[i]).per_revolution, 1.003);
    EXPECT_FALSE(map.cells[i].value_or(Stability{}).stable()) << map.grid.depths[i];
  }
}

TEST(Growth, IsNotMissedAmongModesThatLieCloseTogether) {
  const std::string modes =
      "mode=[{direction='x', frequency=322, stiffness=16.32, damping=0.04},"
      "{direction='x', frequency=313, stiffness=11.38, damping=0.04},"
      "{direction='y', frequency=300, stiffness=17.51, damping=0.04},"
      "{direction='y', frequency=334, stiffness=13.25, damping=0.04}]";
  const Job job = example("single-mode", {"tool.diameter=12", "tool.flutes=2", "tool.helix=30",
                                          "material.ktc=800", "material.krc=300", "cut.feed_per_tooth=0.05",
                                          "cut.radial_depth=6", "cut.direction=down", modes});
  expect_no_growth_missed(job, 18746, 3, 4.5, 0.05);
}

TEST(Growth, SlowIsNotMissedAmongTheManyWavesOfATurningCut) {
  expect_no_growth_missed(example("turning"), 620, 2.24, 2.44, 0.02);
}

/// A synthetic machine with up to three modes in each direction, all within a quarter of one frequency. They
/// may ring for hundreds of teeth. The feed is so fine that the cut is linear.
Job clustered_job(unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return std::lerp(low, high, static_cast<double>(random()) / std::mt19937::max());
  };
  const auto pick = [&](const std::vector<double>& values) { return values[random() % values.size()]; };
  const double flutes = pick({2, 3, 4, 6}), width = pick({1.2, 3.6, 6, 12}), damping = pick({0.005, 0.02});
  const double hertz = between(100, 500), stiffness = between(3, 30);
  std::string modes;
  for (int mode = 0, count = static_cast<int>(pick({4, 6})); mode < count; ++mode) {
    const double own = hertz * between(0.8, 1.25);
    modes += fmt::format("{{direction='{}', frequency={}, stiffness={}, damping={}}},", "xy"[mode % 2], own,
                         stiffness * between(0.7, 1.4), damping);
  }
  return test::rigid_job(
      {fmt::format("tool={{diameter=12, flutes={}, helix=30}}", flutes), "mode=[" + modes + "]",
       fmt::format("cut={{speed={}, feed_per_tooth=0.001, axial_depth={}, radial_depth={}}}",
                   60 * hertz / flutes * pick({1, 1.5, 2, 3}),
                   std::min(24.0, 30 * stiffness * damping / flutes * 12 / width), width)});
}

TEST(Growth, SlowTheJudgeAndFloquetTheoryAgreeOnClustersOfLightlyDampedModes) {
  int stable = 0, unstable = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const Job job = clustered_job(seed);
    const double deepest = job.cut.axial_depth;
    const MapGrid grid{{job.cut.speed, 1.1 * job.cut.speed},
                       even_steps(deepest / 32, deepest, deepest / 32, 1)};
    Progress progress;
    const StabilityMap judged = map_of(job, grid), linear = map_semi_discrete(job, grid, progress).map;
    for (size_t i = 0; i < judged.cells.size(); ++i) {
      const double found = judged.cells[i].value_or(Stability{}).small_growth,
                   expected = linear.cells[i].value_or(Stability{}).small_growth;
      ++(expected < 1 ? stable : unstable);
      // The judge errs more often toward a false alarm, which is the cheaper fault.
      EXPECT_FALSE(found < 1 && expected > 1.005)
          << seed << ", " << i << ": " << found << " for " << expected;
      EXPECT_FALSE(found > 1.03 && expected < 0.995)
          << seed << ", " << i << ": " << found << " for " << expected;
    }
  }
  EXPECT_GT(std::min(stable, unstable), 2000);
}

TEST(Growth, ThatIsSensitiveToTheStepIsJudgedAgain) {
  // Two multipliers have only just met on the negative axis, and one of them runs out of the unit circle.
  const std::string modes =
      "mode=[{direction='x', frequency=1528.5, stiffness=3.902, damping=0.031},"
      "{direction='y', frequency=1553.6, stiffness=4.568, damping=0.031},"
      "{direction='x', frequency=3668, stiffness=7.804, damping=0.0217},"
      "{direction='y', frequency=3729, stiffness=9.137, damping=0.0217}]";
  const Job job = test::rigid_job({"tool={diameter=16, flutes=3, helix=20}", "cut.radial_depth=4",
                                   "cut.feed_per_tooth=0.005", "cut.direction=down", modes});
  expect_no_growth_missed(job, 12800, 2.8, 2.86, 0.01);
}

}  // namespace
}  // namespace swarf
