#include "engine/studies/cells/stock_cells.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/base/threads.h"
#include "engine/cut/linear/channels.h"
#include "engine/cut/stock_setup.h"
#include "engine/judge/convergence.h"
#include "engine/studies/lobes/methods.h"

namespace swarf {
namespace {

// These are shares of a clamped stock's height. Depths within a band run side by side, on the shapes of its
// shallowest, where the tool's tip stands highest and a wall is softest. The stock is solved once for each
// rung.
constexpr double kBandShare = 0.025, kRungShare = 0.1, kDeepestRung = 0.9;
/// The same for a plunge's radial depth, as a share of the tool's diameter.
constexpr double kPlungeRungShare = 0.125;
/// Along a pass at another depth than the set-up's own, the stock is solved at most so many times.
constexpr int kSolvesOnARung = 5;
/// A station keeps its result under a finer step if its growth is so many times its doubt from 1.
constexpr double kSettledDoubts = 2;
constexpr size_t kSoftestStops = 3, kStopsInABatch = 16;

bool alike(std::span<const double> a, std::span<const double> b) {
  return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) < 1e-3; });
}

Standpoint standpoint(const Itinerary& itinerary, size_t stop) {
  const Stroke& stroke = itinerary.strokes[itinerary.stops[stop].stroke];
  return {.tip = stroke.tip(itinerary.stops[stop].place), .cleared = stroke.cleared};
}

Setup steady_at(const Itinerary& itinerary, size_t stop) {
  Setup steady = itinerary.steady;
  const ModesAlong& along = itinerary.strokes[itinerary.stops[stop].stroke].modes;
  if (!along.modes.empty()) steady.modes = along.at(itinerary.stops[stop].place, steady.cut.axial_depth);
  return steady;
}

/// The few lasting stops at which the cut is most likely to chatter.
std::vector<size_t> softest_stops(const Itinerary& itinerary) {
  std::vector<std::pair<double, size_t>> ranked;
  for (size_t stop = 0; stop < itinerary.stops.size(); ++stop)
    if (itinerary.stops[stop].lasts)
      ranked.emplace_back(-softest_compliance(steady_at(itinerary, stop)), stop);
  std::ranges::sort(ranked);
  std::vector<size_t> stops;
  for (size_t i = 0; i < std::min(kSoftestStops, ranked.size()); ++i) stops.push_back(ranked[i].second);
  return stops;
}

}  // namespace

/// Cells of one speed that can share their models. The deepest comes first.
struct StockCells::Group {
  double speed = 0;
  std::vector<size_t> cells;
  std::vector<Itinerary> itineraries;  ///< Beside the cells. Only the first has modes, which serve them all.
};

/// Some of a group's cells at some of their stops. It becomes one batch.
struct StockCells::Visit {
  const Group* group = nullptr;
  std::vector<size_t> members, stops;
  std::vector<std::pair<Station*, size_t>>
      results;  ///< Each station with the batch's cut that stands for it.
};

StockCells::StockCells(Setup setup, const Progress& progress)
    : setup_(std::move(setup)),
      progress_(progress),
      blank_(make_stock(setup_)),
      route_(plan_route(setup_, blank_.bounds())) {}

Route StockCells::route_at(double depth) const {
  if (setup_.cut.kind == CutKind::kPlunge)
    return plan_route(recut(setup_, setup_.cut.speed, depth), blank_.bounds());
  // A pass keeps its path at any depth, even where a shallow corner does not reach the stock.
  Route route = route_;
  route.strokes.front().z -= depth - std::exchange(route.steady.cut.axial_depth, depth);
  return route;
}

double StockCells::anchor_depth(double depth) const {
  if (!is_clamped(setup_) || setup_.cut.kind == CutKind::kPlunge) return depth;
  const double own = setup_.cut.axial_depth, band = kBandShare * blank_.bounds().size().z;
  return std::max(0.0, own + band * std::floor((depth - own) / band + 1e-9));
}

std::shared_ptr<const Itinerary> StockCells::solved(double depth) const {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = solved_.find(depth); found != solved_.end()) return found->second;
  }
  const Setup there = recut(setup_, setup_.cut.speed, depth);
  Itinerary itinerary = plan_itinerary(there, route_at(depth), blank_.bounds());
  Following how;
  if (depth != limited_depth(setup_)) how.most_solves = kSolvesOnARung;
  if (setup_.cut.kind != CutKind::kPlunge)
    how.below_tip =
        std::clamp(blank_.bounds().size().z - depth, 0.0, kRungShare / 2 * blank_.bounds().size().z);
  follow_modes(there, blank_, how, itinerary, progress_);
  const std::scoped_lock lock(mutex_);
  return solved_.emplace(depth, std::make_shared<Itinerary>(std::move(itinerary))).first->second;
}

