#pragma once

#include <cstring>
#include <vector>

#include "engine/base/progress.h"
#include "engine/judge/protocol.h"

namespace swarf {

/// The judge and its step, compiled for one number type on the processor.
template <typename Real>
struct Instance {
  int lanes = 1;  ///< The most cuts in a lot, and the numbers in each of its rows.
  void (*judge)(const Lot<Real>& lot, const Progress& progress) = nullptr;
};

/// No vector register has more lanes of single precision than this.
inline constexpr int kMostLanes = 16;

/// Single precision, in the widest vector registers that this processor has. A few cuts get narrow ones,
/// whose rows take less memory and so stay in the cache. A cut's result is the same in all.
Instance<float> vector_instance(size_t cuts = kMostLanes);

/// One for each instruction set that this processor has, the widest first.
std::vector<Instance<float>> vector_instances(size_t cuts = kMostLanes);

/// Double precision, one cut at a time. The other instances are held to it.
Instance<double> scalar_instance();

/// Lets a cancel end the judge between two periods.
struct Interruption {
  const Progress* progress;
  void check() const { progress->throw_if_cancelled(); }
};

}  // namespace swarf
