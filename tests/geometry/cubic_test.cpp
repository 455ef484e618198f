#include "geometry/cubic.h"

#include <gtest/gtest.h>

#include <complex>

#include "geometry/angle.h"

namespace swarf {
namespace {

/// What these weights make of a wave, over its true value.
std::complex<double> reading(const std::array<double, 4>& weights, double at, double turn) {
  std::complex<double> sum;
  for (int i = 0; i < 4; ++i) sum += weights[i] * std::polar(1.0, turn * (i - 1 - at));
  return sum;
}

TEST(WaveWeights, ReadAStraightLineExactly) {
  for (const double at : {-0.7, 0.0, 0.3, 0.5, 1.6}) {
    const std::array<double, 4> weights = wave_weights(at, 0.9);
    EXPECT_NEAR(weights[0] + weights[1] + weights[2] + weights[3], 1, 1e-14);
    EXPECT_NEAR(-weights[0] + weights[2] + 2 * weights[3], at, 1e-14);
  }
}

TEST(WaveWeights, ReadAWaveOfSevenStepsWhichACubicDamps) {
  const double turn = kTurn / 7;
  EXPECT_NEAR(std::abs(reading(cubic_weights(0.5), 0.5, turn)), 1 - 3.0 / 128 * std::pow(turn, 4), 1.5e-3);
  for (int tenth = 0; tenth <= 10; ++tenth) {
    const double at = tenth / 10.0;
    EXPECT_LT(std::abs(reading(wave_weights(at, turn), at, turn) - 1.0), 5e-4) << at;
    // Longer waves come out a little too high, which errs toward chatter.
    for (const double share : {0.1, 0.4, 0.7, 0.9}) {
      const double gain = std::abs(reading(wave_weights(at, turn), at, share * turn));
      EXPECT_GT(gain, 1 - 1e-12);
      // The largest of t² (turn² - t²) is a quarter of the turn's fourth power.
      EXPECT_LT(gain, 1 + 1.1 * 3 / 128 * std::pow(turn, 4) / 4);
    }
  }
}

}  // namespace
}  // namespace swarf
