#include "tests/support/verdicts.h"

#include "engine/base/units.h"
#include "engine/judge/assess.h"
#include "tests/support/jobs.h"

namespace swarf::test {

Stability judge(const Job& job, double rpm, double millimetres) {
  return assess_converged(recut(job, rpm * kRpm, millimetres * kMillimetre), Progress()).evidence.stability;
}

StabilityMap map_of(const Job& job, const MapGrid& grid) {
  Progress progress;
  return map_stability(job, grid, progress);
}

Job slow_flexure(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"tool.diameter=18.54", "tool.flutes=1", "material.ktc=2111", "material.krc=1053",
                           "mode=[{direction='x', frequency=228, stiffness=2.77, damping=0.063}]",
                           "cut.radial_depth=9.27", "cut.direction=up", "cut.feed_per_tooth=0.05"});
  return example("single-mode", keys);
}

}  // namespace swarf::test
