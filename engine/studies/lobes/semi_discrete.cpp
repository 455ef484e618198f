#include "engine/studies/lobes/semi_discrete.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/base/units.h"
#include "engine/cut/resolution.h"
#include "engine/studies/lobes/eigenvalues.h"

namespace swarf {
namespace {

constexpr double kStepsPerWave = 12;
constexpr double kStepsPerArc = 24, kStepsPerPitch = 16;
/// The multipliers of a period with many waves lie close together. Those of several periods lie further
/// apart, and marching is cheaper than a longer search.
constexpr double kWavesPerPower = 12;
constexpr int kHighestPower = 6;
/// A multiplier that turns by less than this counts as real, rad.
constexpr double kRealAngle = 1e-6;

double steps_per_second(const Setup& setup) {
  const Channels channels(setup, setup.cut.axial_depth);
  std::vector<double> compliances;
  double softest = 0, rate = 0;
  for (size_t m = 0; m < channels.modes().size(); ++m) {
    const Mode& mode = setup.modes[channels.modes()[m]];
    double reach = 0;
    for (const double share : channels.shares(m)) reach += share * share;
    compliances.push_back(reach * mode.peak_compliance());
    // A twist hardly changes the chip, so it sets no standard for the others.
    if (mode.axis != kTorsion) softest = std::max(softest, compliances.back());
  }
  for (size_t m = 0; m < compliances.size(); ++m) {
    const double steps = steps_per_wave(kStepsPerWave, softest > 0 ? compliances[m] / softest : 1);
    rate = std::max(rate, steps * setup.modes[channels.modes()[m]].frequency);
  }
  return rate;
}

}  // namespace

int linear_steps(const Setup& setup) {
  const Tool& tool = setup.tool;
  const bool plunges = setup.cut.kind == CutKind::kPlunge;
  // A plunge's edges enter and leave gradually, so its arc needs fewer.
  double steps = (plunges ? kStepsPerArc / 2 : kStepsPerArc) * kTurn / engaged_arc(setup);
  steps = std::max(
      {steps, kStepsPerPitch * tool.flute_count(), steps_per_second(setup) * kTurn / setup.cut.speed});
  steps = std::ceil(setup.simulation.accuracy * steps / tool.flute_count()) * flutes_per_period(tool);
  if (steps <= kMostLinearSteps) return static_cast<int>(steps);
  throw InputError(
      setup.origins.of("cut.speed"),
      fmt::format("semi-discretization at {:g} rpm takes {:.0f} steps a period, past the limit of "
                  "{:.0f}",
                  setup.cut.speed / kRpm, steps, kMostLinearSteps),
      "Raise the lowest speed, leave out the highest modes, or use `swarf lobes --method zero-order`");
}

/// All that the cuts of one speed share, unless the setup `changes_with_depth`.
struct Discretisation {
  Discretisation(const Setup& setup, int fewest_steps)
      : channels(setup, setup.cut.kind == CutKind::kPlunge ? 0 : setup.cut.axial_depth),
        needed_steps(linear_steps(setup)),
        stack(LinearCut(setup, channels, needed_steps * (1 + std::max(0, fewest_steps - 1) / needed_steps))),
        step_time(stack.cut().step_angle() / setup.cut.speed),
        monodromy(setup, channels, stack.cut().steps(), step_time) {}

  Channels channels;
  int needed_steps;
  CoefficientStack stack;
  double step_time;
  Monodromy monodromy;
};

struct SemiDiscrete::Solver {
  Solver(const Setup& own, double speed, double most, const SemiDiscreteOptions& given)
      : setup(own), options(given), most_depth(most), rebuilds(changes_with_depth(own)) {
    set_speed(setup, speed);
    periods = static_cast<double>(setup.tool.flute_count()) / flutes_per_period(setup.tool);
    discretised = std::make_unique<Discretisation>(recut_anchored(setup, speed, most), options.fewest_steps);
    const double waves = discretised->needed_steps / kStepsPerWave;
    power = std::clamp(static_cast<int>(waves / kWavesPerPower), 1, kHighestPower);
  }

  /// Of `repeats` periods.
  Eigenvalue multiplier(double depth, int repeats, double gain = 1) {
    if (options.progress != nullptr) options.progress->throw_if_cancelled();
    if (rebuilds)
      discretised = std::make_unique<Discretisation>(recut_anchored(setup, setup.cut.speed, depth),
                                                     options.fewest_steps);
    if (discretised->channels.count() == 0) return {0, true};
    const auto [layer, fill] = discretised->stack.cut().top_layer(depth);
    Monodromy& monodromy = discretised->monodromy;
    monodromy.set_cut(discretised->stack.up_to(layer), fill, gain);
    const auto search = [&](int count) {
      const auto apply = [&monodromy, count](const double* from, double* to) {
        for (int i = 0; i < count; ++i) monodromy.apply(i == 0 ? from : to, to);
      };
      return arnoldi.dominant({monodromy.size(), apply, monodromy.lasting(count)}, options.tolerance * count,
                              options.most_vectors);
    };
    Eigenvalue found = search(repeats);
    if (!found.converged) {
      repeats *= kHighestPower;
      found = search(repeats);
    }
    if (repeats > 1 && found.value != 0.0 && std::isfinite(found.value.real()))
      found.value = one_period(found, repeats);
    return found;
  }

