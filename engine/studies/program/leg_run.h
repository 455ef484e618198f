#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>

#include "engine/studies/program/continuous_cut.h"
#include "engine/studies/program/legs.h"

namespace swarf {

/// The bites of a leg, which another thread may cut from a stock of its own while they are still being found.
class BiteLog {
 public:
  /// Takes a record's bites from `first` on.
  void add(const PassRecord& record, size_t first);
  /// No more will be added.
  void close();

  /// Cuts the bites from `next` on that start before a time, waits for those still to come, and returns the
  /// first that it left.
  size_t carve_until(const ProgramResult& result, size_t next, double time, Stock& stock) const;
  /// Call this only when no other thread uses the log.
  void move_to(ProgramResult& result);

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable grown_;
  std::vector<PathBite> bites_;
  std::deque<PathFinish> finishes_;
  bool is_closed_ = false;
};

/// A span of time in which the ideal tool stands in for the real one.
struct UnknownCut {
  Interval times;
  std::string cause;
};

/// What stepping through a leg gave.
struct LegRecord {
  std::optional<Stock> stock;     ///< As the leg finds it, and then as it leaves it.
  std::vector<ProbeLine> probes;  ///< Its own copies of those that the leg names.
  BiteLog log;
  /// A pass whose vibration finds no bound is taken up again further on, and so has several parts.
  std::vector<std::pair<ProgramPass, std::vector<SeenCut>>> parts;
  std::vector<UnknownCut> unknown;
  double cut_until = 0;
  bool is_cancelled = false;

  void cut_ideally_until(const ProgramResult& result, double time);
};

/// Steps through a leg's pass, and cuts the rest by the ideal tool. If the leg follows another, `leader` is
/// that one's log, and all of it has been cut from the record's stock by the end.
void run_leg(const ProgramResult& result, const Leg& leg, const BiteLog* leader, ContinuousCut& cut,
             LegRecord& record);

}  // namespace swarf
