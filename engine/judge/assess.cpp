#include "engine/judge/assess.h"

#include "engine/base/threads.h"
#include "engine/judge/convergence.h"
#include "engine/judge/device.h"
#include "engine/judge/timescale.h"

namespace swarf {
namespace {

/// So many batches are held in memory at a time on their way to a GPU.
constexpr size_t kBatchesPerLaunch = 1024;

/// Reads one lane of a judged lot.
class LaneReader {
 public:
  LaneReader(const Model& model, const Lot<float>& lot, int lane, int lanes)
      : model_(model), lot_(lot), lane_(lane), lanes_(lanes) {}

  ForceSpectrum spectrum(std::ptrdiff_t first_row, bool windowed) const {
    const Protocol<float>& protocol = *lot_.protocol;
    ForceSpectrum spectrum{.resolution = 1 / (model_.period_time() * (windowed ? protocol.window : 1)),
                           .peak_share = windowed ? 0.5 : 1};
    for (int i = 0; i < 2 * (windowed ? protocol.bins : protocol.lines); ++i)
      spectrum.amplitudes[i % 2].push_back(at(first_row + i));
    return spectrum;
  }

  void copy_state(std::ptrdiff_t row, State& state) const {
    for (double& value : state.memory()) value = at(row++);
  }

 private:
  float at(std::ptrdiff_t row) const { return lot_.rows[row * lanes_ + lane_]; }

  const Model& model_;
  const Lot<float>& lot_;
  int lane_, lanes_;
};

void kick(const Model& model, State& state) {
  auto row = state.rows.begin();
  for (const std::vector<int>& group : model.sites.groups) {
    for (const int mode : group) {
      const ModeState unit = kick_of(model, mode);
      *row++ = kEntryKick * model.chip * unit.position;
      *row++ = kEntryKick * model.chip * unit.velocity;
    }
  }
}

/// Moves the start of the recording to a model that gets the force right at every angle. Right at the limit
/// that may behave otherwise, and the model that was judged then stays.
void prepare_recording(Assessment& assessment, const Progress& progress) {
  const FrontLayout layout = choose_layout(assessment.model.setup), &judged = assessment.model.layout;
  if (layout.steps == judged.steps && layout.slices == judged.slices) return;
  Model model;
  try {
    model = make_model(assessment.model.setup, layout);
  } catch (const InputError&) {
    // Only a refined cut can be past the limits here, and that is fine enough as it is.
    return;
  }
  Evidence evidence = assess(model, progress);
  if (evidence.stability.reason != assessment.evidence.stability.reason) return;
  evidence.rigid = std::move(assessment.evidence.rigid);
  evidence.dynamic = std::move(assessment.evidence.dynamic);
  assessment = {std::move(model), std::move(evidence)};
}

}  // namespace

void judge_batches(size_t count, size_t cuts, const std::function<double()>& work,
                   const std::function<Batch(size_t)>& make,
                   const std::function<void(size_t, const Batch&)>& take, const Progress& progress) {
  if (!uses_cuda(cuts, work)) {
    for_each_index(count, [&](size_t index) {
      progress.throw_if_cancelled();
      Batch batch = make(index);
      judge_batch(batch, vector_instance(batch.cuts.size()), progress);
      take(index, batch);
    });
    return;
  }
  for (size_t first = 0; first < count; first += kBatchesPerLaunch) {
    std::vector<Batch> batches(std::min(kBatchesPerLaunch, count - first));
    for_each_index(batches.size(), [&](size_t i) { batches[i] = make(first + i); });
    judge_on_gpu(batches, run_on_cuda, cuda_memory() / 2, progress);
    for (size_t i = 0; i < batches.size(); ++i) take(first + i, batches[i]);
  }
}

std::vector<Evidence> assess_each(const Model& model, const Progress& progress,
                                  std::vector<std::vector<double>> presences) {
  std::vector<Evidence> all(presences.size(), {.start = make_state(model)});
  // The batch borrows the model.
  Batch batch{{std::shared_ptr<const Model>(), &model}};
  for (size_t i = 0; i < all.size(); ++i) {
    all[i].start.presence = presences[i];
    batch.cuts.push_back({model.setup.cut.axial_depth, std::move(presences[i])});
  }
  const Instance<float> instance = vector_instance(batch.cuts.size());
  judge_batch(batch, instance, progress, [&](const Lot<float>& lot, size_t first) {
    for (int lane = 0; lane < lot.cuts; ++lane) {
      const Finding& finding = lot.findings[lane];
      const LaneReader reader(model, lot, lane, instance.lanes);
      Evidence& evidence = all[first + lane];
      evidence.stability = finding.stability;
      evidence.periods = finding.periods;
      evidence.has_head_start = finding.has_head_start;
      evidence.gradual = finding.gradual && finding.periods > 0;
      evidence.rigid = reader.spectrum(lot.protocol->rows.rigid_spectrum, false);
      evidence.dynamic = reader.spectrum(lot.protocol->rows.spectrum, finding.windowed);
      if (finding.periods == 0 || finding.has_head_start) {
        reader.copy_state(finding.periods == 0 ? lot.protocol->rows.steady : lot.protocol->rows.entered,
                          evidence.start);
      } else {
        kick(model, evidence.start);
      }
    }
  });
  return all;
}

Evidence assess(const Model& model, const Progress& progress, std::vector<double> presence) {
  return std::move(assess_each(model, progress, {std::move(presence)}).front());
}

Assessment assess_converged(const Setup& setup, const Progress& progress) {
  // The record is finer than the verdict, so its limits of size come first.
  check_size(setup, choose_layout(setup));
  const auto make = [&](double refinement) { return make_model(refined(setup, refinement), Aim::kVerdict); };
  Assessment assessment;
  const auto judge = [&](double refinement, std::span<const size_t> /*cuts*/) {
    Model model = make(refinement);
    assessment.evidence = assess(model, progress);
    assessment.model = std::move(model);
    return std::vector{assessment.evidence.stability};
  };
  const auto doubt = [&](size_t /*cut*/) {
    return growth_doubt(assessment.model.setup, assessment.model.setup.cut.speed);
  };
  const auto growth = [&](double refinement, std::span<const size_t> /*cuts*/) {
    Batch batch{.model = std::make_shared<Model>(make(refinement)), .ends_with_growth = true};
    batch.cuts = {{batch.model->setup.cut.axial_depth}};
    judge_batch(batch, vector_instance(batch.cuts.size()), progress);
    return batch.results;
  };
  const Stability converged = converge(1, judge, doubt, growth).front();
  prepare_recording(assessment, progress);
  assessment.evidence.stability = converged;
  return assessment;
}

}  // namespace swarf
