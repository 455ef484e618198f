#include "engine/judge/batch.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>
#include <utility>

#include "engine/base/threads.h"
#include "engine/judge/instances/underflow.h"
#include "engine/judge/timescale.h"

namespace swarf {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr std::align_val_t kRowAlignment{kHugePage};

/// The rows of one lot. A thread keeps a small block for its next lot, since fresh pages cost about as much
/// as a light cut does. For the same reason it asks for huge pages.
class Workspace {
 public:
  explicit Workspace(size_t bytes) : block_(std::exchange(kept(), {})) {
    if (block_.size >= bytes) return;
    const size_t size = (bytes + kHugePage - 1) / kHugePage * kHugePage;
    block_ = {Memory(::operator new(size, kRowAlignment)), size};
    madvise(data(), size, MADV_HUGEPAGE);
  }
  ~Workspace() {
    if (block_.size <= kMostKeptBytes) kept() = std::move(block_);
  }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  void* data() const { return block_.memory.get(); }

 private:
  static constexpr size_t kMostKeptBytes = size_t{32} << 20;
  struct Release {
    void operator()(void* memory) const { ::operator delete(memory, kRowAlignment); }
  };
  using Memory = std::unique_ptr<void, Release>;
  struct Block {
    Memory memory;
    size_t size = 0;
  };

  static Block& kept() {
    thread_local Block block;
    return block;
  }

  Block block_;
};

/// Gathers lots until the GPU's memory is full, and then judges them.
class LaunchQueue {
 public:
  LaunchQueue(const Launcher& launcher, size_t memory, const Progress& progress)
      : launcher_(launcher), memory_(memory), progress_(progress) {}

  void add(const PackedBatch<float>& packed, Stability* results) {
    const size_t inputs = packed.protocol.header().rows.inputs * kWarpCuts;
    Warp warp;
    for (size_t first = 0; first < packed.batch.cuts.size(); first += kWarpCuts) {
      if ((launch_.work + packed.work_size() + inputs) * sizeof(float) + launch_.given.size() > memory_)
        flush();
      if (first == 0 || launch_.warps.empty()) {
        warp.plan = append(packed.plan.bytes());
        warp.protocol = append(packed.protocol.bytes());
      }
      std::vector<float> rows(inputs);
      packed.write_inputs(first, rows);
      warp.inputs = append(std::as_bytes(std::span(rows)));
      warp.rows = std::exchange(launch_.work, launch_.work + packed.work_size());
      warp.cuts = packed.lot_size(first);
      warp.first_finding = std::exchange(launch_.cuts, launch_.cuts + warp.cuts);
      launch_.warps.push_back(warp);
      for (int lane = 0; lane < warp.cuts; ++lane) results_.push_back(results + first + lane);
    }
  }

  void flush() {
    if (launch_.warps.empty()) return;
    progress_.throw_if_cancelled();
    const std::vector<Finding> findings = launcher_(std::exchange(launch_, {}));
    for (size_t i = 0; i < results_.size(); ++i) *results_[i] = findings[i].stability;
    results_.clear();
  }

 private:
  size_t append(std::span<const std::byte> bytes) {
    constexpr size_t kAlignment = kWarpCuts * sizeof(float);
    const size_t offset = (launch_.given.size() + kAlignment - 1) / kAlignment * kAlignment;
    launch_.given.resize(offset);
    launch_.given.insert(launch_.given.end(), bytes.begin(), bytes.end());
    return offset;
  }

  const Launcher& launcher_;
  size_t memory_;
  const Progress& progress_;
  Launch launch_;
  std::vector<Stability*> results_;
};

bool has_presence(const Batch& batch) {
  return std::ranges::any_of(batch.cuts, [](const Engagement& cut) { return !cut.presence.empty(); });
}

}  // namespace

