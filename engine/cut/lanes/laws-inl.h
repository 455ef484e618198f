// The vector twins of the laws in engine/forces/. Highway includes this once for each instruction set.
#if defined(SWARF_LANE_LAWS) == defined(HWY_TARGET_TOGGLE)
#ifdef SWARF_LANE_LAWS
#undef SWARF_LANE_LAWS
#else
#define SWARF_LANE_LAWS
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <algorithm>

#include "engine/cut/lanes/kernel.h"
#include "engine/cut/lanes/lane_array.h"

HWY_BEFORE_NAMESPACE();
namespace swarf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kMostLanes>;
using Lanes = hn::Vec<Tag>;
inline constexpr size_t kLanes = hn::MaxLanes(Tag());

HWY_INLINE Lanes all(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Lanes load(const float* row) { return hn::Load(Tag(), row); }
HWY_INLINE void store(Lanes value, float* row) { hn::Store(value, Tag(), row); }
HWY_INLINE Lanes clamp(Lanes value, float low, float high) {
  return hn::Min(hn::Max(value, all(low)), all(high));
}

/// z is neither read nor written unless it is `kAxial`.
template <bool kAxial>
struct LaneVector {
  Lanes x, y, z;

  static HWY_INLINE LaneVector zero() { return {all(0), all(0), all(0)}; }
  static HWY_INLINE LaneVector load_from(const float* rows) {
    return {load(rows), load(rows + kLanes), kAxial ? load(rows + 2 * kLanes) : all(0)};
  }
  HWY_INLINE void store_to(float* rows) const {
    store(x, rows);
    store(y, rows + kLanes);
    if constexpr (kAxial) store(z, rows + 2 * kLanes);
  }
  HWY_INLINE Lanes along(const std::array<float, 3>& direction) const {
    const Lanes flat = hn::MulAdd(all(direction[1]), y, hn::Mul(all(direction[0]), x));
    return kAxial ? hn::MulAdd(all(direction[2]), z, flat) : flat;
  }
  HWY_INLINE Lanes along(const LaneVector& direction) const {
    const Lanes flat = hn::MulAdd(direction.y, y, hn::Mul(direction.x, x));
    return kAxial ? hn::MulAdd(direction.z, z, flat) : flat;
  }
  HWY_INLINE Lanes squared() const {
    return hn::MulAdd(x, x, kAxial ? hn::MulAdd(y, y, hn::Mul(z, z)) : hn::Mul(y, y));
  }
  HWY_INLINE void add(const std::array<float, 3>& direction, Lanes amount) {
    x = hn::MulAdd(all(direction[0]), amount, x);
    y = hn::MulAdd(all(direction[1]), amount, y);
    if constexpr (kAxial) z = hn::MulAdd(all(direction[2]), amount, z);
  }
  HWY_INLINE void add(const LaneVector& direction, Lanes amount) {
    x = hn::MulAdd(direction.x, amount, x);
    y = hn::MulAdd(direction.y, amount, y);
    if constexpr (kAxial) z = hn::MulAdd(direction.z, amount, z);
  }
  HWY_INLINE void subtract(float weight, const LaneVector& other) {
    x = hn::NegMulAdd(all(weight), other.x, x);
    y = hn::NegMulAdd(all(weight), other.y, y);
    if constexpr (kAxial) z = hn::NegMulAdd(all(weight), other.z, z);
  }
};

struct LaneChip {
  Lanes depth, thickness, in_cut, width;
};

/// In a replayed cut a chip may be slightly negative.
template <bool kAxial>
HWY_INLINE void add_chip_force(const CuttingLaw& law, const LaneContact& contact, const LaneExtras& extras,
                               const LaneChip& chip, Lanes plunge, bool replayed, LaneVector<kAxial>& force) {
  Lanes thickness = chip.thickness, width = chip.width;
  if (law.follows_velocity) {
    const Lanes tangent = hn::Neg(clamp(plunge, -kSteepestPlunge, kSteepestPlunge));
    const Lanes cosine = hn::Div(all(1), hn::Sqrt(hn::MulAdd(tangent, tangent, all(1)))),
                sine = hn::Mul(tangent, cosine);
    thickness = hn::MulAdd(hn::Mul(chip.in_cut, all(extras.chip_slope)), sine, hn::Mul(thickness, cosine));
    if (!replayed) thickness = hn::Max(thickness, all(0));
    const Lanes force_sine =
        hn::MulAdd(all(law.force_angle.sin), cosine, hn::Mul(all(law.force_angle.cos), sine));
    width = hn::Div(hn::Mul(width, all(1 - std::min(law.force_angle.sin, kHighestForceSine))),
                    hn::Sub(all(1), hn::Min(force_sine, all(kHighestForceSine))));
  }
  if (law.kienzle_exponent != 0) {
    const Lanes relative = hn::Mul(hn::Max(thickness, all(kThinnestKienzleChip)), all(1 / kKienzleChip));
    width = hn::Mul(width, hn::Exp(Tag(), hn::Mul(all(-law.kienzle_exponent), hn::Log(Tag(), relative))));
  }
  force.add(contact.cutting, hn::Mul(thickness, width));

  const Lanes share = clamp(hn::MulAdd(chip.depth, all(1 / kEdgeRounding), all(extras.rigid_share)), 0, 1);
  const Lanes ploughing = hn::Mul(share, chip.width);
  force.add(extras.edge, ploughing);
  force.add(extras.viscous, hn::Mul(ploughing, plunge));
}

}  // namespace swarf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
