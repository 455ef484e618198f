#include "engine/cut/lanes/lane_array.h"

// Highway compiles this file once for each instruction set, and picks one when the program runs.
#include "engine/cut/lanes/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/cut/lanes/lane_array.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace swarf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kMostLanes>;

int count_lanes() { return static_cast<int>(hn::Lanes(Tag())); }

void add_differences(LaneRows out, const float* a, const float* weight, const float* b, const float* c) {
  const Tag d;
  const auto scale = hn::LoadU(d, weight);
  for (size_t i = 0; i < out.size(); i += hn::Lanes(d))
    hn::Store(hn::MulAdd(scale, hn::Sub(hn::Load(d, b + i), hn::Load(d, c + i)), hn::Load(d, a + i)), d,
              &out[i]);
}

void scale_differences(LaneRows out, const float* weight, const float* a, const float* b) {
  const Tag d;
  const auto scale = hn::LoadU(d, weight);
  for (size_t i = 0; i < out.size(); i += hn::Lanes(d))
    hn::Store(hn::Mul(scale, hn::Sub(hn::Load(d, a + i), hn::Load(d, b + i))), d, &out[i]);
}

void scale_rows(LaneRows rows, const float* weight) {
  const Tag d;
  const auto scale = hn::LoadU(d, weight);
  for (size_t i = 0; i < rows.size(); i += hn::Lanes(d))
    hn::Store(hn::Mul(scale, hn::Load(d, &rows[i])), d, &rows[i]);
}

/// The fit of a growth takes differences of such sums, so their error must not rise with their length. Short
/// blocks are summed plainly, and the blocks by Kahan's method.
void sum_products(ConstLaneRows a, const float* b, float* out) {
  constexpr size_t kBlockRows = 16;
  const Tag d;
  auto sum = hn::Zero(d), lost = hn::Zero(d);
  for (size_t i = 0; i < a.size();) {
    auto block = hn::Zero(d);
    for (const size_t end = std::min(a.size(), i + kBlockRows * hn::Lanes(d)); i < end; i += hn::Lanes(d))
      block = hn::MulAdd(hn::Load(d, &a[i]), hn::Load(d, b + i), block);
    block = hn::Add(block, lost);
    const auto next = hn::Add(sum, block);
    // A sum that has overflowed stays infinite.
    lost = hn::IfThenElseZero(hn::IsFinite(next), hn::Sub(block, hn::Sub(next, sum)));
    sum = next;
  }
  hn::StoreU(sum, d, out);
}

void copy_chosen(LaneRows out, const float* chosen, const float* in) {
  const Tag d;
  const auto mask = hn::Gt(hn::LoadU(d, chosen), hn::Zero(d));
  for (size_t i = 0; i < out.size(); i += hn::Lanes(d))
    hn::Store(hn::IfThenElse(mask, hn::Load(d, in + i), hn::Load(d, &out[i])), d, &out[i]);
}

}  // namespace swarf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace swarf {

HWY_EXPORT(count_lanes);
HWY_EXPORT(add_differences);
HWY_EXPORT(scale_differences);
HWY_EXPORT(scale_rows);
HWY_EXPORT(sum_products);
HWY_EXPORT(copy_chosen);

int lane_count() { return HWY_DYNAMIC_DISPATCH(count_lanes)(); }

void add_difference(LaneRows out, ConstLaneRows a, const LaneValues& weight, ConstLaneRows b,
                    ConstLaneRows c) {
  HWY_DYNAMIC_DISPATCH(add_differences)(out, a.data(), weight.data(), b.data(), c.data());
}

void scale_difference(LaneRows out, const LaneValues& weight, ConstLaneRows a, ConstLaneRows b) {
  HWY_DYNAMIC_DISPATCH(scale_differences)(out, weight.data(), a.data(), b.data());
}

void scale_lanes(LaneRows rows, const LaneValues& weight) {
  HWY_DYNAMIC_DISPATCH(scale_rows)(rows, weight.data());
}

LaneValues lane_dot(ConstLaneRows a, ConstLaneRows b) {
  LaneValues sums{};
  HWY_DYNAMIC_DISPATCH(sum_products)(a, b.data(), sums.data());
  return sums;
}

void copy_lanes(LaneRows out, const PerLane<bool>& chosen, ConstLaneRows in) {
  if (!any_lane(chosen)) return;
  LaneValues flags;
  std::copy(chosen.begin(), chosen.end(), flags.begin());
  HWY_DYNAMIC_DISPATCH(copy_chosen)(out, flags.data(), in.data());
}

}  // namespace swarf
#endif
