#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "engine/base/units.h"
#include "engine/studies/identify/alignment.h"
#include "engine/studies/identify/least_squares.h"
#include "engine/studies/identify/methods.h"
#include "engine/studies/identify/polish.h"
#include "engine/studies/identify/swarm.h"
#include "engine/studies/identify/test_records.h"

namespace swarf {
namespace {

/// The swarm looks at the records of the lowest and the highest feed, and at runouts up to this many of the
/// latter.
constexpr double kRunoutInFeeds = 1.5;
/// Another path must lower the squared error by this many variances, and the misfit to this share.
constexpr double kDecisiveGain = 10, kDecisiveMisfit = 0.85;
// Rms errors beyond the noise, as shares of the force.
constexpr double kNotableMisfit = 0.08, kPoorMisfit = 0.3;
/// A narrower band must lower the misfit to this share. The widest that is tried holds so many tooth
/// harmonics.
constexpr double kRingingMisfit = 0.6;
constexpr int kMostBandHarmonics = 8;
/// The average method takes its runout from so many records, of the lowest and the highest feeds.
constexpr size_t kMostShapeRecords = 6;
/// Chips are alike if the thinnest is this share of the thickest.
constexpr double kAlikeChips = 0.85;

double samples_in_pitch(const Identification& result, const FittedRecord& record) {
  return record.measured.samples / record.measured.turns / result.job.tool.flute_count();
}

void require_turns(const Identification& result) {
  for (const FittedRecord& record : result.records) {
    const TestCut& test = result.job.tests[record.test];
    const SteadyForces& forces = record.measured;
    if (test.cut.kind == CutKind::kPlunge) {
      throw InputError(test.place,
                       "a plunge's chip is constant, so one cut cannot tell cutting forces from edge forces",
                       "Use --method average, with tests at several feeds");
    }
    const int flutes = result.job.tool.flute_count();
    if (const double samples = samples_in_pitch(result, record); samples < kFewestSamplesInPitch) {
      throw InputError(
          test.place,
          fmt::format("{} has {:.1f} samples for each tooth, too few to show its force", test.file, samples),
          "Record at a higher rate, or use --method average");
    }
    if (const double teeth = flutes * forces.speed / kTurn;
        result.options.bandwidth.value_or(HUGE_VAL) < 2 * teeth) {
      throw InputError(
          test.place,
          fmt::format("the bandwidth is less than twice the tooth-passing frequency of {:.0f} Hz", teeth),
          "Cut at a lower speed, or use --method average");
    }
  }
}

/// Only a change of the chip parts cutting forces from edge forces. With next to none, the model's smallest
/// errors decide, which the intervals do not cover.
void warn_of_alike_chips(Identification& result, size_t point) {
  double thinnest = HUGE_VAL, thickest = 0;
  for (const FittedRecord& record : result.records) {
    if (record.point != point) continue;
    const Setup job = job_of_record(result.job, record);
    const auto chip_at = [&](double across) {
      const double share = std::min(std::abs(across) / job.tool.radius(), 1.0);
      return job.cut.feed_per_tooth * std::sqrt(1 - share * share);
    };
    const auto [low, high] = job.cut.band;
    thinnest = std::min({thinnest, chip_at(low), chip_at(high)});
    thickest = std::max(thickest, chip_at(std::clamp(0.0, low, high)));
  }
  if (thinnest < kAlikeChips * thickest) return;
  result.warnings.push_back(
      fmt::format("The chip's thickness hardly changes{}, so ktc, kte and the runout may lie far outside "
                  "their intervals. Add a test at another feed",
                  describe_point(result.axis, point)));
}

/// The turn after which the tool, without its runout, looks the same again.
double symmetry_angle(Tool tool) {
  tool.runout = {};
  return period_angle(tool);
}

struct RoughRecord {
  Setup job;
  std::vector<Vec3> turn;

