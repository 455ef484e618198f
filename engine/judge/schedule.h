// The order in which the judge takes a cycle's steps, and those at which it keeps the motion.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/cut/model.h"
#include "engine/judge/protocol.h"

namespace swarf {

/// These are the lists of the same names in `Protocol`.
struct Schedule {
  std::vector<int> first_stint;
  std::vector<Stint> stints;
  std::vector<std::uint8_t> looks_at;
};

/// From one look at the motion to the next, while an edge cuts.
int steps_per_look(const Clock& clock);

template <typename Real>
Schedule make_schedule(const Model& model, const Plan<Real>& plan);

}  // namespace swarf
