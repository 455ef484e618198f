#include "engine/studies/lobes/judged_limit.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/base/threads.h"
#include "engine/studies/lobes/over_pass.h"
#include "engine/studies/lobes/semi_discrete.h"

namespace swarf {
namespace {

/// The first depths that are tried lie this share to either side of the guess.
constexpr double kGuessMargin = 0.02;
/// A search ends once its two ends are this close. Where the growth passes smoothly through 1, they may be
/// further apart.
constexpr double kTightBracket = 0.012, kSmoothBracket = 0.045;
constexpr double kNearlyGrowing = 0.99, kWideDoubt = 0.15;
constexpr double kShallowestLimit = 1e-7;
/// A linear limit this near the judge's has the same chatter.
constexpr double kSameLimit = 0.05;
/// The speeds that are searched together. Progress is reported after each such lot.
constexpr size_t kSpeedsAtOnce = 1024;

/// The depths tried so far at one speed.
class Bracket {
 public:
  Bracket(const LimitSearch& search, bool cheap, const GrowthDoubt& doubt)
      : search_(search),
        rungs_(cheap ? 14 : 7),
        splits_(cheap ? 8 : 3),
        most_growth_(std::exp(-doubt.last)),
        least_growth_(doubt.first > kWideDoubt ? std::exp(-doubt.first) : 0) {}

  /// Empty once the search has ended.
  std::vector<double> next_depths() const {
    std::vector<double> wanted, known{0};
    for (const auto& [depth, stability] : stable_) known.push_back(depth);
    if (unstable_) {
      if (unstable_->first < kShallowestLimit) return {};
      known.push_back(unstable_->first);
    } else {
      if (known.back() >= search_.most_depth) return {};
      wanted = openers(known.back());
      known.insert(known.end(), wanted.begin(), wanted.end());
    }
    for (size_t i = 1; i < known.size(); ++i) {
      const double gap = known[i] - known[i - 1];
      int parts = static_cast<int>(std::ceil(gap * rungs_ / known.back() - 0.25));
      if (unstable_ && i + 1 == known.size() && !is_closed()) parts = std::max(parts, splits_);
      for (int part = 1; part < parts; ++part) wanted.push_back(known[i - 1] + gap * part / parts);
    }
    return wanted;
  }

  void add(double depth, const Stability& stability) {
    if (unstable_ && depth >= unstable_->first) return;
    if (stability.stable()) {
      stable_[depth] = stability;
    } else {
      unstable_ = {depth, stability};
      stable_.erase(stable_.lower_bound(depth), stable_.end());
    }
  }

  JudgedLimit limit() const {
    if (!unstable_) return {};
    const auto& [high, above] = *unstable_;
    if (stable_.empty()) return {high, high, above.reason};
    const auto& [low, below] = *stable_.rbegin();
    const double share = is_smooth() && below.small_growth < most_growth_
                             ? (most_growth_ - below.small_growth) /
                                   (std::max(above.small_growth, most_growth_) - below.small_growth)
                             : 0;
    return {std::lerp(low, high, share), high, above.reason};
  }

 private:
  /// The next depths above all that were stable, in rising order.
  std::vector<double> openers(double deepest) const {
    const double most = search_.most_depth;
    std::vector<double> depths{std::min(most, deepest > 0     ? 2 * deepest
                                              : search_.guess ? (1 + kGuessMargin) * *search_.guess
                                                              : most)};
    if (deepest == 0 && search_.guess && *search_.guess < most)
      depths.push_back((1 - kGuessMargin) * *search_.guess);
    if (search_.also && *search_.also > deepest && *search_.also < depths.front())
      depths.push_back(*search_.also);
    std::ranges::sort(depths);
    return depths;
  }

  bool is_smooth() const {
    return unstable_ && !stable_.empty() && stable_.rbegin()->second.small_growth > least_growth_ &&
           unstable_->second.reason == Reason::kGrowth && unstable_->second.small_growth > kNearlyGrowing &&
           stable_.rbegin()->second.small_growth * unstable_->second.small_growth > 0.5 &&
           unstable_->second.small_growth < 2;
  }

