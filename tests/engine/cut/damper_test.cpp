#include <gtest/gtest.h>

#include "engine/cut/damper_channels.h"
#include "engine/cut/propagator.h"
#include "engine/cut/resolution.h"
#include "engine/job/load.h"
#include "engine/simulate.h"
#include "tests/support/jobs.h"

namespace swarf {
namespace {

/// A light tool whose damping in the cut is many times the critical, on a heavy spindle that can chatter.
Job damped_job(const std::string& more) {
  return test::rigid_job({"tool={diameter=4, flutes=2, helix=30}", "material.edge_damping=2e5",
                          "cut={speed=8000, feed_per_tooth=0.03, axial_depth=1, radial_depth=2}",
                          std::string("mode=[{direction='x', frequency=6000, stiffness=2, damping=0.02},"
                                      "{direction='y', frequency=6000, stiffness=2, damping=0.02},"
                                      "{direction='y', frequency=700, stiffness=3, damping=0.03}]"),
                          more});
}

TEST(Damper, SlowAnImplicitStepGivesTheCutOfAStepShortEnoughToNeedNone) {
  const Job job = damped_job("simulation.accuracy=1");
  ASSERT_TRUE(needs_implicit_damping(job));
  const CutResult coarse = simulate(job), fine = simulate(damped_job("simulation.accuracy=8"));
  EXPECT_EQ(coarse.stability.verdict, fine.stability.verdict);
  EXPECT_NEAR(coarse.stability.small_growth / fine.stability.small_growth, 1, 0.05);
  EXPECT_NEAR(coarse.loads.peak_displacement / fine.loads.peak_displacement, 1, 0.03);
  EXPECT_NEAR(coarse.loads.peak_force / fine.loads.peak_force, 1, 0.03);
}

TEST(Damper, SlowADeepCutWithABendingToolNeedsNoShorterStep) {
  const auto cut = [](const char* accuracy) {
    return simulate(parse_job(
        "format = 1\ntool = { diameter = 2.65, flutes = 3, helix = 30, flute_length = 14, stickout = 18 }\n"
        "material = { name = '6061' }\n"
        "cut = { speed = 5000, feed_per_tooth = 0.01, axial_depth = 12, radial_depth = 0.3 }\n"
        "simulation = { accuracy = " +
            std::string(accuracy) + " }",
        "slender.toml"));
  };
  const CutResult coarse = cut("1"), fine = cut("4");
  EXPECT_EQ(coarse.stability.verdict, Verdict::kStable);
  EXPECT_NEAR(coarse.stability.small_growth, fine.stability.small_growth, 0.05);
  EXPECT_NEAR(coarse.loads.peak_displacement / fine.loads.peak_displacement, 1, 0.02);
}

TEST(Damper, AFewChannelsMoveTheSitesAsAllTheModesDo) {
  const Model model = make_model(parse_job(
      "format = 1\ntool = { diameter = 10, flutes = 3, stickout = 45 }\nmaterial = { name = '4140' }\n"
      "cut = { speed = 2000, feed_per_tooth = 0.05, axial_depth = 10, radial_depth = 3 }",
      "steel.toml"));
  const Sites& sites = model.sites;
  const DamperChannels channels = find_damper_channels(model);
  EXPECT_LE(2 * channels.count, std::ssize(sites.groups));
  // The velocity along x at one site, half a step after a unit of force acts along x at another.
  const auto by_modes = [&](int one, int other) {
    double sum = 0;
    for (int mode = 0; mode < std::ssize(model.setup.modes); ++mode)
      sum +=
          make_propagator(mode_as_length(model.setup, mode), model.spindle.paces[0].step_time).half_impulse *
          sites.motions_at(one)[mode].x * sites.motions_at(other)[mode].x;
    return sum;
  };
  ASSERT_GT(sites.count, 2);
  for (int one = 0; one < sites.count; ++one) {
    for (int other = 0; other < sites.count; ++other) {
      double sum = 0;
      for (int c = 0; c < channels.count; ++c)
        sum += channels.motions[one * channels.count + c].x * channels.motions[other * channels.count + c].x;
      EXPECT_NEAR(sum, by_modes(one, other), 0.02 * by_modes(0, 0));
    }
  }
}

TEST(Damper, AConstantForceLeavesAModeWithNoVelocity) {
  const Mode mode{.frequency = 1000, .damping = 0.7, .stiffness = 1e6};
  const Propagator step = make_propagator(mode, 2e-4);
  ModeState state;
  for (int k = 0; k < 200; ++k) state = step(state, 1);
  EXPECT_NEAR((state.velocity + step.half_impulse) / step.impulse, 0, 1e-12);
}

}  // namespace
}  // namespace swarf
