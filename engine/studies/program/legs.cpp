#include "engine/studies/program/legs.h"

#include <algorithm>
#include <cmath>

#include "engine/cut/plan.h"

namespace swarf {
namespace {

/// A leg is looked at in parts about as long as the tool's radius, but in no more than so many.
constexpr double kMostLegParts = 256;

/// A part of the table over which the tool can meet the stock.
struct Area {
  Interval x = kEmptyInterval, y = kEmptyInterval;

  void include(const Area& other) { x.include(other.x), y.include(other.y); }
  bool meets(const Area& other) const {
    return x.low < other.x.high && other.x.low < x.high && y.low < other.y.high && other.y.low < y.high;
  }
};

Area area_of(const Program& program, const Move& move, Interval shares) {
  const Bounds& stock = program.stock.bounds();
  const Tool& tool = program.tools[program.tool_of(move)].tool;
  const double bulge = move.kind == MoveKind::kArc ? shares.length() * move.length() / 2 : 0;
  const double stray = kBoundInRadii * tool.radius() + 2 * program.stock.resolution() + bulge;
  const Vec3 from = move.point_at(shares.low);
  const Bounds path =
      program.attitude_of(move).leans() ? stock : Bounds{from, from}.with(move.point_at(shares.high));
  const double depth = stock.high.z - path.low.z + stray;
  if (depth < 0) return {};
  const double reach = tool.reach(depth) + stray;
  return {{path.low.x - reach, path.high.x + reach}, {path.low.y - reach, path.high.y + reach}};
}

Area area_of(const ProbeLine& probe) {
  Area area;
  for (const auto& [at, normal] : probe.points())
    area.include({{at.x - kProbeTravel, at.x + kProbeTravel}, {at.y - kProbeTravel, at.y + kProbeTravel}});
  return area;
}

/// The areas of the even parts of some times, and of all together.
struct Areas {
  std::vector<Area> parts;
  Area whole;

  Areas(const ProgramResult& result, const ProgramPass::Size& size, Interval times) {
    const Program& program = *result.program;
    const Tool& tool = program.tools[size.tool].tool;
    const double length = times.length() * size.speed / kTurn * size.feed_per_tooth * tool.flute_count();
    const double count = std::clamp(std::ceil(length / tool.radius()), 1.0, kMostLegParts);
    for (int part = 0; part < count; ++part) {
      const Moment first = moment_at(result, times.at(part / count)),
                   last = moment_at(result, times.at((part + 1) / count));
      Area& area = parts.emplace_back();
      for (int move = first.move; move <= last.move; ++move) {
        area.include(area_of(program, program.path.moves[move],
                             {move == first.move ? first.share : 0, move == last.move ? last.share : 1}));
      }
      whole.include(area);
    }
  }

  /// The share of the times after which the tool no longer meets an area.
  double clear_of(const Area& area) const {
    const auto last =
        std::find_if(parts.rbegin(), parts.rend(), [&](const Area& part) { return part.meets(area); });
    return static_cast<double>(parts.rend() - last) / static_cast<double>(parts.size());
  }
};

/// Following costs the leader's cuts a second time, so it must let a good part of the two run together.
void try_to_follow(Leg& leg, const Areas& read, const Leg& leader, const Areas& cut) {
  constexpr double kLeastOverlap = 0.25;
  const double part_time = leg.pass.times.length() / static_cast<double>(read.parts.size());
  std::vector<double> leads;
  double lead = leader.times.low, start = lead;
  for (const Area& part : read.parts) {
    lead = std::max(lead, leader.times.at(cut.clear_of(part)));
    start = std::max(start, lead - part_time * static_cast<double>(leads.size()));
    leads.push_back(lead);
  }
  if (start > leader.pass.times.at(1 - kLeastOverlap)) return;
  leg.leads = std::move(leads);
  --leg.after;
}

}  // namespace

double Leg::lead_at(double time) const {
  const auto count = static_cast<double>(leads.size());
  return leads[static_cast<size_t>(
      std::clamp(count * (time - pass.times.low) / pass.times.length(), 0.0, count - 1))];
}

std::vector<Leg> make_legs(const ProgramResult& result, std::span<const ProgramPass> passes,
                           std::span<const ProbeLine> probes, bool reads_stock) {
  std::vector<Leg> legs;
  std::vector<Areas> cuts;
  std::vector<Area> traces(probes.size());
  std::ranges::transform(probes, traces.begin(), [](const ProbeLine& probe) { return area_of(probe); });
  for (int index = 0; index < std::ssize(passes); ++index) {
    const ProgramPass& pass = passes[index];
    Leg& leg = legs.emplace_back(Leg{.pass = pass,
                                     .times = {index > 0 ? passes[index - 1].times.high : 0, pass.times.high},
                                     .after = index - 1});
    cuts.emplace_back(result, pass.size, leg.times);
    // Only a pass asks the stock, and it makes no difference in which order cuts are taken from it.
    const Areas read(result, pass.size, pass.times);
    for (int probe = 0; probe < std::ssize(probes); ++probe)
      if (read.clear_of(traces[probe]) > 0) leg.probes.push_back(probe);
    const auto may_go_beside = [&] { return leg.after >= 0 && index - leg.after < kMostLegsAbreast; };
    while (may_go_beside() && !(reads_stock && cuts[leg.after].whole.meets(read.whole))) --leg.after;
    if (may_go_beside()) try_to_follow(leg, read, legs[leg.after], cuts[leg.after]);
  }
  return legs;
}

}  // namespace swarf
