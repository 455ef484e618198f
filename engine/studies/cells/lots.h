#pragma once

#include <span>
#include <vector>

#include "engine/judge/tuning.h"
#include "engine/studies/cells/stock_cells.h"

namespace swarf {

/// Sorts the cells of a steady cut into lots, each of which can be judged on one model.
class Lots {
 public:
  /// A lot has at most `most` cells.
  Lots(Setup setup, std::span<const Cell> cells, size_t most);

  /// The numbers of each lot's cells, with the deepest first.
  const std::vector<std::vector<size_t>>& members() const { return members_; }
  /// Null if every lot has only one speed.
  const Tuning* tuning(size_t cell) const { return tuned_.empty() ? nullptr : &tuned_[run_of_[cell]].tuning; }

 private:
  std::vector<std::vector<size_t>> members_;
  /// A run is the cells of one speed and one `depth_class`.
  std::vector<size_t> run_of_;
  std::vector<TunedSpeed> tuned_;  ///< By run.
};

}  // namespace swarf
