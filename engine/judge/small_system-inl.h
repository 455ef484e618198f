// The normal equations of a small least-squares fit, for all lanes at once. Each cell of a map solves
// several, on a GPU too, which rules out a general solver. This is a part of judge-inl.h.

template <int kSize>
struct SmallSystem {
  Number matrix[kSize][kSize];  ///< Symmetric and positive semi-definite. Only its upper half is read.
  Number right[kSize];

  /// Solves the first `size` equations, and leaves the solution in `right`. Returns its product with the
  /// right side that was given. `ridge` raises the diagonal by that share, for vectors that are nearly
  /// dependent.
  SWARF_PORTABLE Number solve(int size, Real ridge) {
    Number least[kSize], product = 0;
    for (int i = 0; i < size; ++i) {
      least[i] = mul_add(matrix[i][i], ridge, Real(1e-30));
      matrix[i][i] = matrix[i][i] + least[i];
    }
    for (int i = 0; i < size; ++i) {
      // The diagonal is kept as its inverse. Only rounding can take it below the ridge.
      const Number inverse = matrix[i][i] = Number(1) / greater(matrix[i][i], least[i]);
      product = mul_add(right[i] * inverse, right[i], product);
      for (int below = i + 1; below < size; ++below) {
        const Number factor = Number(0) - matrix[i][below] * inverse;
        for (int column = below; column < size; ++column)
          matrix[below][column] = mul_add(factor, matrix[i][column], matrix[below][column]);
        right[below] = mul_add(factor, right[i], right[below]);
      }
    }
    for (int i = size - 1; i >= 0; --i) {
      const Number solution = right[i] = right[i] * matrix[i][i];
      for (int above = 0; above < i; ++above)
        right[above] = mul_add(matrix[above][i], Number(0) - solution, right[above]);
    }
    return product;
  }
};
