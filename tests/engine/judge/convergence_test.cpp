#include "engine/judge/convergence.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

namespace swarf {
namespace {

TEST(Convergence, ACutNearItsLimitIsJudgedAgainUntilTheErrorIsSmallerThanItsMargin) {
  // Each cut's growth converges at second order, from a first error of -0.04 in its logarithm.
  const std::vector<double> limits{-0.5, -0.05, 0.02, -0.001};
  std::vector<int> runs(limits.size());
  const auto judge_at = [&](double refinement, std::span<const size_t> cuts) {
    std::vector<Stability> results;
    for (const size_t cut : cuts) {
      ++runs[cut];
      const double growth = std::exp(limits[cut] - 0.04 / (refinement * refinement));
      results.push_back({.verdict = growth < 1 ? Verdict::kStable : Verdict::kChatter,
                         .reason = growth < 1 ? Reason::kNone : Reason::kGrowth,
                         .small_growth = growth});
    }
    return results;
  };
  const std::vector<Stability> results = converge(limits.size(), judge_at, [](size_t /*cut*/) {
    return GrowthDoubt{0.1, 0.1 / 16};
  });
  EXPECT_THAT(runs, testing::ElementsAre(1, 2, 3, 3));
  std::vector<Verdict> verdicts;
  verdicts.reserve(results.size());
  for (const Stability& result : results) verdicts.push_back(result.verdict);
  EXPECT_THAT(verdicts, testing::ElementsAre(Verdict::kStable, Verdict::kStable, Verdict::kChatter,
                                             Verdict::kMarginal));
}

TEST(Convergence, ACutThatCannotBeRefinedLeavesOnlyItselfInDoubt) {
  const auto judge_at = [](double refinement, std::span<const size_t> cuts) {
    if (refinement > 1 && std::ranges::count(cuts, size_t{1}) > 0) throw InputError({}, "is too large", "");
    return std::vector(cuts.size(), Stability{.small_growth = 0.95});
  };
  const std::vector<Stability> results = converge(3, judge_at, [](size_t /*cut*/) {
    return GrowthDoubt{0.1, 0.1 / 16};
  });
  EXPECT_TRUE(results[0].stable());
  EXPECT_EQ(results[1].verdict, Verdict::kMarginal);
  EXPECT_TRUE(results[2].stable());
}

TEST(Convergence, TwoCoarseStepsThatAgreeByChanceDoNotMakeACutStable) {
  const auto judge_at = [](double refinement, std::span<const size_t> /*cuts*/) {
    if (refinement < 4) return std::vector{Stability{.small_growth = 0.97}};
    return std::vector{
        Stability{.verdict = Verdict::kMarginal, .reason = Reason::kGrowth, .small_growth = 1.02}};
  };
  EXPECT_FALSE(converge(1, judge_at,
                        [](size_t /*cut*/) {
                          return GrowthDoubt{0.2, 0.2 / 16};
                        })
                   .front()
                   .stable());
}

}  // namespace
}  // namespace swarf
