#pragma once

#include <vector>

#include "engine/job/job.h"
#include "engine/progress.h"

namespace swarf {

/// All that is known of a job's modes, by rising frequency: those typed or fitted, those of the tool's beam,
/// whether or not a cut needs them, and those of a clamped stock before any cut. Throws `InputError`.
std::vector<Mode> list_modes(const Job& job, const Progress& progress);

}  // namespace swarf
