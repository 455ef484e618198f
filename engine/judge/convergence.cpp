#include "engine/judge/convergence.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "engine/cut/resolution.h"
#include "engine/cut/sites.h"
#include "engine/judge/timescale.h"
#include "engine/model/cutting_law.h"
#include "geometry/flank.h"

namespace swarf {
namespace {

// The errors of the first step, as shares of the limit. Each bounds about 19 in 20 random jobs of its kind.
// Edge forces and Kienzle's law bend sharply at a thin chip, which an uneven tool meets in the middle of its
// arc too.
constexpr double kSmoothDoubt = 0.005, kPulseDoubt = 0.03, kDampingDoubt = 0.03, kKinkDoubt = 0.08,
                 kUnevenKinkDoubt = 0.3;

/// A pressed land that spans more than this share of a wave is a stiff spring, and errs as much as a kink.
constexpr double kStiffLandWaves = 0.2;

constexpr int kMostRefinement = 4;

double law_doubt(const Setup& setup, double speed) {
  const CuttingLaw law = cutting_law(setup.material, speed);
  if (law.has_edge_forces() || law.is_curved())
    return flutes_per_period(setup.tool) > 1 ? kUnevenKinkDoubt : kKinkDoubt;
  double land = 0, highest = 0;
  for (const Flute& flute : setup.tool.flutes) land = std::max(land, land_width(flute));
  for (const Mode& mode : soft_modes(setup, kSoftModeShare / 2)) highest = std::max(highest, mode.frequency);
  const double waves = land * highest / (speed * setup.tool.radius());
  if (law.indentation * law.spring_back > 0 && waves > kStiffLandWaves) return kKinkDoubt;
  return law.needs_velocity() ? kDampingDoubt : kSmoothDoubt;
}

/// Whether the verdict would change if the growth's logarithm were wrong by that much.
bool hangs_on(const Stability& stability, double error) {
  return (stability.stable() || stability.reason == Reason::kGrowth) && stability.small_growth > 0 &&
         std::abs(std::log(stability.small_growth)) < error;
}

double log_growth(const Stability& stability) { return std::log(std::max(stability.small_growth, 1e-30)); }

std::vector<Stability> refine_growth(double refinement, std::span<const size_t> cuts,
                                     std::span<const Stability> before, const RefinedJudge& judge,
                                     const RefinedGrowth& growth) {
  constexpr double kFarLower = 0.02;
  std::vector<Stability> finer = growth(refinement, cuts);
  std::vector<size_t> changed, places;
  for (size_t i = 0; i < cuts.size(); ++i) {
    const double found = finer[i].small_growth;
    finer[i] = before[cuts[i]];
    finer[i].small_growth = finer[i].growth_per_revolution = found;
    // A knock was judged against the first growth, and may have fallen too slowly for a much lower one.
    const bool is_far_lower = found < 1 && std::log(found) < 2 * log_growth(before[cuts[i]]) - kFarLower;
    if (found > 0 && (found < 1) == finer[i].stable() && !is_far_lower) continue;
    changed.push_back(cuts[i]);
    places.push_back(i);
  }
  if (changed.empty()) return finer;
  for (size_t i = 0; const Stability& stability : judge(refinement, changed)) finer[places[i++]] = stability;
  return finer;
}

/// Judges the cuts together if it can. One that is past the limits of size gets no result, and spoils no
/// other's.
template <typename Judge>
std::vector<std::optional<Stability>> within_limits(std::span<const size_t> cuts, const Judge& judge) {
  try {
    const std::vector<Stability> all = judge(cuts);
    return {all.begin(), all.end()};
  } catch (const InputError&) {
    if (cuts.size() == 1) return {std::nullopt};
  }
  std::vector<std::optional<Stability>> all = within_limits(cuts.first(cuts.size() / 2), judge);
  std::ranges::copy(within_limits(cuts.subspan(cuts.size() / 2), judge), std::back_inserter(all));
  return all;
}

}  // namespace

Setup refined(Setup setup, double refinement) {
  setup.simulation.accuracy *= refinement;
  return setup;
}

GrowthDoubt growth_doubt(const Setup& setup, double speed) {
  // The logarithm of the growth changes by about this much between an empty cut and the limit: by the decay
  // of the modes in air, or where they ring down between teeth, by about 1 for each tooth.
  double span = setup.modes.empty() ? INFINITY : 0;
  for (const Mode& mode : soft_modes(setup, kSoftModeShare))
    span = std::max(span, mode.damping * mode.angular_frequency() * kTurn / speed);
  span = std::min<double>(span, setup.tool.flute_count());
  const double share = law_doubt(setup, speed);
  // The error of a pulse comes from whole steps and slices, and is gone at the finest.
  return {span * std::max(share, std::lerp(kSmoothDoubt, kPulseDoubt, force_pulse(setup))),
          span * share / (kMostRefinement * kMostRefinement)};
}

double doubt_factor(const Stability& stability) {
  constexpr double kMostFactor = 4;
  return std::clamp(stability.amplification, 1.0, kMostFactor);
}

std::vector<Stability> converge(size_t count, const RefinedJudge& judge,
                                const std::function<GrowthDoubt(size_t cut)>& doubt,
                                const RefinedGrowth& growth) {
  std::vector<size_t> open(count);
  std::iota(open.begin(), open.end(), 0);
  std::vector<Stability> results = judge(1, open);
  // A false alarm costs far less than a wrong "stable", so it is looked for only half as far from the limit.
  std::erase_if(open, [&](size_t cut) {
    return !hangs_on(results[cut],
                     doubt(cut).first * (results[cut].stable() ? doubt_factor(results[cut]) : 0.5));
  });
  std::vector<size_t> doubtful;
  for (int refinement = 2; refinement <= kMostRefinement && !open.empty(); refinement *= 2) {
    const std::vector<std::optional<Stability>> found =
        within_limits(open, [&](std::span<const size_t> cuts) {
          return growth ? refine_growth(refinement, cuts, results, judge, growth) : judge(refinement, cuts);
        });
    std::vector<size_t> still;
    for (size_t i = 0; i < open.size(); ++i) {
      const std::optional<Stability>& finer = found[i];
      if (!finer) {
        doubtful.push_back(open[i]);
        continue;
      }
      // Two steps can agree by chance, so a stable cut keeps the error that second order leaves of its doubt.
      const auto [first, last] = doubt(open[i]);
      const double least = !finer->stable()               ? 0
                           : refinement < kMostRefinement ? first / (refinement * refinement)
                                                          : last;
      const double error = std::max(least, std::abs(log_growth(*finer) - log_growth(results[open[i]])));
      results[open[i]] = *finer;
      if (hangs_on(*finer, error)) still.push_back(open[i]);
    }
    open = std::move(still);
  }
  doubtful.insert(doubtful.end(), open.begin(), open.end());
  for (const size_t cut : doubtful) {
    Stability& stability = results[cut];
    if (!stability.stable()) continue;
    stability = {
        Verdict::kMarginal,     Reason::kGrowth,        std::min(stability.amplitude_ratio, kChatterRatio), 1,
        stability.small_growth, stability.amplification};
  }
  return results;
}

}  // namespace swarf