template <typename Real>
PackedBatch<Real>::PackedBatch(const Batch& source, int row_length)
    : batch(source),
      lanes(row_length),
      plan(pack_plan<Real>(*batch.model, lanes)),
      protocol(make_protocol(*batch.model, plan.header(), has_presence(batch))) {
  protocol.header().ends_with_growth = batch.ends_with_growth;
  if (std::ranges::count(batch.cuts, nullptr, &Engagement::tuning) > 0)
    tuning = own_tuning(*batch.model, plan.header(), protocol.header());
}

template <typename Real>
int PackedBatch<Real>::lot_size(size_t first) const {
  return static_cast<int>(std::min<size_t>(lanes, batch.cuts.size() - first));
}

template <typename Real>
void PackedBatch<Real>::write_inputs(size_t first, std::span<Real> rows) const {
  const JudgeRows& layout = protocol.header().rows;
  std::fill_n(rows.begin(), layout.inputs * lanes, 0);
  for (int lane = 0; lane < lot_size(first); ++lane) {
    const Engagement& cut = batch.cuts[first + lane];
    for (int slice = 0; slice < layout.presence; ++slice)
      rows[slice * lanes + lane] =
          static_cast<Real>(slice_fill(*batch.model, slice, cut.depth, plan.header().spatial));
    for (std::ptrdiff_t i = 0; i < layout.spectrum_ends - layout.presence; ++i)
      rows[(layout.presence + i) * lanes + lane] =
          cut.presence.empty() ? 1 : static_cast<Real>(cut.presence[i]);
    const Tuning& own = cut.tuning != nullptr ? *cut.tuning : tuning;
    if (std::ssize(own) != layout.inputs - layout.spectrum_ends)
      throw std::logic_error("a cut is tuned for another plan");
    for (std::ptrdiff_t i = 0; i < std::ssize(own); ++i)
      rows[(layout.spectrum_ends + i) * lanes + lane] = static_cast<Real>(own[i]);
  }
}

template <typename Real>
void judge_batch(Batch& batch, const Instance<Real>& instance, const Progress& progress,
                 const Same<LotReader<Real>>& reader) {
  if (batch.cuts.empty()) return;
  const PackedBatch<Real> packed(batch, instance.lanes);
  batch.results.resize(batch.cuts.size());
  for_each_index((batch.cuts.size() + instance.lanes - 1) / instance.lanes, [&](size_t index) {
    const size_t first = index * instance.lanes;
    const Workspace workspace(packed.work_size() * sizeof(Real));
    std::array<Finding, kMostLanes> findings;
    const Lot<Real> lot{&packed.plan.header(), &packed.protocol.header(),
                        static_cast<Real*>(workspace.data()), packed.lot_size(first), findings.data()};
    packed.write_inputs(first, {lot.rows, packed.work_size()});
    {
      [[maybe_unused]] const UnderflowToZero underflow;
      instance.judge(lot, progress);
    }
    for (int lane = 0; lane < lot.cuts; ++lane) batch.results[first + lane] = findings[lane].stability;
    if (reader) reader(lot, first);
  });
}

template struct PackedBatch<float>;
template struct PackedBatch<double>;
template void judge_batch(Batch&, const Instance<float>&, const Progress&, const LotReader<float>&);
template void judge_batch(Batch&, const Instance<double>&, const Progress&, const LotReader<double>&);

void judge_on_gpu(std::span<Batch> batches, const Launcher& launcher, size_t memory,
                  const Progress& progress) {
  std::vector<std::optional<PackedBatch<float>>> packed(batches.size());
  for_each_index(batches.size(), [&](size_t i) { packed[i].emplace(batches[i], kWarpCuts); });
  LaunchQueue queue(launcher, memory, progress);
  for (size_t i = 0; i < batches.size(); ++i) {
    batches[i].results.resize(batches[i].cuts.size());
    if (const std::optional<PackedBatch<float>>& one = packed[i]) queue.add(*one, batches[i].results.data());
  }
  queue.flush();
}

}  // namespace swarf
