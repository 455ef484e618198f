#include "engine/studies/program/continuous_cut.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/studies/program/as_cut_stock.h"
#include "engine/studies/program/run.h"
#include "engine/studies/program/trace.h"

namespace swarf {
namespace {

/// A settled cut is repeated for at most this share of the tool's radius before the stock is asked again.
constexpr double kRepeatShare = 0.5;
/// A vibration is held against at least this share of the feed, where a rigid tool would cut next to nothing.
constexpr double kLeastChipShare = 0.1;

/// The modes of a pass through a clamped stock, with the job's own, from each place where they are known to
/// the next.
class ModesOnPass {
 public:
  ModesOnPass(const ProgramResult& result, const ProgramPass& pass) {
    StockModes last;
    for (int index = pass.first_stretch; index <= pass.last_stretch; ++index) {
      const Stretch& stretch = result.stretches[index];
      if (!stretch.stock_modes || std::exchange(last, stretch.stock_modes) == stretch.stock_modes) continue;
      std::vector<Mode>& modes = all.modes.emplace_back(result.program->tools[pass.size.tool].modes);
      for (Mode& mode : modes) mode.set_speed(pass.size.speed);
      modes.insert(modes.end(), last->begin(), last->end());
      times_.push_back((result.start_of(stretch) + result.end_of(stretch)) / 2);
    }
    if (times_.size() == 1) all.modes.push_back(all.modes.front()), times_.push_back(times_.front() + 1);
    all.span = {0, static_cast<double>(times_.size()) - 1};
  }

  /// The place along `all` that the tool has reached.
  double place_at(double time) const {
    const auto next = std::upper_bound(times_.begin() + 1, times_.end() - 1, time);
    return static_cast<double>(next - times_.begin() - 1) +
           (time - next[-1]) / std::max(next[0] - next[-1], 1e-12);
  }

  ModesAlong all;

 private:
  std::vector<double> times_;
};

/// Gathers what happens in each of a pass's stretches.
class StretchLog {
 public:
  StretchLog(const ProgramResult& result, const ProgramPass& pass, std::vector<SeenCut>& seen)
      : result_(result), first_(pass.first_stretch), last_(pass.last_stretch), seen_(seen) {
    seen.resize(1);
  }

  const Stretch& stretch_at(double time) {
    for (; first_ + now_ < last_ && result_.end_of(result_.stretches[first_ + now_]) <= time; ++now_)
      seen_.emplace_back();
    return result_.stretches[first_ + now_];
  }

  /// The torque and the power are means over the period.
  void add(const Model& model, double start, std::span<const PathStep> period, Unrest unrest) {
    const double step_time = model.period_time() / model.front.steps;
    stretch_at(start);
    const int first = now_;
    double torque = 0, cutting_steps = 0;
    for (size_t k = 0; k < period.size() && unrest != Unrest::kUnbounded; ++k) {
      const PathStep& step = period[k];
      stretch_at(start + static_cast<double>(k) * step_time);
      SeenCut& seen = seen_[now_];
      const auto& [x, y, z] = step.vibration.front();
      const double side = step.force.x * step.force.x + step.force.y * step.force.y;
      seen.load.force = std::max(seen.load.force, static_cast<float>(norm(step.force)));
      seen.load.deflection = std::max(seen.load.deflection, std::sqrt(x * x + y * y + z * z));
      seen.load.chip = std::max(seen.load.chip, static_cast<float>(step.chip));
      seen.side_force = std::max(seen.side_force, std::sqrt(side));
      seen.peak_torque = std::max(seen.peak_torque, step.torque);
      torque += step.torque / model.front.steps;
      cutting_steps += side > 0 ? 1 : 0;
    }
    for (SeenCut& seen : std::span(seen_).subspan(first, now_ - first + 1)) {
      seen.load.raise_to(
          {.arc = static_cast<float>(cutting_steps * model.front.step_angle / model.front.flutes_per_period),
           .torque = static_cast<float>(torque),
           .power = static_cast<float>(torque * model.setup.cut.speed)});
      seen.unrest = std::max(seen.unrest, unrest);
    }
  }

