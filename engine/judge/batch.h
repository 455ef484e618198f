#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/cut/model.h"
#include "engine/cut/packing.h"
#include "engine/judge/instances/instance.h"
#include "engine/judge/instances/launch.h"
#include "engine/judge/tuning.h"

namespace swarf {

/// How one cut meets the material.
struct Engagement {
  double depth = 0;  ///< The axial depth, which may not exceed the model's.
  /// For each of the model's contacts, the share of its chip that is in the stock. Empty in endless material.
  std::vector<double> presence;
  const Tuning* tuning = nullptr;  ///< Null at the model's own speed. See `speeds_share_lanes`.
};

/// Cuts that share a model, and so can be judged side by side.
struct Batch {
  std::shared_ptr<const Model> model;
  std::vector<Engagement> cuts;
  std::vector<Stability> results;  ///< Beside the cuts, once they are judged.
  bool ends_with_growth = false;   ///< As in `Protocol`.
};

/// A batch as an instance of the judge reads it.
template <typename Real>
struct PackedBatch {
  PackedBatch(const Batch& source, int row_length);

  /// The cuts from `first` on fill a row each time, up to its length.
  int lot_size(size_t first) const;
  /// Writes the rows of fills, presence and tuning for that lot.
  void write_inputs(size_t first, std::span<Real> rows) const;
  /// The numbers in all of a lot's rows.
  size_t work_size() const { return protocol.header().rows.all * lanes; }

  const Batch& batch;
  int lanes;
  Packed<Plan<Real>> plan;
  Packed<Protocol<Real>> protocol;
  Tuning tuning;  ///< The model's own, if a cut needs it.
};

/// Shows a judged lot, with its rows, to whoever needs more than the verdicts. Its cuts are the batch's from
/// `first` on.
template <typename Real>
using LotReader = std::function<void(const Lot<Real>&, size_t first)>;

/// Judges a batch on the processor, with all the threads allowed. A cut's result does not depend on their
/// number or on the other cuts. Throws `Cancelled`.
template <typename Real>
void judge_batch(Batch& batch, const Instance<Real>& instance, const Progress& progress,
                 const Same<LotReader<Real>>& reader = {});

using Launcher = std::function<std::vector<Finding>(const Launch&)>;

/// Judges batches on a GPU, in as few launches as `memory` bytes allow. Throws `Cancelled`.
void judge_on_gpu(std::span<Batch> batches, const Launcher& launcher, size_t memory,
                  const Progress& progress);

}  // namespace swarf
