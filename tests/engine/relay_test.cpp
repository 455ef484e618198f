#include "engine/base/relay.h"

#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <numeric>
#include <random>
#include <stdexcept>

#include "engine/base/threads.h"

namespace swarf {
namespace {

TEST(Relay, TakesInOrderAndStartsEachWorkAfterTheOneThatItWaitsFor) {
  std::mt19937 random(3);
  std::vector<int> after(500);
  for (int i = 0; i < std::ssize(after); ++i) after[i] = std::max(-1, i - 1 - static_cast<int>(random() % 5));
  std::vector<std::atomic<int>> runs(after.size());
  std::atomic<int> taken = 0;
  const auto work = [&](int index) {
    EXPECT_GT(taken, after[index]);
    ++runs[index];
  };
  run_relay(after, work, [&](int index) {
    EXPECT_EQ(runs[index], 1);
    EXPECT_EQ(taken++, index);
  });
  EXPECT_EQ(taken, std::ssize(after));
}

TEST(Relay, AWorkMayWaitForAnEarlierOneOnAnyNumberOfThreads) {
  for (const int threads : {1, 2}) {
    const ThreadLimit limit(threads);
    std::vector<std::promise<int>> sums(50);
    const auto work = [&](int index) {
      sums[index].set_value(index > 0 ? sums[index - 1].get_future().get() + index : 0);
    };
    run_relay(std::vector<int>(sums.size(), -1), work, [](int /*index*/) {});
    EXPECT_EQ(sums.back().get_future().get(), 49 * 50 / 2);
  }
}

TEST(Relay, AnErrorEndsItBeforeAnyLaterTake) {
  for (const bool fails_in_work : {true, false}) {
    int last_taken = -1;
    const auto fail_at = [](bool fails) {
      if (fails) throw std::domain_error("seven");
    };
    const auto take = [&](int index) {
      fail_at(!fails_in_work && index == 7);
      last_taken = index;
    };
    std::vector<int> after(20);
    std::iota(after.begin(), after.end(), -2);
    EXPECT_THROW(run_relay(
                     after, [&](int index) { fail_at(fails_in_work && index == 7); }, take),
                 std::domain_error);
    EXPECT_EQ(last_taken, 6);
  }
}

}  // namespace
}  // namespace swarf
