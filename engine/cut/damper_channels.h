#pragma once

#include <vector>

#include "engine/cut/model.h"

namespace swarf {

/// The few mixes of the modes that are light enough for viscous damping to stop within a step. Over the
/// length of a cut a dozen shapes look much alike, so about four mixes are left, and only those are damped
/// implicitly.
///
/// A channel is scaled so that a unit of load on it changes its velocity by one unit in half a step.
struct DamperChannels {
  int count = 0;
  std::vector<Vec3> motions;   ///< By site, then channel.
  std::vector<double> gather;  ///< By channel, then group: what a group's load adds to the channel's.
  std::vector<double> spread;  ///< Likewise: what the channel's load adds to the group's.
};

/// They are those of the first pace, and the same for all depths of a `depth_class`.
DamperChannels find_damper_channels(const Model& model);

}  // namespace swarf
