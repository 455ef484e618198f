#pragma once

#include <complex>
#include <functional>
#include <span>
#include <vector>

namespace swarf {

/// A real square matrix that is known only by what it does to a vector.
struct LinearMap {
  int size = 0;
  std::function<void(const double* from, double* to)> apply;
  /// So many directions are known to be hardly damped. Their eigenvalues may lie close together, and a search
  /// with fewer vectors could take the middle of such a cluster for the largest.
  int lasting = 0;
};

struct Eigenvalue {
  std::complex<double> value;  ///< Infinite if the map overflows.
  bool converged = false;
};

/// Finds the eigenvalue of largest size by Arnoldi's method.
///
/// A cut's period damps all but a few directions at once, so the search ends within tens of vectors and
/// never restarts. A chart needs a hundred thousand such searches, which rules out a general solver's set-up.
class Arnoldi {
 public:
  /// `tolerance` bounds the error, as a share of the value. A search over a similar map goes faster.
  Eigenvalue dominant(const LinearMap& map, double tolerance, int most_vectors);

  /// Of the value last found.
  std::vector<std::complex<double>> eigenvector() const;

 private:
  bool extend(const LinearMap& map);
  /// Returns a bound on the error, to first order, as a share of the value.
  double estimate(Eigenvalue& found);

  int size_ = 0, count_ = 0, rows_ = 0;
  double slant_ = 1;  ///< How far the basis may be from orthogonal, in units of rounding.
  int expected_ = 0;  ///< How many vectors the last search took.
  std::vector<double> start_, basis_, hessenberg_, scratch_;
  std::vector<std::complex<double>> ritz_vector_;
};

/// All those of a small complex matrix, given by rows.
std::vector<std::complex<double>> eigenvalues_of(std::span<const std::complex<double>> matrix, int size);

}  // namespace swarf
