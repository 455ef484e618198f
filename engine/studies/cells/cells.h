#pragma once

#include "engine/cut/model_pool.h"
#include "engine/judge/convergence.h"
#include "engine/judge/recording.h"
#include "engine/studies/cells/stock_cells.h"

namespace swarf {

/// One cut's verdict, with all that it rests on.
struct JudgedCut {
  Assessment assessment;  ///< Of the steady cut, or of the governing station with the whole cut's verdict.
  Judgement judgement;    ///< It has no stations without a stock.
};

/// The verdicts of a set-up's cut at any speed and depth, on its stock if it has one. Every command asks
/// this, so they agree. Any thread may ask, and no answer depends on what else is asked.
class CellJudge {
 public:
  /// Throws `InputError` if the tool misses the stock.
  CellJudge(const Setup& setup, const Progress& progress);

  // These throw `InputError` for a cut past the limits of size, and `Cancelled`.
  std::vector<Stability> judge(std::span<const Cell> cells) const;
  Stability judge(const Cell& cell) const { return judge({&cell, 1}).front(); }
  JudgedCut examine(const Cell& cell) const;

  GrowthDoubt doubt(double speed) const { return growth_doubt(setup_, speed); }

  /// Null without a stock.
  const StockCells* stock() const { return stock_.get(); }
  /// Whether many depths at one speed cost little more than one.
  bool shares_lanes() const { return !stock_ && !depth_shapes_cut(setup_); }

 private:
  std::vector<Stability> judge_steady(std::span<const Cell> cells, double refinement,
                                      bool ends_with_growth) const;

  Setup setup_;
  const Progress& progress_;
  std::unique_ptr<StockCells> stock_;
  std::unique_ptr<ModelPool> models_ = std::make_unique<ModelPool>();
};

}  // namespace swarf
