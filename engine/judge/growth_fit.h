#pragma once

#include "engine/judge/small_system.h"

namespace swarf {

/// The order of the recurrence that is fitted to a disturbance. Each vibration in it takes two.
inline constexpr int kGrowthOrder = 8;
/// The most samples that a fit takes.
inline constexpr int kMostGrowthSamples = 120;

/// What became of a disturbance between two samples.
struct GrowthSample {
  double gain = 0;  ///< The logarithm of its growth in size.
  /// The cosines between its motion now and at each earlier sample, the latest first.
  std::array<double, kGrowthOrder> likeness{};
};

/// Finds the lasting rate of growth of a disturbance that is a mix of vibrations.
///
/// Its size swings as they beat, and the one that will last may be hidden under others for many revolutions.
/// But such a mix obeys a linear recurrence, whose largest root is the answer (Prony's method).
class GrowthFit {
 public:
  GrowthFit() = default;
  /// Samples are `revolutions` apart. It takes from `fewest` to `most` of them.
  SWARF_PORTABLE GrowthFit(double revolutions, int fewest, int most)
      : revolutions_(revolutions), fewest_(fewest), most_(most) {}

  /// Returns true once the rate is known well enough.
  SWARF_PORTABLE bool add(const GrowthSample& sample) {
    gains_[count_] = static_cast<float>(sample.gain);
    likeness_[count_++ % kKept] = sample.likeness;
    total_gain_ += sample.gain;
    if (fit_settles()) return true;
    if (count_ < most_ && (count_ < fewest_ || !(total_gain_ < kGoneGain))) return false;
    // The mean lags behind a vibration that has only just come up, which the last two fits may have seen.
    const double seen = count_ >= most_ ? lesser(rate_, earlier_rates_[0]) : 0, mean = mean_gain(count_ / 3);
    rate_ = seen > 0 && mean < 0 ? seen : mean;
    return true;
  }

  /// The logarithm of the growth in a revolution.
  SWARF_PORTABLE double rate() const { return rate_ / revolutions_; }

 private:
  static constexpr int kEquations = 3, kKept = kGrowthOrder + kEquations;
  /// This is above the rounding of single precision. It also keeps small the roots that no vibration needs.
  static constexpr double kRidge = 3e-6;
  /// Rounding starts every vibration, so none can still hide once the disturbance has shrunk by the square of
  /// single precision's error. This is the logarithm of that.
  static constexpr double kGoneGain = -32;
  using Coefficients = std::array<double, kGrowthOrder>;

  struct Fit {
    double rate, unexplained;
  };

  /// Fits every few samples, until three fits in a row agree.
  SWARF_PORTABLE bool fit_settles() {
    const int interval = greater(1, fewest_ / 5);
    if (count_ < fewest_ - 2 * interval || (count_ - fewest_) % interval != 0) return false;
    earlier_rates_ = {rate_, earlier_rates_[0]};
    const Fit fit = fitted();
    rate_ = fit.rate;
    return ++fits_ > 2 && agrees(earlier_rates_[0]) && agrees(earlier_rates_[1]) &&
           (rate_ > 0 || hides_nothing(fit));
  }

  /// The test below is one long chain of divisions, so several radii take no longer than one.
  static constexpr int kRadii = 4;
  using Radii = std::array<double, kRadii>;

  /// How many of these rising radii leave outside them a root of y[k] = sum of a[i] y[k - 1 - i], by the
  /// Schur-Cohn test.
  static SWARF_PORTABLE int radii_within_root(const Coefficients& coefficients, const Radii& radii) {
    std::array<Radii, kGrowthOrder> a;
    Radii largest{};
    for (int r = 0; r < kRadii; ++r) {
      const double shrink = 1 / radii[r];
      double scale = 1;
      SWARF_UNROLL
      for (int i = 0; i < kGrowthOrder; ++i) a[i][r] = coefficients[i] * (scale *= shrink);
    }
    SWARF_UNROLL
    for (int last = kGrowthOrder - 1; last >= 0; --last) {
      Radii gain;
      for (int r = 0; r < kRadii; ++r) {
        const double square = a[last][r] * a[last][r];
        largest[r] = greater(largest[r], square);
        gain[r] = 1 / (1 - square);
      }
      SWARF_UNROLL
      for (int i = 0; 2 * i < last; ++i) {
        const Radii low = a[i], high = a[last - 1 - i];
        for (int r = 0; r < kRadii; ++r) a[i][r] = (low[r] + a[last][r] * high[r]) * gain[r];
        for (int r = 0; r < kRadii; ++r) a[last - 1 - i][r] = (high[r] + a[last][r] * low[r]) * gain[r];
      }
    }
    int count = 0;
    // After a reflection of 1 or more the rest are nonsense, but they cannot lower the largest. A NaN
    // reaches the last of them, and counts as a root outside.
    for (const double square : largest) count += square < 1 ? 0 : 1;
    return count;
  }

