// The growth that is fitted to a mix of vibrations, against the largest of the factors that made the mix.
#include "engine/judge/growth_fit.h"

#include <gtest/gtest.h>

#include <cmath>
#include <complex>
#include <vector>

namespace swarf {
namespace {

/// Each vibration starts at the same size, and is multiplied by its factor from one sample to the next.
double fitted_growth(const std::vector<std::complex<double>>& factors, double spoiler = 0) {
  const auto product = [&](int one, int other) {
    double sum = 0;
    for (const std::complex<double> factor : factors)
      sum += std::real(std::pow(factor, one) * std::conj(std::pow(factor, other)));
    return sum;
  };
  GrowthFit fit(1, 15, kMostGrowthSamples);
  for (int k = 1;; ++k) {
    GrowthSample sample{std::log(product(k, k) / product(k - 1, k - 1)) / 2};
    for (int age = 1; age < k && age <= kGrowthOrder; ++age)
      sample.likeness[age - 1] =
          product(k, k - age) / std::sqrt(product(k, k) * product(k - age, k - age)) + spoiler;
    if (fit.add(sample)) return std::exp(fit.rate());
  }
}

TEST(GrowthFit, FindsTheVibrationThatLastsAmongOthers) {
  for (const double largest : {0.9, 0.995, 1.005, 1.3})
    EXPECT_NEAR(fitted_growth({std::polar(0.88, 0.4), std::polar(largest, 2.0), std::polar(0.85, 1.1)}),
                largest, 0.003);
}

TEST(GrowthFit, SamplesThatAreNotNumbersNeverShowADecay) {
  EXPECT_GT(fitted_growth({std::polar(1.1, 2.0)}, NAN), 1);
}

}  // namespace
}  // namespace swarf
