#include "engine/studies/lobes/lobes.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "engine/base/threads.h"
#include "engine/base/units.h"
#include "engine/job/range.h"
#include "engine/model/response.h"
#include "engine/simulate.h"
#include "engine/studies/cells/cells.h"
#include "engine/studies/lobes/semi_discrete.h"
#include "engine/studies/map/semi_discrete_map.h"
#include "tests/support/jobs.h"

namespace swarf {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using enum Method;

constexpr const char* kCircular = "simulation.path=\"circular\"";

Lobes lobes_of(const Job& job, const LobesRequest& request) {
  Progress progress;
  return find_lobes(job, request, progress);
}

Limit limit_by(Method method, const Job& job, double rpm, double most_mm = 30) {
  return lobes_of(job, {{rpm * kRpm}, most_mm * kMillimetre, {method}}).curves[0].limits[0];
}

double limit_mm(Method method, const Job& job, double rpm, double most_mm = 30) {
  return limit_by(method, job, rpm, most_mm).depth.value_or(INFINITY) / kMillimetre;
}

/// Two modes on a rigid job.
Job flexible_job(const std::vector<std::string>& overrides = {}) {
  Job job = test::rigid_job(overrides);
  job.modes = {{.axis = 0, .frequency = 700, .damping = 0.03, .stiffness = 12e6},
               {.axis = 1, .frequency = 820, .damping = 0.04, .stiffness = 15e6}};
  return job;
}

struct LobePoint {
  double rpm = 0, depth_mm = 0, frequency = 0;
};

/// Tlusty's solution for one mode, at a ratio of chatter to natural frequency and on one lobe.
LobePoint turning_closed_form(const Job& job, double ratio, int lobe) {
  const Mode& mode = job.modes[0];
  LobePoint point{.frequency = ratio * mode.frequency};
  double damping = mode.damping;
  for (int round = 0; round < 200; ++round) {
    const double real = ratio * ratio - 1, imaginary = 2 * damping * ratio;
    const double depth =
        mode.stiffness * (real * real + imaginary * imaginary) / (2 * job.material.krc.at(0) * real);
    point.rpm = 60 * point.frequency / (lobe + 1 - std::atan(real / imaginary) / kPi);
    point.depth_mm = depth / kMillimetre;
    const double viscous =
        job.material.process_damping.at(0) * depth / (point.rpm * kRpm * job.tool.radius());
    damping = mode.damping + viscous / (2 * mode.mass() * mode.angular_frequency());
  }
  return point;
}

void expect_closed_form(const Job& job, Method method, int lobe) {
  for (const double ratio : {1.025, 1.04}) {
    const LobePoint point = turning_closed_form(job, ratio, lobe);
    const Limit limit = limit_by(method, job, point.rpm);
    SCOPED_TRACE(testing::Message() << name_of(method) << " at " << point.rpm);
    EXPECT_NEAR(limit.depth.value_or(0) / kMillimetre, point.depth_mm, 0.004 * point.depth_mm);
    EXPECT_NEAR(limit.frequency, point.frequency, 0.5);
    EXPECT_EQ(limit.kind, Instability::kHopf);
  }
}

TEST(Lobes, TurningMatchesTheClosedForm) {
  const Job job = test::example("turning", {"material.process_damping=0"});
  for (const Method method : {kSemiDiscrete, kZeroOrder, kAverageAngle})
    for (const int lobe : {0, 3, 12}) expect_closed_form(job, method, lobe);
}

TEST(Lobes, DampedTurningMatchesTheIteratedClosedForm) {
  for (const Method method : {kSemiDiscrete, kAverageAngle})
    expect_closed_form(test::example("turning", {"material.edge_damping=1.3e5"}), method, 14);
}

TEST(Lobes, TurningInTheTimeDomainMatchesTheClosedForm) {
  for (const char* damping : {"material.process_damping=0", "material.process_damping=2e5"}) {
    const Job job = test::example("turning", {damping});
    const LobePoint point = turning_closed_form(job, 1.04, 14);
    EXPECT_NEAR(limit_mm(kTimeDomain, job, point.rpm) / point.depth_mm, 1, 0.01) << damping;
  }
}

TEST(Lobes, KienzleLimitFollowsTheSlopeOfTheForce) {
  const Job plain = test::example("turning", {"material.process_damping=0", "material.krc=600"});
  const Job kienzle =
      test::example("turning", {"material.process_damping=0", "material.kc11=2000", "material.mc=0.25"});
  for (const Method method : {kSemiDiscrete, kZeroOrder, kAverageAngle})
    EXPECT_NEAR(limit_mm(method, plain, 5000) / limit_mm(method, kienzle, 5000), 0.75 * std::pow(0.1, -0.25),
                0.004);
}

TEST(Lobes, ZeroOrderIsExactWhereTheForceIsConstant) {
  // Four flutes in a slot.
  const Job job = flexible_job({"tool.flutes=4", kCircular});
  for (const double rpm : {2500, 5200, 9000, 11000, 30000}) {
    const Limit exact = limit_by(kZeroOrder, job, rpm), discrete = limit_by(kSemiDiscrete, job, rpm);
    EXPECT_NEAR(discrete.depth.value_or(0) / exact.depth.value_or(0), 1, 0.004) << rpm;
    EXPECT_NEAR(discrete.frequency, exact.frequency, 1) << rpm;
  }
}

TEST(Lobes, ZeroOrderReadsTheMeasuredCurveAndNotItsFit) {
  const Job truth = flexible_job();
  Response curve;
  for (int hertz = 100; hertz < 2000; ++hertz) {
    curve.frequency.push_back(hertz);
    curve.receptance.push_back(receptance_of(truth.modes[1], hertz));
  }
  Job measured = truth;
  measured.modes[1].stiffness *= 3;
  measured.responses = {
      {.axis = 1, .curve = std::make_shared<Response>(curve), .first_mode = 1, .mode_count = 1}};
  EXPECT_NEAR(limit_mm(kZeroOrder, measured, 6500) / limit_mm(kZeroOrder, truth, 6500), 1, 0.002);
  EXPECT_GT(limit_mm(kSemiDiscrete, measured, 6500), 1.2 * limit_mm(kSemiDiscrete, truth, 6500));
}

TEST(Lobes, AverageAngleAndItsEnvelopeFollowTylerAndSchmitz) {
  // Eq. 13 at the least real part, with Ks = 2359.1 N/mm² at 63.5 deg and a quarter of a tooth in the cut.
  Job job = test::example("process-damping", {"material.process_damping=1.3e5"});
  job.modes.pop_back();
  const double factor = std::cos((63.5 - 45) * kDegree) * std::cos(45 * kDegree);
  const double critical = 4 * 2.77e6 * 0.063 * 1.063 / (2 * 2359.1e6 * factor * 0.25);
  const LobeCurve curve = lobes_of(job, {even_steps(500, 1200, 50, kRpm), 0.02, {kAverageAngle}}).curves[0];
  for (size_t i = 0; i < curve.limits.size(); ++i) {
    const double product = (500 + 50 * static_cast<double>(i)) * 2.2e-3,
                 envelope = curve.envelope[i].value_or(0);
    EXPECT_NEAR(envelope / critical, std::exp(1 / (product * product)), 0.01);
    // The paper fitted the wavelength to these lobes.
    EXPECT_NEAR(curve.limits[i].depth.value_or(0) / envelope, 1, 0.25);
  }
}

/// The root mean square of the logarithm of the ratio of two sets of limits, which count as 20 mm at most.
double log_distance(const Job& job, Method method, const Job& paper) {
  const std::vector<double> speeds = even_steps(250, 1000, 25, kRpm);
  const LobeCurve ours = lobes_of(job, {speeds, 0.02, {method}}).curves[0],
                  theirs = lobes_of(paper, {speeds, 0.02, {kAverageAngle}}).curves[0];
  double sum = 0;
  for (size_t i = 0; i < speeds.size(); ++i)
    sum += std::pow(std::log(ours.limits[i].depth.value_or(0.02) / theirs.limits[i].depth.value_or(0.02)), 2);
  return std::sqrt(sum / static_cast<double>(speeds.size()));
}

TEST(Lobes, SlowBuiltInDampingOfSteelLiesNearestToTylerAndSchmitzsBoundary) {
  const Job job = test::example("process-damping"),
            paper = test::example("process-damping", {"material.process_damping=1.3e5"});
  const double nearest = log_distance(job, kSemiDiscrete, paper);
  for (const double factor : {0.85, 1.15}) {
    Job other = job;
    other.material.process_damping.value[0] *= factor;
    EXPECT_GT(log_distance(other, kSemiDiscrete, paper), nearest) << factor;
  }
}

TEST(Lobes, BuiltInDampingOfTitaniumGivesTheirBoundaryByTheirMethod) {
  std::vector<std::string> keys{"material.name=\"titanium-6al-4v-relief15\"", "cut.radial_depth=4.635",
                                "cut.direction=\"down\""};
  const Job job = test::example("process-damping", keys);
  keys.emplace_back("material.process_damping=1.2e5");
  EXPECT_LT(log_distance(job, kAverageAngle, test::example("process-damping", keys)), 1e-3);
}

TEST(Lobes, PeriodDoublingLiesAtAnOddMultipleOfHalfTheToothFrequency) {
  for (const char* runout : {"tool.runout.offset=0", "tool.runout.offset=0.0001"}) {
    const Job job = test::example("single-mode", {runout});
    const Limit flip = limit_by(kSemiDiscrete, job, 18000);
    EXPECT_EQ(flip.kind, Instability::kPeriodDoubling) << runout;
    EXPECT_NEAR(flip.frequency, 1.5 * 600, 0.01);
    EXPECT_EQ(limit_by(kSemiDiscrete, job, 22000).kind, Instability::kHopf);
  }
}

TEST(Lobes, LimitIsTheLowestUnstableCellOfTheMapSlow) {
  const Job job = test::example("single-mode");
  const MapGrid grid{even_steps(5000, 25000, 250, kRpm), even_steps(0.05, 12, 0.05, kMillimetre)};
  Progress progress;
  const StabilityMap map = map_semi_discrete(job, grid, progress).map;
  const LobeCurve curve = lobes_of(job, {grid.speeds, grid.depths.back(), {kSemiDiscrete}}).curves[0];
  int islands = 0;
  for (size_t speed = 0; speed < grid.speeds.size(); ++speed) {
    const size_t deepest = map.deepest_stable(speed).value_or(0);
    const double limit = curve.limits[speed].depth.value_or(grid.depths.back());
    EXPECT_NEAR(limit, grid.depths[deepest], 0.05e-3 + 0.01 * limit) << grid.speeds[speed] / kRpm;
    for (size_t above = deepest + 1; above < grid.depths.size(); ++above)
      islands += map.at(speed, above).value_or(Stability()).verdict == Verdict::kStable ? 1 : 0;
  }
  EXPECT_GT(islands, 0);
}

TEST(Lobes, LimitLiesBelowTheCutsThatStayInDoubt) {
  // Edge forces leave a band of marginal cuts, whose growth is just below 1.
  const Job job = flexible_job({"material.kte=20", "material.kre=12"});
  const Progress progress;
  const CellJudge judge(job, progress);
  for (const double rpm : {6000, 9000, 12000}) {
    const double limit = limit_mm(kTimeDomain, job, rpm) * kMillimetre;
    EXPECT_TRUE(judge.judge(Cell{rpm * kRpm, 0.998 * limit}).stable()) << rpm;
    EXPECT_FALSE(judge.judge(Cell{rpm * kRpm, 1.015 * limit}).stable()) << rpm;
  }
}

TEST(Lobes, SearchFindsAnIslandThinnerThanItsSteps) {
  const auto excess = [](double depth) { return std::max(0.05 - std::abs(depth - 3), depth - 8); };
  const auto smooth = [](double depth) { return std::max(0.01 - std::pow(depth - 3, 2), depth - 8); };
  EXPECT_NEAR(lowest_crossing(excess, {1, 10, 1.3}).value_or(0), 2.95, 0.003);
  EXPECT_NEAR(lowest_crossing(smooth, {1, 10, 1.3}).value_or(0), 2.9, 0.003);
  EXPECT_NEAR(lowest_crossing([](double depth) { return depth - 0.02; }, {1, 10}).value_or(0), 0.02, 1e-5);
  EXPECT_EQ(lowest_crossing([](double depth) { return depth - 11; }, {1, 10}), std::nullopt);
}

TEST(Lobes, VelocityDependenceLowersCaseAAndRaisesCaseB) {
  const auto gain = [](std::vector<std::string> overrides) {
    const auto lowest = [&] {
      double depth = INFINITY;
      const Lobes lobes = lobes_of(test::example("velocity-dependent", overrides),
                                   {even_steps(600, 630, 3, kRpm), 0.1, {kSemiDiscrete}});
      for (const Limit& limit : lobes.curves[0].limits)
        depth = std::min(depth, limit.depth.value_or(INFINITY));
      return depth;
    };
    const double with = lowest();
    overrides.emplace_back("material.velocity_dependent=false");
    return with / lowest();
  };
  EXPECT_LT(gain({}), 0.9);
  EXPECT_GT(gain({"cut.entry_angle=110", "cut.exit_angle=145", "cut.feed_per_tooth=1.5708"}), 1.1);
}

TEST(Lobes, VelocityDampingIsMolnarsCoefficient) {
  const Job job = test::example("velocity-dependent");
  const double lean = 20 * kDegree, c0 = 2 * 300e6 * std::sin(lean) / (1 - std::sin(lean));
  const double c1 = 1 / std::tan(lean), c2 = c0 * c1 / (2 * 300e6);
  const Lobes lobes = lobes_of(job, {{job.cut.speed}});
  ASSERT_EQ(lobes.damping.size(), 181U);
  for (const AngleDamping& at : lobes.damping) {
    const double sine = std::sin(at.angle), cosine = std::cos(at.angle);
    const double g2 = -(c1 * cosine + sine) * sine * (cosine + c2 * sine);
    EXPECT_NEAR(at.along_x, c0 * job.cut.feed_per_tooth / (job.cut.speed * job.tool.radius()) * g2, 1e-3);
    if (at.angle > 111 * kDegree && at.angle < 144 * kDegree) {
      EXPECT_GT(at.along_x, 0);
    }
  }
}

TEST(Lobes, FlankLandDampsAsItsViscousTwin) {
  // A short wear land lies wholly on a surface that springs back, and damps by kpd × land² / 2. Its delay
  // also adds a little mass, which the twin lacks.
  const Job land =
      flexible_job({"material.kpd=1250000", "tool.flank_wear=0.02", "material.flank_friction=0",
                    "material.spring_back=0.00002", "tool.clearance=45", "cut.feed_per_tooth=0.001"});
  const Job twin = flexible_job({"material.process_damping=250000", "cut.feed_per_tooth=0.001"});
  EXPECT_NEAR(limit_mm(kSemiDiscrete, land, 2000) / limit_mm(kSemiDiscrete, twin, 2000), 1, 0.005);
  EXPECT_GT(limit_mm(kSemiDiscrete, land, 2000), 1.1 * limit_mm(kSemiDiscrete, flexible_job(), 2000));
}

TEST(Lobes, FlutesRecessedOutOfTheCutLeaveATwoFluteTool) {
  const Job four = flexible_job({"tool.flutes=4", "tool.radial_offset=[0,0.3,0,0.3]", "tool.helix=30"});
  const Job two = flexible_job({"tool.flutes=2", "cut.feed_per_tooth=0.2", "tool.helix=30"});
  for (const double rpm : {4000, 9000})
    EXPECT_NEAR(limit_mm(kSemiDiscrete, four, rpm) / limit_mm(kSemiDiscrete, two, rpm), 1, 0.005);
}

TEST(Lobes, TurningTheFeedAndTheModesTogetherChangesNothing) {
  const Job along_x = flexible_job({"cut.radial_depth=6"});
  Job turned = along_x;
  turned.cut.heading = {0.6, 0.8, 0};
  turned.modes[0].shape = {{0, {0.6, 0.8, 0}}};
  turned.modes[1].shape = {{0, {-0.8, 0.6, 0}}};
  for (const Method method : {kSemiDiscrete, kZeroOrder, kAverageAngle})
    EXPECT_NEAR(limit_mm(method, turned, 6000) / limit_mm(method, along_x, 6000), 1, 0.005)
        << name_of(method);
}

TEST(Lobes, LimitHoldsWhereTheVibrationDiesBetweenTeeth) {
  // It falls by a factor of 10^13 in the air. The multiplier must still be smooth in the depth.
  SemiDiscrete cut(test::example("process-damping", {"material.process_damping=0"}), 130 * kRpm, 0.01);
  double before = 0;
  for (int i = 0; i < 20; ++i) {
    const LinearGrowth growth = cut.growth(1.5e-3 + i * 2e-5);
    EXPECT_TRUE(growth.converged);
    EXPECT_GT(growth.per_revolution, before);
    before = growth.per_revolution;
  }
}

/// Job `seed` has the feature `seed % 9`. The feed is fine, so that the steady vibration does not move the
/// delay.
Job random_job(int seed) {
  std::mt19937 random(seed);
  const auto uniform = [&](double low, double high) {
    return std::lerp(low, high, static_cast<double>(random()) / std::mt19937::max());
  };
  const std::vector<std::vector<std::string>> features{
      {},
      {"tool.flutes=4", "tool.pitch=[80,100,80,100]"},
      {"tool.flutes=4", "tool.helix=[30,38,30,38]"},
      {seed < 18 ? "tool.runout.offset=0.001" : "tool.runout.offset=0.1", "tool.runout.angle=10"},
      {"tool.flutes=4", "tool.radial_offset=[0,0.002,0,0.002]"},
      {"tool.corner_radius=4", "material.kac=150"},
      {"material.process_damping=200000"},
      {"material.kte=15", "material.kre=20"},
      {"simulation.accuracy=3"}};
  std::vector<std::string> overrides{
      fmt::format("tool.helix={}", uniform(0, 45)), fmt::format("cut.radial_depth={}", uniform(4, 20)),
      fmt::format("cut.speed={}", uniform(4000, 12000)),
      seed % 2 == 0 ? "cut.direction=\"up\"" : "cut.direction=\"down\"", "cut.feed_per_tooth=0.01"};
  overrides.insert(overrides.end(), features[seed % 9].begin(), features[seed % 9].end());
  Job job = test::rigid_job(overrides);
  for (const int axis : {0, 1, 2, 0}) {
    job.modes.push_back({.axis = axis,
                         .frequency = uniform(400, 1800),
                         .damping = uniform(0.02, 0.05),
                         .stiffness = uniform(8e6, 25e6)});
    if (seed % 9 == 8)
      job.modes.back().shape = {{0, {uniform(-1, 1), 1, 0.2}}, {0.01, {0.3, uniform(0, 1), 0}}};
  }
  return job;
}

// On an even tool, forced vibration leaves the chips as they were, so the two methods must agree. On an
// uneven one it lifts edges clear, which only the judge knows. There the default limit must be the judge's,
// wherever the linear one lies.
TEST(Lobes, TheDefaultLimitIsTheJudgesAndOnAnEvenToolTheLinearOneSlow) {
  for (int seed = 0; seed < 27; ++seed) {
    SCOPED_TRACE(seed);
    const Job job = random_job(seed);
    const double speed = job.cut.speed,
                 limit = lobes_of(job, {{speed}, 0.06}).curves[0].limits[0].depth.value_or(0);
    ASSERT_GT(limit, 0);
    const Progress progress;
    const CellJudge judge(job, progress);
    EXPECT_TRUE(judge.judge(Cell{speed, 0.98 * limit}).stable());
    EXPECT_FALSE(judge.judge(Cell{speed, 1.02 * limit}).stable());
    if (flutes_per_period(job.tool) > 1) continue;
    // Chatter widens the engagement, so just below the linear limit a knock can start some that lasts.
    const bool knocks = judge.judge(Cell{speed, 1.02 * limit}).reason == Reason::kKnock;
    EXPECT_NEAR(find_limit(job, speed, 0.06).depth.value_or(0) / limit, knocks ? 1.03 : 1,
                knocks ? 0.03 : 0.02);
  }
}

// Held rigid, an uneven tool's steady cut is the one about which the linear method works. A fine feed's
// forced vibration cannot be made small against its chip, but a stiff and lightly damped structure's is.
TEST(Lobes, OnAnUnevenToolThatHardlyVibratesTheMethodsAgreeSlow) {
  for (int seed = 0; seed < 27; ++seed) {
    Job job = random_job(seed);
    if (flutes_per_period(job.tool) == 1) continue;
    for (Mode& mode : job.modes) {
      mode.stiffness *= 10;
      mode.damping /= 30;
    }
    const double rpm = job.cut.speed / kRpm;
    const auto limit = [&](Method method) { return std::min(60.0, limit_mm(method, job, rpm, 60)); };
    EXPECT_NEAR(limit(kSemiDiscrete) / limit(kTimeDomain), 1, 0.03) << seed;
  }
}

TEST(Lobes, RunoutThatChangesTheFluteAheadMovesBothMethodsAlikeSlow) {
  Job job =
      flexible_job({"tool.flutes=4", "tool.helix=30", "cut.feed_per_tooth=0.02", "tool.runout.offset=0.015"});
  for (Mode& mode : job.modes) mode.damping = 0.003;
  Job true_running = job;
  true_running.tool.runout = {};
  // No harmonic of these speeds meets a mode, so forced vibration leaves the engagement nearly rigid.
  for (const double rpm : {4500, 5750, 9500}) {
    const double linear = limit_mm(kSemiDiscrete, job, rpm);
    EXPECT_NEAR(linear / limit_mm(kTimeDomain, job, rpm), 1, 0.05) << rpm;
    EXPECT_GT(linear, 1.25 * limit_mm(kSemiDiscrete, true_running, rpm)) << rpm;
  }
}

TEST(Lobes, ChatterFrequencyIsThatOfTheTimeDomainSlow) {
  const Job job = test::example("slot");
  for (const double rpm : {4000, 4400, 4800}) {
    const Limit limit = limit_by(kSemiDiscrete, job, rpm, 20);
    const CutResult result = simulate(recut(job, rpm * kRpm, 1.03 * limit.depth.value_or(0)));
    EXPECT_NEAR(limit.frequency, result.chatter.value_or(Chatter{}).frequency, 3);
  }
}

TEST(Lobes, PlungeLimitsAgreeBetweenTheMethodsSlow) {
  // The force in a hole is constant, so its mean is exact. On a wall it is only near.
  Job job = test::example("plunge");
  job.stock.reset();
  for (const bool hole : {true, false}) {
    job.cut.plunge = {.radial_depth = 1, .enlarges_hole = hole};
    const double most = hole ? 6 : 12;
    for (const double rpm : {5000, 7000, 9000}) {
      const double timed = limit_mm(kTimeDomain, job, rpm, most);
      ASSERT_LT(timed, most);
      EXPECT_NEAR(limit_mm(kSemiDiscrete, job, rpm, most) / timed, 1, 0.03) << hole << " " << rpm;
      EXPECT_NEAR(limit_mm(kZeroOrder, job, rpm, most) / timed, 1, hole ? 0.03 : 0.1) << hole << " " << rpm;
    }
  }
}

TEST(Lobes, AMethodSaysWhatItLeavesOut) {
  const Job job =
      flexible_job({"tool.pitch=[110,120,130]", "tool.runout.offset=0.005", "material.process_damping=1e5"});
  EXPECT_THAT(caveats(test::example("single-mode"), kSemiDiscrete), IsEmpty());
  EXPECT_THAT(caveats(job, kSemiDiscrete), Contains(HasSubstr("can be too high")));
  EXPECT_THAT(lobes_of(job, {{job.cut.speed}, 0.01, {kZeroOrder}}).warnings,
              Contains(AllOf(HasSubstr("unequal pitch"), HasSubstr("runout"))));
  const Job varied = flexible_job({"cut.speed_variation={amplitude=0.1,frequency=2}"});
  EXPECT_THAT(caveats(varied, kSemiDiscrete), Contains(HasSubstr("speed variation")));
  EXPECT_THAT(test::refusal([] { limit_by(kAverageAngle, test::example("plunge"), 8000); }),
              HasSubstr("plunge"));
}

TEST(Lobes, ARigidJobCannotChatter) {
  const Lobes lobes =
      lobes_of(test::rigid_job(), {.methods = {kSemiDiscrete, kTimeDomain, kZeroOrder, kAverageAngle}});
  EXPECT_THAT(lobes.warnings, Contains(HasSubstr("cannot chatter")));
  for (const LobeCurve& curve : lobes.curves) EXPECT_EQ(curve.limits[0].depth, std::nullopt);
}

TEST(Lobes, AFailedSearchIsNeverStable) {
  const Job job = test::example("slot");
  SemiDiscrete starved(job, 20000 * kRpm, 0.02, {.tolerance = 1e-12, .most_vectors = 5});
  const LinearGrowth growth = starved.growth(0.002);
  EXPECT_LT(growth.per_revolution, 1);
  EXPECT_FALSE(growth.converged);
  EXPECT_FALSE(growth.stable());
  const Limit limit = starved.limit();
  EXPECT_FALSE(limit.converged);
  EXPECT_LT(limit.depth.value_or(1), find_limit(job, 20000 * kRpm, 0.02).depth.value_or(0));
}

TEST(Lobes, WorkPastTheLimitsIsRefused) {
  const Job job = test::example("flexure");
  EXPECT_THAT(test::refusal([&] { limit_by(kSemiDiscrete, job, 1); }), HasSubstr("limit of"));
  EXPECT_THAT(test::refusal([&] { lobes_of(job, {even_steps(100, 1000, 0.1, kRpm)}); }),
              HasSubstr("limit of"));
}

TEST(Lobes, ThreadsChangeNothing) {
  const LobesRequest request{even_steps(8000, 9000, 200, kRpm), 0.02};
  const Job job = test::example("slot");
  const Lobes many = lobes_of(job, request);
  const ThreadLimit limit(1);
  const Lobes one = lobes_of(job, request);
  for (size_t i = 0; i < request.speeds.size(); ++i)
    EXPECT_EQ(one.curves[0].limits[i].depth, many.curves[0].limits[i].depth);
}

}  // namespace
}  // namespace swarf
