// Cuts at several speeds in the lanes of one lot. A map with few depths could not fill the lanes otherwise.
#pragma once

#include <optional>
#include <vector>

#include "engine/cut/model.h"
#include "engine/judge/protocol.h"

namespace swarf {

/// What a cut's rows say of its speed, from `JudgeRows::spectrum_ends` on. After the ends of its spectra
/// comes a matrix for each mode, by rows. It takes the state that one period's force leaves from rest to the
/// state that repeats under it. Last are the `TuningRows`, if the plan has any.
using Tuning = std::vector<double>;

/// At the model's own speed.
template <typename Real>
Tuning own_tuning(const Model& model, const Plan<Real>& plan, const Protocol<Real>& protocol);

/// All of a plan and its protocol that the speed sets, apart from the `Tuning`.
struct Tempo {
  int steps = 0, air_stride = 1, steps_per_look = 1;
  double waves = 0;
  RunLengths lengths;

  bool operator==(const Tempo&) const = default;
};

/// Whether cuts of this set-up may share a model if their `Tempo` is the same. They then get the results that
/// each would get alone, provided that the model is made for the slowest and the deepest of them.
bool speeds_share_lanes(const Setup& setup);

struct TunedSpeed {
  Tempo tempo;
  Tuning tuning;
};

/// For the verdict of such a set-up, at its own speed and in its `depth_class`.
TunedSpeed tune(const Setup& setup);

}  // namespace swarf
