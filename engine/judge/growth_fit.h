#pragma once

#include <array>

#include "engine/base/arithmetic.h"

namespace swarf {

/// The order of the recurrence that is fitted to a disturbance. Each vibration in it takes two.
inline constexpr int kGrowthOrder = 12;
/// The most samples that a fit takes, unless it seems to show a decay that has not been seen to happen. It
/// may then take so many times more.
inline constexpr int kMostGrowthSamples = 120, kGrowthPatience = 3;

struct RecurrenceFit {
  double rate = 0;         ///< The logarithm of its largest root.
  double unexplained = 0;  ///< As a share of the latest samples' squared motion.
};

/// Decides when one disturbance's lasting rate of growth is known, from its gains and from the recurrences
/// that are fitted to it.
class GrowthFit {
 public:
  GrowthFit() = default;
  /// Samples are `revolutions` apart. It takes from `fewest` to `most` of them. Those of a cut that
  /// `is_linear` follow a recurrence to within their rounding.
  SWARF_PORTABLE GrowthFit(double revolutions, int fewest, int most, bool is_linear = true)
      : revolutions_(revolutions), fewest_(fewest), most_(most), is_linear_(is_linear) {}

  /// Takes the logarithm of the growth in size since the last sample. Returns whether a fit is due.
  SWARF_PORTABLE bool add(double gain) {
    gains_[count_++] = static_cast<float>(gain);
    total_gain_ += gain;
    highest_gain_ = greater(highest_gain_, total_gain_);
    const int interval = greater(1, fewest_ / 7);
    return count_ >= fewest_ - kAgreeing * interval && (count_ - fewest_) % interval == 0;
  }

  /// The rate that the next fit is likely to give, and how finely it is wanted.
  SWARF_PORTABLE double guess() const { return fits_ > 0 ? rate_ : gains_[count_ - 1]; }
  SWARF_PORTABLE double precision() const {
    return fits_ > 0 ? bounded(revolutions_ * tolerance() / 8, 3e-5, 1e-3) : 1e-3;
  }

  /// Takes a fit, and returns whether it agrees with enough of those before it.
  SWARF_PORTABLE bool settles(const RecurrenceFit& fit) {
    earlier_rates_ = {rate_, earlier_rates_[0], earlier_rates_[1]};
    rate_ = fit.rate;
    const double allowed = revolutions_ * tolerance();
    const bool is_credible = rate_ > 0 || hides_nothing(fit);
    if (++fits_ <= kAgreeing || !is_credible) return false;
    // Modes that lie close together beat slowly, and a fit can follow a part of a beat for a decay.
    if (rate_ < 0 && !has_faded() && !(std::abs(rate_ - mean_gain(count_ / 2)) < 2 * allowed)) return false;
    const bool is_exact = is_linear_ && fit.unexplained < kExact;
    const bool may_be_a_beat = rate_ > 0 && has_faded();
    if (is_exact && !may_be_a_beat && std::abs(rate_ - earlier_rates_[0]) < allowed / 2) return true;
    for (const double earlier : earlier_rates_)
      if (!(std::abs(rate_ - earlier) < allowed)) return false;
    return true;
  }

  /// Whether no more samples are to be taken, although no fit has settled.
  SWARF_PORTABLE bool ends() {
    if (count_ < most_ && (count_ < fewest_ || !(total_gain_ < kGoneGain))) return false;
    const double mean = mean_gain(count_ / 3);
    // The mean lags behind a vibration that has only just come up, which the last two fits may have seen.
    const double seen = count_ >= most_ ? lesser(rate_, earlier_rates_[0]) : 0;
    if (mean >= 0 || count_ < most_) {
      rate_ = mean;
    } else if (count_ < kGrowthPatience * most_ && (seen > 0 || fading() < kTellingFade)) {
      return false;
    } else if (seen <= 0 && has_faded()) {
      rate_ = greater(mean, mean_gain(2 * count_ / 3));
    } else {
      rate_ = greater(seen, 0.0);
    }
    return true;
  }

  /// By so many factors of e it has fallen from its largest.
  SWARF_PORTABLE double fading() const { return highest_gain_ - total_gain_; }

  /// The logarithm of the growth in a revolution.
  SWARF_PORTABLE double rate() const { return rate_ / revolutions_; }

 private:
  /// A fit must agree with so many before it. One is enough if it leaves as little as the next unexplained,
  /// which is near the rounding of single precision.
  static constexpr int kAgreeing = 3;
  static constexpr double kExact = 2e-5;
  /// Rounding starts every vibration, so none can still hide once the disturbance has shrunk by the square of
  /// single precision's error. This is the logarithm of that.
  static constexpr double kGoneGain = -32;
  /// Without a fit, a decay is followed through so many factors of e, in case a weak vibration comes up.
  static constexpr double kTellingFade = 3;

  SWARF_PORTABLE bool has_faded() const { return fading() > 1; }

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

  /// For the rate in a revolution. It is tight near the limit, where the verdict hangs on it. Fits of a
  /// growth below 1 must agree to 0.003 or better.
  SWARF_PORTABLE double tolerance() const {
    const double share = 0.02 * std::abs(rate());
    return greater(0.0005, rate_ > 0 ? share : lesser(share, 0.003 * std::exp(-rate())));
  }

  /// A weak vibration that lasts may hide in what a fit leaves unexplained. Its share of the squared motion
  /// rises as the others fade, so more may then be left.
  SWARF_PORTABLE bool hides_nothing(const RecurrenceFit& fit) const {
    constexpr double kOfFirstMotion = 2.5e-7, kLeastNow = 1e-5, kMostNow = 1e-3;
    return fit.unexplained < kLeastNow ||
           fit.unexplained < lesser(kOfFirstMotion * std::exp(-2 * total_gain_), kMostNow);
  }

  double revolutions_ = 1;
  int fewest_ = 0, most_ = 0, count_ = 0, fits_ = 0;
  bool is_linear_ = true;
  double rate_ = 0;  ///< The logarithm of the growth from sample to sample.
  double total_gain_ = 0, highest_gain_ = 0;
  std::array<double, kAgreeing> earlier_rates_{};
  std::array<float, size_t{kGrowthPatience} * kMostGrowthSamples> gains_{};
};

}  // namespace swarf
