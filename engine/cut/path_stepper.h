#pragma once

#include "engine/cut/edge_probe.h"
#include "engine/cut/pass_modes.h"
#include "engine/cut/path_plans.h"
#include "engine/cut/signals.h"

namespace swarf {

/// The tool's vibration against the workpiece at the gauges.
using GaugeMotion = std::array<std::array<float, 3>, kGauges>;

struct PathStep {
  GaugeMotion vibration{};
  Vec3 force;
  double torque = 0;
  double chip = 0;  ///< The thickest of any edge in material.
};

/// Where a tool is led. The path is in the tool's frame, which has this attitude to the stock's.
struct Course {
  const TipPath& path;
  const Stock& stock;
  Attitude attitude;
};

/// Takes the one step along any path through a stock, with a front that goes all round the tool.
///
/// A plan holds for one feed, and making it costs far more than a period's steps. On a curve the nearest of a
/// few plans is taken, and what the path departs from that feed moves the edges as a vibration would. That
/// gives the chip exactly, and only the trochoid's shift of the delay is rounded.
class PathStepper {
 public:
  /// The set-up's cut gives the speed, the largest feed and the depth. Throws `InputError` past the limits of
  /// size. Steppers of the same set-up and layout may be given the same `plans`.
  PathStepper(const Setup& setup, FrontLayout layout,
              std::shared_ptr<PathPlans> plans = std::make_shared<PathPlans>());

  const Model& model() const { return model_; }
  /// Brings the tool to rest, clear of any earlier cut.
  void rest();
  void follow(ModeFollower& modes, double place);

  /// Takes the steps of the period that starts at a time. The feed stays the same for `straight_for` seconds.
  std::span<const PathStep> run_period(const Course& course, double time, double straight_for);

 private:
  FeedKey key_for(Vec3 feed, bool exact) const;
  Vec3 feed_of(const FeedKey& key) const;
  void take_plan(const FeedKey& key);
  void move_origin(const Vec3& by, const Vec3& velocity_change, double most_clear);
  void look_round(const Course& course, double time, const Vec3& tip, const Vec3& travel);

  Model model_;
  State state_;
  EdgeProbe edges_;
  double unit_;  ///< Of a key's feeds.
  std::shared_ptr<PathPlans> plans_;
  std::optional<FeedKey> planned_;  ///< The feed of the model's own front.
  /// By contact: its normal, and how far it stands behind the edge that stands out furthest.
  std::vector<std::array<float, 4>> edges_on_tape_;
  std::vector<PathStep> steps_;

  Vec3 velocity_, drift_;  ///< Of the last period's plan, and how far the path had left it by the end.
  double swing_ = 0;       ///< In the last period.
  std::optional<Vec3> looked_from_;
  double looked_swing_ = 0;
  bool descends_ = false, is_axial_ = false;
};

}  // namespace swarf
