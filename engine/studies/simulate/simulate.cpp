#include "engine/simulate.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "engine/studies/simulate/steady_sweep.h"
#include "engine/studies/simulate/through_stock.h"
#include "engine/studies/simulate/warnings.h"

namespace swarf {
namespace {

std::vector<FluteLoad> flute_loads(const std::vector<double>& removed) {
  const double total = std::accumulate(removed.begin(), removed.end(), 0.0);
  std::vector<FluteLoad> flutes;
  flutes.reserve(removed.size());
  for (const double volume : removed) flutes.push_back({.share = total > 0 ? volume / total : 0});
  return flutes;
}

void add_surfaces(Sweep sweep, CutResult& result) {
  if (!leaves_faces(result.job) || result.stability.unbounded()) {
    const double rubbing = result.loads.mean_rubbing_power;
    result.surfaces = {.sweep = std::move(sweep),
                       .burr = {.effective_exit_angle = NAN},
                       .heat = {result.loads.mean_power - rubbing, rubbing}};
    return;
  }
  std::vector<double> shares;
  shares.reserve(result.flutes.size());
  for (const FluteLoad& flute : result.flutes) shares.push_back(flute.share);
  result.surfaces = measure_surfaces(std::move(sweep), result.loads, shares);
  for (const FinishedFace& wall : result.surfaces.walls)
    for (size_t j = 0; j < shares.size(); ++j)
      result.flutes[j].wall_share = std::max(result.flutes[j].wall_share, wall.flute_shares[j]);
}

CutResult simulate_steady(const Job& job, Progress& progress) {
  check_recording_size(job);
  auto [model, evidence] = assess_converged(job, progress);
  Recording recording = record_cut(model, evidence, progress);
  if (recording.end.unbounded) evidence.stability = evidence.stability.as_unbounded();
  CutResult result{.job = job,
                   .stability = evidence.stability,
                   .rigid_spectrum = evidence.rigid,
                   .dynamic_spectrum = evidence.dynamic,
                   .recording = std::move(recording)};
  result.loads = result.stability.unbounded() ? Loads::unknown() : measure_loads(result.recording.window());
  result.flutes = flute_loads(result.recording.removed);
  if (result.stability.verdict != Verdict::kStable) result.chatter = find_chatter(result.recording);
  add_surfaces(leaves_faces(job) ? steady_sweep(model, evidence, result.recording, progress) : Sweep{job},
               result);
  return result;
}

CutResult simulate_pass(const Job& job, Progress& progress) {
  PassRun run = run_through_stock(job, progress);
  if (run.evidence.stability.unbounded()) {
    run.loads = Loads::unknown();
    for (PhaseLoads& phase : run.pass.phases) phase.loads = run.loads;
    run.pass.chip_volume = run.pass.ringing.amplitude = NAN;
    run.pass.ringing.duration.reset();
  }
  CutResult result{.job = with_setup(job, run.sweep.setup),
                   .stability = run.evidence.stability,
                   .chatter = run.chatter,
                   .loads = run.loads,
                   .flutes = flute_loads(run.recording.removed),
                   .rigid_spectrum = run.evidence.rigid,
                   .dynamic_spectrum = run.evidence.dynamic,
                   .recording = std::move(run.recording),
                   .pass = std::make_shared<Pass>(std::move(run.pass))};
  result.job.stock = job.stock;
  result.job.cut.offset = job.cut.offset;
  add_surfaces(std::move(run.sweep), result);
  return result;
}

/// A pass counts with its entry and its exit. Chatter that finds no bound has only its rigid loads.
Burden find_burden(const CutResult& result) {
  const Burden rigid = rigid_burden(result.job);
  if (result.stability.unbounded()) return rigid;
  const Recording& recording = result.recording;
  const std::span<const Sample> samples = result.pass ? std::span(recording.samples) : recording.window();
  return {burden_of(result.job, result.job.strength, samples).section, rigid.thickest_chip,
          result.loads.mean_torque};
}

}  // namespace

CutResult simulate(const Job& job, Progress& progress) {
  CutResult result = job.stock ? simulate_pass(job, progress) : simulate_steady(job, progress);
  result.given = job;
  result.burden = find_burden(result);
  result.strain = worst_strain(result.job, result.burden);
  result.warnings = find_warnings(result);
  return result;
}

CutResult simulate(const Job& job) {
  Progress progress;
  return simulate(job, progress);
}

}  // namespace swarf
