#include "engine/studies/program/probe_line.h"

#include <algorithm>
#include <cmath>

#include "engine/base/threads.h"

namespace swarf {
namespace {

/// A move counts if it passes this near, or within so many times its deflection.
constexpr double kProbeGap = 0.1e-3, kNearDeflections = 3;

SurfacePoint seen_from(const Attitude& attitude, const SurfacePoint& point) {
  return {attitude.to_tool(point.at), attitude.to_tool(point.normal)};
}

struct Approach {
  double height = INFINITY;  ///< At which the ideal tool leaves the surface.
  double score = INFINITY, share = 0;
};

/// A flat end leaves the same height from many places, of which the nearest counts.
Approach nearest_approach(const Program& program, const Move& move, const SurfacePoint& point) {
  const Tool& tool = program.tools[program.tool_of(move)].tool;
  const Attitude attitude = program.attitude_of(move);
  const auto at = [&](double share) {
    const Vec3 tip = move.point_at(share);
    const double height = ideal_height(tool, attitude.to_tool(tip), seen_from(attitude, point));
    return Approach{height, height + 1e-6 * norm(tip - point.at), share};
  };
  const int count = static_cast<int>(std::min(1e5, 16 * move.length() / tool.radius())) + 1;
  Approach best;
  const auto consider = [&](double share) {
    if (const Approach tried = at(std::clamp(share, 0.0, 1.0)); tried.score < best.score) best = tried;
  };
  for (int i = 0; i <= count; ++i) consider(1.0 * i / count);
  for (int halving = 1; halving < 20 && std::isfinite(best.score); ++halving) {
    const double share = best.share, step = std::ldexp(1.0 / count, -halving);
    consider(share - step);
    consider(share + step);
  }
  return best;
}

}  // namespace

ProbeLine::ProbeLine(const ProgramResult& result, const ProbeSpec& probe, const ProbeGrid& grid)
    : grid_(grid) {
  const Program& program = *result.program;
  std::vector<double> deflections(program.path.moves.size());
  for (const Stretch& stretch : result.stretches)
    deflections[stretch.move] = std::fmax(deflections[stretch.move], stretch.load.deflection);
  std::vector<std::pair<int, Approach>> near;
  double lowest = kProbeTravel, time = 0;
  for (int index = 0; index < std::ssize(program.path.moves); ++index) {
    const Move& move = program.path.moves[index];
    const Tool& tool = program.tools[program.tool_of(move)].tool;
    const Vec3 arm = program.attitude_of(move).to_tool(probe.at - move.from);
    if (move.kind == MoveKind::kDwell ||
        std::hypot(arm.x, arm.y) > move.length() + tool.outline.widest() + kProbeTravel)
      continue;
    const Approach approach = nearest_approach(program, move, {probe.at, probe.normal});
    if (approach.height < -kProbeTravel) is_spoilt_ = true;
    if (approach.height < kProbeTravel) near.emplace_back(index, approach);
    // Of equal passes the last one counts.
    if (!move.feeds() || approach.score > lowest + 1e-10) continue;
    lowest = approach.score;
    time = result.time_at(index, approach.share);
    line_ = move.line;
  }
  if (line_ == 0) return;
  for (const auto& [index, approach] : near) {
    if (approach.height >= lowest + std::max(kProbeGap, kNearDeflections * deflections[index])) continue;
    const Move& move = program.path.moves[index];
    const double clear = grid.length + 2 * program.tools[program.tool_of(move)].tool.radius();
    moves_.push_back(index);
    finished_at_ =
        result.time_at(index, std::min(1.0, approach.share + clear / std::max(move.length(), 1e-9)));
  }
  lay_points(result, probe, time);
}

void ProbeLine::lay_points(const ProgramResult& result, const ProbeSpec& probe, double time) {
  const std::vector<Move>& moves = result.path().moves;
  const Moment middle = moment_at(result, time);
  const Vec3 heading = moves[middle.move].heading_at(middle.share);
  Vec3 along = heading - dot(heading, probe.normal) * probe.normal;
  const bool runs_along = norm(along) > 0.4;
  if (!runs_along)
    along = cross(probe.normal, std::abs(probe.normal.z) > 0.9 ? Vec3{0, 1, 0} : Vec3{0, 0, 1});
  along = along / norm(along);
  const Vec3 across = cross(probe.normal, along);
  const Program& program = *result.program;
  const Tool& tool = program.tools[program.tool_of(moves[middle.move])].tool;
  const Attitude attitude = program.attitude_of(moves[middle.move]);
  for (int i = 0; i < grid_.columns * grid_.rows; ++i) {
    const int row = i / grid_.columns;
    const double distance = grid_.length * (i % grid_.columns / (grid_.columns - 1.0) - 0.5);
    const Vec3 at =
        probe.at + grid_.width * (row - (grid_.rows - 1) / 2.0) / std::max(1, grid_.rows - 1) * across;
    SurfacePoint& point = points_.emplace_back(SurfacePoint{at + distance * along, probe.normal});
    ideal_.push_back(runs_along ? ideal_height(tool, attitude.to_tool(middle.position),
                                               seen_from(attitude, {at, probe.normal}))
                                : INFINITY);
    if (!runs_along) continue;
    // The point keeps its place beside the path, as far as that goes on smoothly.
    int index = middle.move;
    double past = middle.share * moves[index].length() + distance;
    const auto joins = [&](int first) {
      return first >= 0 && first + 1 < std::ssize(moves) && moves[first].feeds() &&
             moves[first + 1].feeds() &&
             dot(moves[first].heading_at(1), moves[first + 1].heading_at(0)) > 0.95;
    };
    while (past < 0 && joins(index - 1)) past += moves[--index].length();
    while (past > moves[index].length() && joins(index)) past -= moves[index++].length();
    const Move& move = moves[index];
    const double share = std::clamp(past / std::max(move.length(), 1e-12), 0.0, 1.0);
    const Vec3 now = move.heading_at(share);
    const Bearing turn =
        Bearing::of(std::atan2(cross(heading, now).z, heading.x * now.x + heading.y * now.y));
    const auto turned = [&](const Vec3& v) {
      return Vec3{turn.cos * v.x - turn.sin * v.y, turn.sin * v.x + turn.cos * v.y, v.z};
    };
    point = {move.point_at(share) + (past - share * move.length()) * now + turned(at - middle.position),
             turned(probe.normal)};
  }
  heights_.assign(points_.size(), INFINITY);
}

bool ProbeLine::is_passed(const ProgramResult& result, Interval times) const {
  const auto next = std::ranges::lower_bound(moves_, moment_at(result, times.low).move);
  return next != moves_.end() && *next <= moment_at(result, times.high).move;
}

void ProbeLine::merge(const ProbeLine& copy) {
  for (size_t i = 0; i < heights_.size(); ++i) heights_[i] = std::min(heights_[i], copy.heights_[i]);
}

void ProbeLine::cut(const PathMotion& motion, const Attitude& attitude, Interval times) {
  if (points_.empty()) return;
  const Tool& tool = motion.tool();
  const Vec3 from = motion.nominal_tip(times.low), travel = motion.nominal_tip(times.high) - from;
  const Vec3 arm = attitude.to_tool(points_[points_.size() / 2].at) - from;
  const double reach = tool.outline.widest() + kProbeTravel + norm(travel) + grid_.length + grid_.width;
  if (std::hypot(arm.x, arm.y) > reach || arm.z < -norm(travel) - kProbeTravel - grid_.length - grid_.width)
    return;
  // No point is left higher than a revolution's feed mark above the deepest that the ideal tool comes.
  const double feed = norm(travel) * kTurn / motion.speed() / times.length();
  const double slack = motion.stray() + feed * feed / tool.radius() + kProbeGap / 10;
  for_each_index(points_.size(), [&](size_t i) {
    const double ceiling = std::min({heights_[i], ideal_[i] + slack, kProbeTravel});
    heights_[i] = std::min(heights_[i], motion.height_left(seen_from(attitude, points_[i]), times, ceiling));
  });
}

ProbeReading ProbeLine::read(const Stock& part) const {
  ProbeReading reading{.step = grid_.length / (grid_.columns - 1)};
  if (is_spoilt_) return reading;
  Interval range = kEmptyInterval;
  double sum = 0, count = 0;
  for (size_t i = 0; i < points_.size(); ++i) {
    const bool on_part = std::abs(heights_[i]) < kProbeTravel &&
                         part.contains(points_[i].at + (heights_[i] - part.resolution()) * points_[i].normal);
    reading.heights.push_back(on_part ? static_cast<float>(heights_[i]) : NAN);
    if (!on_part) continue;
    range.include(heights_[i]);
    sum += heights_[i];
    ++count;
  }
  if (count == 0) return reading;
  // Less than a picometre is the rounding of the heights.
  const double error = std::abs(sum / count) < 1e-12 ? 0 : sum / count;
  return {std::move(reading.heights), reading.step, error, range.length(), line_};
}

}  // namespace swarf
