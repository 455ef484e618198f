#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/judge/verdict.h"
#include "engine/model/setup.h"

namespace swarf {

/// A set-up with its accuracy multiplied.
Setup refined(Setup setup, double refinement);

/// How far the logarithm of the growth in a revolution may lie from its converged value.
struct GrowthDoubt {
  double first = 0;  ///< At the step that is first chosen for the set-up.
  double last = 0;   ///< At the finest step, however well it agrees with the one before.
};

GrowthDoubt growth_doubt(const Setup& setup, double speed);

/// By how much one cut's first doubt is wider. A disturbance that swells before it fades is made of
/// vibrations that are nearly alike, and their growth is that much more sensitive to an error.
double doubt_factor(const Stability& stability);

/// Judges the chosen cuts, with their accuracy multiplied by `refinement`.
using RefinedJudge = std::function<std::vector<Stability>(double refinement, std::span<const size_t> cuts)>;

/// The same, but only their `small_growth` is wanted. It is 0 where the steady cut was not found.
using RefinedGrowth = RefinedJudge;

/// Judges so many cuts. Those whose growth lies within their `doubt` of 1 are judged again at half the step,
/// and the change estimates the error that is left. That is repeated once more where the verdict still hangs
/// on it. A cut that even then may be unstable is marginal.
///
/// If `growth` is given it is asked first, and a cut whose growth stays on its side of 1 keeps the rest of
/// its verdict.
std::vector<Stability> converge(size_t count, const RefinedJudge& judge,
                                const std::function<GrowthDoubt(size_t cut)>& doubt,
                                const RefinedGrowth& growth = {});

}  // namespace swarf
