#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <span>

#include "engine/base/progress.h"
#include "engine/judge/path_watch.h"
#include "engine/studies/program/probe_line.h"

namespace swarf {

/// What happened in one stretch.
struct SeenCut {
  CutLoad load;  ///< Only the chip, the forces, the deflection and the arc.
  double side_force = 0, peak_torque = 0;
  Unrest unrest = Unrest::kUnseen;
};

/// What stepping through a pass gave.
struct PassRecord {
  std::vector<SeenCut> seen;  ///< By stretch of the pass, as far as it went. It is empty if nothing vibrates.
  std::vector<PathBite> bites;  ///< They number the finishes here.
  std::vector<PathFinish> finishes;
  double cut_until = 0;                ///< The program's time at which the bites end.
  std::optional<double> unbounded_at;  ///< The same for a vibration that found no bound, and ended the pass.
  bool is_cancelled = false;
};

/// Is called before each period with the record so far, and the program's time at which the period will end.
/// It may cut the stock, and returns whether the pass should go on.
using PassOverseer = std::function<bool(const PassRecord& so_far, double time)>;

/// Steps through a program's passes tooth by tooth. Several threads may use it at once.
class ContinuousCut {
 public:
  /// Keeps references to both.
  ContinuousCut(const ProgramResult& result, Progress& progress) : result_(result), progress_(progress) {}

  /// The stock stands as at the pass's start, and is left as the vibrating tool cut it. A rigid tool needs
  /// none. The probes read what the edges leave.
  ///
  /// Throws `InputError` past the limits of size, before it changes anything.
  PassRecord cut(const ProgramPass& pass, Stock* stock, std::span<ProbeLine> probes,
                 const PassOverseer& overseer = {});

 private:
  void run(const ProgramPass& pass, Stock* stock, std::span<ProbeLine> probes, const PassOverseer& overseer,
           PassRecord& record);
  /// The stepper is kept for another pass of the same size once it is let go.
  std::shared_ptr<PathStepper> stepper_for(const ProgramPass& pass, const ModesAlong* stock_modes);

  const ProgramResult& result_;
  Progress& progress_;
  std::mutex mutex_;
  ProgramPass::Size size_;  ///< That of the last pass begun, which the two below are for.
  std::shared_ptr<PathPlans> plans_;
  std::vector<std::unique_ptr<PathStepper>> spares_;
};

}  // namespace swarf
