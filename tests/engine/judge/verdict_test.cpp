#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "engine/base/units.h"
#include "engine/job/load.h"
#include "engine/job/range.h"
#include "engine/judge/spells.h"
#include "engine/report/json.h"
#include "engine/report/summary.h"
#include "engine/simulate.h"
#include "engine/studies/lobes/lobes.h"
#include "engine/studies/lobes/semi_discrete.h"
#include "engine/studies/map/map.h"
#include "tests/support/jobs.h"
#include "tests/support/verdicts.h"

namespace swarf {
namespace {

using test::example, test::judge, test::map_of, test::slow_flexure;
using testing::HasSubstr;

/// Stable just below each limit, and not just above. Speeds in rpm, limits in mm.
void expect_limits(const Job& job, const std::vector<std::pair<double, double>>& limits, double margin) {
  for (const auto& [rpm, limit] : limits) {
    EXPECT_EQ(judge(job, rpm, limit * (1 - margin)).verdict, Verdict::kStable) << rpm;
    EXPECT_NE(judge(job, rpm, limit * (1 + margin)).verdict, Verdict::kStable) << rpm;
  }
}

// The tabulated limits are those of a separate, converged Floquet solver for the circular path.

TEST(Limit, OfTheOneModeBenchmarkIsThatOfFloquetTheory) {
  expect_limits(example("single-mode", {"cut.radial_depth=20", "simulation.path=circular"}),
                {{5000, 0.40869}, {7000, 1.152}, {10000, 0.32239}, {13000, 3.1158}, {20000, 1.4175}}, 0.02);
  expect_limits(example("single-mode"), {{5000, 2.207}, {10000, 4.0907}, {18000, 1.2952}, {22000, 1.7413}},
                0.02);
}

TEST(Limit, OfThe34ModeFlexureIsThatOfFloquetTheory) {
  expect_limits(example("flexure", {"simulation.path=circular"}),
                {{2000, 2.4201}, {4200, 3.1245}, {7400, 8.7211}, {8000, 5.1227}, {10000, 2.9932}}, 0.02);
}

TEST(Limit, OfAFourFluteSlotIsThatOfTurning) {
  // Its force along x is a constant krc × depth times the regenerative chip, so the least limit is
  // 2 k ζ (1 + ζ) / krc, at f √(1 + 2ζ) and the speeds at which the waves then lag by ε.
  const double damping = 0.02, ratio = std::sqrt(1 + 2 * damping), hertz = 600 * ratio;
  const double least = 2 * 5e3 * damping * (1 + damping) / 200;
  const double lag = kTurn - 2 * std::atan(1 / ratio);
  const Job job = test::rigid_job({"tool.flutes=4", "cut.feed_per_tooth=0.01",
                                   "mode=[{direction='x', frequency=600, damping=0.02, stiffness=5}]"});
  for (const int lobe : {0, 1, 3}) {
    const double rpm = 60 * hertz / (4 * (lobe + lag / kTurn));
    expect_limits(job, {{rpm, least}}, 0.01);
    const CutResult result = simulate(recut(job, rpm * kRpm, 1.1 * least * kMillimetre));
    ASSERT_TRUE(result.chatter);
    EXPECT_NEAR(result.chatter.value_or(Chatter{}).frequency, hertz, 3);
  }
}

TEST(Verdict, SlowChatterNearTheLimitHasTheRatioOfAVeryLongRun) {
  const Job job = example("slot");
  Job long_run = job;
  long_run.simulation.revolutions = 3000;
  for (const double rpm : {7000, 11000, 16000}) {
    for (const double share : {1.01, 1.04}) {
      const double depth = share * find_limit(job, rpm * kRpm, 0.03).depth.value_or(0) / kMillimetre;
      const double ratio =
          judge(job, rpm, depth).amplitude_ratio / judge(long_run, rpm, depth).amplitude_ratio;
      EXPECT_THAT(ratio, testing::AllOf(testing::Gt(0.9), testing::Lt(1.4))) << rpm << ", " << share;
    }
  }
}

TEST(Verdict, SlowChatterThatSaturatesFarBelowItsHeadStartHasTheRatioAndForceOfAVeryLongRun) {
  // Four flutes in a slot have no pulses, and their chatter stays weak near the limit.
  const Job job = test::rigid_job({"tool={diameter=20, flutes=4, helix=30}", "cut.feed_per_tooth=0.02",
                                   "mode=[{direction='x', frequency=1200, stiffness=48, damping=0.04},"
                                   "{direction='y', frequency=1200, stiffness=48, damping=0.04}]"});
  for (const double rpm : {6000, 9000, 12000}) {
    Job cut = recut(job, rpm * kRpm, 1.03 * find_limit(job, rpm * kRpm, 0.03).depth.value_or(0));
    const CutResult brief = simulate(cut);
    cut.simulation.revolutions = 1500;
    const CutResult full = simulate(cut);
    // It comes from above, and is not followed to the very end.
    const auto within = [](double low, double high) {
      return testing::AllOf(testing::Gt(low), testing::Lt(high));
    };
    EXPECT_THAT(brief.stability.amplitude_ratio / full.stability.amplitude_ratio, within(0.9, 1.4)) << rpm;
    EXPECT_THAT(brief.loads.peak_force / full.loads.peak_force, within(0.98, 1.08)) << rpm;
  }
}

TEST(Verdict, ABeatOfLightlyDampedModesIsNotTakenForChatterThatShrinks) {
  Job job = test::rigid_job(
      {"tool={diameter=16, flutes=4, helix=20}", "material={ktc=800, krc=250}",
       "cut={speed=9600, feed_per_tooth=0.03, axial_depth=0.5, radial_depth=16, direction='up'}",
       "mode=[{direction='x', frequency=463.5, stiffness=10.98, damping=0.0198},"
       "{direction='y', frequency=484.7, stiffness=22.05, damping=0.0116},"
       "{direction='x', frequency=445.1, stiffness=12.19, damping=0.0044}]"});
  const double brief = judge(job, 9600, 0.5).amplitude_ratio;
  job.simulation.revolutions = 3000;
  EXPECT_NEAR(brief / judge(job, 9600, 0.5).amplitude_ratio, 1, 0.4);
}

TEST(Verdict, AResonanceThatStillBuildsUpHasNotSettled) {
  // The teeth pass at 400 Hz. The force soon repeats, while the vibration grows without a bound.
  const Job job = test::rigid_job(
      {"tool={diameter=10, flutes=5, helix=0}", "material={ktc=800, krc=250}",
       "cut={speed=4800, feed_per_tooth=0.06, axial_depth=3.9, radial_depth=5, direction='up'}",
       "mode=[{direction='x', frequency=395.0, stiffness=5.09, damping=0.004},"
       "{direction='y', frequency=413.8, stiffness=17.6, damping=0.0097},"
       "{direction='x', frequency=408.9, stiffness=13.43, damping=0.0042}]"});
  for (const double millimetres : {3.0, 3.7, 3.9}) {
    const CutResult result = simulate(recut(job, job.cut.speed, millimetres * kMillimetre));
    EXPECT_EQ(result.stability.reason, Reason::kUnbounded) << millimetres;
    EXPECT_EQ(judge(job, 4800, millimetres).reason, Reason::kUnbounded) << millimetres;
  }
}

TEST(Verdict, AKnockThatHardlyFallsHasNotSettled) {
  Job job = test::rigid_job(
      {"tool={diameter=12, flutes=5, helix=45}", "material={ktc=800, krc=250}",
       "cut={speed=15200, feed_per_tooth=0.06, axial_depth=2.7, radial_depth=3, direction='up'}",
       "mode=[{direction='x', frequency=494.8, stiffness=9.15, damping=0.0032},"
       "{direction='y', frequency=536.6, stiffness=16.96, damping=0.0138},"
       "{direction='x', frequency=515.4, stiffness=20.37, damping=0.0054},"
       "{direction='y', frequency=517.4, stiffness=16.74, damping=0.0088},"
       "{direction='x', frequency=558.4, stiffness=10.97, damping=0.0186},"
       "{direction='y', frequency=527.8, stiffness=23.72, damping=0.022}]"});
  for (const double accuracy : {1, 2}) {
    job.simulation.accuracy = accuracy;
    EXPECT_EQ(judge(job, 15200, 2.7).verdict, Verdict::kChatter) << accuracy;
  }
}

TEST(Verdict, SlowMoreIndentationNeverUpsetsACutThatItsChamferHolds) {
  // The search misses these steady cuts, which the entry then finds.
  for (const double millimetres : {4.5, 5.0}) {
    bool was_stable = false;
    for (int kpd = 12000; kpd <= 20000; kpd += 1000) {
      const Job job = slow_flexure(
          {"tool.chamfer_width=0.2", "tool.chamfer_angle=1", fmt::format("material.kpd={}", kpd)});
      const bool is_stable = judge(job, 600, millimetres).stable();
      EXPECT_GE(is_stable, std::exchange(was_stable, is_stable)) << millimetres << " mm, " << kpd;
    }
    EXPECT_TRUE(was_stable);
  }
}

TEST(Verdict, PeriodDoublingOnTwoFlutesIsNotStable) {
  // It repeats in every revolution, at an odd multiple of the spindle's frequency.
  const CutResult result = simulate(example("single-mode", {"cut.speed=18000", "cut.axial_depth=2"}));
  EXPECT_NE(result.stability.verdict, Verdict::kStable);
  EXPECT_NEAR(result.chatter.value_or(Chatter{}).frequency, 900, 2);
}

TEST(Verdict, FarAboveTheLimitIsUnboundedAndHasNoFigures) {
  for (const char* width : {"cut.radial_depth=1", "cut.radial_depth=20"}) {
    const CutResult result = simulate(example("single-mode", {width, "cut.axial_depth=200"}));
    EXPECT_EQ(result.stability.verdict, Verdict::kChatter);
    EXPECT_GE(result.stability.growth_per_revolution, 1);
    const Json json = to_json(result);
    EXPECT_EQ(json["reason"], "unbounded");
    for (const char* field : {"amplitude_ratio", "peak_force_n", "peak_displacement_um", "mean_power_kw"})
      EXPECT_TRUE(json[field].is_null()) << field;
    EXPECT_THAT(summarise(result), testing::AllOf(HasSubstr("unbounded"), testing::Not(HasSubstr("µm"))));
    for (const Sample& sample : result.recording.samples) ASSERT_LE(norm(sample.displacement), 5e-3);
  }
}

TEST(Verdict, SlowChatterThatLocksToTheTeethIsNotAForcedVibration) {
  // The middle depth saturates into a motion that repeats with the tool, and disturbances of that die out.
  for (const char* depth : {"cut.axial_depth=9", "cut.axial_depth=9.5", "cut.axial_depth=10"})
    EXPECT_EQ(simulate(example("flexure-sharp", {"cut.speed=6500", depth})).stability.verdict,
              Verdict::kChatter)
        << depth;
}

TEST(Verdict, LockedChatterIsFoundOnEitherSideOfARatioOfTwo) {
  const Job job = test::rigid_job(
      {"tool={diameter=12, flutes=3, helix=30, pitch=[130,110,120]}",
       "cut={speed=10000, feed_per_tooth=0.005, axial_depth=8, radial_depth=1.2, direction='up'}",
       "mode=[{direction='x', frequency=1003, stiffness=1.94, damping=0.027},"
       "{direction='y', frequency=994, stiffness=1.8, damping=0.027},"
       "{direction='x', frequency=2408, stiffness=3.87, damping=0.019},"
       "{direction='y', frequency=2384, stiffness=3.6, damping=0.019}]"});
  for (const double millimetres : even_steps(8, 9, 0.1, 1)) {
    ASSERT_GT(linear_growth(recut(job, job.cut.speed, millimetres * kMillimetre)).per_revolution, 2);
    EXPECT_FALSE(judge(job, 10000, millimetres).stable()) << millimetres;
  }
}

TEST(Verdict, ADeflectionBeyondTheModelsRangeIsNotStable) {
  // Four flutes in a slot push with a constant ktc × feed × depth = 2800 N, against a spring so damped that
  // it cannot chatter.
  const auto stability = [](double stiffness) {
    return simulate(test::rigid_job(
                        {"tool.flutes=4", "material.krc=0", "cut.speed=600", "cut.feed_per_tooth=1",
                         fmt::format("mode=[{{direction='y', frequency=300, damping=0.5, stiffness={}}}]",
                                     stiffness)}))
        .stability;
  };
  EXPECT_EQ(stability(3.5).verdict, Verdict::kStable);
  EXPECT_EQ(stability(2.5).reason, Reason::kDeflection);
}

TEST(Verdict, SlowWavesThatEachToothAmplifiesAreNotStable) {
  // The mode rings down between teeth, so only the surface carries a wave on. Each tooth amplifies it from
  // about the limit of turning, 2 k ζ / K = 0.03 mm.
  Job job = test::rigid_job(
      {"tool={diameter=25, flutes=1}", "material={ktc=3500, krc=1750}", "stock.size=[4,5,3]",
       "cut={speed=637, feed_per_tooth=0.08, axial_depth=0.4, offset=10}",
       "mode=[{body='workpiece', direction='y', frequency=4000, stiffness=3, damping=0.02}]"});
  const CutResult deep = simulate(job);
  EXPECT_EQ(deep.stability.verdict, Verdict::kChatter);
  EXPECT_GT(deep.stability.amplification, kTellingGain);
  // The pass is stepped apart from the judge, and agrees. A rigid tool's force peaks at 100 N.
  EXPECT_GT(deep.loads.peak_force, 400);
  EXPECT_EQ(simulate(recut(job, job.cut.speed, 0.03e-3)).stability.verdict, Verdict::kStable);
}

TEST(Verdict, SlowAnUnstableEntryCountsInEveryCommand) {
  Job job = test::rigid_job(
      {"tool={diameter=16, flutes=2, helix=30}",
       "material={ktc=2540, krc=944, kte=38.1, kre=25.2, process_damping=107000}",
       "cut={speed=3402, feed_per_tooth=0.0762, axial_depth=1.47, radial_depth=12, direction='up'}",
       "mode=[{body='workpiece', direction='y', frequency=2750, stiffness=2.75, damping=0.0165}]",
       "stock={size=[19.2,24,3.47], resolution=0.2}"});
  const CutResult pass = simulate(job);
  EXPECT_EQ(pass.stability.verdict, Verdict::kChatter);
  EXPECT_THAT(pass.stability.reason, testing::AnyOf(Reason::kEntry, Reason::kExit));
  EXPECT_EQ(map_of(job, {{job.cut.speed}, {job.cut.axial_depth}}).cells[0].value_or(Stability{}).reason,
            pass.stability.reason);
  job.stock.reset();
  EXPECT_LT(simulate(job).stability.small_growth, 1);
}

TEST(Verdict, SlowRunoutNearAResonanceChattersFarBelowTheLinearLimit) {
  const Job job =
      test::rigid_job({"tool={diameter=10, flutes=2, helix=30, runout={offset=0.0179, angle=321}}",
                       "material={ktc=668, krc=184, kte=27.6, kre=35.5}",
                       "cut={speed=19700, feed_per_tooth=0.095, axial_depth=10, radial_depth=1}",
                       "mode=[{direction='x', frequency=2680, stiffness=3.77, damping=0.0168},"
                       "{direction='y', frequency=2740, stiffness=3.99, damping=0.0168}]"});
  Progress progress;
  const Lobes lobes = find_lobes(job, {{job.cut.speed}, 0.02, {Method::kSemiDiscrete}}, progress);
  EXPECT_GT(lobes.curves[0].limits[0].depth.value_or(1), 0.015);
  EXPECT_EQ(simulate(job).stability.verdict, Verdict::kChatter);
  EXPECT_LT(find_lobes(job, {{job.cut.speed}, 0.02}, progress).curves[0].limits[0].depth.value_or(1), 0.01);
}

// Ten times the accuracy gives the same two verdicts. The modes' own step gives the opposite of each.
TEST(Verdict, SlowTheStepResolvesAStraightEdgeThatMeetsTheSideOfTheMaterial) {
  const auto is_stable = [](const std::string& tables) {
    return simulate(parse_job("format = 1\n" + tables, "straight.toml")).stability.stable();
  };
  EXPECT_FALSE(is_stable(
      "tool = { diameter = 3, flutes = 3, helix = 0, stickout = 12 }\nmaterial = { name = '4140' }\n"
      "cut = { speed = 12732, feed_per_tooth = 0.018, axial_depth = 1.78, radial_depth = 1.5, direction = "
      "'up' }"));
  EXPECT_TRUE(
      is_stable("tool = { diameter = 10, flutes = 4, helix = 0, flute_length = 25, stickout = 55 }\nmaterial "
                "= { name = 'ti6al4v' }\n"
                "cut = { speed = 400, feed_per_tooth = 0.05, axial_depth = 5, radial_depth = 5 }"));
}

TEST(Spells, InstabilityCountsByHowFarADisturbanceCanGrow) {
  const auto weight = [](double revolutions, bool lasts) {
    const Stability doubling{.verdict = Verdict::kChatter, .reason = Reason::kGrowth, .small_growth = 2};
    const std::vector<Spell> spells{
        {{}, 50}, {doubling, revolutions / 2, lasts}, {doubling, revolutions / 2}, {{}, 50}};
    const std::vector<Weight> weights = weigh_spells(spells);
    EXPECT_THAT(weights, testing::ElementsAre(Weight::kNone, weights[2], weights[1], Weight::kNone));
    return weights[1];
  };
  EXPECT_EQ(weight(1, false), Weight::kBrief);
  EXPECT_EQ(weight(3, false), Weight::kLight);
  EXPECT_EQ(weight(4, false), Weight::kFull);
  EXPECT_EQ(weight(1, true), Weight::kFull);
}

TEST(Verdict, SlowTheFlexureChattersAtTheMeasuredFrequenciesAndModes) {
  const CutResult tool = simulate(example("flexure"));
  const CutResult flexure = simulate(example("flexure", {"cut.speed=8500", "cut.axial_depth=10"}));
  const Chatter high = tool.chatter.value_or(Chatter{}), low = flexure.chatter.value_or(Chatter{});
  EXPECT_NEAR(high.frequency, 4000, 150);
  EXPECT_EQ(tool.job.modes[high.mode].frequency, 3911.8);
  EXPECT_NEAR(low.frequency, 530, 60);
  EXPECT_EQ(flexure.job.modes[low.mode].frequency, 531.01);
}

TEST(SpeedVariation, CalmsASlowCut) {
  EXPECT_EQ(judge(example("speed-variation", {"cut.speed_variation.amplitude=0"}), 900, 1.5).verdict,
            Verdict::kChatter);
  for (const double depth : {0.5, 1.0, 1.5})
    EXPECT_EQ(judge(example("speed-variation"), 900, depth).verdict, Verdict::kStable);
}

TEST(SpeedVariation, SlowBurstsWithinASwingAreNotStable) {
  const CutResult result = simulate(test::rigid_job(
      {"tool={diameter=12, flutes=4, helix=[45,48,45,48], pitch=[80,100,80,100]}",
       "material={ktc=2040, krc=797}",
       "cut={speed=6340, feed_per_tooth=0.0444, axial_depth=15.9, radial_depth=6, direction='up'}",
       "cut.speed_variation={amplitude=0.2, frequency=4}",
       "mode=[{body='workpiece', direction='y', frequency=2040, stiffness=25, damping=0.0125}]"}));
  EXPECT_LT(result.stability.small_growth, 1);
  EXPECT_EQ(result.stability.reason, Reason::kBursts);
}

TEST(SpeedVariation, SlowBurstsOfForcedVibrationAreThoseOfAFinerStep) {
  const Job job = example("speed-variation");
  for (const auto& [rpm, millimetres] : {std::pair{800, 2.0}, {960, 1.7}, {1100, 1.9}, {1330, 1.9}}) {
    EXPECT_FALSE(judge(job, rpm, millimetres).stable()) << rpm;
    EXPECT_FALSE(judge(example("speed-variation", {"simulation.accuracy=3"}), rpm, millimetres).stable())
        << rpm;
  }
}

TEST(SpeedVariation, VanishesWithItsAmplitude) {
  const auto growth = [](const char* amplitude) {
    return judge(example("speed-variation", {amplitude}), 900, 0.5).growth_per_revolution;
  };
  EXPECT_NEAR(growth("cut.speed_variation.amplitude=0.0002") / growth("cut.speed_variation.amplitude=0"), 1,
              0.01);
}

TEST(ProcessDamping, SlowAChamferRaisesTheLimitMoreForTheFasterMode) {
  // Without spring-back a relieved land touches only once there are waves, so it bounds chatter more than it
  // prevents it. The limit is therefore the least depth that chatters. Both modes are as stiff and as damped
  // as the flexure's.
  const auto limit = [](int hertz, double chamfer) {
    const Job job = example(
        "flexure-chamfered",
        {fmt::format("mode=[{{direction='x', frequency={}, stiffness=19.69, damping=0.0178}}]", hertz),
         fmt::format("tool.chamfer_width={}", chamfer), "tool.runout.offset=0", "tool.pitch=90",
         "tool.corner_radius=0", "material.spring_back=0"});
    const MapGrid grid{{11000 * kRpm, 12000 * kRpm}, even_steps(5, 20, 0.5, kMillimetre)};
    const StabilityMap map = map_of(job, grid);
    double least = grid.depths.back();
    for (size_t i = 0; i < map.cells.size(); ++i)
      if (map.cells[i].value_or(Stability{}).verdict == Verdict::kChatter)
        least = std::min(least, grid.depths[i % grid.depths.size()]);
    return least;
  };
  const double slow = limit(531, 0.2) / limit(531, 0), fast = limit(3912, 0.2) / limit(3912, 0);
  EXPECT_GT(slow, 1.05);
  EXPECT_GT(fast, 1.5 * slow);
}

TEST(ProcessDamping, SlowSlicesThatShareAnOverlapJudgeAsWithOneEach) {
  for (const double depth : {3.0, 9.0}) {
    Model shared = make_model(recut(example("flexure-chamfered"), 7000 * kRpm, depth * kMillimetre));
    Model rigid = shared, separate = shared;
    rigid.setup.modes.clear();
    separate.patches = gather_flank_patches(rigid);
    ASSERT_LT(1.5 * std::ssize(shared.patches.patches), std::ssize(separate.patches.patches));
    const Stability found = assess(shared, Progress()).stability,
                    finer = assess(separate, Progress()).stability;
    EXPECT_EQ(found.verdict, finer.verdict) << depth;
    // Past the limit the growth is that about a flank which just touches, and only the ratio is sharp.
    if (finer.verdict == Verdict::kStable) {
      EXPECT_NEAR(found.growth_per_revolution / finer.growth_per_revolution, 1, 0.02);
    }
    EXPECT_NEAR(found.amplitude_ratio / finer.amplitude_ratio, 1, 0.05) << depth;
  }
}

TEST(Verdict, TheRecordOfAShallowCutKeepsTheSlicesThatItsVerdictDoesWithout) {
  const Job job = example("single-mode", {"tool.helix=40", "cut.axial_depth=0.3", "cut.speed=5000"});
  ASSERT_LT(choose_layout(job, Aim::kVerdict).slices.size(), choose_layout(job).slices.size());
  const Assessment assessment = assess_converged(job, Progress());
  EXPECT_EQ(assessment.model.layout.slices, choose_layout(job).slices);
  EXPECT_NEAR(assessment.evidence.stability.small_growth, linear_growth(job).per_revolution, 0.01);
}

}  // namespace
}  // namespace swarf
