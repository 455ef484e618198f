// Passes that are stepped at the same time must still meet what the earlier ones left.
#include "engine/studies/program/legs.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "engine/base/threads.h"
#include "engine/studies/program/passes.h"
#include "tests/support/programs.h"

namespace swarf {
namespace {

using testing::ElementsAre;

std::vector<std::string> long_block() {
  return {"stock={size=[120, 60, 10], resolution=0.2}",
          "mode=[{direction='x', frequency=1650, stiffness=14, damping=0.05},"
          "{direction='y', frequency=1480, stiffness=7, damping=0.06}]"};
}

/// Cuts along the whole block at each y, of which the first takes 1 mm off its side. Cut i is on line 4 + 4
/// i.
std::string side_cuts(const std::vector<double>& ys, bool zigzags = false) {
  std::string text = "G21 G90 S6000 M3\n";
  for (bool back = false; const double y : ys) {
    text += fmt::format("G0 X{} Y{} Z5\nG0 Z-2\nG1 X{} F2400\nG0 Z5\n", back ? 128 : -8, y, back ? -8 : 128);
    back = zigzags && !back;
  }
  return text;
}

/// For each leg, the one whose stock it starts from, and whether it follows the next.
std::vector<std::pair<int, bool>> order_of(const std::string& gcode) {
  std::vector<std::string> keys = long_block();
  keys.emplace_back("program.continuous=false");
  const ProgramResult run = test::ProgramFiles(gcode).run(keys);
  std::vector<std::pair<int, bool>> order;
  for (const Leg& leg : make_legs(run, find_passes(run), {}, true))
    order.emplace_back(leg.after, leg.follows());
  return order;
}

TEST(Legs, SlowPassesGoSideBySideOrInFileOrInTurnAsTheirPlacesAllow) {
  using std::pair;
  EXPECT_THAT(order_of(side_cuts({64, 30, -4})),
              ElementsAre(pair(-1, false), pair(-1, false), pair(-1, false)));
  EXPECT_THAT(order_of(side_cuts({64, 63, 62})), ElementsAre(pair(-1, false), pair(-1, true), pair(0, true)));
  EXPECT_THAT(order_of(side_cuts({64, 63, 62}, true)),
              ElementsAre(pair(-1, false), pair(0, false), pair(1, false)));
}

TEST(Legs, SlowAProbeIsCutByEveryPassThatCouldBeThrownIntoIt) {
  std::vector<std::string> keys = long_block();
  keys.emplace_back("program.continuous=false");
  const ProgramResult run = test::ProgramFiles(side_cuts({63.5, -4, 63})).run(keys);
  const std::vector<ProbeLine> probes{{run, {{60e-3, 58e-3, -1e-3}, {0, 1, 0}}}};
  const std::vector<Leg> legs = make_legs(run, find_passes(run), probes, true);
  // The first pass leaves 0.5 mm there, which is many times its steady deflection.
  EXPECT_THAT(legs[0].probes, ElementsAre(0));
  EXPECT_THAT(legs[1].probes, ElementsAre());
  EXPECT_THAT(legs[2].probes, ElementsAre(0));
}

TEST(Legs, SlowAFollowerCutsOnlyWhatItsLeaderLeftOnAnyNumberOfThreads) {
  const auto run_on = [](int threads) {
    const ThreadLimit limit(threads);
    return test::ProgramFiles(side_cuts({64, 63, -4, 62, 61})).run(long_block());
  };
  const ProgramResult one = run_on(1), two = run_on(2);
  const CutLoad first = test::load_on(two, 4);
  for (const int line : {8, 16, 20}) {
    // Twice the width would take twice the power.
    EXPECT_NEAR(test::load_on(two, line).power / first.power, 1, 0.05) << line;
    EXPECT_EQ(test::load_on(two, line).force, test::load_on(one, line).force);
    EXPECT_EQ(test::load_on(two, line).wall_error, test::load_on(one, line).wall_error);
  }
  EXPECT_EQ(two.removed_volume, one.removed_volume);
  EXPECT_NEAR(two.removed_volume / (120 * 5 * 2 * 1e-9), 1, 0.01);
  Stock replayed = two.program->stock;
  replay(two, 0, two.cycle_time(), replayed);
  EXPECT_NEAR(replayed.volume() / two.part.volume(), 1, 1e-7);
}

}  // namespace
}  // namespace swarf
