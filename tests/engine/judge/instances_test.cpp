// The judge and its step are one source. These tests hold its instances to the one in double precision.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/base/rounding.h"
#include "engine/base/units.h"
#include "engine/judge/assess.h"
#include "engine/judge/device.h"
#include "engine/judge/instances/threads.h"
#include "engine/studies/map/map.h"
#include "tests/support/jobs.h"
#include "tests/support/program.h"

namespace swarf {
namespace {

using Keys = std::vector<std::string>;

struct Law {
  const char* name;
  Keys keys;
};

void PrintTo(const Law& law, std::ostream* out) { *out << law.name; }

/// Seven modes along x and five along y, which fill no whole number of bundles.
std::string many_modes() {
  std::string modes;
  for (int i = 0; i < 12; ++i)
    modes += fmt::format("{{direction='{}', frequency={}, damping=0.03, stiffness={}}},", i < 7 ? 'x' : 'y',
                         500 + 310 * (i % 7), 12 + 9 * i);
  return "mode=[" + modes + "]";
}

std::vector<Law> laws() {
  return {
      {"Linear", {}},
      {"ManyModes", {many_modes()}},
      {"ManyDampedModes", {many_modes(), "material.process_damping=1e5"}},
      {"DampedBeam", {"mode=[]", "tool.stickout=120", "material.process_damping=2e6", "cut.speed=2000"}},
      {"EdgeForces", {"material={ktc=700, krc=200, kac=150, kte=25, kre=40, kae=3, edge_basis='edge'}"}},
      {"Kienzle", {"material={kc11=500, mc=0.25}"}},
      {"Table",
       {"material={force_table='" + test::source_path("tests/engine/judge/law.csv") + "'}",
        "tool.corner_radius=2"}},
      {"Viscous", {"material.process_damping=2e5"}},
      {"ShearPlane", {"material={shear_stress=250, friction_angle=30, velocity_dependent=true}"}},
      {"ChamferedHybrid",
       {"material.kpd=50000", "tool.chamfer_width=[0,0.2,0.3]", "tool.chamfer_angle=0.5",
        "tool.radial_offset=[0,0.01,0.02]"}},
      {"WornBall", {"material.kpd=30000", "tool.flank_wear=0.1", "tool.corner_radius=10"}},
      {"AxialMode",
       {"mode[3]={direction='z', frequency=1500, damping=0.03, stiffness=40}", "tool.corner_radius=3",
        "material.kac=200", "material.kte=20"}},
      {"RunoutAndPitch",
       {"tool.runout={offset=0.03, angle=50}", "tool.pitch=[100,120,140]", "tool.helix=[30,35,40]"}},
      {"Torsion",
       {"mode[3]={direction='torsion', frequency=2500, damping=0.03, stiffness=30, axial_coupling=2}"}},
      {"Beam", {"mode=[]", "tool.stickout=120"}},
      {"Plunge", {"cut.kind='plunge'", "tool.corner_chamfer=1", "material.kac=200"}},
      {"Turning",
       {"cut={kind='turn', speed=6000, feed_per_tooth=0.1, axial_depth=4}", "tool.flutes=1", "tool.helix=0"}},
      {"SpeedVariation", {"cut.speed_variation={amplitude=0.2, frequency=50}"}},
  };
}

/// Does on the processor what a GPU does with a launch, one thread after another. The workspace starts as
/// nonsense, as a GPU's does.
std::vector<Finding> launch_on_host(const Launch& launch) {
  std::vector<float> work(launch.work, NAN);
  std::vector<Finding> findings(launch.cuts);
  for (const Warp& warp : launch.warps)
    for (int lane = 0; lane < kWarpCuts; ++lane)
      threads::judge_cut(warp, lane, launch.given.data(), work.data(), findings.data());
  return findings;
}

class Instances : public testing::TestWithParam<Law> {
 protected:
  /// The cuts lie on both sides of the limit. One has only part of its engagement.
  static Batch batch() {
    Keys keys{"tool.helix=30", "cut.radial_depth=12", "cut.axial_depth=6",
              "mode=[{direction='x', frequency=800, damping=0.02, stiffness=9},"
              "{body='workpiece', direction='y', frequency=1100, damping=0.03, stiffness=12}]"};
    keys.insert(keys.end(), GetParam().keys.begin(), GetParam().keys.end());
    const auto model = std::make_shared<Model>(make_model(test::rigid_job(keys)));
    std::vector<double> presence(model->front.contacts.size());
    for (size_t i = 0; i < presence.size(); ++i)
      presence[i] = model->front.contacts[i].bearing.cos < 0 ? 0.7 : 0;
    return {model, {{model->setup.cut.axial_depth}, {0.1e-3}, {0.7e-3, presence}}};
  }

