// Prony's method, for all lanes at once. This is a part of judge-inl.h.
//
// The size of a mix of vibrations swings as they beat, and the one that will last may be hidden under others
// for many revolutions. But such a mix obeys a linear recurrence, whose largest root is its lasting growth.

/// What became of a disturbance between two samples.
struct GrowthSample {
  Number gain;  ///< The logarithm of its growth in size.
  /// The cosines between its motion now and at each earlier sample, the latest first.
  Number likeness[kGrowthOrder];
};

class Recurrence {
 public:
  /// The place of the next sample, which the caller fills in.
  SWARF_INLINE GrowthSample& add() { return samples_[count_++ % kKept]; }

  /// Fits the latest samples. In the chosen lanes, the rate is found to within half its `tolerance`, and
  /// soonest if it is near its `guess`.
  SWARF_PORTABLE PerLane<RecurrenceFit> fit(const Lanes& chosen, Number guess, Number tolerance) const {
    const int equations = bounded(count_ / kMostEquations, 1, kMostEquations),
              order = lesser(count_ - equations - 1, kGrowthOrder), used = order + equations;
    // With the trend taken out, all samples weigh about the same and the root sought is near 1.
    const Number trend = mean_gain(used - 1);
    Number sizes[kKept], sum = 0;
    for (int age = 0; age < used; sum = sum + (trend - sample(age++).gain)) sizes[age] = exponential(sum);
    const auto product = [&](int age, int gap) SWARF_INLINED {
      const Number both = sizes[age] * sizes[age + gap];
      return gap == 0 ? both : both * sample(age).likeness[gap - 1];
    };
    SmallSystem<kGrowthOrder> system;
    Number whole = 0;
    for (int gap = 0; gap <= order; ++gap) {
      Number products[kKept];
      for (int age = 0; age + gap < used; ++age) products[age] = product(age, gap);
      for (int first = 0; first + gap <= order; ++first) {
        Number total = products[first];
        for (int age = 1; age < equations; ++age) total = total + products[first + age];
        (first > 0 ? system.matrix[first - 1][first - 1 + gap]
         : gap > 0 ? system.right[gap - 1]
                   : whole) = total;
      }
    }
    const PerLane<Real> explained = lanes_of(system.solve(order, kRidge) / whole), trends = lanes_of(trend);
    const PerLane<Real> roots =
        lanes_of(largest_root(system.right, order, bounded(exponential(guess - trend), Real(0.5), 2),
                              where_positive(number_of(chosen), tolerance, kLargestRoot)));
    PerLane<RecurrenceFit> fits;
    for (int lane = 0; lane < kLanes; ++lane)
      if (chosen[lane]) fits[lane] = {trends[lane] + std::log(roots[lane]), 1 - explained[lane]};
    return fits;
  }

 private:
  static constexpr int kMostEquations = 5, kKept = kGrowthOrder + kMostEquations;
  /// This is above the rounding of single precision. It also keeps small the roots that no vibration needs.
  static constexpr Real kRidge = 3e-6, kLargestRoot = 4;
  /// The test for a root is one long chain of divisions, so several radii take no longer than one.
  static constexpr int kRadii = 4;

  SWARF_INLINE const GrowthSample& sample(int age) const { return samples_[(count_ - 1 - age) % kKept]; }

  /// The bound keeps the product of two such numbers finite.
  static SWARF_INLINE Number exponential(Number exponent) {
    return power(Number(Real(2.718281828459045)), bounded(exponent, -30, 30));
  }

  /// The weights taper toward both ends, so that beats average out quickly.
  SWARF_PORTABLE Number mean_gain(int count) const {
    Number sum = 0;
    Real weights = 0;
    for (int age = 0; age < count; ++age) {
      const auto weight = static_cast<Real>((age + 1) * (count - age));
      sum = mul_add(sample(age).gain, weight, sum);
      weights += weight;
    }
    return sum / weights;
  }

