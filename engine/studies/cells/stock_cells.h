#pragma once

#include <map>
#include <mutex>

#include "engine/judge/assess.h"
#include "engine/studies/cells/stations.h"

namespace swarf {

/// A set-up's cut at one speed and `limited_depth`.
struct Cell {
  double speed = 0, depth = 0;
};

/// Judges a set-up's cut through its stock at any speed and depth, station by station. Any thread may ask.
///
/// A clamped stock's modes depend on what has been cut off it. They are exact at the set-up's own depth.
/// Other depths take them from the nearest of a ladder of depths, a tenth of the stock's height apart.
class StockCells {
 public:
  /// Throws `InputError` if the tool misses the stock.
  StockCells(Setup setup, const Progress& progress);

  const Stock& blank() const { return blank_; }
  /// Solves a clamped stock for a depth now, so that threads do not each do it later.
  Itinerary itinerary(double depth) const;

  /// Unless the judgements are to be `complete`, a cut that chatters at its softest stops is judged nowhere
  /// else. A cell's `coarser` judgement, if it has one, settles the stations that are out of doubt.
  std::vector<Judgement> judge_cells(std::span<const Cell> cells, double refinement, bool complete,
                                     std::span<const Judgement> coarser = {}) const;

  /// The steady cut at one stop, with its evidence.
  Assessment assess_stop(const Cell& cell, size_t stop, double refinement) const;

 private:
  struct Group;
  struct Visit;

  Route route_at(double depth) const;
  /// The depth for which a cell's modes are taken.
  double anchor_depth(double depth) const;
  std::shared_ptr<const Itinerary> solved(double depth) const;
  Itinerary with_plunge_modes(Itinerary own, double depth) const;
  std::vector<Group> gather(std::span<const Cell> cells) const;
  Model model_at(const Itinerary& itinerary, double speed, size_t stop, double refinement) const;
  Batch make_batch(Visit& visit, double refinement, std::vector<Judgement>& judgements) const;
  void judge(std::vector<Visit> visits, double refinement, std::vector<Judgement>& judgements) const;

  Setup setup_;
  const Progress& progress_;
  Stock blank_;
  Route route_;
  mutable std::mutex mutex_;
  mutable std::map<double, std::shared_ptr<const Itinerary>> solved_;  ///< By depth.
};

}  // namespace swarf
