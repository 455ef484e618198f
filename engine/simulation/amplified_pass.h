#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/cut/pass.h"
#include "engine/stability/recording.h"

namespace swarf {

/// Watches a pass in which each tooth amplifies the last one's waves (see `amplifying_depth`). Its stations
/// may all be stable while it is never quiet, so it is also judged by what it did.
class AmplifiedPass {
 public:
  /// Each period in turn. They are compared by whole cycles, of which a varying speed has several in one.
  void add(std::span<const Sample> period, Phase phase, int cycle_steps);

  /// If the pass did worse than the verdict, mends that and returns the chatter. `steady` has the modes of
  /// the place where the evidence was taken.
  std::optional<Chatter> judge(const Job& steady, Evidence& evidence);

 private:
  void end_cycle();

  std::vector<Sample> present_, last_, loudest_;  ///< Cycles.
  size_t cycle_steps_ = 0;
  double loudness_ = 0;  ///< The sum of the squares of the speeds in the loudest.
  /// The furthest that an edge in material was from where it had been a cycle earlier. Forced vibration
  /// repeats, so this is self-excited.
  double unrest_ = 0;
};

}  // namespace swarf
