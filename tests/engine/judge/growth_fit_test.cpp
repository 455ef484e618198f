// The growth that is fitted to a mix of vibrations, against the largest of the factors that made the mix.
#include <gtest/gtest.h>

#include <cmath>
#include <complex>
#include <random>
#include <utility>
#include <vector>

#include "engine/judge/instances/threads.h"

namespace swarf {
namespace {

/// Each vibration is multiplied by its factor from one sample to the next. All but the first start at size 1.
double fitted_growth(const std::vector<std::complex<double>>& factors, double first_size = 1,
                     double spoiler = 0) {
  const auto product = [&](int one, int other) {
    double sum = 0;
    for (double size = first_size; const std::complex<double> factor : factors)
      sum += std::pow(std::exchange(size, 1), 2) *
             std::real(std::pow(factor, one) * std::conj(std::pow(factor, other)));
    return sum;
  };
  threads::GrowthFits fits({true});
  fits.lanes[0] = {1, 14, kMostGrowthSamples};
  for (int k = 1; fits.following[0]; ++k) {
    threads::GrowthSample& sample = fits.next();
    sample.gain = static_cast<float>(std::log(product(k, k) / product(k - 1, k - 1)) / 2);
    for (int age = 1; age < k && age <= kGrowthOrder; ++age)
      sample.likeness[age - 1] = static_cast<float>(
          product(k, k - age) / std::sqrt(product(k, k) * product(k - age, k - age)) + spoiler);
    fits.take();
  }
  return std::exp(fits.lanes[0].rate());
}

TEST(GrowthFit, FindsTheVibrationThatLastsAmongOthers) {
  for (const double largest : {0.9, 0.995, 1.005, 1.3})
    EXPECT_NEAR(fitted_growth({std::polar(0.88, 0.4), std::polar(largest, 2.0), std::polar(0.85, 1.1)}),
                largest, 0.003);
}

TEST(GrowthFit, AWeakVibrationThatGrowsIsNotMissedUnderStrongOnesThatFade) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(0.2, 3), fading(0.8, 0.96);
  for (int mix = 0; mix < 1000; ++mix) {
    std::vector factors{std::polar(1.005, angle(random))};
    for (int other = 0; other < 5; ++other) {
      const double size = fading(random);
      factors.push_back(std::polar(size, angle(random)));
    }
    EXPECT_GT(fitted_growth(factors, 0.05), 0.99) << mix;
  }
}

TEST(GrowthFit, SamplesThatAreNotNumbersNeverShowADecay) {
  EXPECT_GT(fitted_growth({std::polar(1.1, 2.0)}, 1, NAN), 1);
}

}  // namespace
}  // namespace swarf
