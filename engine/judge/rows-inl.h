// Arithmetic on rows, lane by lane. This is a part of judge-inl.h.

template <typename T>
using PerLane = std::array<T, kLanes>;
using Lanes = PerLane<bool>;

SWARF_INLINE bool any_of(const Lanes& lanes) {
  for (const bool chosen : lanes)
    if (chosen) return true;
  return false;
}

template <typename T>
SWARF_INLINE Number number_of(const PerLane<T>& values) {
  PerLane<Real> reals;
  for (int lane = 0; lane < kLanes; ++lane) reals[lane] = static_cast<Real>(values[lane]);
  return load(reals.data());
}

SWARF_INLINE PerLane<Real> lanes_of(Number number) {
  PerLane<Real> reals;
  store(number, reals.data());
  return reals;
}

/// A run of rows.
struct Rows {
  Real* first = nullptr;
  std::ptrdiff_t count = 0;

  SWARF_INLINE Real* at(std::ptrdiff_t index) const { return row(first, index); }
  SWARF_INLINE Number operator[](std::ptrdiff_t index) const { return load(at(index)); }
  SWARF_INLINE void set(std::ptrdiff_t index, Number value) const { store(value, at(index)); }
  SWARF_INLINE Rows part(std::ptrdiff_t from, std::ptrdiff_t length) const { return {at(from), length}; }

  /// Takes some rows off the front, and returns them.
  SWARF_INLINE Rows take(std::ptrdiff_t length) {
    const Rows taken = part(0, length);
    *this = part(length, count - length);
    return taken;
  }
};

SWARF_PORTABLE inline void clear(Rows rows) {
  for (std::ptrdiff_t i = 0; i < rows.count; ++i) rows.set(i, 0);
}

SWARF_PORTABLE inline void assign(Rows to, Rows from) { copy_rows(to.first, from.first, from.count); }

SWARF_PORTABLE inline void assign(Rows to, Rows from, const Lanes& chosen) {
  if (!any_of(chosen)) return;
  const Number mask = number_of(chosen);
  for (std::ptrdiff_t i = 0; i < from.count; ++i) to.set(i, where_positive(mask, from[i], to[i]));
}

/// to = weight (a - b).
SWARF_PORTABLE inline void scale_difference(Rows to, Number weight, Rows a, Rows b) {
  for (std::ptrdiff_t i = 0; i < to.count; ++i) to.set(i, weight * (a[i] - b[i]));
}

/// to = centre + factor (from - centre), in the chosen lanes.
SWARF_PORTABLE inline void scale_about(Rows to, Rows centre, Number factor, Rows from, const Lanes& chosen) {
  const Number mask = number_of(chosen);
  for (std::ptrdiff_t i = 0; i < to.count; ++i)
    to.set(i, where_positive(mask, mul_add(factor, from[i] - centre[i], centre[i]), to[i]));
}

/// The sums of a b over the rows, for several b in one pass. The fit of a growth takes differences of such
/// sums, so their error must not rise with their length. Short blocks are summed plainly, and the blocks by
/// Kahan's method.
template <size_t kCount>
SWARF_INLINE void dots(Rows a, const Rows (&b)[kCount], Number (&sums)[kCount]) {
  constexpr std::ptrdiff_t kBlockRows = 16;
  Number lost[kCount];
  for (size_t k = 0; k < kCount; ++k) sums[k] = lost[k] = 0;
  for (std::ptrdiff_t i = 0; i < a.count;) {
    Number blocks[kCount];
    SWARF_UNROLL
    for (size_t k = 0; k < kCount; ++k) blocks[k] = 0;
    for (const std::ptrdiff_t end = lesser(a.count, i + kBlockRows); i < end; ++i) {
      SWARF_UNROLL
      for (size_t k = 0; k < kCount; ++k) blocks[k] = mul_add(a[i], b[k][i], blocks[k]);
    }
    SWARF_UNROLL
    for (size_t k = 0; k < kCount; ++k) {
      const Number block = blocks[k] + lost[k], next = sums[k] + block;
      lost[k] = block - (next - sums[k]);
      sums[k] = next;
    }
  }
}

SWARF_PORTABLE inline Number dot(Rows a, Rows b) {
  Number sum[1];
  dots(a, {b}, sum);
  return sum[0];
}

/// Each addition to a sum waits for the one before, so even and odd rows have a sum each.
SWARF_PORTABLE inline Number squared_distance(Rows a, Rows b) {
  Number even = 0, odd = 0;
  const auto add = [&](std::ptrdiff_t i, Number& sum) SWARF_INLINED {
    const Number change = a[i] - b[i];
    sum = mul_add(change, change, sum);
  };
  for (std::ptrdiff_t i = 0; i + 1 < a.count; i += 2) add(i, even), add(i + 1, odd);
  if (a.count % 2 == 1) add(a.count - 1, even);
  return even + odd;
}
