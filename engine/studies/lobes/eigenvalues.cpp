#include "engine/studies/lobes/eigenvalues.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <random>
#include <utility>

namespace swarf {
namespace {

using Complex = std::complex<double>;
using Vector = Eigen::Map<Eigen::VectorXd>;
using Matrix = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

constexpr int kFewestVectors = 5, kMostFrancisSteps = 100;
constexpr double kNegligible = 1e-15;
/// A new vector that keeps less than this share of its size is only rounding.
constexpr double kNothingLeft = 1e-12;
/// The less of a vector is left by one pass of Gram and Schmidt, the more it inherits of the basis's slant. A
/// basis that is not orthogonal gives false eigenvalues, so past this slant a second pass is made.
constexpr double kMostSlant = 1e6;

/// The larger root of x² − 2·mean·x + product.
Complex larger_root(Complex mean, Complex product) {
  const Complex root = std::sqrt(mean * mean - product);
  return std::norm(mean + root) >= std::norm(mean - root) ? mean + root : mean - root;
}

/// One of Francis's steps on the rows and columns from `first` to `last` of a Hessenberg matrix, with two
/// shifts of this sum and product.
void chase_bulge(Eigen::MatrixXd& a, int first, int last, double sum, double product) {
  const double corner = a(first, first), below = a(first + 1, first);
  double x = corner * (corner - sum) + a(first, first + 1) * below + product;
  double y = below * (corner + a(first + 1, first + 1) - sum), z = below * a(first + 2, first + 1);
  for (int k = first; k < last; ++k) {
    // The last reflection spans only two rows. With z = 0 it leaves the one that stands in for a third alone.
    const int third = k + 2 <= last ? k + 2 : k;
    if (k > first) {
      x = a(k, k - 1);
      y = std::exchange(a(k + 1, k - 1), 0.0);
      z = third > k ? std::exchange(a(third, k - 1), 0.0) : 0;
    }
    const double size = std::copysign(std::sqrt(x * x + y * y + z * z), x);
    if (size == 0) continue;
    if (k > first) a(k, k - 1) = -size;
    const double weight = (x + size) / size, u = y / (x + size), v = z / (x + size);
    const auto reflect = [=](double& p, double& q, double& r) {
      const double along = weight * (p + u * q + v * r);
      r -= along * v;
      q -= along * u;
      p -= along;
    };
    for (int j = k; j <= last; ++j) reflect(a(k, j), a(k + 1, j), a(third, j));
    for (int i = first; i <= std::min(k + 3, last); ++i) reflect(a(i, k), a(i, k + 1), a(i, third));
  }
}

/// Of a Hessenberg matrix whose entries are at most 1; empty if the QR iteration stalls. Eigen's builds the
/// whole Schur form, which took over half of a chart's time.
std::optional<Complex> largest_eigenvalue(Eigen::MatrixXd a) {
  Complex largest;
  for (int last = static_cast<int>(a.rows()) - 1, steps = 0; last >= 0;) {
    int first = last;
    while (first > 0 && std::abs(a(first, first - 1)) > kNegligible) --first;
    const int above = std::max(first, last - 1);
    const double sum = a(above, above) + a(last, last);
    const double product = a(above, above) * a(last, last) - a(above, last) * a(last, above);
    if (first == above) {
      const Complex value = first == last ? a(last, last) : larger_root(sum / 2, product);
      if (std::norm(value) > std::norm(largest)) largest = value;
      last = first - 1;
      steps = 0;
    } else if (++steps > kMostFrancisSteps) {
      return std::nullopt;
    } else if (steps % 10 != 0) {
      chase_bulge(a, first, last, sum, product);
    } else {
      // Another shift breaks a cycle.
      const double shift = a(last, last) + std::abs(a(last, above)) + std::abs(a(above, above - 1));
      chase_bulge(a, first, last, 2 * shift, shift * shift);
    }
  }
  return largest;
}

}  // namespace

/// Adds a vector to the basis. False if there is none left to add.
bool Arnoldi::extend(const LinearMap& map) {
  const size_t size = size_;
  if (basis_.size() < size * (count_ + 2)) basis_.resize(size * (count_ + 2));
  map.apply(&basis_[size * count_], &basis_[size * (count_ + 1)]);
  double* const column = &hessenberg_[static_cast<size_t>(rows_) * count_++];
  std::fill_n(column, rows_, 0.0);
  const Eigen::Map<Eigen::MatrixXd> basis(basis_.data(), size_, count_);
  Vector next(&basis_[size * count_], size_), overlap(scratch_.data(), count_);
  const double whole = next.norm();
  const auto orthogonalise = [&] {
    overlap.noalias() = basis.transpose() * next;
    next.noalias() -= basis * overlap;
    Vector(column, count_) += overlap;
    return next.norm();
  };
  double left = orthogonalise();
  if (slant_ * whole < kMostSlant * left) {
    slant_ *= whole / left;
  } else {
    left = orthogonalise();
  }
  if (!(left > kNothingLeft * whole)) return false;
  column[count_] = left;
  next *= 1 / left;
  return count_ < size_;
}

double Arnoldi::estimate(Eigenvalue& found) {
  const Matrix hessenberg(hessenberg_.data(), count_ + 1, count_, Eigen::OuterStride<>(rows_));
  const Eigen::MatrixXd square = hessenberg.topRows(count_);
  if (!square.allFinite()) {
    found.value = std::numeric_limits<double>::infinity();
    return 0;
  }
  const double scale = std::max(square.cwiseAbs().maxCoeff(), 1e-300);
  const std::optional<Complex> largest = largest_eigenvalue(square / scale);
  if (!largest) return std::numeric_limits<double>::infinity();
  found.value = scale * *largest;

  // The rows of the Hessenberg matrix give its eigenvector from the last entry up (Hyman).
  ritz_vector_.assign(count_, 1);
  double square_size = 1;
  for (int row = count_ - 1; row > 0; --row) {
    Complex sum = found.value * ritz_vector_[row];
    for (int column = row; column < count_; ++column) sum -= square(row, column) * ritz_vector_[column];
    ritz_vector_[row - 1] = sum / square(row, row - 1);
    square_size += std::norm(ritz_vector_[row - 1]);
  }
  for (Complex& entry : ritz_vector_) entry /= std::sqrt(square_size);
  const double residual = hessenberg(count_, count_ - 1) / std::sqrt(square_size);
  if (residual <= kNothingLeft * std::abs(found.value)) return 0;

  // Its columns give the left eigenvector. The nearer the two are to a right angle, the more the residual
  // moves the value.
  std::vector<Complex> left(count_, 1);
  Complex overlap = ritz_vector_[0];
  square_size = 1;
  for (int column = 0; column + 1 < count_; ++column) {
    Complex sum = found.value * left[column];
    for (int row = 0; row <= column; ++row) sum -= left[row] * square(row, column);
    left[column + 1] = sum / square(column + 1, column);
    square_size += std::norm(left[column + 1]);
    overlap += left[column + 1] * ritz_vector_[column + 1];
  }
  return residual * std::sqrt(square_size / std::norm(overlap * found.value));
}

Eigenvalue Arnoldi::dominant(const LinearMap& map, double tolerance, int most_vectors) {
  size_ = map.size;
  count_ = 0;
  slant_ = 1;
  rows_ = most_vectors + 1;
  hessenberg_.resize(static_cast<size_t>(rows_) * most_vectors);
  scratch_.resize(rows_);
  if (std::ssize(start_) < size_) {
    std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): results must repeat.
    start_.resize(size_);
    for (double& entry : start_) entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
  }
  if (std::ssize(basis_) < size_) basis_.resize(size_);
  map.apply(start_.data(), basis_.data());
  Vector first(basis_.data(), size_);
  const double size = first.norm();
  if (!std::isfinite(size)) return {std::numeric_limits<double>::infinity(), true};
  if (size == 0) return {0, true};
  first /= size;