  /// Makes `holds` positive for each radius that holds all roots of y[k] = sum of a[i] y[k - 1 - i], by the
  /// Schur-Cohn test. A NaN counts as a root outside.
  static SWARF_PORTABLE void test_radii(const Number* coefficients, int order, const Number* radii,
                                        Number* holds) {
    Number a[kGrowthOrder][kRadii];
    for (int r = 0; r < kRadii; ++r) {
      const Number shrink = Number(1) / radii[r];
      Number scale = holds[r] = 1;
      for (int i = 0; i < order; ++i) a[i][r] = coefficients[i] * (scale = scale * shrink);
    }
    for (int last = order - 1; last >= 0; --last) {
      Number gains[kRadii], reflections[kRadii];
      SWARF_UNROLL
      for (int r = 0; r < kRadii; ++r) {
        reflections[r] = a[last][r];
        const Number rest = mul_add(Number(0) - reflections[r], reflections[r], 1);
        holds[r] = where_positive(rest, holds[r], 0);
        gains[r] = Number(1) / rest;
      }
      for (int i = 0; 2 * i < last; ++i) {
        SWARF_UNROLL
        for (int r = 0; r < kRadii; ++r) {
          const Number low = a[i][r], high = a[last - 1 - i][r];
          a[i][r] = mul_add(reflections[r], high, low) * gains[r];
          a[last - 1 - i][r] = mul_add(reflections[r], low, high) * gains[r];
        }
      }
    }
  }

  static SWARF_PORTABLE Number largest_root(const Number* coefficients, int order, Number guess,
                                            Number tolerance) {
    Number low = 0, high = kLargestRoot;
    const Number near = tolerance * Real(2.49), far = tolerance * 62;
    Number radii[kRadii]{guess - far, guess - near, guess + near, guess + far};
    while (any_above(high - low - tolerance, Number(0))) {
      const Number open = high - low - tolerance;
      Number holds[kRadii];
      test_radii(coefficients, order, radii, holds);
      // A lane whose bracket is closed keeps it, so that it does not depend on the others.
      for (int r = 0; r < kRadii; ++r)
        low = where_positive(open, where_positive(holds[r], low, radii[r]), low);
      for (int r = kRadii - 1; r >= 0; --r)
        high = where_positive(open, where_positive(radii[r] - low, radii[r], high), high);
      for (int r = 0; r < kRadii; ++r)
        radii[r] = mul_add(high - low, static_cast<Real>(r + 1) / (kRadii + 1), low);
    }
    return (low + high) * Real(0.5);
  }

  int count_ = 0;
  GrowthSample samples_[kKept];  ///< A ring of the latest.
};

/// Follows the lanes' disturbances, sample by sample, until the growth of each is known.
class GrowthFits {
 public:
  SWARF_PORTABLE explicit GrowthFits(const Lanes& chosen) : following(chosen) {}

  PerLane<GrowthFit> lanes;  ///< The caller sets these up. All must take the same `fewest` samples.
  Lanes following;           ///< Those whose growth is not known yet.

  /// The place of the next sample. Call `take` once it is filled in.
  SWARF_INLINE GrowthSample& next() { return *(latest_ = &recurrence_.add()); }

  SWARF_PORTABLE void take() {
    const PerLane<Real> gains = lanes_of(latest_->gain);
    PerLane<double> guesses{}, tolerances{};
    bool is_due = false;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!following[lane]) continue;
      GrowthFit& fit = lanes[lane];
      is_due = fit.add(gains[lane]);
      if (is_due) guesses[lane] = fit.guess(), tolerances[lane] = fit.precision();
    }
    PerLane<RecurrenceFit> fitted;
    if (is_due) fitted = recurrence_.fit(following, number_of(guesses), number_of(tolerances));
    for (int lane = 0; lane < kLanes; ++lane)
      following[lane] =
          following[lane] && !(is_due && lanes[lane].settles(fitted[lane])) && !lanes[lane].ends();
  }

 private:
  Recurrence recurrence_;
  GrowthSample* latest_ = nullptr;
};
