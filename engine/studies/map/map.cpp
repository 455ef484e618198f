#include "engine/studies/map/map.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "engine/judge/device.h"
#include "engine/model/plausibility.h"
#include "engine/studies/cells/cells.h"
#include "engine/studies/map/map_size.h"

namespace swarf {
namespace {

constexpr size_t kDepthsInATask = 64, kDepthsInAStockTask = 16;
/// Where speeds share lanes, a task holds several. While one waits for its last cuts, another works.
constexpr size_t kCellsInASharedTask = 512, kFewestSharedTasks = 2;
/// A GPU takes whole speeds, and about this many cells at a time.
constexpr size_t kCellsInAGpuTask = 32768;

/// A run of cells, counted by speed and then depth.
struct CellRun {
  size_t first = 0, count = 0;
};

/// The slow speeds cost most, so they come first and no thread ends alone.
std::vector<CellRun> split_into_tasks(const MapGrid& grid, size_t most) {
  const size_t rows = grid.depths.size(), speeds = std::max<size_t>(1, most / rows);
  std::vector<CellRun> tasks;
  for (size_t speed = 0; speed < grid.speeds.size(); speed += speeds) {
    const size_t first = speed * rows;
    // The deepest come first, so that a task that is only partly filled is a cheap one.
    for (size_t end = std::min(speed + speeds, grid.speeds.size()) * rows; end > first;
         end = tasks.back().first) {
      const size_t count = std::min(most, end - first);
      tasks.push_back({end - count, count});
    }
  }
  return tasks;
}

size_t cells_in_a_task(const Job& job, const CellJudge& judge, const MapGrid& grid) {
  const size_t rows = grid.depths.size();
  if (maps_on_gpu(job, grid)) return kCellsInAGpuTask;
  if (!judge.shares_lanes()) return std::min(rows, kDepthsInAStockTask);
  if (!speeds_share_lanes(job)) return std::min(rows, kDepthsInATask);
  const size_t speeds = (grid.speeds.size() + kFewestSharedTasks - 1) / kFewestSharedTasks;
  return std::min(speeds * rows, kCellsInASharedTask);
}

/// A cell as it is sent between ranks and kept in a checkpoint.
using StoredCell = std::array<double, 6>;

std::string to_bytes(const std::vector<Stability>& cells) {
  std::string bytes;
  for (const Stability& cell : cells) {
    const StoredCell stored{static_cast<double>(cell.verdict),
                            static_cast<double>(cell.reason),
                            cell.amplitude_ratio,
                            cell.growth_per_revolution,
                            cell.small_growth,
                            cell.amplification};
    bytes.append(reinterpret_cast<const char*>(stored.data()), sizeof stored);
  }
  return bytes;
}

Stability from_bytes(std::string_view bytes) {
  StoredCell stored;
  std::memcpy(stored.data(), bytes.data(), sizeof stored);
  return {static_cast<Verdict>(static_cast<int>(stored[0])),
          static_cast<Reason>(static_cast<int>(stored[1])),
          stored[2],
          stored[3],
          stored[4],
          stored[5]};
}

}  // namespace

std::optional<Overload> StabilityMap::overload_at(size_t speed, size_t depth) const {
  const std::optional<OverloadLimit> limit = overloads.empty() ? std::nullopt : overloads[speed];
  return limit && grid.depths[depth] >= limit->depth ? std::optional(limit->kind) : std::nullopt;
}

size_t StabilityMap::finished_cells() const {
  return std::count_if(cells.begin(), cells.end(), [](const auto& cell) { return cell.has_value(); });
}

std::optional<size_t> StabilityMap::deepest_stable(size_t speed) const {
  std::optional<size_t> deepest;
  for (size_t depth = 0; depth < grid.depths.size(); ++depth) {
    const std::optional<Stability>& cell = at(speed, depth);
    if (!cell || cell->verdict != Verdict::kStable) break;
    deepest = depth;
  }
  return deepest;
}

bool maps_on_gpu(const Job& job, const MapGrid& grid) {
  return uses_cuda(grid.speeds.size() * grid.depths.size(), [&] {
    check_grid(job, grid);
    return revolution_work(recut(job, grid.speeds.back(), grid.depths.back()));
  });
}

StabilityMap map_stability(const Job& job, const MapGrid& grid, Progress& progress,
                           const CellListener& listener, const Farm& farm) {
  check_grid(job, grid);
  check_speed_variation(recut(job, grid.speeds.front(), grid.depths.back()));
  const CellJudge judge(job, progress);
  const std::vector<double> work = checked_map_work(job, judge, grid);
  const size_t rows = grid.depths.size();
  const std::vector<CellRun> tasks = split_into_tasks(grid, cells_in_a_task(job, judge, grid));
  StabilityMap map{grid, std::vector<std::optional<Stability>>(grid.speeds.size() * rows), job.estimates};
  map.in_inches = job.advice.in_inches;
  map.overloads = overload_limits(job, grid.speeds, grid.depths.back());
  const auto run = [&](size_t task) {
    std::vector<Cell> cells;
    for (size_t i = tasks[task].first; i < tasks[task].first + tasks[task].count; ++i)
      cells.push_back({grid.speeds[i / rows], grid.depths[i % rows]});
    return to_bytes(judge.judge(cells));
  };
  const auto take = [&](size_t task, std::string_view bytes) {
    for (size_t i = 0; i < std::min(tasks[task].count, bytes.size() / sizeof(StoredCell)); ++i) {
      const size_t index = tasks[task].first + i;
      const Stability cell = from_bytes(bytes.substr(i * sizeof(StoredCell)));
      if (listener) listener(index / rows, index % rows, cell);
      map.cells[index] = cell;
      progress.advance(static_cast<std::int64_t>(work[index / rows]));
    }
  };
  progress.start(
      static_cast<std::int64_t>(std::accumulate(work.begin(), work.end(), 0.0) * static_cast<double>(rows)));
  run_tasks({tasks.size(), run, take}, farm, progress);
  return map;
}

}  // namespace swarf
