#pragma once

#include <span>
#include <vector>

namespace swarf {

struct Model;

/// Neighbouring contacts of one flute in one step, whose flanks face nearly the same way. They share one
/// overlap, taken at the centroid of their width in material.
///
/// The chip needs thin slices at the tip and round the corner. The flank varies far more slowly, and its
/// overlap costs several times as much.
struct FlankPatch {
  int first = 0, end = 0;  ///< In `FlankPatches::members`.
  int kind = 0, site = 0;
};

struct FlankPatches {
  std::vector<int> members;         ///< Each is a contact's place in its step. They rise within a patch.
  std::vector<FlankPatch> patches;  ///< By step, then site.
  std::vector<int> first;           ///< The first patch of each step, and then their count.

  std::span<const FlankPatch> at_step(int step) const {
    return {patches.data() + first[step], patches.data() + first[step + 1]};
  }
  std::span<const int> members_of(const FlankPatch& patch) const {
    return {members.data() + patch.first, members.data() + patch.end};
  }
};

/// From the model's front, flanks and sites. Like the slices, they do not depend on the depth of cut.
FlankPatches gather_flank_patches(const Model& model);

}  // namespace swarf
