#include "engine/studies/cells/cells.h"

#include <algorithm>
#include <cmath>

#include "engine/judge/device.h"
#include "engine/studies/cells/lots.h"

namespace swarf {

CellJudge::CellJudge(const Setup& setup, const Progress& progress)
    : setup_(setup),
      progress_(progress),
      stock_(setup.stock ? std::make_unique<StockCells>(setup, progress) : nullptr) {}

std::vector<Stability> CellJudge::judge_steady(std::span<const Cell> cells, double refinement,
                                               bool ends_with_growth) const {
  const Setup setup = refined(setup_, refinement);
  const auto work = [&] { return revolution_work(setup); };
  // More depths on a model would make the shallowest carry the slices of a far deeper cut.
  const size_t most = !shares_lanes() ? 1 : uses_cuda(cells.size(), work) ? kWarpCuts : kMostLanes;
  const Lots lots(setup, cells, most);
  const std::vector<std::vector<size_t>>& groups = lots.members();
  std::vector<Stability> results(cells.size());
  const auto make = [&](size_t group) {
    double slowest = INFINITY;
    for (const size_t index : groups[group]) slowest = std::min(slowest, cells[index].speed);
    Batch batch{models_->make(recut(setup, slowest, cells[groups[group].front()].depth), Aim::kVerdict)};
    batch.ends_with_growth = ends_with_growth;
    for (const size_t index : groups[group])
      batch.cuts.push_back({.depth = shares_lanes() ? cells[index].depth : batch.model->setup.cut.axial_depth,
                            .tuning = lots.tuning(index)});
    return batch;
  };
  const auto take = [&](size_t group, const Batch& batch) {
    for (size_t i = 0; i < batch.results.size(); ++i) results[groups[group][i]] = batch.results[i];
  };
  judge_batches(groups.size(), cells.size(), work, make, take, progress_);
  return results;
}

std::vector<Stability> CellJudge::judge(std::span<const Cell> cells) const {
  std::vector<Judgement> judgements(stock_ ? cells.size() : 0);
  const auto judge_chosen = [&](bool ends_with_growth) -> RefinedJudge {
    return [&, ends_with_growth](double refinement, std::span<const size_t> indices) {
      std::vector<Cell> chosen;
      chosen.reserve(indices.size());
      for (const size_t index : indices) chosen.push_back(cells[index]);
      if (!stock_) return judge_steady(chosen, refinement, ends_with_growth);
      std::vector<Judgement> coarser;
      if (refinement > 1)
        for (const size_t index : indices) coarser.push_back(judgements[index]);
      std::vector<Stability> results;
      for (Judgement& judgement : stock_->judge_cells(chosen, refinement, false, coarser))
        results.push_back((judgements[indices[results.size()]] = std::move(judgement)).stability);
      return results;
    };
  };
  // On a stock the verdict rests on many stations, and not on one growth.
  return converge(
      cells.size(), judge_chosen(false), [&](size_t index) { return doubt(cells[index].speed); },
      stock_ ? RefinedGrowth() : judge_chosen(true));
}

JudgedCut CellJudge::examine(const Cell& cell) const {
  if (!stock_) return {assess_converged(recut(setup_, cell.speed, cell.depth), progress_)};
  JudgedCut judged;
  double finest = 1;
  const auto judgement = [&](double refinement, std::span<const size_t> /*cells*/) {
    const std::span coarser(&judged.judgement, refinement > 1 ? 1 : 0);
    judged.judgement = std::move(stock_->judge_cells({&cell, 1}, refinement, true, coarser).front());
    finest = refinement;
    return std::vector{judged.judgement.stability};
  };
  const Stability stability =
      converge(1, judgement, [&](size_t /*cell*/) { return doubt(cell.speed); }).front();
  const std::vector<Station>& stations = judged.judgement.stations;
  if (std::ranges::none_of(stations, [](const Station& station) { return station.engagement > 0; })) {
    throw InputError(setup_.origins.of("stock"),
                     "the tool meets no material on its way through the stock's bounds",
                     "Cut deeper or wider, or move the tool with cut.offset");
  }
  judged.assessment = stock_->assess_stop(cell, judged.judgement.governing, finest);
  judged.judgement.stability = judged.assessment.evidence.stability = stability;
  return judged;
}

}  // namespace swarf