  /// Finds it to within half the `tolerance`.
  static SWARF_PORTABLE double largest_root(const Coefficients& a, double guess, double tolerance) {
    double low = 0, high = 4;
    const double near = 2.49 * tolerance, far = 27 * tolerance;
    for (Radii radii{guess - far, guess - near, guess + near, guess + far}; high - low > tolerance;) {
      const int within = radii_within_root(a, radii);
      if (within > 0) low = radii[within - 1];
      if (within < kRadii) high = radii[within];
      for (int r = 0; r < kRadii; ++r) radii[r] = low + (high - low) * ((r + 1.0) / (kRadii + 1));
    }
    return (low + high) / 2;
  }

  /// The weights taper toward both ends, so that beats average out quickly.
  SWARF_PORTABLE double mean_gain(int from) const {
    double sum = 0, weights = 0;
    for (int k = from; k < count_; ++k) {
      const double weight = (k - from + 1) * (count_ - k);
      sum += weight * gains_[k];
      weights += weight;
    }
    return sum / weights;
  }

  SWARF_PORTABLE Fit fitted() const {
    const int equations = lesser(count_ / 3, kEquations),
              order = lesser(count_ - equations - 1, kGrowthOrder);
    // With the trend taken out, all samples weigh about the same and the root sought is near 1.
    const double trend = mean_gain(count_ - order - equations + 1);
    std::array<double, kKept> sizes{1};
    for (int age = 1; age < order + equations; ++age)
      sizes[age] = sizes[age - 1] * std::exp(trend - gains_[count_ - age]);
    // Each sample's products with itself and with the older ones, by how much older they are.
    std::array<std::array<double, kGrowthOrder + 1>, kKept> products;
    for (int age = 0; age < order + equations; ++age) {
      const Coefficients& likeness = likeness_[(count_ - 1 - age) % kKept];
      products[age][0] = sizes[age] * sizes[age];
      for (int gap = 1; gap <= order && age + gap < order + equations; ++gap)
        products[age][gap] = sizes[age] * sizes[age + gap] * likeness[gap - 1];
    }
    SmallSystem<kGrowthOrder> system;
    for (int age = 0; age < equations; ++age) {
      for (int i = 0; i < order; ++i) {
        system.right[i] += products[age][1 + i];
        for (int j = i; j < order; ++j) system.matrix[i][j] += products[age + 1 + i][j - i];
      }
    }
    const double tolerance = greater(6.4e-5, revolutions_ * tolerance_at(trend / revolutions_) / 4);
    const Coefficients overlaps = system.right, coefficients = system.solve(kRidge);
    double whole = 0, explained = 0;
    for (int age = 0; age < equations; ++age) whole += products[age][0];
    for (int i = 0; i < order; ++i) explained += coefficients[i] * overlaps[i];
    // With the trend taken out, the root is seldom far from 1.
    const double guess = fits_ > 0 ? bounded(std::exp(rate_ - trend), 0.5, 2) : 1;
    return {trend + std::log(largest_root(coefficients, guess, lesser(tolerance, 1e-3))),
            1 - explained / whole};
  }

  /// For a rate in a revolution. It is tight near the limit, where the verdict hangs on it. Fits of a growth
  /// below 1 must agree to 0.003 or better.
  static SWARF_PORTABLE double tolerance_at(double rate) {
    const double share = 0.02 * std::abs(rate);
    return greater(0.0005, rate > 0 ? share : lesser(share, 0.003 * std::exp(-rate)));
  }

  /// A weak vibration that lasts may hide in what a fit leaves unexplained. Its share of the squared motion
  /// rises as the others fade, so more may then be left.
  SWARF_PORTABLE bool hides_nothing(const Fit& fit) const {
    constexpr double kOfFirstMotion = 2.5e-7, kLeastNow = 5e-5, kMostNow = 1e-3;
    return fit.unexplained < bounded(kOfFirstMotion * std::exp(-2 * total_gain_), kLeastNow, kMostNow);
  }

  SWARF_PORTABLE bool agrees(double earlier) const {
    return std::abs(rate_ - earlier) < revolutions_ * tolerance_at(rate());
  }

  double revolutions_ = 1;
  int fewest_ = 0, most_ = 0, count_ = 0, fits_ = 0;
  double rate_ = 0;  ///< The logarithm of the growth from sample to sample.
  double total_gain_ = 0;
  std::array<double, 2> earlier_rates_{};
  std::array<float, kMostGrowthSamples> gains_{};
  std::array<Coefficients, kKept> likeness_{};  ///< A ring of the latest samples'.
};

}  // namespace swarf
