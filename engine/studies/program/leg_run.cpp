#include "engine/studies/program/leg_run.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/studies/program/passes.h"

namespace swarf {
namespace {

class LegRunner {
 public:
  LegRunner(const ProgramResult& result, const Leg& leg, const BiteLog* leader, LegRecord& record)
      : result_(result), leg_(leg), leader_(leader), record_(record) {}

  /// However the leg ends, a follower must not be left waiting.
  ~LegRunner() { record_.log.close(); }
  LegRunner(const LegRunner&) = delete;
  LegRunner& operator=(const LegRunner&) = delete;

  void run(ContinuousCut& cut) {
    record_.cut_until = leg_.times.low;
    for (std::optional<ProgramPass> part = leg_.pass; part && !record_.is_cancelled;) part = step(*part, cut);
    if (record_.is_cancelled) return;
    record_.cut_ideally_until(result_, leg_.times.high);
    keep_behind(INFINITY);
  }

 private:
  /// Returns the rest of the pass, if it has to be taken up again.
  std::optional<ProgramPass> step(const ProgramPass& pass, ContinuousCut& cut) {
    record_.cut_ideally_until(result_, pass.times.low);
    size_t logged = 0;
    const auto log_bites = [&](const PassRecord& so_far) {
      if (logged < so_far.bites.size()) record_.log.add(so_far, std::exchange(logged, so_far.bites.size()));
    };
    PassRecord done;
    try {
      done = cut.cut(pass, record_.stock ? &*record_.stock : nullptr, record_.probes,
                     [&](const PassRecord& so_far, double time) {
                       log_bites(so_far);
                       if (leader_ != nullptr) keep_behind(leg_.lead_at(time));
                       return true;
                     });
    } catch (const InputError& error) {
      record_.unknown.push_back({pass.times, error.problem()});
      return std::nullopt;
    }
    log_bites(done);
    record_.cut_until = done.cut_until;
    record_.is_cancelled = done.is_cancelled;
    record_.parts.emplace_back(pass, std::move(done.seen));
    if (!done.unbounded_at) return std::nullopt;
    const std::optional<ProgramPass> rest = pass_after_chatter(result_, pass, *done.unbounded_at);
    record_.unknown.push_back(
        {{done.cut_until, rest ? rest->times.low : pass.times.high}, "the vibration finds no bound"});
    return rest;
  }

  void keep_behind(double lead) {
    if (leader_ == nullptr || !record_.stock || lead <= lead_) return;
    lead_ = lead;
    next_bite_ = leader_->carve_until(result_, next_bite_, lead, *record_.stock);
  }

  const ProgramResult& result_;
  const Leg& leg_;
  const BiteLog* leader_;
  LegRecord& record_;
  double lead_ = -INFINITY;  ///< The leader's bites up to this time have been cut from the stock.
  size_t next_bite_ = 0;
};

}  // namespace

void BiteLog::add(const PassRecord& record, size_t first) {
  const std::scoped_lock lock(mutex_);
  for (size_t i = first; i < record.bites.size(); ++i) {
    PathBite& bite = bites_.emplace_back(record.bites[i]);
    if (bite.finish < 0) continue;
    if (i == 0 || record.bites[i - 1].finish != bite.finish)
      finishes_.push_back(record.finishes[bite.finish]);
    bite.finish = static_cast<int>(finishes_.size()) - 1;
  }
  grown_.notify_all();
}

void BiteLog::close() {
  const std::scoped_lock lock(mutex_);
  is_closed_ = true;
  grown_.notify_all();
}

size_t BiteLog::carve_until(const ProgramResult& result, size_t next, double time, Stock& stock) const {
  for (;; ++next) {
    std::unique_lock lock(mutex_);
    grown_.wait(lock, [&] { return next < bites_.size() || is_closed_; });
    if (next == bites_.size()) return next;
    const PathBite bite = bites_[next];
    if (std::lerp(result.times[bite.move], result.times[bite.move + 1], bite.shares.low) >= time) return next;
    const PathFinish* finish = bite.finish < 0 ? nullptr : &finishes_[bite.finish];
    lock.unlock();
    carve(*result.program, bite, finish, stock);
  }
}

void BiteLog::move_to(ProgramResult& result) {
  for (PathBite bite : std::exchange(bites_, {})) {
    if (bite.finish >= 0) bite.finish += static_cast<int>(result.finishes.size());
    result.bites.push_back(bite);
  }
  std::ranges::move(std::exchange(finishes_, {}), std::back_inserter(result.finishes));
}

void LegRecord::cut_ideally_until(const ProgramResult& result, double time) {
  PassRecord ideal;
  add_ideal_bites(result, std::exchange(cut_until, time), time, ideal.bites);
  log.add(ideal, 0);
  for (size_t i = 0; stock && i < ideal.bites.size(); ++i)
    carve(*result.program, ideal.bites[i], nullptr, *stock);
}

void run_leg(const ProgramResult& result, const Leg& leg, const BiteLog* leader, ContinuousCut& cut,
             LegRecord& record) {
  LegRunner(result, leg, leader, record).run(cut);
}

}  // namespace swarf
