#include "engine/judge/instances/instance.h"

// Highway compiles this file once for each instruction set, and `vector_instances` picks among them.
#include "engine/judge/instances/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/judge/instances/vector.cpp"
#include <hwy/foreach_target.h>
// Highway's own headers come after its loop.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace swarf::HWY_NAMESPACE {

namespace wide {
constexpr int kWantedLanes = kMostLanes;
#include "engine/cut/vector-inl.h"
#include "engine/judge/judge-inl.h"
void judge_lot(const Lot<float>& lot, const Progress& progress) { Judge(lot, {&progress}).run(); }
}  // namespace wide

#if HWY_MAX_BYTES > 32
namespace middle {
constexpr int kWantedLanes = 8;
#include "engine/cut/vector-inl.h"
#include "engine/judge/judge-inl.h"
void judge_lot(const Lot<float>& lot, const Progress& progress) { Judge(lot, {&progress}).run(); }
}  // namespace middle
#else
namespace middle = wide;
#endif

#if HWY_MAX_BYTES > 16
namespace narrow {
constexpr int kWantedLanes = 4;
#include "engine/cut/vector-inl.h"
#include "engine/judge/judge-inl.h"
void judge_lot(const Lot<float>& lot, const Progress& progress) { Judge(lot, {&progress}).run(); }
}  // namespace narrow
#else
namespace narrow = wide;
#endif

Instance<float> this_instance(size_t cuts) {
  if (cuts <= narrow::kLanes) return {narrow::kLanes, narrow::judge_lot};
  if (cuts <= middle::kLanes) return {middle::kLanes, middle::judge_lot};
  return {wide::kLanes, wide::judge_lot};
}

}  // namespace swarf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace swarf {

// Highway's own dispatch is in its shared library, which spends 4 ms on timing a clock whenever it is loaded.
std::vector<Instance<float>> vector_instances(size_t cuts) {
  std::vector<Instance<float>> instances;
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw"))
    instances.push_back(N_AVX3::this_instance(cuts));
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2"))
    instances.push_back(N_AVX2::this_instance(cuts));
#endif
#if HWY_TARGETS & HWY_SSE4
  if (__builtin_cpu_supports("sse4.2")) instances.push_back(N_SSE4::this_instance(cuts));
#endif
  instances.push_back(HWY_STATIC_DISPATCH(this_instance)(cuts));
  return instances;
}

Instance<float> vector_instance(size_t cuts) { return vector_instances(cuts).front(); }

}  // namespace swarf
#endif
