#pragma once

#include <string>
#include <vector>

#include "engine/studies/map/map.h"

namespace swarf::test {

/// The converged verdict of the job's steady cut at this speed and depth.
Stability judge(const Job& job, double rpm, double millimetres);

StabilityMap map_of(const Job& job, const MapGrid& grid);

/// One flute that cuts steel on a flexure of 228 Hz, with these overrides.
Job slow_flexure(std::vector<std::string> keys);

}  // namespace swarf::test
