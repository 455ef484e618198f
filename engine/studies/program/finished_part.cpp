#include "engine/studies/program/finished_part.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/relay.h"
#include "engine/studies/program/leg_run.h"
#include "engine/studies/program/part_survey.h"
#include "engine/studies/program/passes.h"

namespace swarf {
namespace {

constexpr float kMissedShare = 0.3F;

/// Whether every tool leaves just what its outline sweeps, but for its feed marks.
bool cuts_ideally(const Program& program) {
  return !is_clamped(program.job) && std::ranges::all_of(program.tools, [](const Job& job) {
    return job.modes.empty() && flutes_per_period(job.tool) == 1;
  });
}

void take_loads(const ProgramResult& result, const ProgramPass& pass, const SeenCut& seen, Stretch& stretch) {
  CutLoad& load = stretch.load;
  // Quiet counts only where the tool met the cut that was screened.
  const bool missed = seen.unrest == Unrest::kQuiet && seen.load.chip < kMissedShare * load.chip;
  const Stability stability =
      verdict_as_seen({load.verdict, load.reason, NAN, load.growth}, missed ? Unrest::kStirred : seen.unrest);
  load.judged = load.judged || (result.path().moves[stretch.move].feeds() &&
                                (seen.load.force > 0 || stability.verdict != Verdict::kStable));
  load.verdict = stability.verdict;
  load.reason = stability.reason;
  load.growth = static_cast<float>(stability.growth_per_revolution);
  if (seen.unrest == Unrest::kUnbounded) load.force = load.deflection = NAN;
  if (seen.unrest == Unrest::kUnseen || seen.unrest == Unrest::kUnbounded ||
      (seen.load.force == 0 && !load.cuts()))
    return;

  for (const auto field :
       {&CutLoad::chip, &CutLoad::force, &CutLoad::torque, &CutLoad::power, &CutLoad::deflection})
    load.*field = seen.load.*field;
  const Job& job = result.program->tools[pass.size.tool];
  const float lowest =
      stretch.engagement < 0
          ? 0
          : std::ranges::min(result.engagements[stretch.engagement].patches, {}, &Patch::low).low;
  load.stress = static_cast<float>(weakest_section(job.tool, job.strength,
                                                   {seen.side_force, seen.peak_torque, std::max(lowest, 0.0F),
                                                    load.cuts() ? load.depth : pass.size.depth})
                                       .stress);
  if (!load.cuts()) load.arc = seen.load.arc;
}

/// Cuts the part pass by pass, and by the ideal tool in between. What each leg finds in its stock depends
/// only on the program, so the result is the same on any number of threads.
class Finisher {
 public:
  Finisher(ProgramResult& result, std::span<const ProgramPass> passes, Progress& progress)
      : result_(result), cut_(result, progress), records_(passes.size()) {
    if (!cuts_ideally(*result.program)) stock_ = result.program->stock;
    for (const ProbeSpec& probe : result.program->spec().probes) probes_.emplace_back(result, probe);
    uncut_probes_ = probes_;
    legs_ = make_legs(result_, passes, probes_, stock_.has_value());
  }

  /// Throws `Cancelled`.
  void step() {
    hand_on();
    std::vector<int> after(legs_.size());
    std::ranges::transform(legs_, after.begin(), &Leg::after);
    const auto work = [&](int index) {
      const Leg& leg = legs_[index];
      for (const int probe : leg.probes) records_[index].probes.push_back(uncut_probes_[probe]);
      run_leg(result_, leg, leg.follows() ? &records_[leg.after + 1].log : nullptr, cut_, records_[index]);
    };
    run_relay(after, work, [&](int index) { take(index); });
  }

  void finish() {
    take_all_loads();
    result_.bites.clear();
    std::vector<UnknownCut> unknown;
    for (LegRecord& record : records_) {
      record.log.move_to(result_);
      for (const auto& part : record.parts) result_.passes.push_back(part.first);
      std::ranges::move(record.unknown, std::back_inserter(unknown));
    }
    LegRecord last{.stock = std::move(stock_), .cut_until = legs_.empty() ? 0 : legs_.back().times.high};
    last.cut_ideally_until(result_, result_.cycle_time());
    last.log.move_to(result_);
    if (last.stock) result_.part = std::move(*last.stock);
    for (ProbeLine& probe : probes_) {
      if (std::ranges::any_of(unknown,
                              [&](const UnknownCut& cut) { return probe.is_passed(result_, cut.times); }))
        probe.spoil();
      if (std::isnan(result_.probes.emplace_back(probe.read(result_.part)).error))
        result_.warnings.push_back(
            fmt::format("Probe {} finds no known surface within 1 mm. Check its place and its normal.",
                        result_.probes.size()));
    }
    if (unknown.empty()) return;
    result_.warnings.push_back(
        fmt::format("The ideal tool stands in for the real one in {} {}, where the surface is not known. "
                    "From line {} on, {}.",
                    unknown.size(), unknown.size() == 1 ? "place" : "places",
                    line_at(unknown.front().times.low), unknown.front().cause));
  }