  Eigenvalue found;
  for (int check = std::min(std::max({expected_, kFewestVectors, map.lasting * 3 / 2 + 2}), most_vectors);;) {
    const bool more = extend(map);
    if (more && count_ < check) continue;
    const double error = estimate(found);
    found.converged = error <= tolerance;
    if (found.converged || !more || count_ == most_vectors) {
      expected_ = error < tolerance / 16 ? count_ - 1 - count_ / 8 : count_;
      return found;
    }
    check = std::min(most_vectors, count_ + 1 + count_ / 4);
  }
}

std::vector<Complex> Arnoldi::eigenvector() const {
  std::vector<Complex> vector(size_);
  for (size_t k = 0; k < ritz_vector_.size(); ++k)
    for (size_t i = 0; i < vector.size(); ++i) vector[i] += ritz_vector_[k] * basis_[k * size_ + i];
  return vector;
}

std::vector<Complex> eigenvalues_of(std::span<const Complex> matrix, int size) {
  if (size == 1) return {matrix[0]};
  if (size == 2) {
    const Complex sum = matrix[0] + matrix[3];
    const Complex larger = larger_root(sum / 2.0, matrix[0] * matrix[3] - matrix[1] * matrix[2]);
    return {larger, sum - larger};
  }
  const Eigen::MatrixXcd transposed = Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size);
  const Eigen::VectorXcd values =
      Eigen::ComplexSchur<Eigen::MatrixXcd>(transposed, false).matrixT().diagonal();
  return {values.begin(), values.end()};
}

}  // namespace swarf
