// The number type of an instance that runs one cut in each lane of a vector register, with the arithmetic of
// engine/base/arithmetic.h. Highway includes this in a namespace of its own for each instruction set, in
// which `kWantedLanes` is defined. The one with the most lanes comes first, and is called `wide`.

namespace hn = hwy::HWY_NAMESPACE;
using Real = float;
using Tag = hn::CappedTag<Real, kWantedLanes>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));
inline constexpr int kStride = kLanes;

struct Number {
  Number() = default;
  SWARF_INLINE Number(Real value) : lanes(hn::Set(Tag(), value)) {}
  SWARF_INLINE Number(hn::Vec<Tag> values) : lanes(values) {}
  hn::Vec<Tag> lanes;
};

SWARF_INLINE Number load(const Real* row) { return hn::LoadU(Tag(), row); }
SWARF_INLINE void store(Number value, Real* row) { hn::StoreU(value.lanes, Tag(), row); }

SWARF_INLINE Number operator+(Number a, Number b) { return hn::Add(a.lanes, b.lanes); }
SWARF_INLINE Number operator-(Number a, Number b) { return hn::Sub(a.lanes, b.lanes); }
SWARF_INLINE Number operator*(Number a, Number b) { return hn::Mul(a.lanes, b.lanes); }
SWARF_INLINE Number operator/(Number a, Number b) { return hn::Div(a.lanes, b.lanes); }

using swarf::bounded, swarf::greater, swarf::lesser;
SWARF_INLINE Number lesser(Number a, Number b) { return hn::Min(a.lanes, b.lanes); }
SWARF_INLINE Number greater(Number a, Number b) { return hn::Max(a.lanes, b.lanes); }
SWARF_INLINE Number bounded(Number value, Number low, Number high) {
  return lesser(greater(value, low), high);
}
SWARF_INLINE Number mul_add(Number a, Number b, Number c) { return hn::MulAdd(a.lanes, b.lanes, c.lanes); }
SWARF_INLINE Number magnitude(Number value) { return hn::Abs(value.lanes); }
SWARF_INLINE Number square_root(Number value) { return hn::Sqrt(value.lanes); }

/// Good to a millionth for a positive base and a result within a float's range. It leaves out the special
/// cases of Highway's `Exp` and `Log`, which would double the cost of a contact under Kienzle's law.
SWARF_INLINE Number power(Number base, Number exponent) {
  const hn::RebindToSigned<Tag> whole;
  constexpr int kMantissaBits = 23, kRootOfHalf = 0x3f3504f3;
  constexpr Real kLn2 = 0.69314718F;
  const auto bits = hn::BitCast(whole, base.lanes),
             octave = hn::ShiftRight<kMantissaBits>(hn::Sub(bits, hn::Set(whole, kRootOfHalf)));
  const Number rest = hn::BitCast(Tag(), hn::Sub(bits, hn::ShiftLeft<kMantissaBits>(octave)));
  // The logarithm of the rest is twice the inverse hyperbolic tangent of this.
  const Number s = (rest - 1) / (rest + 1), square = s * s;
  const Number series = mul_add(
      mul_add(mul_add(square, 2 / (7 * kLn2), 2 / (5 * kLn2)), square, 2 / (3 * kLn2)), square, 2 / kLn2);
  const Number octaves = exponent * mul_add(s, series, hn::ConvertTo(Tag(), octave));
  const auto nearest = hn::NearestInt(octaves.lanes);
  const Number x = (octaves - hn::ConvertTo(Tag(), nearest)) * kLn2, x2 = x * x;
  const Number high = mul_add(x2, 1.0F / 720, mul_add(x, 1.0F / 120, 1.0F / 24));
  const Number sum = mul_add(mul_add(high, x2, mul_add(x, 1.0F / 6, 0.5F)), x2, x + 1);
  return hn::BitCast(Tag(), hn::Add(hn::BitCast(whole, sum.lanes), hn::ShiftLeft<kMantissaBits>(nearest)));
}

SWARF_INLINE Number where_positive(Number condition, Number yes, Number no) {
  return hn::IfThenElse(hn::Gt(condition.lanes, hn::Zero(Tag())), yes.lanes, no.lanes);
}

SWARF_INLINE bool any_above(Number value, Number bound) {
  return !hn::AllFalse(Tag(), hn::Gt(value.lanes, bound.lanes));
}

/// As many neighbouring rows as fill the widest register.
using Bundle = wide::Number;
inline constexpr int kBundleRows = wide::kLanes / kStride;
SWARF_INLINE Bundle load_bundle(const Real* rows) { return wide::load(rows); }

// Highway's scalar target has no `Combine` or `UpperHalf`, so these two leave them to be found by their
// arguments.
template <typename Whole = wide::Tag>
SWARF_INLINE hn::Vec<Whole> repeated(Number value) {
  if constexpr (hn::MaxLanes(Whole()) == kLanes) {
    return value.lanes;
  } else {
    const auto half = repeated<hn::Half<Whole>>(value);
    return Combine(Whole(), half, half);
  }
}

/// The sum of a bundle's rows, found by adding its halves again and again.
template <typename Whole>
SWARF_INLINE Number add_halves(Whole /*tag*/, hn::Vec<Whole> rows) {
  if constexpr (hn::MaxLanes(Whole()) == kLanes) {
    return rows;
  } else {
    const hn::Half<Whole> half;
    return add_halves(half, hn::Add(hn::LowerHalf(half, rows), UpperHalf(half, rows)));
  }
}

SWARF_INLINE Number folded(Bundle bundle) { return add_halves(wide::Tag(), bundle.lanes); }