 private:
  const ProgramResult& result_;
  int first_, last_, now_ = 0;
  std::vector<SeenCut>& seen_;
};

/// Whether a pass runs along an earlier wall, on which a tool that gave way may have left material.
bool meets_leftovers(const ProgramResult& result, const ProgramPass& pass) {
  double near = 0;
  for (int index = pass.first_stretch; index <= pass.last_stretch; ++index)
    if (const Stretch& stretch = result.stretches[index]; stretch.engagement == kNearMaterial)
      near += result.end_of(stretch) - result.start_of(stretch);
  return near > pass.times.length() / 4;
}

/// For how many more periods a settled cut may be taken to repeat.
int periods_repeating(const ProgramResult& result, const Stretch& stretch, const Model& model, double time) {
  const Move& move = result.path().moves[stretch.move];
  if (move.kind == MoveKind::kArc || stretch.load.verdict != Verdict::kStable) return 0;
  const double periods = (result.end_of(stretch) - time) / model.period_time() - 3;
  const double most =
      move.feeds() ? kRepeatShare * model.setup.tool.radius() / move.feed / model.period_time() : periods;
  // The motion is kept until the stock has been cut, so its length bounds the memory.
  constexpr double kMostSteps = 1e6;
  return static_cast<int>(std::max(0.0, std::min({periods, most, kMostSteps / model.front.steps})));
}

std::unique_ptr<PathStepper> make_stepper(const Job& job, const ProgramPass::Size& size,
                                          const ModesAlong* stock_modes, std::shared_ptr<PathPlans> plans) {
  Setup setup{.tool = job.tool, .material = job.material, .modes = job.modes, .simulation = job.simulation};
  setup.cut = {.feed_per_tooth = size.feed_per_tooth,
               .axial_depth = size.depth,
               .band = {.low = job.tool.radius() * std::cos(size.arc)},
               .heading = size.descends ? Vec3{0.6, 0, -0.8} : Vec3{1, 0, 0}};
  set_speed(setup, size.speed);
  if (stock_modes != nullptr) setup.modes = stock_modes->modes.front();
  FrontLayout layout = choose_layout(setup);
  // A narrow arc needs short steps for its shape, and a wide one for its process damping.
  setup.cut.band.low = job.tool.radius() * std::cos(size.widest_arc);
  refine_layout(layout, setup);
  for (size_t i = 1; stock_modes != nullptr && i < stock_modes->modes.size(); ++i) {
    Setup there = setup;
    there.modes = stock_modes->modes[i];
    refine_layout(layout, there);
  }
  return std::make_unique<PathStepper>(setup, std::move(layout), std::move(plans));
}

}  // namespace

std::shared_ptr<PathStepper> ContinuousCut::stepper_for(const ProgramPass& pass,
                                                        const ModesAlong* stock_modes) {
  const Job& job = result_.program->tools[pass.size.tool];
  if (stock_modes != nullptr) return make_stepper(job, pass.size, stock_modes, std::make_shared<PathPlans>());
  std::unique_lock lock(mutex_);
  if (!plans_ || size_ != pass.size) {
    size_ = pass.size;
    plans_ = std::make_shared<PathPlans>();
    spares_.clear();
  }
  if (spares_.empty()) spares_.push_back(make_stepper(job, size_, nullptr, plans_));
  std::unique_ptr<PathStepper> stepper = std::move(spares_.back());
  spares_.pop_back();
  lock.unlock();
  return {stepper.release(), [this, size = pass.size](PathStepper* used) {
            std::unique_ptr<PathStepper> spare(used);
            const std::scoped_lock own(mutex_);
            if (size == size_) spares_.push_back(std::move(spare));
          }};
}

PassRecord ContinuousCut::cut(const ProgramPass& pass, Stock* stock, std::span<ProbeLine> probes,
                              const PassOverseer& overseer) {
  PassRecord record;
  try {
    run(pass, stock, probes, overseer, record);
  } catch (const Cancelled&) {
    record.is_cancelled = true;
    // The last stretch was not followed to its end.
    if (!record.seen.empty()) record.seen.pop_back();
  }
  return record;
}

void ContinuousCut::run(const ProgramPass& pass, Stock* stock, std::span<ProbeLine> probes,
                        const PassOverseer& overseer, PassRecord& record) {
  const Program& program = *result_.program;
  const int first_move = result_.stretches[pass.first_stretch].move,
            last_move = result_.stretches[pass.last_stretch].move;
  const Attitude attitude = program.attitude_of(program.path.moves[first_move]);
  const double start = pass.times.low, duration = pass.times.length();
  const TipPath path = [&](double time) {
    time = start + std::clamp(time, 0.0, duration);
    const auto first = result_.times.begin() + first_move;
    const auto from = std::upper_bound(first + 1, first + (last_move - first_move + 1), time) - 1;
    const Vec3 tip = program.path.moves[from - result_.times.begin()].point_at(
        from[1] > from[0] ? (time - from[0]) / (from[1] - from[0]) : 1);
    return attitude.leans() ? attitude.to_tool(tip) : tip;
  };
  const Job& job = program.tools[pass.size.tool];
  const ModesOnPass stock_modes(result_, pass);
  const bool is_clamped = !stock_modes.all.modes.empty();
  PathMotion motion(job.tool, path, duration, pass.size.speed, pass.size.depth);
  AsCutStock carver(result_, pass, motion, stock, probes, record);
  if (!is_clamped && job.modes.empty() && (stock == nullptr || !meets_leftovers(result_, pass)))
    return carver.follow(INFINITY, progress_);

  const std::shared_ptr<PathStepper> held = stepper_for(pass, is_clamped ? &stock_modes.all : nullptr);
  PathStepper& stepper = *held;
  stepper.rest();
  const Model& model = stepper.model();
  const double period = model.period_time(), step_time = period / model.front.steps;
  ModeFollower follower(stock_modes.all);
  PathWatch watch(model);
  StretchLog log(result_, pass, record.seen);
  for (int64_t periods = 0; periods * period < duration; ++periods) {
    progress_.throw_if_cancelled();
    const double time = periods * period;
    if (overseer && !overseer(record, start + time + period)) return;
    const Stretch& stretch = log.stretch_at(start + time);
    const bool is_straight = program.path.moves[stretch.move].kind != MoveKind::kArc;
    if (is_clamped) stepper.follow(follower, stock_modes.place_at(start + time));
    const std::span<const PathStep> steps = stepper.run_period(
        {path, *stock, attitude}, time, is_straight ? result_.times[stretch.move + 1] - start - time : 0);
    const Unrest unrest =
        watch.watch(steps, std::max<double>(stretch.load.chip, kLeastChipShare * pass.size.feed_per_tooth));
    log.add(model, start + time, steps, unrest);
    if (unrest == Unrest::kUnbounded) {
      record.unbounded_at = start + time;
      break;
    }
    const int repeats =
        watch.is_settled() && !is_clamped ? periods_repeating(result_, stretch, model, start + time) : 0;
    for (int i = 0; i <= repeats; ++i) motion.add(steps, step_time);
    if (repeats > 0) watch.unsettle();
    periods += repeats;
    carver.follow((periods + 1) * period, progress_);
  }
  record.unbounded_at ? carver.flush() : carver.follow(INFINITY, progress_);
}

}  // namespace swarf
