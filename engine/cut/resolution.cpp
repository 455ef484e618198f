#include "engine/cut/resolution.h"

#include <algorithm>
#include <cmath>

#include "engine/cut/sites.h"
#include "engine/dynamics/spectrum.h"
#include "engine/forces/cutting_law.h"
#include "geometry/flank.h"

namespace swarf {
namespace {

/// Reading the front by cubics is then good to 0.25 %, and that error goes with the step's fourth power.
constexpr double kStepsPerWave = 11;
constexpr double kFewestStepsPerWave = 5;
/// A mode this much stiffer at resonance than the softest limits the depth only between the highest lobes.
constexpr double kWeakMode = 8;
constexpr double kStepsPerRevolution = 120;
constexpr double kStepsPerArc = 40;
constexpr double kStepsPerPitch = 8;
/// A cut without modes lasts only a few turns, so it can afford sharper force peaks.
constexpr double kRigidRefinement = 6, kRigidSliceRefinement = 1.5;
/// Keeps counts within an int; any cut that comes near it is refused for its size.
constexpr double kMostSteps = 1e8;

constexpr double kViscousShare = 0.5;

constexpr double kSliceLag = 0.15;
constexpr double kSlicesPerArc = 6;
constexpr double kSliceTwistSteps = 0.7;

double steps_per_second(const Job& job) {
  const double softest = std::max(softest_compliance(job), 1e-30);
  double rate = 0;
  for (const Mode& mode : job.modes)
    rate =
        std::max(rate, mode.frequency * steps_per_wave(kStepsPerWave, felt_compliance(job, mode) / softest));
  return rate;
}

/// Process damping acts one step late, so within a step it may stop only part of the lightest mass's motion.
double longest_damped_step(const Job& job, double arc, double speed) {
  const CuttingLaw law = cutting_law(job.material, job.cut.speed);
  Vec3 lightness;
  for (const Mode& mode : job.modes)
    lightness[std::min(mode.axis, 2)] += felt_compliance(job, mode) / (mode.peak_compliance() * mode.mass());
  // The edges in the cut push in different directions, so about half of them count along any one.
  const double edges = std::max(1.0, job.tool.flute_count() * arc / kTurn / 2);
  const double load = edges * layout_depth(job) * std::max({lightness.x, lightness.y, lightness.z});
  const double cutting_speed = speed * job.tool.radius();
  double land = 0;
  for (const Flute& flute : job.tool.flutes) land = std::max(land, land_width(flute));

  double step = 1;
  if (law.viscosity > 0) step = kViscousShare * cutting_speed / (law.viscosity * load);
  if (law.indentation * land > 0) {
    // A land is a damper while it spans less than a step, and a spring beyond.
    const double spring = law.indentation * land * load;
    step = std::min(step, std::max(2 * cutting_speed / (spring * land), 1 / std::sqrt(spring)));
  }
  return step;
}

double steps_per_revolution(const Job& job, double arc) {
  double steps = std::max(kStepsPerRevolution, kStepsPerArc * kTurn / arc);
  for (const Flute& flute : job.tool.flutes) steps = std::max(steps, kStepsPerPitch * kTurn / flute.pitch);
  const double slowest = job.cut.speed * (1 - job.cut.speed_variation.amplitude);
  if (const std::optional<Vibration>& vibration = job.simulation.vibration)
    return std::max(kRigidRefinement * steps, 2 * kStepsPerWave * vibration->frequency * kTurn / slowest);
  if (job.modes.empty()) return kRigidRefinement * steps;
  const double rate = std::max(steps_per_second(job), 1 / longest_damped_step(job, arc, slowest));
  return std::max(steps, rate * kTurn / slowest);
}

std::vector<Slice> slice_cut(const Job& job, const SliceLimits& limits) {
  const Tool& tool = job.tool;
  if (job.cut.kind == CutKind::kPlunge)
    return slice_plunger(tool, std::max(0.0, tool.radius() - job.cut.plunge.radial_depth), limits);
  std::vector<Slice> slices;
  if (job.cut.heading.z < 0) slices = slice_end(0, tool.radius() - tool.corner_radius, 0, limits.fineness);
  const std::vector<Slice> side = slice_tool(tool, job.cut.axial_depth, limits);
  slices.insert(slices.end(), side.begin(), side.end());
  return slices;
}

}  // namespace

double engaged_angle(const Job& job) {
  const double radius = job.tool.radius();
  if (job.cut.kind != CutKind::kPlunge) return band_arc(job.cut.band, radius).length();
  const PlungeSection& plunge = job.cut.plunge;
  if (plunge.enlarges_hole) return kTurn;
  return 2 * std::acos(std::max(-1.0, 1 - plunge.radial_depth / radius));
}

double layout_depth(const Job& job) {
  if (job.cut.kind == CutKind::kPlunge) return job.tool.radius();
  const double diameters = job.cut.axial_depth / job.tool.diameter;
  return job.tool.diameter * std::exp2(std::max(0.0, std::ceil(std::log2(diameters) - 1e-9)));
}

double steps_per_wave(double most, double softness) {
  return std::max(kFewestStepsPerWave, most * std::pow(std::min(1.0, kWeakMode * softness), 0.25));
}

SliceLimits helix_limits(double accuracy, double arc, double step_angle) {
  return {.fineness = accuracy,
          .most_lag = std::min(kSliceLag, arc / kSlicesPerArc) / accuracy,
          .most_twist = kSliceTwistSteps * step_angle};
}

FrontLayout choose_layout(const Job& job) {
  const Tool& tool = job.tool;
  const double accuracy = job.simulation.accuracy;
  const double arc = engaged_angle(job);
  const double period = static_cast<double>(flutes_per_period(tool)) / tool.flute_count();
  const double wanted = std::ceil(accuracy * period * steps_per_revolution(job, arc));
  const int steps = fast_transform_size(static_cast<int>(std::min(wanted, kMostSteps)));
  SliceLimits limits = helix_limits(accuracy, arc, kTurn * period / steps);
  if (job.modes.empty()) limits.fineness *= kRigidSliceRefinement;
  limits.most_height = site_height(job);
  limits.first_height = first_site_height(job);
  return {.feed_per_revolution = feed_per_revolution(job),
          .band = job.cut.band,
          .path = job.simulation.path,
          .steps = steps,
          .slices = slice_cut(job, limits)};
}

}  // namespace swarf
