#pragma once

#include <span>
#include <vector>

#include "engine/studies/program/result.h"
#include "engine/surface/path_motion.h"

namespace swarf {

/// A surface further than this from a probe is not the one that it was meant for.
inline constexpr double kProbeTravel = 1e-3;

/// The points that a probe reads: rows that lie side by side, and each run along the feed.
struct ProbeGrid {
  double length = 2e-3, width = 0;
  int columns = 1001, rows = 1;
};

/// A measuring machine's trace over one probe. It follows the feed of the move that finishes the surface
/// there, so a curved wall reads as level.
class ProbeLine {
 public:
  ProbeLine(const ProgramResult& result, const ProbeSpec& probe, const ProbeGrid& grid = {});

  /// The moves that come near enough for their screened vibration to reach the probe, in order.
  std::span<const int> moves() const { return moves_; }
  /// Whether one of them lies within some times.
  bool is_passed(const ProgramResult& result, Interval times) const;
  /// Lets the edges cut that pass within some times. The motion is in the frame of that attitude.
  void cut(const PathMotion& motion, const Attitude& attitude, Interval times);
  /// Takes what was cut from a copy of it.
  void merge(const ProbeLine& copy);
  /// One of its moves could not be followed.
  void spoil() { is_spoilt_ = true; }

  /// When the last of those moves has passed it.
  double finished_at() const { return finished_at_; }

  /// By row, then column.
  std::span<const SurfacePoint> points() const { return points_; }
  ProbeReading read(const Stock& part) const;

 private:
  void lay_points(const ProgramResult& result, const ProbeSpec& probe, double time);

  ProbeGrid grid_;
  std::vector<int> moves_;
  std::vector<SurfacePoint> points_;
  std::vector<double> ideal_, heights_;  ///< Where the ideal tool leaves each point, and the real one.
  double finished_at_ = 0;
  int line_ = 0;
  bool is_spoilt_ = false;
};

}  // namespace swarf
