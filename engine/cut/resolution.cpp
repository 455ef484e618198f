#include "engine/cut/resolution.h"

#include <algorithm>
#include <cmath>

#include "engine/cut/plan.h"
#include "engine/cut/sites.h"
#include "engine/model/cutting_law.h"
#include "engine/signal/spectrum.h"
#include "geometry/flank.h"

namespace swarf {
namespace {

/// The error of a limit goes with about the fourth power of the step, and is then within 0.5 % for the
/// softest mode. A stiffer mode may err as much more as it is stiffer.
constexpr double kStepsPerSoftestWave = 10;
/// Any mode that can limit the depth is read from the front to 0.4 %. Process damping needs more steps,
/// since it follows the velocity.
constexpr double kStepsPerWave = 7, kStepsPerDampedWave = 11;
constexpr double kFewestStepsPerWave = 5;
constexpr double kStepsPerRevolution = 120;
constexpr double kStepsPerArc = 40, kRoughStepsPerArc = 24;
constexpr double kStepsPerPitch = 8;
/// A cut without modes lasts only a few turns, so it can afford sharper force peaks.
constexpr double kRigidRefinement = 6, kRigidSliceRefinement = 1.5;
/// Keeps counts within an int; any cut that comes near it is refused for its size.
constexpr double kMostSteps = 1e8;

constexpr double kViscousShare = 0.5;
/// Viscous damping stays explicit while it needs at most so many times the modes' steps, or so many a second.
constexpr double kExplicitCost = 1.5, kCheapRate = 5e4;

/// In one step, an edge's whole force may move the tool by so many times the way in which it enters the
/// material. That may take at most so many times the modes' steps, and so many in a revolution.
constexpr double kFaceGain = 3, kMostFaceCost = 4, kMostFaceStepsPerTurn = 2e4;

/// A stiffness that swings by this share of its mean errs as much as one that comes in separate pulses.
constexpr double kFullPulse = 0.25;

/// The second is for a rough layout of a cut without pulses.
constexpr double kSliceLag = 0.15, kEvenSliceLag = 0.2;
constexpr double kSlicesPerArc = 6;
constexpr double kSliceTwistSteps = 0.7;
/// A vibrating cut that is deeper than this share of the diameter does without the thin slices at the tip.
constexpr double kDeepShare = 0.125;

/// The frequency at which reading the front exactly leaves the least error over the modes, in the sense of
/// least squares.
double fitted_frequency(const Setup& setup) {
  const double softest = std::max(softest_compliance(setup), 1e-30);
  double sum = 0, weights = 1e-30;
  for (const Mode& mode : setup.modes) {
    const double square = mode.frequency * mode.frequency;
    const double weight =
        std::pow(std::min(1.0, kWeakMode * felt_compliance(setup, mode) / softest) * square, 2);
    sum += weight * square;
    weights += weight;
  }
  return std::sqrt(sum / weights);
}

/// Rounds a layout's `waves`, so that neighbouring speeds can share its plan. The front is read with an error
/// of about a fortieth of the fourth power of a wave's turn in a step, so this changes that by 0.03 % at
/// most.
double shared_waves(double waves, double step_angle) {
  constexpr double kSpacing = 0.025;
  const double rungs = std::max(1.0, std::round(std::pow(waves * step_angle, 4) / kSpacing));
  return std::pow(rungs * kSpacing, 0.25) / step_angle;
}

double least_lag_rate(const Tool& tool) {
  double rate = INFINITY;
  for (int flute = 0; flute < tool.flute_count(); ++flute)
    rate = std::min(rate, std::abs(lag_per_height(tool, flute)));
  return rate;
}

/// The acceleration that a unit of force on each metre of edge causes, along the axis that is lightest.
/// `edge_of` gives the edge that is in the cut, from the length of the tool that a mode moves.
template <typename Edge>
double lightest_load(const Setup& setup, const Edge& edge_of) {
  Vec3 loads;
  for (const Mode& mode : setup.modes) {
    loads[std::min(mode.axis, 2)] += edge_of(std::min(layout_depth(setup), moving_length(mode))) *
                                     felt_compliance(setup, mode) / (mode.peak_compliance() * mode.mass());
  }
  return std::max({loads.x, loads.y, loads.z});
}

/// The steps a second that process damping needs.
struct DampedRates {
  double viscous = 0, land = 0;
};

/// Explicit damping acts one step late, so within a step it may stop only part of the lightest mass's motion.
DampedRates damped_rates(const Setup& setup, double arc) {
  const CuttingLaw law = cutting_law(setup.material, setup.cut.speed);
  const double lag_rate = least_lag_rate(setup.tool), mean_edges = setup.tool.flute_count() * arc / kTurn;
  // The edges in the cut push in different directions, so about half of them count along any one. Of a
  // helical edge only a short piece lies in a narrow arc.
  const double load = lightest_load(setup, [&](double length) {
    return std::min(std::max(1.0, mean_edges / 2) * length, mean_edges * length + arc / lag_rate);
  });
  const double cutting_speed =
      setup.cut.speed * (1 - setup.cut.speed_variation.amplitude) * setup.tool.radius();
  double land = 0;
  for (const Flute& flute : setup.tool.flutes) land = std::max(land, land_width(flute));

  DampedRates rates{.viscous = law.viscosity * load / (kViscousShare * cutting_speed)};
  if (law.indentation * land > 0) {
    // A land is a damper while it spans less than a step, and a spring beyond.
    const double spring = law.indentation * land * load;
    rates.land = std::min(spring * land / (2 * cutting_speed), std::sqrt(spring));
  }
  return rates;
}

bool is_too_stiff(double modes_rate, const DampedRates& rates) {
  return rates.viscous > std::max(kExplicitCost * modes_rate, kCheapRate);
}

bool meets_side(const Setup& setup) {
  const Cut& cut = setup.cut;
  const bool is_slot = cut.band.low <= -setup.tool.radius() && cut.band.high >= setup.tool.radius();
  return !is_slot && !depth_shapes_cut(setup) && cut.kind != CutKind::kTurning;
}

/// The steps a second that the side of the material needs. A straight edge meets it all at once, so a small
/// deflection switches its whole force on or off, which acts as a stiff spring. A helix spreads that out.
double face_rate(const Setup& setup, double arc) {
  const Tool& tool = setup.tool;
  const Cut& cut = setup.cut;
  if (!meets_side(setup)) return 0;
  const CuttingLaw law = cutting_law(setup.material, cut.speed);
  const double across = std::sin(std::clamp(arc, 1e-3, kPi / 2)), chip = across * cut.feed_per_tooth;
  const double force = std::hypot(law.cutting.tangential, law.cutting.radial) * chip *
                           kienzle_factor(law.kienzle_exponent, chip) +
                       std::hypot(law.edge.tangential, law.edge.radial);
  const double push = force / (kFaceGain * across * tool.radius());
  const double straight = push * lightest_load(setup, [](double length) { return length; }) / cut.speed;
  const double lag_rate = least_lag_rate(tool);
  if (lag_rate == 0) return straight;
  return std::min(straight,
                  std::sqrt(push * lightest_load(setup, [](double /*length*/) { return 1.0; }) / lag_rate));
}

/// Whether only a verdict is wanted that hardly depends on the forced vibration, and so not on the force's
/// exact course. That holds for a plain cut at a constant speed. If the modes have shapes, the height of an
/// edge says more than when it cuts.
bool is_rough(const Setup& setup, Aim aim) {
  return aim == Aim::kVerdict && !setup.modes.empty() && !depth_shapes_cut(setup) && is_plain_cut(setup) &&
         setup.cut.speed_variation.amplitude == 0 &&
         std::ranges::none_of(setup.modes, [](const Mode& mode) { return mode.shape.size() > 1; });
}

double steps_per_revolution(const Setup& setup, double arc, Aim aim) {
  double steps =
      std::max(kStepsPerRevolution, (is_rough(setup, aim) ? kRoughStepsPerArc : kStepsPerArc) * kTurn / arc);
  for (const Flute& flute : setup.tool.flutes) steps = std::max(steps, kStepsPerPitch * kTurn / flute.pitch);
  const double slowest = setup.cut.speed * (1 - setup.cut.speed_variation.amplitude);
  if (const std::optional<Vibration>& vibration = setup.simulation.vibration)
    return std::max(kRigidRefinement * steps,
                    2 * kStepsPerDampedWave * vibration->frequency * kTurn / slowest);
  if (setup.modes.empty()) return kRigidRefinement * steps;
  const DampedRates damped = damped_rates(setup, arc);
  const double modes = modal_step_rate(setup);
  const double face =
      std::min({face_rate(setup, arc), kMostFaceCost * modes, kMostFaceStepsPerTurn * slowest / kTurn});
  const double rate = std::max({modes, face, damped.land, is_too_stiff(modes, damped) ? 0 : damped.viscous});
  return std::max(steps, rate * kTurn / slowest);
}

/// A cut that uses only a small part of the corner needs thin slices there. Each level is a sixteenth as
/// high.
int corner_level(const Setup& setup) {
  const double share = setup.cut.axial_depth / std::min(setup.tool.outline.shoulder(), setup.tool.radius());
  return share < 1 && !depth_shapes_cut(setup) ? static_cast<int>(-std::log2(share) / 4) : 0;
}

/// Whether a shallow cut needs slices that a deep one can do without.
bool has_thin_tip(const Setup& setup, Aim aim) {
  return !depth_shapes_cut(setup) && (!is_rough(setup, aim) || setup.tool.is_shaped());
}

bool is_deep(const Setup& setup) {
  return setup.cut.axial_depth > kDeepShare * setup.tool.diameter * (1 + 1e-9);
}

double shallowest_in_class(const Setup& setup, Aim aim) {
  return is_deep(setup) && has_thin_tip(setup, aim) ? kDeepShare * setup.tool.diameter : 0;
}

std::vector<Slice> slice_cut(const Setup& setup, const SliceLimits& limits) {
  const Tool& tool = setup.tool;
  const Cut& cut = setup.cut;
  if (cut.kind == CutKind::kPlunge)
    return slice_with_end(tool, std::max(0.0, tool.radius() - cut.plunge.radial_depth),
                          std::min(tool.outline.nose(), cut.axial_depth), limits);
  if (cut.attitude.to_tool(cut.heading).z >= 0) return slice_tool(tool, engaged_height(setup), limits);
  // On a ramp, what passes under a centre with no edges is cut behind it, so it still counts.
  return slice_with_end(tool, cut.heading.z == -1 ? tool.centre_diameter / 2 : 0, engaged_height(setup),
                        limits);
}

std::optional<LeaningMaterial> leaning_material(const Setup& setup) {
  const Cut& cut = setup.cut;
  if (!cut.attitude.leans()) return std::nullopt;
  const Vec3 tip = tip_offset(setup);
  return LeaningMaterial{cut.attitude.to_tool({0, 0, 1}),
                         cut.attitude.to_tool({0, 1, 0}),
                         cut.axial_depth - tip.z,
                         {cut.band.low - tip.y, cut.band.high - tip.y}};
}

}  // namespace

bool is_plain_cut(const Setup& setup) {
  const CuttingLaw law = cutting_law(setup);
  return flutes_per_period(setup.tool) == 1 && !law.chip_has_extras() && law.indentation == 0;
}

double modal_step_rate(const Setup& setup) {
  const double softest = std::max(softest_compliance(setup), 1e-30);
  const double most =
      cutting_law(setup.material, setup.cut.speed).needs_velocity() ? kStepsPerDampedWave : kStepsPerWave;
  double rate = 0;
  for (const Mode& mode : setup.modes) {
    const double softness = felt_compliance(setup, mode) / softest;
    rate = std::max(rate, mode.frequency * std::max(kStepsPerSoftestWave * std::pow(softness, 0.25),
                                                    steps_per_wave(most, softness)));
  }
  return rate;
}

double engaged_angle(const Setup& setup) {
  const double radius = setup.tool.radius();
  if (setup.cut.kind == CutKind::kTurning) return kTurn;
  // A leaning tool dips one side into the material.
  if (setup.cut.attitude.leans()) return kPi / 2;
  if (setup.cut.kind != CutKind::kPlunge) return band_arc(setup.cut.band, radius).length();
  const PlungeSection& plunge = setup.cut.plunge;
  if (plunge.enlarges_hole) return kTurn;
  return 2 * std::acos(std::max(-1.0, 1 - plunge.radial_depth / radius));
}

double force_pulse(const Setup& setup) {
  if (setup.cut.kind == CutKind::kTurning) return 0;
  if (flutes_per_period(setup.tool) > 1) return 1;
  // The cut's stiffness has a constant part and one that turns twice with each edge. These are their
  // harmonics at the tooth frequency, over their mean.
  const double arc = engaged_angle(setup);
  double largest = 0;
  for (const int turns : {-2, 0, 2}) {
    const double half = (setup.tool.flute_count() + turns) * arc / 2;
    largest = std::max(largest, half == 0 ? 1 : std::abs(std::sin(half) / half));
  }
  return std::min(1.0, largest / kFullPulse);
}

bool needs_implicit_damping(const Setup& setup) {
  return !setup.modes.empty() &&
         is_too_stiff(modal_step_rate(setup), damped_rates(setup, engaged_angle(setup)));
}

double layout_depth(const Setup& setup) {
  if (setup.cut.kind == CutKind::kPlunge) return setup.tool.radius();
  const double diameters = setup.cut.axial_depth / setup.tool.diameter;
  return setup.tool.diameter * std::exp2(std::max(0.0, std::ceil(std::log2(diameters) - 1e-9)));
}

double steps_per_wave(double most, double softness) {
  return std::max(kFewestStepsPerWave, most * std::pow(std::min(1.0, kWeakMode * softness), 0.25));
}

int depth_class(const Setup& setup, Aim aim) {
  if (depth_shapes_cut(setup)) return 0;
  if (!is_deep(setup) && has_thin_tip(setup, aim)) return -corner_level(setup);
  const bool depth_sets_step =
      meets_side(setup) || cutting_law(setup.material, setup.cut.speed).needs_velocity();
  return 1 + (depth_sets_step ? std::ilogb(layout_depth(setup) / setup.tool.diameter) : 0);
}

FrontLayout layout_with_steps(const Setup& setup, int steps, double shallowest, Aim aim) {
  const Tool& tool = setup.tool;
  const Cut& cut = setup.cut;
  const double accuracy = setup.simulation.accuracy;
  const double step_angle = period_angle(tool) / steps;
  const bool rough = is_rough(setup, aim);
  const double pulse = rough ? force_pulse(setup) : 1;
  const double most_lag = std::min(std::lerp(kEvenSliceLag, kSliceLag, pulse),
                                   std::max(engaged_angle(setup), 1e-3) / kSlicesPerArc) /
                          accuracy;
  const SliceLimits limits{
      .fineness = accuracy * (setup.modes.empty() || cut.attitude.leans() ? kRigidSliceRefinement : 1),
      .most_lag = most_lag,
      .most_twist = kSliceTwistSteps * step_angle,
      .most_height = site_height(setup),
      .first_height = first_site_height(setup, shallowest),
      .corner_share = std::pow(16, -corner_level(setup)),
      .shallowest = shallowest,
      .first_lag = rough ? most_lag * (1 - pulse / 2) : 0};
  const bool lathe = cut.kind == CutKind::kTurning;
  return {.feed_per_revolution = cut.attitude.to_tool(feed_per_revolution(setup)),
          .band = cut.attitude.leans() ? Band{} : cut.band,
          .section = cut.kind == CutKind::kPlunge ? std::optional(cut.plunge) : std::nullopt,
          .lathe = lathe,
          .path = lathe ? EdgePath::kCircular : setup.simulation.path,
          .steps = steps,
          .slices = slice_cut(setup, limits),
          .shallowest = shallowest,
          .leaning = leaning_material(setup),
          .spring_back = setup.material.kpd.at(cut.speed) > 0 ? std::optional(setup.material.spring_back)
                                                              : std::nullopt};
}

void refine_layout(FrontLayout& finest, const Setup& setup) {
  const FrontLayout layout = choose_layout(setup);
  finest.steps = std::max(finest.steps, layout.steps);
  finest.waves = std::max(finest.waves, layout.waves);
  finest.overreach = std::max(finest.overreach, layout.overreach);
  if (layout.slices.size() > finest.slices.size())
    finest.slices = layout.slices, finest.shallowest = layout.shallowest;
}

FrontLayout choose_layout(const Setup& setup, Aim aim) {
  const Tool& tool = setup.tool;
  const double period = static_cast<double>(flutes_per_period(tool)) / tool.flute_count();
  const double wanted =
      std::ceil(setup.simulation.accuracy * period * steps_per_revolution(setup, engaged_angle(setup), aim));
  FrontLayout layout =
      layout_with_steps(setup, fast_transform_size(static_cast<int>(std::min(wanted, kMostSteps))),
                        setup.modes.empty() ? 0 : shallowest_in_class(setup, aim), aim);
  layout.waves = kTurn * fitted_frequency(setup) / setup.cut.speed;
  if (is_rough(setup, aim)) layout.waves = shared_waves(layout.waves, period_angle(tool) / layout.steps);
  if (!setup.modes.empty() || setup.simulation.vibration) {
    const double width =
        std::min(layout.band.high, tool.radius()) - std::max(layout.band.low, -tool.radius());
    layout.overreach = std::min(width, kOverreachInRadii * tool.radius()) + setup.cut.feed_per_tooth;
  }
  return layout;
}

}  // namespace swarf