  /// The root of the multiplier of several periods at whose angle one period turns the eigenvector.
  std::complex<double> one_period(const Eigenvalue& found, int repeats) {
    const std::vector<std::complex<double>> vector = arnoldi.eigenvector();
    std::vector<double> part(vector.size());
    std::complex<double> overlap;
    for (const std::complex<double> unit : {std::complex(1.0, 0.0), std::complex(0.0, 1.0)}) {
      for (size_t i = 0; i < part.size(); ++i) part[i] = (vector[i] * std::conj(unit)).real();
      discretised->monodromy.apply(part.data(), part.data());
      for (size_t i = 0; i < part.size(); ++i) overlap += std::conj(vector[i]) * unit * part[i];
    }
    const double angle = std::arg(found.value);
    const double turns = std::round((std::arg(overlap) * repeats - angle) / kTurn);
    return std::polar(std::pow(std::abs(found.value), 1.0 / repeats), (angle + kTurn * turns) / repeats);
  }

  std::optional<double> search(std::optional<double> guess) {
    // Islands belong to cuts of few waves, which can afford small steps.
    const int steps = discretised->needed_steps;
    const double ratio = guess ? 1.15 : rebuilds ? 1.2 : steps < 100 ? 1.05 : steps < 250 ? 1.15 : 1.35;
    const auto excess = [&](double depth) {
      const Eigenvalue found = multiplier(depth, power);
      converged &= found.converged;
      return found.converged ? std::log(std::max(std::abs(found.value), 1e-30)) : INFINITY;
    };
    const double start = std::clamp(safe_depth(setup), most_depth / 1e4, most_depth / 4);
    converged = true;
    return lowest_crossing(excess, {guess.value_or(start), most_depth, ratio, 3 * options.tolerance});
  }

  Setup setup;
  SemiDiscreteOptions options;
  double most_depth, periods = 1;
  bool rebuilds, converged = true;
  int power = 1;
  std::unique_ptr<Discretisation> discretised;
  Arnoldi arnoldi;
};

namespace {

Instability kind_of(std::complex<double> multiplier) {
  if (!std::isfinite(multiplier.real()) || multiplier == 0.0) return Instability::kUnknown;
  if (std::abs(multiplier.imag()) > kRealAngle * std::abs(multiplier.real())) return Instability::kHopf;
  return multiplier.real() < 0 ? Instability::kPeriodDoubling : Instability::kPeriodOne;
}

}  // namespace

SemiDiscrete::SemiDiscrete(const Setup& setup, double speed, double most_depth,
                           const SemiDiscreteOptions& options)
    : solver_(std::make_unique<Solver>(setup, speed, most_depth, options)) {}

SemiDiscrete::~SemiDiscrete() = default;

LinearGrowth SemiDiscrete::growth(double depth, double gain) {
  const Eigenvalue found = solver_->multiplier(depth, solver_->power, gain);
  return {std::pow(std::abs(found.value), solver_->periods), kind_of(found.value), found.converged};
}

std::optional<double> SemiDiscrete::limit_depth(std::optional<double> guess) {
  return solver_->search(guess);
}

Limit SemiDiscrete::limit() {
  const Limit limit{.depth = limit_depth(), .converged = solver_->converged};
  return limit.depth && limit.converged ? limit_at(*limit.depth) : limit;
}

Limit SemiDiscrete::limit_at(double depth) {
  Limit limit{.depth = depth};
  const Eigenvalue found = solver_->multiplier(depth, solver_->power);
  limit.kind = kind_of(found.value);
  if (limit.kind == Instability::kUnknown) return limit;
  const Tone tone = solver_->discretised->monodromy.tone(solver_->arnoldi.eigenvector(), found.value);
  limit.frequency = tone.frequency;
  limit.mode = tone.mode;
  // A tool that repeats only after an even number of flutes sees period doubling as a positive multiplier.
  const double per_tooth =
      tone.frequency * kTurn / (solver_->setup.cut.speed * solver_->setup.tool.flute_count());
  if (limit.kind == Instability::kPeriodOne && std::abs(per_tooth - std::floor(per_tooth) - 0.5) < 1e-3)
    limit.kind = Instability::kPeriodDoubling;
  return limit;
}

Limit find_limit(const Setup& setup, double speed, double most_depth) {
  return SemiDiscrete(setup, speed, most_depth).limit();
}

LinearGrowth linear_growth(const Setup& setup) {
  return SemiDiscrete(setup, setup.cut.speed, limited_depth(setup)).growth(limited_depth(setup));
}

}  // namespace swarf
