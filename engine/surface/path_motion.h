#pragma once

#include <array>
#include <vector>

#include "engine/cut/path_stepper.h"
#include "geometry/interval.h"

namespace swarf {

/// A point of an intended surface, with the unit normal that points out of the material.
struct SurfacePoint {
  Vec3 at, normal;
};

/// How far along the normal an ideal tool with its tip at a place leaves the surface. It is infinite where
/// the tool does not face the point.
double ideal_height(const Tool& tool, const Vec3& tip, const SurfacePoint& point);

/// A surface whose normal points up by more than this is a floor, which the tool's end leaves.
inline constexpr double kFloorNormal = 0.7;

/// The motion of an upright tool along any path, with its vibration. The marks that it leaves are not stored,
/// but found from this on demand.
class PathMotion {
 public:
  /// The path's time runs from 0 to `duration`, and the spindle turns evenly from the angle 0. The vibration
  /// is given at `kGauges` even heights from the tip up to `depth`. Keeps a reference to the tool.
  PathMotion(const Tool& tool, TipPath path, double duration, double speed, double depth);

  /// Adds the vibration of the next period. With none, the tool is rigid.
  void add(std::span<const PathStep> period, double step_time);
  /// The steps before a time will not be asked for again.
  void forget(double time);

  Vec3 nominal_tip(double time) const { return path_(time); }
  Vec3 vibration(double time, double height) const;
  const Tool& tool() const { return tool_; }
  double speed() const { return speed_; }
  /// The most by which an edge has stood off the ideal tool so far, through vibration and runout.
  double stray() const { return swing_ + offset_; }

  /// The lowest that any edge which comes by within some times leaves the surface, along the normal. It is
  /// infinite if none does. The vibration must be known for a revolution to either side.
  ///
  /// Edges that cannot come below the `ceiling` are passed over.
  double height_left(const SurfacePoint& point, Interval times, double ceiling) const;

 private:
  bool may_reach(const SurfacePoint& point, Interval times, double ceiling) const;
  double passage(const SurfacePoint& point, int flute, double time) const;

  const Tool& tool_;
  TipPath path_;
  double duration_, speed_, depth_;
  double step_time_ = 1, swing_ = 0, offset_ = 0;
  std::vector<GaugeMotion> steps_;
  std::int64_t forgotten_ = 0;
};

}  // namespace swarf
