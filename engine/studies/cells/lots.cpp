#include "engine/studies/cells/lots.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "engine/base/threads.h"

namespace swarf {

Lots::Lots(Setup setup, std::span<const Cell> cells, size_t most) : run_of_(cells.size()) {
  std::vector<size_t> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t i) { return std::pair(cells[i].speed, -cells[i].depth); });
  std::vector<std::pair<Cell, int>> runs;
  for (const size_t index : order) {
    const Cell& cell = cells[index];
    set_speed_and_depth(setup, cell.speed, cell.depth);
    const int kind = depth_class(setup, Aim::kVerdict);
    if (runs.empty() || runs.back().first.speed != cell.speed || runs.back().second != kind)
      runs.emplace_back(cell, kind);
    run_of_[index] = runs.size() - 1;
  }

  // Each run joins the lead of the last one of its depth class, if their tempo is the same.
  std::vector<size_t> leads(runs.size());
  std::iota(leads.begin(), leads.end(), 0);
  if (runs.size() > 1 && speeds_share_lanes(setup)) {
    tuned_.resize(runs.size());
    for_each_index(runs.size(), [&](size_t run) {
      tuned_[run] = tune(recut(setup, runs[run].first.speed, runs[run].first.depth));
    });
    std::map<int, size_t> latest;
    for (size_t run = 0; run < runs.size(); ++run) {
      size_t& lead = latest.try_emplace(runs[run].second, run).first->second;
      if (tuned_[lead].tempo != tuned_[run].tempo) lead = run;
      leads[run] = lead;
    }
    // The deepest come first, so that a lot that is only partly filled is a cheap one.
    std::ranges::stable_sort(order, {},
                             [&](size_t i) { return std::pair(leads[run_of_[i]], -cells[i].depth); });
  }
  for (const size_t index : order) {
    if (members_.empty() || members_.back().size() == most ||
        leads[run_of_[index]] != leads[run_of_[members_.back().front()]])
      members_.emplace_back();
    members_.back().push_back(index);
  }
}

}  // namespace swarf
