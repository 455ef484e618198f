#include "engine/studies/lobes/eigenvalues.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace swarf {
namespace {

TEST(Arnoldi, FindsTheLargestOfAllTheEigenvalues) {
  for (int size = 1; size <= 24; ++size) {
    std::mt19937 random(size);
    std::vector<std::complex<double>> matrix(static_cast<size_t>(size) * size);
    for (std::complex<double>& entry : matrix)
      entry = static_cast<double>(random()) / std::mt19937::max() - 0.5;
    const auto apply = [&](const double* from, double* to) {
      std::fill_n(to, size, 0.0);
      for (int i = 0; i < size * size; ++i) to[i / size] += matrix[i].real() * from[i % size];
    };
    double largest = 0;
    for (const std::complex<double> value : eigenvalues_of(matrix, size))
      largest = std::max(largest, std::abs(value));
    EXPECT_NEAR(std::abs(Arnoldi().dominant({size, apply}, 1e-9, 30).value), largest, 1e-8) << size;
  }
}

TEST(Arnoldi, IsNotMisledByAClusterOfEigenvalues) {
  // Each block of this matrix turns a plane by nearly the same angle, and one of them also stretches it.
  for (int planes = 3; planes <= 12; ++planes) {
    const auto apply = [&](const double* from, double* to) {
      for (int i = 0; i < planes; ++i) {
        const std::complex<double> turned =
            std::polar(i == 1 ? 1.004 : 0.997, 0.02 + 0.002 * i) * std::complex(from[2 * i], from[2 * i + 1]);
        to[2 * i] = turned.real();
        to[2 * i + 1] = turned.imag();
      }
    };
    EXPECT_NEAR(std::abs(Arnoldi().dominant({2 * planes, apply, 2 * planes}, 1e-2, 40).value), 1.004, 1e-6)
        << planes;
  }
}

}  // namespace
}  // namespace swarf
