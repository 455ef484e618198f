#include "engine/studies/program/load_cache.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/base/threads.h"
#include "engine/base/units.h"
#include "engine/cut/signals.h"
#include "engine/judge/convergence.h"
#include "engine/judge/recording.h"
#include "engine/studies/overload/overload.h"

namespace swarf {
namespace {

constexpr int kFeedBits = 6, kCoarseFeedBits = 2, kDoubtfulFeedBits = 4;
constexpr int kCoarseHeadings = 24, kFineHeadings = 120;
constexpr size_t kCutsInATask = 32;
constexpr double kLeastFeedPerTooth = 1e-8;
/// What the coarse rounding could do to the logarithm of the growth in a tooth's period.
constexpr double kDoubtPerTooth = 0.2;

double heading_period(const std::vector<Mode>& modes) {
  bool isotropic = true;
  for (const Mode& mode : modes) {
    const bool is_vector = mode.shape.size() == 1 && mode.axis != kTorsion;
    if (is_vector || (mode.body == Body::kWorkpiece && !mode.is_plain())) return kTurn;
    const auto alike = [&](int axis) {
      return std::count_if(modes.begin(), modes.end(), [&](const Mode& other) {
        return other.axis == axis && other.frequency == mode.frequency && other.damping == mode.damping &&
               other.stiffness == mode.stiffness && other.shape.size() == mode.shape.size();
      });
    };
    isotropic = isotropic && alike(0) == alike(1);
  }
  return isotropic ? 0 : kPi;
}

double rounded_feed(const Tool& tool, double feed_per_tooth, int bits) {
  const double feed = round_to_bits(feed_per_tooth / kMicrometre, bits) * kMicrometre;
  return std::clamp(feed, kLeastFeedPerTooth, most_feed_per_tooth(tool));
}

/// Over one period of the tool. `thickest_chip` rises to that of any edge in material.
std::vector<Sample> run_period(const Model& model, State& state, double& thickest_chip) {
  std::vector<Sample> samples;
  samples.reserve(model.front.steps);
  for (int k = 0; k < model.front.steps; ++k) {
    samples.push_back(sampled_step(model, state));
    for (const Chip& chip : state.chips)
      if (chip.width > 0) thickest_chip = std::max(thickest_chip, chip.thickness);
  }
  return samples;
}

CutLoad rigid_load(const Setup& job, const ToolStrength& strength, const Footprint& engagement,
                   const Drive& drive) {
  const Model model = engaged_model(job, engagement, drive);
  State state = make_state(model);
  // A state starts behind the surface of a regular tool. Any other has to cut its own first.
  const int settling = flutes_per_period(job.tool) > 1 ? 2 : 0;
  for (int k = 0; k < settling * model.front.steps; ++k) step(model, state);
  double chip = 0;
  const std::vector<Sample> samples = run_period(model, state, chip);
  const Loads loads = measure_loads(samples);
  const float lowest = std::max(0.0F, std::ranges::min(engagement.patches, {}, &Patch::low).low);
  CutLoad load = geometry_only(job.tool, engagement);
  load.chip = static_cast<float>(chip);
  load.force = static_cast<float>(loads.peak_force);
  load.torque = static_cast<float>(loads.mean_torque);
  load.power = static_cast<float>(loads.mean_power);
  load.stress = static_cast<float>(burden_of(model.setup, strength, samples, lowest).section.stress);
  return load;
}

Dynamics dynamics_of(const Model& model, const Evidence& evidence, bool grown, double rigid_force,
                     const Progress& progress) {
  const Stability& stability = evidence.stability;
  if (grown && stability.unbounded()) return {stability, NAN, NAN};
  State state = evidence.start;
  double chip = 0;
  const Recording recording = grown ? record_cut(model, evidence, progress) : Recording();
  if (recording.end.unbounded) return {stability.as_unbounded(), NAN, NAN};
  const Loads loads =
      grown ? measure_loads(recording.window()) : measure_loads(run_period(model, state, chip));
  double gain = loads.peak_force / rigid_force;
  if (grown) gain = std::max(gain, 1.0);
  // A steady vibration is the same under every flute of a regular tool, so it leaves the chips as they were.
  if (!grown && (stability.verdict != Verdict::kStable || flutes_per_period(model.setup.tool) == 1)) gain = 1;
  return {stability, gain, loads.peak_displacement / rigid_force};
}

/// Judges engagements that share an envelope, each with as fine a step as its verdict needs.
std::vector<Dynamics> run_with_modes(const Setup& job, const LoadCache::Key& envelope,
                                     std::span<const std::pair<const Footprint*, double>> cuts, bool grown,
                                     const Progress& progress) {
  const auto make = [&](double refinement) {
    return std::make_shared<const Model>(
        envelope_model(refined(job, refinement), envelope.first, envelope.second));
  };
  const auto presence = [&](const Model& model, size_t cut) {
    return presence_in(model, *cuts[cut].first, envelope.second.heading);
  };
  std::vector<Dynamics> all(cuts.size());
  GrowthDoubt doubt;
  const auto judge = [&](double refinement, std::span<const size_t> chosen) {
    const auto model = make(refinement);
    // An envelope's arc is up to twice as wide as its cuts', and the error goes with the step's square.
    const double coarser = *cuts.front().first == envelope.first ? 1 : 4;
    const auto [first, last] = growth_doubt(model->setup, model->setup.cut.speed);
    doubt = {coarser * first, coarser * last};
    std::vector<std::vector<double>> presences;
    presences.reserve(chosen.size());
    for (const size_t cut : chosen) presences.push_back(presence(*model, cut));
    std::vector<Stability> results;
    for (const Evidence& evidence : assess_each(*model, progress, std::move(presences))) {
      const size_t cut = chosen[results.size()];
      all[cut] = dynamics_of(*model, evidence, grown, cuts[cut].second, progress);
      results.push_back(evidence.stability);
    }
    return results;
  };
  const auto growth = [&](double refinement, std::span<const size_t> chosen) {
    Batch batch{.model = make(refinement), .ends_with_growth = true};
    for (const size_t cut : chosen)
      batch.cuts.push_back({batch.model->setup.cut.axial_depth, presence(*batch.model, cut)});
    judge_batch(batch, vector_instance(batch.cuts.size()), progress);
    return batch.results;
  };
  const std::vector<Stability> converged = converge(
      cuts.size(), judge, [&](size_t /*cut*/) { return doubt; }, growth);
  for (size_t i = 0; i < all.size(); ++i)
    all[i].stability = all[i].stability.unbounded() ? converged[i].as_unbounded() : converged[i];
  return all;
}

}  // namespace

CutLoad geometry_only(const Tool& tool, const Footprint& engagement) {
  const Band band = band_of(tool, engagement);
  return {.width = static_cast<float>(band.high - band.low),
          .depth = static_cast<float>(engagement.depth()),
          .arc = engagement.arc()};
}

double most_feed_per_tooth(const Tool& tool) {
  return tool.diameter * std::min(0.25, 0.5 / tool.flute_count());
}

LoadCache::LoadCache(const std::vector<Job>& tools, const Progress& progress) : progress_(progress) {
  for (const Job& job : tools) {
    // Every model copies its job, so this keeps only what a cut reads.
    Setup lean{.tool = job.tool, .material = job.material, .modes = job.modes, .simulation = job.simulation};
    lean.simulation.revolutions.reset();
    ToolSetups& setup = setups_.emplace_back(ToolSetups{lean, lean, job.strength, heading_period(job.modes)});
    setup.rigid_job.modes.clear();
  }
}

CutLoad LoadCache::rigid(const Footprint& engagement, const Drive& drive) {
  const Setup& job = setups_[engagement.tool].rigid_job;
  const Key key{engagement, {drive.speed, rounded_feed(job.tool, drive.feed_per_tooth, kFeedBits)}};
  std::unique_lock lock(mutex_);
  auto found = loads_.find(key);
  if (found == loads_.end()) {
    lock.unlock();
    progress_.throw_if_cancelled();
    CutLoad fresh;
    try {
      fresh = rigid_load(job, setups_[engagement.tool].strength, engagement, key.second);
    } catch (const InputError& error) {
      fresh.refusal = std::make_shared<const std::string>(error.problem());
    }
    lock.lock();
    found = loads_.emplace(key, fresh).first;
  }
  CutLoad load = found->second;
  lock.unlock();
  if (load.refusal) load.raise_to(geometry_only(job.tool, engagement));
  const auto scale = static_cast<float>(drive.feed_per_tooth / key.second.feed_per_tooth);
  for (float* value : {&load.chip, &load.force, &load.torque, &load.power, &load.stress}) *value *= scale;
  return load;
}

double LoadCache::rounded_heading(int tool, const Drive& drive, int steps_per_turn) const {
  const double period = drive.stock_modes ? kTurn : setups_[tool].heading_period,
               step = kTurn / steps_per_turn;
  if (period == 0) return 0;
  const long steps = std::lround(period / step);
  return static_cast<double>((std::lround(drive.heading / step) % steps + steps) % steps) * step;
}

LoadCache::Key LoadCache::coarse_key(const Footprint& engagement, const Drive& drive) const {
  const Footprint coarse = rounded(engagement, kCoarseGrain);
  return {
      coarse.empty() ? engagement : coarse,
      {drive.speed, rounded_feed(setups_[engagement.tool].job.tool, drive.feed_per_tooth, kCoarseFeedBits),
       rounded_heading(engagement.tool, drive, kCoarseHeadings), drive.stock_modes}};
}

void LoadCache::judge_alike(const Key& envelope, std::span<const Key* const> keys, bool grown) {
  progress_.throw_if_cancelled();
  std::vector<std::pair<const Footprint*, double>> cuts;
  std::vector<size_t> places;
  std::vector<Dynamics> all(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    const CutLoad load = rigid(keys[i]->first, keys[i]->second);
    all[i].refusal = load.refusal;
    if (load.force == 0) continue;
    cuts.emplace_back(&keys[i]->first, load.force);
    places.push_back(i);
  }
  try {
    if (!cuts.empty())
      for (size_t i = 0; const Dynamics& one :
                         run_with_modes(setups_[envelope.first.tool].job, envelope, cuts, grown, progress_))
        all[places[i++]] = one;
  } catch (const InputError& error) {
    for (const size_t i : places) all[i].refusal = std::make_shared<const std::string>(error.problem());
  }
  const std::lock_guard lock(mutex_);
  for (size_t i = 0; i < keys.size(); ++i) (grown ? grown_ : calm_).emplace(*keys[i], all[i]);
}

std::vector<Dynamics> LoadCache::dynamics_at(std::span<const Key> keys, bool grown) {
  const std::map<Key, Dynamics>& known = grown ? grown_ : calm_;
  std::set<Key> missing;
  {
    const std::lock_guard lock(mutex_);
    for (const Key& key : keys)
      if (!known.contains(key)) missing.insert(key);
  }
  std::map<Key, std::vector<const Key*>> alike;
  for (const Key& key : missing)
    alike[{envelope_of(setups_[key.first.tool].job.tool, key.first), key.second}].push_back(&key);
  std::vector<std::pair<const Key*, std::span<const Key* const>>> tasks;
  for (auto& [envelope, members] : alike) {
    // Cuts of a like size take about as long, and so leave fewer lanes waiting.
    std::ranges::stable_sort(members, {}, [](const Key* key) { return key->first.extent(); });
    for (size_t first = 0; first < members.size(); first += kCutsInATask)
      tasks.emplace_back(&envelope,
                         std::span(members).subspan(first, std::min(kCutsInATask, members.size() - first)));
  }
  for_each_index(tasks.size(), [&](size_t i) { judge_alike(*tasks[i].first, tasks[i].second, grown); });
  std::vector<Dynamics> all;
  all.reserve(keys.size());
  const std::lock_guard lock(mutex_);
  for (const Key& key : keys) all.push_back(known.at(key));
  return all;
}

/// Even in air a lightly damped mode decays slowly, so nearness to 1 is measured against that as well.
bool LoadCache::is_doubtful(int tool, const Drive& drive, const Stability& stability) const {
  // A tool that is pushed beyond the model's range is not stable, whatever the growth.
  if (stability.reason == Reason::kDeflection) return false;
  const Setup& job = setups_[tool].job;
  double doubt = kDoubtPerTooth * job.tool.flute_count();
  for (const Mode& mode : job.modes)
    doubt = std::min(doubt, mode.damping * mode.angular_frequency() * kTurn / drive.speed / 3);
  return stability.small_growth > 0 && std::abs(std::log(stability.small_growth)) < doubt;
}

std::vector<Dynamics> LoadCache::dynamics(std::span<const Key> cuts, bool grown) {
  std::vector<Dynamics> all(cuts.size());
  std::vector<Key> keys(cuts.size());
  // Judges anew those cuts for which `choose` has set a key.
  const auto judge = [&](bool is_grown, const auto& choose) {
    std::vector<size_t> places;
    std::vector<Key> chosen;
    for (size_t i = 0; i < cuts.size(); ++i) {
      const auto& [engagement, drive] = cuts[i];
      if ((setups_[engagement.tool].job.modes.empty() && !drive.stock_modes) || !choose(i, engagement, drive))
        continue;
      places.push_back(i);
      chosen.push_back(keys[i]);
    }
    for (size_t i = 0; const Dynamics& one : dynamics_at(chosen, is_grown)) all[places[i++]] = one;
  };
  judge(false, [&](size_t i, const Footprint& engagement, const Drive& drive) {
    keys[i] = coarse_key(engagement, drive);
    return true;
  });
  judge(false, [&](size_t i, const Footprint& engagement, const Drive& drive) {
    if (!is_doubtful(engagement.tool, drive, all[i].stability)) return false;
    keys[i] = {engagement,
               {drive.speed,
                rounded_feed(setups_[engagement.tool].job.tool, drive.feed_per_tooth, kDoubtfulFeedBits),
                rounded_heading(engagement.tool, drive, kFineHeadings), drive.stock_modes}};
    return true;
  });
  if (grown)
    judge(true, [&](size_t i, const Footprint& /*engagement*/, const Drive& /*drive*/) {
      return !all[i].stability.stable();
    });
  return all;
}

Dynamics LoadCache::dynamics(const Footprint& engagement, const Drive& drive) {
  const Key cut{engagement, drive};
  return dynamics({&cut, 1}).front();
}

}  // namespace swarf
