#include "engine/studies/program/problems.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/studies/program/misuse.h"
#include "engine/studies/program/run.h"

namespace swarf {
namespace {

/// A load that was planned to meet its limit may pass it by rounding.
constexpr double kRoundingSlack = 1 + 1e-4;

class Findings {
 public:
  explicit Findings(const ProgramResult& result) : result_(result) {}

  /// Keeps the most severe of each line and kind, and of equals the first.
  template <typename Describe>
  void add(ProblemKind kind, int move, double share, double severity, const Describe& describe) {
    const Move& where = result_.path().moves[move];
    const auto [entry, is_new] = found_.try_emplace({where.line, kind});
    if (!is_new && severity <= entry->second.first) return;
    entry->second = {severity,
                     {where.line, kind, move, result_.time_at(move, share), where.point_at(share),
                      std::string(describe())}};
  }

  std::vector<Problem> by_line() {
    std::vector<Problem> problems;
    problems.reserve(found_.size());
    for (auto& [key, entry] : found_) problems.push_back(std::move(entry.second));
    return problems;
  }

 private:
  const ProgramResult& result_;
  std::map<std::pair<int, ProblemKind>, std::pair<double, Problem>> found_;
};

std::string three_digits(double value, Quantity quantity) {
  const Unit& unit = shop_unit(quantity);
  const double shop = value / unit.factor;
  return shop < 100 ? fmt::format("{:.3g} {}", shop, unit.symbol)
                    : fmt::format("{:.0f} {}", shop, unit.symbol);
}

void check_cut(const ProgramResult& result, const Stretch& stretch, Findings& findings) {
  using enum ProblemKind;
  const Program& program = *result.program;
  const Move& move = program.path.moves[stretch.move];
  const double speed = program.path.state_of(move).speed, middle = (stretch.from + stretch.to) / 2;
  const CutLoad& load = stretch.load;
  if (speed == 0)
    return findings.add(kSpindleStopped, stretch.move, stretch.from, 0,
                        [] { return "the tool meets the stock with the spindle stopped"; });
  if (!move.feeds()) return;
  const Job& tool = program.tools[program.tool_of(move)];
  if (const std::string_view misuse = misuse_of(result, stretch, tool.tool); !misuse.empty())
    findings.add(kImpossibleCut, stretch.move, stretch.from, 1, [&] { return misuse; });
  if (move.source == MoveSource::kTapping) return;
  if (speed < 0)
    return findings.add(kSpindleReversed, stretch.move, stretch.from, 0,
                        [] { return "the spindle turns against the flutes (M4)"; });
  if (load.refusal)
    findings.add(kImpossibleCut, stretch.move, stretch.from, 0,
                 [&] { return "it is not judged, since " + *load.refusal; });
  if (load.verdict == Verdict::kChatter) {
    findings.add(kChatter, stretch.move, middle, load.growth, [&] {
      const std::string cause = load.reason == Reason::kGrowth && load.growth < 100
                                    ? fmt::format("it grows {:.3g} times a revolution", load.growth)
                                    : std::string(explain(load.reason));
      const std::string depth =
          load.depth > 0 ? three_digits(load.depth, Quantity::kLength) + " deep and" : "with its end alone,";
      return fmt::format("{} {} wide at {:.0f} rpm; {}", depth, three_digits(load.width, Quantity::kLength),
                         speed / kRpm, cause);
    });
  }
  Strain strain = strain_of(load, program.spec().limits, tool, drive_of(program, stretch));
  if (const std::optional<double> top = program.job.machine.max_speed; top && speed / *top > strain.share)
    strain = {speed / *top, speed, *top, Quantity::kSpindleSpeed, "speed"};
  if (strain.share > kRoundingSlack)
    findings.add(kOverload, stretch.move, middle, strain.share, [&] { return describe(strain, tool); });
}

/// A path that keeps clear of the design may still gouge it, through the tool's deflection or its chatter.
void check_overcut(const ProgramResult& result, std::span<const Mishap> mishaps, Findings& findings) {
  if (!result.design || result.design->gouge.depth == 0 ||
      std::ranges::count(mishaps, ProblemKind::kGouge, &Mishap::kind) > 0)
    return;
  const auto distance = [&](const Stretch& stretch) {
    const Move& move = result.path().moves[stretch.move];
    const Vec3 from = move.point_at(stretch.from), run = move.point_at(stretch.to) - from;
    const Vec3 arm = result.design->gouge.place - from;
    return stretch.load.wall_error == 0
               ? INFINITY
               : norm(arm - std::clamp(dot(arm, run) / std::max(dot(run, run), 1e-30), 0.0, 1.0) * run);
  };
  const Stretch& nearest = *std::ranges::min_element(result.stretches, {}, distance);
  if (nearest.load.wall_error > 0)
    findings.add(ProblemKind::kGouge, nearest.move, nearest.from, 0, [&] {
      return fmt::format("the tool's deflection, vibration or runout carries it {} into the design",
                         three_digits(result.design->gouge.depth, Quantity::kLength));
    });
}

}  // namespace

Strain strain_of(const CutLoad& load, const ProgramLimits& limits, const Job& tool, const Drive& drive) {
  using enum Quantity;
  Strain worst = worst_strain(tool, {{load.stress}, load.chip, load.torque}, drive.speed,
                              drive.feed_per_tooth, load.depth);
  const auto consider = [&](std::string_view name, double value, std::optional<double> limit,
                            Quantity quantity) {
    constexpr double kNextToNothing = 1e-12;
    if (!limit) return;
    const double share = value / std::max(*limit, kNextToNothing);
    if (share > worst.share) worst = {share, value, *limit, quantity, name};
  };
  consider("chip", load.chip, limits.chip_thickness, kLength);
  consider("force", load.force, limits.force, kForce);
  consider("power", load.power, limits.power, kPower);
  consider("deflection", load.deflection, limits.deflection, kLength);
  consider("surface's error", load.wall_error, limits.wall_error, kLength);
  consider("roughness", load.roughness, limits.roughness, kLength);
  consider("feed per tooth", drive.feed_per_tooth, most_feed_per_tooth(tool.tool), kLength);
  return worst;
}

std::vector<Problem> find_problems(const ProgramResult& result, std::span<const Mishap> mishaps) {
  Findings findings(result);
  for (const Mishap& mishap : mishaps)
    findings.add(mishap.kind, mishap.move, mishap.share, 0, [&] { return mishap.detail; });
  for (const ImplausibleMove& odd : implausible_moves(result.path()))
    findings.add(ProblemKind::kImplausibleMove, odd.move, 0, 0, [&] { return odd.detail; });
  for (const Stretch& stretch : result.stretches)
    if (stretch.engagement >= 0 || stretch.load.judged || stretch.load.roughness > 0)
      check_cut(result, stretch, findings);
  check_overcut(result, mishaps, findings);
  return findings.by_line();
}

}  // namespace swarf
