#pragma once

#include <array>

namespace swarf {

/// Lagrange's weights of the points at -1, 0, 1 and 2.
inline std::array<double, 4> cubic_weights(double at) {
  const double a = at + 1, b = at, c = at - 1, d = at - 2;
  constexpr double kSixth = 1.0 / 6;
  return {-b * c * d * kSixth, a * c * d / 2, -a * b * d / 2, a * b * c * kSixth};
}

/// The weights of the same points that suit a wave which turns by `turn` radians from each to the next.
///
/// A cubic reads a wave too low, by up to 3/128 of the turn's fourth power. That error is in proportion to
/// the fourth derivative, which for the given wave follows from the second. Taking it off leaves an error in
/// proportion to t² (t² - turn²) for a wave of the turn t, so longer waves are read slightly too high.
inline std::array<double, 4> wave_weights(double at, double turn) {
  std::array<double, 4> weights = cubic_weights(at);
  const double square = turn * turn, later = 0.2 * (2 + at), earlier = 1 - later;
  const double error = (at + 1) * at * ((at - 1) * (at - 2)) * (square * (1 + square / 8) / 24);
  const std::array<double, 4> bend{earlier, later - 2 * earlier, earlier - 2 * later, later};
  for (int i = 0; i < 4; ++i) weights[i] -= error * bend[i];
  return weights;
}

}  // namespace swarf