Itinerary StockCells::with_plunge_modes(Itinerary own, double depth) const {
  // The next wider rung leaves less of the stock, so its modes err on the soft side.
  const double start = limited_depth(setup_), spacing = kPlungeRungShare * setup_.tool.diameter;
  const double rung = start + spacing * std::ceil((depth - start) / spacing - 1e-9);
  const std::shared_ptr<const Itinerary> source =
      solved(std::min(rung, std::max(depth, deepest_cut(setup_))));
  if (source->strokes.size() != own.strokes.size()) return *solved(depth);
  for (size_t i = 0; i < own.strokes.size(); ++i) own.strokes[i].modes = source->strokes[i].modes;
  return own;
}

Itinerary StockCells::itinerary(double depth) const {
  Itinerary own = plan_itinerary(setup_, route_at(depth), blank_.bounds());
  if (!is_clamped(setup_) || own.strokes.empty()) return own;
  if (setup_.cut.kind == CutKind::kPlunge) return with_plunge_modes(std::move(own), depth);
  const double height = blank_.bounds().size().z, start = setup_.cut.axial_depth,
               anchor = anchor_depth(depth);
  const double spacing = kRungShare * height, rungs = std::round((anchor - start) / spacing);
  const double rung = rungs == 0 ? start
                                 : std::clamp(start + rungs * spacing, std::min(start, spacing / 4),
                                              std::max(start, kDeepestRung * height));
  const std::shared_ptr<const Itinerary> source = solved(rung);
  // On a rung where the tool does not reach the stock, the set-up's own depth has to serve.
  const bool reaches = !source->strokes.empty();
  ModesAlong& along = own.strokes.front().modes = (reaches ? source : solved(start))->strokes.front().modes;
  for (std::vector<Mode>& modes : along.modes) anchor_shapes(modes, anchor - (reaches ? rung : start));
  return own;
}

std::vector<StockCells::Group> StockCells::gather(std::span<const Cell> cells) const {
  std::vector<size_t> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t i) { return std::pair(cells[i].speed, -cells[i].depth); });
  const bool is_pass = !depth_shapes_cut(setup_);
  std::vector<Group> groups;
  std::tuple<double, int, double, size_t> last;
  for (const size_t index : order) {
    const auto [speed, depth] = cells[index];
    const Route route = route_at(depth);
    Itinerary own = plan_itinerary(setup_, route, blank_.bounds());
    const std::tuple kind(speed, depth_class(recut(route.steady, speed, depth)),
                          is_pass && !is_clamped(setup_) ? 0 : anchor_depth(depth), own.stops.size());
    if (groups.empty() || kind != last || groups.back().cells.size() == kMostLanes) {
      groups.push_back({speed});
      if (is_clamped(setup_)) own = itinerary(depth);
    }
    last = kind;
    groups.back().cells.push_back(index);
    groups.back().itineraries.push_back(std::move(own));
  }
  return groups;
}

Model StockCells::model_at(const Itinerary& itinerary, double speed, size_t stop, double refinement) const {
  Setup steady = refined(steady_at(itinerary, stop), refinement);
  set_speed(steady, speed);
  return stock_model(steady, choose_layout(steady));
}

Batch StockCells::make_batch(Visit& visit, double refinement, std::vector<Judgement>& judgements) const {
  const Group& group = *visit.group;
  Batch batch{std::make_shared<Model>(
      model_at(group.itineraries.front(), group.speed, visit.stops.front(), refinement))};
  std::vector<double> presence;
  for (const size_t member : visit.members) {
    const Itinerary& own = group.itineraries[member];
    const double depth = own.steady.cut.axial_depth;
    const PresenceProbe probe(*batch.model, depth);
    const auto first = std::ssize(batch.cuts);
    for (const size_t stop : visit.stops) {
      Station& station = judgements[group.cells[member]].stations[stop];
      if (station.is_settled) continue;
      probe.measure(blank_, standpoint(own, stop), presence);
      station.engagement = probe.engagement(presence);
      if (station.engagement == 0 || batch.model->setup.modes.empty()) continue;
      const auto twin =
          std::find_if(batch.cuts.begin() + first, batch.cuts.end(),
                       [&](const Engagement& other) { return alike(presence, other.presence); });
      visit.results.emplace_back(&station, twin - batch.cuts.begin());
      if (twin == batch.cuts.end()) batch.cuts.push_back({depth, presence});
    }
  }
  return batch;
}

