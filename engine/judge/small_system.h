#pragma once

#include <array>

#include "engine/base/arithmetic.h"

namespace swarf {

/// The normal equations of a small least-squares fit. Each cell of a map solves several, on a GPU too, which
/// rules out a general solver.
template <int kSize>
struct SmallSystem {
  using Row = std::array<double, kSize>;
  std::array<Row, kSize> matrix{};  ///< Symmetric and positive semi-definite. Only its upper half is read.
  Row right{};

  /// `ridge` raises the diagonal by that share, for vectors that are nearly dependent. This overwrites the
  /// system.
  SWARF_PORTABLE Row solve(double ridge) {
    for (int i = 0; i < kSize; ++i) matrix[i][i] = matrix[i][i] * (1 + ridge) + 1e-30;
    SWARF_UNROLL
    for (int i = 0; i < kSize; ++i) {
      // The diagonal is kept as its inverse.
      const double inverse = matrix[i][i] = 1 / matrix[i][i];
      SWARF_UNROLL
      for (int row = i + 1; row < kSize; ++row) {
        const double factor = matrix[i][row] * inverse;
        SWARF_UNROLL
        for (int column = row; column < kSize; ++column) matrix[row][column] -= factor * matrix[i][column];
        right[row] -= factor * right[i];
      }
    }
    SWARF_UNROLL
    for (int i = kSize - 1; i >= 0; --i) {
      for (int column = kSize - 1; column > i; --column) right[i] -= matrix[i][column] * right[column];
      right[i] *= matrix[i][i];
    }
    return right;
  }
};

}  // namespace swarf
