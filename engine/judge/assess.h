#pragma once

#include <array>
#include <functional>

#include "engine/cut/step.h"
#include "engine/judge/batch.h"

namespace swarf {

/// Makes batches, judges them and hands each back, on the device that is chosen. `make` and `take` are called
/// on several threads at once. There are about `cuts` cuts in all, each of about `work()` edge positions a
/// revolution. Throws `Cancelled`.
void judge_batches(size_t count, size_t cuts, const std::function<double()>& work,
                   const std::function<Batch(size_t)>& make,
                   const std::function<void(size_t, const Batch&)>& take, const Progress& progress);

/// The amplitudes of the force along x and y about their means, up to the highest frequency of interest.
struct ForceSpectrum {
  double resolution = 0;  ///< Hz for each bin.
  std::array<std::vector<float>, 2> amplitudes;
  /// The height of a sinusoid's peak over its amplitude: a window spreads the rest to its sides.
  double peak_share = 1;

  /// A bin, scaled so that a sinusoid's peak reads as its amplitude.
  double peak(int axis, size_t bin) const { return amplitudes[axis][bin] / peak_share; }
};

/// A verdict with what it rests on.
struct Evidence {
  Stability stability;
  ForceSpectrum rigid, dynamic;
  /// The steady cut if `periods` is 0. Otherwise it is the cut as it is entered, or with slow chatter grown.
  State start;
  /// From the entry to the end of the window that gave the amplitude ratio, or 0 if the steady cut gave it.
  int periods = 0;
  bool has_head_start = false;
  bool gradual = false;  ///< From `start` the tool feeds into the material, as `entry_arrivals` says.
};

/// Judges a model's cut at its own depth and accuracy. Without a `presence` the material is endless.
Evidence assess(const Model& model, const Progress& progress, std::vector<double> presence = {});
/// The same for several presences, which are judged side by side.
std::vector<Evidence> assess_each(const Model& model, const Progress& progress,
                                  std::vector<std::vector<double>> presences);

/// A cut that was judged with as fine a step as its verdict needs.
struct Assessment {
  Model model;
  Evidence evidence;
};

/// Throws `InputError` for a cut past the limits of size, and `Cancelled`.
Assessment assess_converged(const Setup& setup, const Progress& progress);

}  // namespace swarf
