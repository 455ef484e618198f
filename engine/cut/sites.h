#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/model/setup.h"
#include "geometry/slices.h"

namespace swarf {

/// The heights at which a recording follows the vibration: thirds of the depth, from the tip up.
inline constexpr int kGauges = 4;

/// A mode this much stiffer at resonance than the softest limits the depth only between the highest lobes.
inline constexpr double kWeakMode = 8;

/// How the modes move the cut. A site is a run of slices that move as one. Unless a mode's shape varies with
/// height, there is only one.
///
/// A torsional mode's coordinate is the arc that it turns at the tool's radius, so all are lengths.
struct Sites {
  int count = 1;
  bool spatial = false;  ///< Some mode moves along or about the tool's axis.
  /// The modes, gathered by their motions at the sites: see `PlannedGroup`.
  std::vector<std::vector<int>> groups;
  std::vector<int> of_slice;
  std::vector<Vec3> motions;                      ///< By site, then mode, in the tool's frame.
  std::vector<double> twists;                     ///< By mode, rad/m.
  std::vector<std::array<Vec3, kGauges>> gauges;  ///< By mode.

  std::span<const Vec3> motions_at(int site) const {
    return std::span(motions).subspan(site * twists.size(), twists.size());
  }
};

/// The tallest slice that still follows the modes' shapes. It does not depend on the depth of cut.
double site_height(const Setup& setup);

/// A tool's shapes span far more than a shallow cut, so its sites start this thin at the tip, and double.
/// They need be no thinner than the `shallowest` cut that uses them.
double first_site_height(const Setup& setup, double shallowest);

/// For a unit of the mode's coordinate in `Sites`.
Vec3 motion_as_length(const Setup& setup, const Mode& mode, double height);

/// The set-up's mode of that number, with the stiffness of its coordinate in `Sites`.
Mode mode_as_length(const Setup& setup, int index);

Sites make_sites(const Setup& setup, std::span<const Slice> slices, double shallowest);

/// The chip that a mode's resonance adds for each newton on the edges, at most.
double felt_compliance(const Setup& setup, const Mode& mode);

/// The length of edge that, moving as far as a bending tool does at most, would damp it as much as all of its
/// length does. It is infinite for any other mode.
double moving_length(const Mode& mode);

/// The largest `felt_compliance` of the set-up's modes; 0 if it has none.
double softest_compliance(const Setup& setup);

/// The set-up's modes that are felt at least `share` as much as its softest.
std::vector<Mode> soft_modes(const Setup& setup, double share);

}  // namespace swarf