  bool is_closed() const {
    return unstable_ && !stable_.empty() &&
           stable_.rbegin()->first > unstable_->first * (1 - (is_smooth() ? kSmoothBracket : kTightBracket));
  }

  LimitSearch search_;
  int rungs_, splits_;
  double most_growth_;                  ///< A cut above this stays in doubt, and so is not stable.
  double least_growth_;                 ///< One below this was judged too coarsely to interpolate from.
  std::map<double, Stability> stable_;  ///< All lie below the unstable one.
  std::optional<std::pair<double, Stability>> unstable_;
};

/// Empty where semi-discretization is past its limits of size, which the judge may not be.
Limit linear_guess(const Setup& steady, double speed, double most_depth, const Progress& progress) {
  try {
    return SemiDiscrete(steady, speed, most_depth,
                        {.tolerance = 1e-3, .fewest_steps = 0, .progress = &progress})
        .limit();
  } catch (const InputError&) {
    return {};
  }
}

void describe_chatter(const CellJudge& judge, const Setup& steady, const Cell& cell, Limit& limit,
                      const Progress& progress) {
  const auto [model, evidence] = judge.examine(cell).assessment;
  if (model.setup.modes.empty() || steady.modes.empty()) return;
  const Chatter chatter = find_chatter(record_cut(model, evidence, progress));
  limit.frequency = chatter.frequency;
  limit.mode = nearest_mode(model.setup.modes[chatter.mode], steady.modes);
}

}  // namespace

std::vector<JudgedLimit> judged_limits(const CellJudge& judge, std::span<const LimitSearch> searches) {
  std::vector<Bracket> brackets;
  for (const LimitSearch& search : searches)
    brackets.emplace_back(search, judge.shares_lanes(), judge.doubt(search.speed));
  while (true) {
    std::vector<Cell> cells;
    std::vector<size_t> owners;
    for (size_t i = 0; i < brackets.size(); ++i) {
      for (const double depth : brackets[i].next_depths()) {
        cells.push_back({searches[i].speed, depth});
        owners.push_back(i);
      }
    }
    if (cells.empty()) break;
    const std::vector<Stability> results = judge.judge(cells);
    for (size_t i = 0; i < cells.size(); ++i) brackets[owners[i]].add(cells[i].depth, results[i]);
  }
  std::vector<JudgedLimit> limits;
  limits.reserve(brackets.size());
  for (const Bracket& bracket : brackets) limits.push_back(bracket.limit());
  return limits;
}

std::vector<Limit> time_domain_limits(const Setup& job, const Setup& steady, std::span<const double> speeds,
                                      double most_depth, bool describe, Progress& progress) {
  const CellJudge judge(job, progress);
  std::vector<Limit> limits(speeds.size());
  for (size_t first = 0; first < speeds.size(); first += kSpeedsAtOnce) {
    std::vector<LimitSearch> searches(std::min(kSpeedsAtOnce, speeds.size() - first));
    for_each_index(searches.size(), [&](size_t i) {
      const Limit& guess = limits[first + i] = linear_guess(steady, speeds[first + i], most_depth, progress);
      searches[i] = {speeds[first + i], most_depth, guess.depth, limited_depth(job)};
    });
    const std::vector<JudgedLimit> judged = judged_limits(judge, searches);
    for_each_index(searches.size(), [&](size_t i) {
      Limit& limit = limits[first + i];
      const std::optional<double> depth = judged[i].depth;
      if (!depth || !limit.depth || !limit.converged || std::abs(*depth / *limit.depth - 1) > kSameLimit)
        limit = {};
      limit.depth = depth;
      limit.reason = judged[i].reason;
      if (describe && depth && limit.frequency == 0)
        describe_chatter(judge, steady, {searches[i].speed, judged[i].unstable_depth}, limit, progress);
      progress.advance(1);
    });
  }
  return limits;
}

}  // namespace swarf