void StockCells::judge(std::vector<Visit> visits, double refinement,
                       std::vector<Judgement>& judgements) const {
  if (visits.empty()) return;
  size_t cuts = 0;
  for (const Visit& visit : visits) cuts += visit.members.size() * visit.stops.size();
  const Group& group = *visits.front().group;
  Setup sample = steady_at(group.itineraries.front(), visits.front().stops.front());
  set_speed(sample, group.speed);
  const auto take = [&](size_t index, const Batch& batch) {
    const Setup& judged = batch.model->setup;
    const double doubt = growth_doubt(judged, judged.cut.speed).first;
    for (const auto& [station, cut] : visits[index].results) {
      station->stability = batch.results[cut];
      station->is_settled = std::abs(std::log(station->stability.small_growth)) >
                            kSettledDoubts * doubt * doubt_factor(station->stability);
    }
  };
  judge_batches(
      visits.size(), cuts, [&] { return revolution_work(sample); },
      [&](size_t index) { return make_batch(visits[index], refinement, judgements); }, take, progress_);
}

std::vector<Judgement> StockCells::judge_cells(std::span<const Cell> cells, double refinement, bool complete,
                                               std::span<const Judgement> coarser) const {
  const std::vector<Group> groups = gather(cells);
  std::vector<Judgement> judgements(cells.size());
  std::vector<Visit> visits;
  // Each stop on a clamped stock has its own modes, and so its own model.
  const size_t at_once = is_clamped(setup_) ? 1 : kStopsInABatch;
  const auto plan = [&](const Group& group, const std::vector<size_t>& stops) {
    for (auto first = stops.begin(); first != stops.end();) {
      const auto end = first + std::min<std::ptrdiff_t>(at_once, stops.end() - first);
      Visit visit{.group = &group, .stops = {std::exchange(first, end), end}};
      for (size_t i = 0; i < group.cells.size(); ++i) {
        const Judgement& judgement = judgements[group.cells[i]];
        const auto is_open = [&](size_t stop) { return !judgement.stations[stop].is_settled; };
        if ((complete || judgement.stability.verdict != Verdict::kChatter) &&
            std::ranges::any_of(visit.stops, is_open))
          visit.members.push_back(i);
      }
      if (!visit.members.empty()) visits.push_back(std::move(visit));
    }
  };
  const auto judge_planned = [&] {
    judge(std::exchange(visits, {}), refinement, judgements);
    for (const Group& group : groups)
      for (size_t i = 0; i < group.cells.size(); ++i)
        conclude(group.itineraries[i], judgements[group.cells[i]]);
  };

  std::vector<std::vector<size_t>> softest;
  for (const Group& group : groups) {
    for (size_t i = 0; i < group.cells.size(); ++i) {
      const Itinerary& own = group.itineraries[i];
      if (!coarser.empty()) {
        for (Station& station : judgements[group.cells[i]].stations = coarser[group.cells[i]].stations)
          if (!station.is_settled) station.stability = {};
        continue;
      }
      for (const Stop& stop : own.stops) {
        const Stroke& stroke = own.strokes[stop.stroke];
        judgements[group.cells[i]].stations.push_back({stroke.tip(stop.place), stroke.phase(stop.place)});
      }
    }
    // A cut that has a group to itself fills the lanes with its own stops.
    const bool screens = !complete && (group.cells.size() > 1 || at_once == 1);
    plan(group,
         softest.emplace_back(screens ? softest_stops(group.itineraries.front()) : std::vector<size_t>()));
  }
  judge_planned();
  for (size_t g = 0; g < groups.size(); ++g) {
    std::vector<size_t> rest(groups[g].itineraries.front().stops.size());
    std::iota(rest.begin(), rest.end(), 0);
    std::erase_if(rest, [&](size_t stop) { return std::ranges::count(softest[g], stop) > 0; });
    plan(groups[g], rest);
  }
  judge_planned();
  return judgements;
}

Assessment StockCells::assess_stop(const Cell& cell, size_t stop, double refinement) const {
  const Itinerary own = itinerary(cell.depth);
  Assessment assessment{model_at(own, cell.speed, stop, refinement)};
  std::vector<double> presence;
  PresenceProbe(assessment.model, own.steady.cut.axial_depth)
      .measure(blank_, standpoint(own, stop), presence);
  assessment.evidence = assess(assessment.model, progress_, std::move(presence));
  return assessment;
}

}  // namespace swarf