  /// The part stays the ideal one, since the as-cut stock has not been cut to the end.
  void interrupt() {
    take_all_loads();
    result_.is_interrupted = true;
    result_.warnings.push_back(fmt::format(
        "The run was interrupted. From line {} on, the loads and verdicts are those of steady cuts, and the "
        "part is the one that an ideal tool leaves.",
        line_at(records_[taken_].cut_until)));
    result_.probes.resize(probes_.size());
  }

 private:
  int line_at(double time) const { return result_.path().moves[moment_at(result_, time).move].line; }

  /// Gives the stock to the legs that waited for the one just taken. If the very next did, nothing else will
  /// be cut before it gives the stock back.
  void hand_on() {
    for (int index = std::min(taken_ + kMostLegsAbreast, static_cast<int>(legs_.size()) - 1); index > taken_;
         --index)
      if (legs_[index].after == taken_)
        records_[index].stock = index == taken_ + 1 ? std::exchange(stock_, std::nullopt) : stock_;
  }

  void take(int index) {
    LegRecord& record = records_[taken_ = index];
    if (record.is_cancelled) throw Cancelled();
    for (size_t i = 0; const ProbeLine& copy : std::exchange(record.probes, {}))
      probes_[legs_[index].probes[i++]].merge(copy);
    std::optional<Stock> own = std::exchange(record.stock, std::nullopt);
    if (legs_[index].after + (legs_[index].follows() ? 2 : 1) == index) {
      stock_ = std::move(own);
    } else if (stock_) {
      own.reset();
      record.log.carve_until(result_, 0, INFINITY, *stock_);
    }
    hand_on();
  }

  /// This waits until all stepping is over, since that reads the loads.
  void take_all_loads() {
    for (const LegRecord& record : std::span(records_).first(taken_ + 1))
      for (const auto& [pass, seen] : record.parts)
        for (size_t i = 0; i < seen.size(); ++i)
          take_loads(result_, pass, seen[i], result_.stretches[pass.first_stretch + i]);
  }

  ProgramResult& result_;
  ContinuousCut cut_;
  std::vector<ProbeLine> probes_, uncut_probes_;
  std::vector<Leg> legs_;
  std::vector<LegRecord> records_;
  int taken_ = -1;              ///< The last leg whose cuts are in the stock.
  std::optional<Stock> stock_;  ///< Empty if the screened part is the as-cut one.
};

}  // namespace

void finish_part(ProgramResult& result, Progress& progress) {
  const std::vector<ProgramPass> passes = find_passes(result);
  double duration = 0;
  for (const ProgramPass& pass : passes) duration += pass.times.length();
  progress.start(std::llround(1e6 * duration));
  Finisher finisher(result, passes, progress);
  try {
    finisher.step();
  } catch (const Cancelled&) {
    return finisher.interrupt();
  }
  finisher.finish();
  note_finish_by_stretch(result);
}

CloseUp close_up(const ProgramResult& result, const SurfacePoint& point, const ProbeGrid& grid,
                 const Progress& progress) {
  ProbeLine probe(result, {point.at, point.normal}, grid);
  Progress own(&progress);
  ContinuousCut cut(result, own);
  const bool is_ideal = cuts_ideally(*result.program);
  Stock stock = result.program->stock;
  double done = 0;
  for (const ProgramPass& pass : result.passes) {
    if (!probe.is_passed(result, pass.times)) continue;
    if (is_ideal) {
      cut.cut(pass, nullptr, {&probe, 1});
      continue;
    }
    // The stock is cut in short turns, so that a long program can be cancelled.
    for (constexpr double kTurnTime = 1; done < pass.times.low;) {
      progress.throw_if_cancelled();
      const double to = std::min(done + kTurnTime, pass.times.low);
      replay(result, std::exchange(done, to), to, stock);
    }
    const auto is_wanted = [&](const PassRecord& so_far, double /*time*/) {
      return so_far.cut_until <= probe.finished_at();
    };
    done = cut.cut(pass, &stock, {&probe, 1}, is_wanted).cut_until;
  }
  progress.throw_if_cancelled();
  std::vector<float> heights = probe.read(result.part).heights;
  if (heights.empty()) return {grid};
  return {grid, {probe.points().begin(), probe.points().end()}, std::move(heights)};
}

}  // namespace swarf