  UnitForces model(const Tool& tool) const {
    Setup turned = job;
    turned.tool = tool;
    return rough_unit_forces(std::move(turned));
  }
};

/// The forces are linear in the coefficients, and every phase can be tried at once. So the swarm searches
/// only the runout.
Runout search_runout(const std::vector<RoughRecord>& records, unsigned seed, Progress& progress) {
  const auto [light, heavy] = std::ranges::minmax_element(
      records, {}, [](const RoughRecord& record) { return record.job.cut.feed_per_tooth; });
  const std::vector<const RoughRecord*> shown =
      light == heavy ? std::vector{&*light} : std::vector{&*light, &*heavy};
  const Tool& tool = light->job.tool;
  const double most = std::min(kRunoutInFeeds * heavy->job.cut.feed_per_tooth, tool.diameter / 20);
  const auto runout_at = [&](const std::vector<double>& place) {
    // Small runouts are the usual ones. The angles overlap, so that no best one lies at a bound.
    return Runout{std::max(place[0] * place[0], 1e-6) * most, 1.25 * place[1] * symmetry_angle(tool)};
  };
  progress.start(std::int64_t{kParticles} * (kGenerations + 1));
  const auto cost = [&](const std::vector<double>& place) {
    progress.throw_if_cancelled();
    std::array<double, 2> errors{};
    Tool tried = tool;
    tried.runout = runout_at(place);
    tbb::parallel_for(size_t{0}, shown.size(),
                      [&](size_t i) { errors[i] = align(shown[i]->model(tried), shown[i]->turn).error; });
    progress.advance(1);
    return errors[0] + errors[1];
  };
  return runout_at(swarm_minimum(cost, 2, seed));
}

/// Each record's phase by its own best coefficients, and then by those that all records of a point share.
void share_laws(const Identification& result, const std::vector<RoughRecord>& records, TurnFit& fit) {
  std::vector<UnitForces> models;
  fit.phases.clear();
  for (const RoughRecord& record : records)
    fit.phases.push_back(align(models.emplace_back(record.model(fit.tool)), record.turn).phase);
  fit.laws.resize(std::max<size_t>(1, result.axis.points.size()));
  for (int pass = 0; pass < 3; ++pass) {
    std::vector<LeastSquares> equations(fit.laws.size(), LeastSquares(kLawKeys.size()));
    for (size_t i = 0; i < records.size(); ++i) {
      const std::vector<Vec3>& turn = records[i].turn;
      for (size_t at = 0; at < turn.size(); ++at) {
        const UnitForce unit =
            models[i].at(fit.phases[i] + kTurn * static_cast<double>(at) / static_cast<double>(turn.size()));
        for (int axis = 0; axis < 3; ++axis)
          equations[result.records[i].point].add(unit.along(axis), turn[at][axis]);
      }
    }
    for (size_t point = 0; point < fit.laws.size(); ++point)
      std::ranges::copy(equations[point].solve(1e-9), fit.laws[point].begin());
    for (size_t i = 0; i < records.size(); ++i)
      fit.phases[i] = align(models[i], records[i].turn, fit.laws[result.records[i].point]).phase;
  }
}

TurnFit rough_fit(const Identification& result, Progress& progress) {
  TurnFit fit{.tool = result.job.tool};
  if (fits_runout(result)) fit.tool.runout = {kMicrometre, 0};
  std::vector<RoughRecord> records;
  for (const FittedRecord& record : result.records) {
    RoughRecord& rough = records.emplace_back(RoughRecord{job_of_record(result.job, record)});
    rough.turn = even_turn(record.measured, rough.model(fit.tool).steps.size());
  }
  if (fits_runout(result)) fit.tool.runout = search_runout(records, result.options.seed, progress);
  share_laws(result, records, fit);
  if (records.size() == 1 || !(result.options.fits_radii || result.options.fits_pitch)) return fit;

  // The records must number the flutes alike. So they are aligned again with the tool that one of them gives.
  Identification one{.job = result.job, .options = result.options, .records = {result.records.back()}};
  const LawValues law = fit.laws[std::exchange(one.records[0].point, 0)];
  fit.tool = polish(one, {{law}, fit.tool, {fit.phases.back()}}, progress).fit.tool;
  for (size_t i = 0; i < records.size(); ++i)
    records[i].turn = even_turn(result.records[i].measured, records[i].model(fit.tool).steps.size());
  share_laws(result, records, fit);
  return fit;
}

bool has_several_feeds(const Identification& result) {
  const auto feed = [&](const FittedRecord& record) {
    return result.job.tests[record.test].cut.feed_per_tooth;
  };
  return std::ranges::any_of(
      result.records, [&](const FittedRecord& record) { return feed(record) != feed(result.records[0]); });
}

/// A dynamometer magnifies the harmonics near its natural frequency, which often lies only a few tooth
/// harmonics up. Unless a bandwidth is given, a loose fit is tried again on fewer of them. One cut needs two
/// harmonics to part cutting forces from edge forces, and several feeds need only one.
PolishedFit fit_within_band(Identification& result, Progress& progress) {
  PolishedFit best = polish(result, rough_fit(result, progress), progress);
  if (result.options.bandwidth) return best;
  const int flutes = result.job.tool.flute_count();
  double rotation = 0;
  for (const FittedRecord& record : result.records)
    rotation = std::max(rotation, record.measured.speed / kTurn);
  std::optional<double> chosen;
  const double whole = best.misfit;
  for (int harmonics = kMostBandHarmonics;
       harmonics >= (has_several_feeds(result) ? 1 : 2) && std::ranges::max(best.misfits) > kNotableMisfit;
       harmonics /= 2) {
    result.options.bandwidth = ((harmonics + 1) * flutes - 0.5) * rotation;
    PolishedFit narrower = polish(result, best.fit, progress);
    if (!(narrower.misfit < std::min(kRingingMisfit * whole, best.misfit))) continue;
    best = std::move(narrower);
    chosen = result.options.bandwidth;
  }
  result.options.bandwidth = chosen;
  return best;
}

/// Equal flutes can be numbered from any of them. The first is taken as the last before the high side.
void set_runout(Identification& result, const PolishedFit& polished) {
  const double symmetry = symmetry_angle(polished.fit.tool);
  const auto& [offset, angle] = polished.fit.tool.runout;
  const auto& [offset_width, angle_width] = polished.runout_half_widths;
  const double renumbered = symmetry * std::floor(angle / symmetry);
  for (FittedRecord& record : result.records)
    record.phase = std::fmod(record.phase - renumbered + 2 * kTurn, kTurn);
  result.runout = {Estimate::around(offset, offset_width),
                   Estimate::around(angle - renumbered, angle_width < kPi / 2 ? angle_width : HUGE_VAL)};
  result.runout->offset.low = std::max(0.0, result.runout->offset.low);
}

bool job_gives(const Identification& result, std::string_view key) {
  return result.job.origins.places().contains(key);
}

/// A real edge runs on a trochoid, but records computed from the textbook's formulas follow a circle, and
/// would bias the coefficients by a few per cent. Unless the job names a path, the circle is taken where it
/// fits decisively better.
PolishedFit fit_turns(Identification& result, Progress& progress) {
  PolishedFit usual = fit_within_band(result, progress);
  if (job_gives(result, "simulation.path") || result.job.simulation.path == EdgePath::kCircular) return usual;
  result.job.simulation.path = EdgePath::kCircular;
  PolishedFit circular = polish(result, usual.fit, progress);
  if (usual.cost - circular.cost > kDecisiveGain * circular.variance &&
      circular.misfit <= kDecisiveMisfit * usual.misfit) {
    result.warnings.emplace_back(
        "The forces follow a circular path of the edges better than the trochoid, so the fit uses that path");
    return circular;
  }
  result.job.simulation.path = EdgePath::kTrochoid;
  return usual;
}

void judge(Identification& result, const PolishedFit& polished) {
  const std::vector<double>& misfits = polished.misfits;
  result.misfit = polished.misfit;
  const auto worst = std::ranges::max_element(misfits);
  const FittedRecord& record = result.records[static_cast<size_t>(worst - misfits.begin())];
  const Place& place = result.job.tests[record.test].place;
  const std::string problem =
      fmt::format("the model misses the force in {} by {:.0f} %", file_name(result, record), 100 * *worst);
  const std::string remedy =
      "Check the tool's flutes and helix, and the test's depths and direction. --method average needs only "
      "the mean forces";
  if (!(*worst <= kPoorMisfit)) throw InputError(place, "a poor fit: " + problem, remedy);
  if (*worst > kNotableMisfit) result.warnings.push_back(fmt::format("A loose fit: {}. {}", problem, remedy));
  for (size_t point = 0; point < polished.fit.laws.size(); ++point) {
    if (polished.half_widths[point][0] < polished.fit.laws[point][0] / 2) continue;
    throw InputError(
        place,
        fmt::format("a poor fit: the records{} do not tell ktc from kte", describe_point(result.axis, point)),
        has_several_feeds(result)
            ? "Use --method average, or cut over a wider range of feeds"
            : "Add a test at another feed, or cut narrower, so that one tooth cuts at a time");
  }
}

}  // namespace

void adopt_turn_shape(Identification& result, Progress& progress) {
  Identification shapes{.job = result.job, .options = result.options};
  for (const FittedRecord& record : result.records) {
    const bool mills = result.job.tests[record.test].cut.kind == CutKind::kMilling;
    if (mills && record.point == 0 && record.measured.speed_found &&
        samples_in_pitch(result, record) >= kFewestSamplesInPitch)
      shapes.records.push_back(record);
  }
  const bool wants_runout = shows_runout(result.job.tool) && !job_gives(result, "tool.runout.offset");
  if (shapes.records.size() < 2 || (!wants_runout && job_gives(result, "simulation.path"))) return;
  std::ranges::stable_sort(shapes.records, {}, [&](const FittedRecord& record) {
    return result.job.tests[record.test].cut.feed_per_tooth;
  });
  while (shapes.records.size() > kMostShapeRecords)
    shapes.records.erase(shapes.records.begin() + std::ssize(shapes.records) / 2);

  const PolishedFit polished = fit_turns(shapes, progress);
  // The flutes' unequal loads show clearly even where the shape of each is followed only loosely.
  const double misfit = std::ranges::max(polished.misfits);
  if (!(misfit <= kPoorMisfit)) return;
  if (misfit <= kNotableMisfit) {
    result.job.simulation.path = shapes.job.simulation.path;
    result.warnings.insert(result.warnings.end(), shapes.warnings.begin(), shapes.warnings.end());
  }
  if (!wants_runout || polished.runout_half_widths.offset >= polished.fit.tool.runout.offset) return;
  set_runout(shapes, polished);
  result.runout = shapes.runout;
  if (result.runout) result.job.tool.runout = {result.runout->offset.value, result.runout->angle.value};
}

void fit_instantaneous(Identification& result, Progress& progress) {
  read_test_records(result, progress);
  require_turns(result);
  const bool has_bandwidth = result.options.bandwidth.has_value();
  const PolishedFit polished = fit_turns(result, progress);
  if (!has_bandwidth && result.options.bandwidth) {
    result.warnings.push_back(
        fmt::format("The higher harmonics do not follow the model, as when a dynamometer rings, so only "
                    "those below {:.0f} Hz were fitted",
                    *result.options.bandwidth));
  }
  for (size_t j = 0; j < polished.offset_half_widths.size(); ++j)
    result.radial_offsets.push_back(
        Estimate::around(polished.fit.tool.flutes[j].radial_offset, polished.offset_half_widths[j]));
  for (size_t j = 0; j < polished.pitch_half_widths.size(); ++j)
    result.pitches.push_back(
        Estimate::around(polished.fit.tool.flutes[j].pitch, polished.pitch_half_widths[j]));
  for (size_t i = 0; i < result.records.size(); ++i) {
    FittedRecord& record = result.records[i];
    record.phase = polished.fit.phases[i];
    set_fitted(record, polished.models[i], polished.fit.laws[record.point]);
  }
  for (size_t k = 0; k < kLawKeys.size(); ++k) {
    Coefficient& coefficient = result.coefficients.emplace_back(Coefficient{std::string(kLawKeys[k])});
    for (size_t point = 0; point < polished.fit.laws.size(); ++point)
      coefficient.values.push_back(
          Estimate::around(polished.fit.laws[point][k], polished.half_widths[point][k]));
  }
  if (fits_runout(result)) set_runout(result, polished);
  judge(result, polished);
  for (size_t point = 0; point < polished.fit.laws.size(); ++point) warn_of_alike_chips(result, point);
}

}  // namespace swarf