  static void expect_as_scalar(const Batch& judged) {
    Batch expected = batch();
    judge_batch(expected, scalar_instance(), Progress());
    for (size_t i = 0; i < expected.results.size(); ++i) {
      const Stability &want = expected.results[i], &got = judged.results.at(i);
      SCOPED_TRACE(testing::Message() << "cut " << i << " grows by " << want.small_growth);
      EXPECT_EQ(got.verdict, want.verdict);
      EXPECT_EQ(got.reason, want.reason);
      // Chatter is chaotic, so rounding changes its amplitude far more than it changes a steady cut's.
      EXPECT_NEAR(got.small_growth / want.small_growth, 1, want.stable() ? 0.005 : 0.03);
      if (!want.unbounded()) {
        EXPECT_NEAR(got.amplitude_ratio / want.amplitude_ratio, 1, want.stable() ? 0.001 : 0.15);
      }
    }
  }
};

TEST_P(Instances, SlowVectorLanesJudgeAsTheScalarStepOnEveryTarget) {
  for (const Instance<float>& instance : vector_instances()) {
    SCOPED_TRACE(instance.lanes);
    Batch judged = batch();
    judge_batch(judged, instance, Progress());
    expect_as_scalar(judged);
  }
}

TEST_P(Instances, SlowNarrowLanesGiveTheBitsOfWideOnes) {
  Batch wide = batch();
  judge_batch(wide, vector_instance(), Progress());
  for (const size_t cuts : {4, 8}) {
    Batch narrow = batch();
    judge_batch(narrow, vector_instance(cuts), Progress());
    for (size_t i = 0; i < wide.results.size(); ++i) {
      EXPECT_EQ(narrow.results[i].reason, wide.results[i].reason);
      EXPECT_EQ(narrow.results[i].small_growth, wide.results[i].small_growth);
      if (wide.results[i].unbounded()) continue;
      EXPECT_EQ(narrow.results[i].amplitude_ratio, wide.results[i].amplitude_ratio);
    }
  }
}

TEST_P(Instances, SlowTheThreadsOfAGpuJudgeAsTheScalarStepOnTheHost) {
  Batch judged = batch();
  judge_on_gpu({&judged, 1}, launch_on_host, size_t{1} << 30, Progress());
  expect_as_scalar(judged);
}

TEST_P(Instances, SlowAGpuJudgesAsTheScalarStep) {
  if (const std::string obstacle = cuda_obstacle(); !obstacle.empty())
    GTEST_SKIP() << "There is no GPU: " << obstacle;
  Batch judged = batch();
  judge_on_gpu({&judged, 1}, run_on_cuda, cuda_memory() / 2, Progress());
  expect_as_scalar(judged);
}

INSTANTIATE_TEST_SUITE_P(, Instances, testing::ValuesIn(laws()), testing::PrintToStringParamName());

TEST(Launches, AreSplitWhereTheMemoryEndsAndKeepTheirOrder) {
  std::vector<Batch> batches;
  for (const char* speed : {"cut.speed=15000", "cut.speed=19000"}) {
    Batch& batch = batches.emplace_back(
        Batch{std::make_shared<Model>(make_model(test::example("single-mode", {speed})))});
    for (int i = 1; i <= kWarpCuts + 2; ++i) batch.cuts.push_back({i * 1e-5});
  }
  int launches = 0;
  const auto number_the_cuts = [&, count = 0](const Launch& launch) mutable {
    ++launches;
    std::vector<Finding> findings(launch.cuts);
    for (Finding& finding : findings) finding.stability.amplitude_ratio = count++;
    return findings;
  };
  judge_on_gpu(batches, number_the_cuts, 1, Progress());
  EXPECT_EQ(launches, 4);
  for (int count = 0; const Batch& batch : batches)
    for (const Stability& result : batch.results) EXPECT_EQ(result.amplitude_ratio, count++);
}

TEST(Device, AGpuThatIsNotThereIsRefusedWithTheCause) {
  EXPECT_THAT(test::refusal([] { parse_device("tpu", {}); }), testing::HasSubstr("auto, cpu or cuda"));
  EXPECT_EQ(parse_device(" CPU", {}), Device::kCpu);
  if (cuda_obstacle().empty()) return;
  EXPECT_THAT(test::refusal([] { parse_device("cuda", {}); }), testing::HasSubstr(cuda_obstacle()));
  EXPECT_FALSE(uses_cuda(1'000'000, [] { return 1e9; }));
}

TEST(Device, SlowAMapOnAGpuHasTheProcessorsVerdictsInItsClearCells) {
  if (const std::string obstacle = cuda_obstacle(); !obstacle.empty())
    GTEST_SKIP() << "There is no GPU: " << obstacle;
  const auto map_on = [](Device device) {
    const DeviceChoice choice(device);
    Progress progress;
    return map_stability(test::example("flexure"),
                         {even_steps(4000, 10000, 500, kRpm), even_steps(0.25, 10, 0.25, kMillimetre)},
                         progress);
  };
  const StabilityMap cpu = map_on(Device::kCpu), gpu = map_on(Device::kCuda);
  for (size_t i = 0; i < cpu.cells.size(); ++i) {
    const Stability want = cpu.cells[i].value_or(Stability{});
    if (std::abs(want.small_growth - 1) < 0.03) continue;
    EXPECT_EQ(gpu.cells[i].value_or(Stability{}).stable(), want.stable()) << i;
  }
}

}  // namespace
}  // namespace swarf
