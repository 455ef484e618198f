// The spectra behind the amplitude ratio. They are taken for all lanes at once, and on a GPU inside the
// judge's own thread, which no FFT library does. This is a part of judge-inl.h.

/// The Fourier transform of complex samples, each a pair of rows, by Stockham's method. Both buffers are
/// overwritten, and the one that holds the result is returned.
SWARF_PORTABLE inline Rows transform(const Cuts& cuts, Rows from, Rows to) {
  const auto size = static_cast<int>(from.count / 2);
  const std::array<Real, 2>* roots = cuts.protocol[cuts.protocol.unit_roots];
  const int all_roots = cuts.plan.steps * (cuts.plan.mode_count > 0 ? cuts.protocol.window : 1);
  for (int done = 1; done < size;) {
    int radix = 2;
    while (size / done % radix != 0) ++radix;
    const int length = done * radix, count = size / length, root_step = all_roots / length;
    for (int out = 0; out < length; ++out) {
      const Rows in = from.part(2 * (out % done) * radix * count, 0), result = to.part(2 * out * count, 0);
      for (int k = 0; k < count; ++k) {
        Number real = in[2 * k], imaginary = in[2 * k + 1];
        for (int r = 1, turn = out; r < radix;
             ++r, turn = turn + out < length ? turn + out : turn + out - length) {
          const std::array<Real, 2>& root = roots[turn * root_step];
          const Number a = in[2 * (r * count + k)], b = in[2 * (r * count + k) + 1];
          real = mul_add(a, root[0], mul_add(b, -root[1], real));
          imaginary = mul_add(a, root[1], mul_add(b, root[0], imaginary));
        }
        result.set(2 * k, real);
        result.set(2 * k + 1, imaginary);
      }
    }
    const Rows filled{to.first, from.count};
    to = from;
    from = filled;
    done = length;
  }
  return from;
}

/// The areas under the amplitude spectra of a force along x, y and z, without its mean.
struct SpectrumAreas {
  PerLane<Real> x{}, y{}, z{};
};

/// Takes spectra of a force over one period that repeats, or over a window under Hann's taper.
class ForceSpectra {
 public:
  /// `first` and `second` need two rows for each step of the force. The force may lie in `second`, unless the
  /// feed is axial.
  SWARF_PORTABLE ForceSpectra(const Cuts& cuts, Rows force, Rows first, Rows second)
      : cuts_(cuts),
        force_(force),
        size_(force.count / cuts.protocol.axes),
        windowed_(size_ > cuts.plan.steps),
        first_(first.part(0, 2 * size_)),
        second_(second.part(0, 2 * size_)) {}

  /// Writes the amplitudes along x and y of the chosen lanes, in two rows for each bin.
  SWARF_PORTABLE SpectrumAreas measure(Rows amplitudes, const Lanes& chosen) const {
    SpectrumAreas areas;
    PerLane<Real> unused;
    if (cuts_.protocol.feeds_axially) sum_bins(transformed(2, 2), amplitudes, Lanes{}, areas.z, unused);
    sum_bins(transformed(0, 1), amplitudes, chosen, areas.x, areas.y);
    return areas;
  }

 private:
  /// Two real signals go through one transform, as its real and imaginary part.
  SWARF_PORTABLE Rows transformed(int real_axis, int imaginary_axis) const {
    const int axes = cuts_.protocol.axes;
    for (std::ptrdiff_t k = 0; k < size_; ++k) {
      first_.set(2 * k, force_[k * axes + real_axis]);
      first_.set(2 * k + 1, force_[k * axes + imaginary_axis]);
    }
    const Rows bins = transform(cuts_, first_, second_);
    clear(bins.part(0, 2));
    return bins;
  }

  /// A Hann window is this mix of neighbouring bins.
  SWARF_INLINE Number bin(Rows bins, std::ptrdiff_t k, int part) const {
    if (!windowed_) return bins[2 * k + part];
    const Number beside = bins[2 * (k - 1) + part] + bins[2 * (k + 1 == size_ ? 0 : k + 1) + part];
    return mul_add(beside, Real(-0.25), bins[2 * k + part] * Real(0.5));
  }

  SWARF_INLINE Number amplitude(Number real, Number imaginary) const {
    const auto scale = static_cast<Real>(1.0 / static_cast<double>(size_));
    return square_root(mul_add(real * scale, real * scale, imaginary * scale * (imaginary * scale)));
  }

  SWARF_PORTABLE void sum_bins(Rows bins, Rows amplitudes, const Lanes& chosen, PerLane<Real>& first_area,
                               PerLane<Real>& second_area) const {
    const Number mask = number_of(chosen);
    const Number end = cuts_.rows(cuts_.protocol.rows.spectrum_ends, 2)[windowed_ ? 1 : 0];
    Number first_sum = 0, second_sum = 0;
    for (int k = 1; k < (windowed_ ? cuts_.protocol.bins : cuts_.protocol.lines); ++k) {
      const Number a = bin(bins, k, 0), b = bin(bins, k, 1), c = bin(bins, size_ - k, 0),
                   d = bin(bins, size_ - k, 1);
      const Number first = amplitude(a + c, b - d), second = amplitude(a - c, b + d);
      amplitudes.set(2 * k, where_positive(mask, first, amplitudes[2 * k]));
      amplitudes.set(2 * k + 1, where_positive(mask, second, amplitudes[2 * k + 1]));
      first_sum = first_sum + where_positive(end - static_cast<Real>(k), first, 0);
      second_sum = second_sum + where_positive(end - static_cast<Real>(k), second, 0);
    }
    first_area = lanes_of(first_sum);
    second_area = lanes_of(second_sum);
  }

  const Cuts& cuts_;
  Rows force_;
  std::ptrdiff_t size_;
  bool windowed_;
  Rows first_, second_;
};

/// The spectra of the force in the period just run.
SWARF_PORTABLE inline SpectrumAreas measure_period(const Cuts& cuts, Rows amplitudes, const Lanes& chosen) {
  Rows scratch = cuts.scratch();
  const Rows first = scratch.take(2 * cuts.plan.steps);
  return ForceSpectra(cuts, cuts.force(), first, scratch).measure(amplitudes, chosen);
}
