#include "engine/base/relay.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace swarf {
namespace {

class Relay {
 public:
  Relay(std::span<const int> after, const std::function<void(int)>& work,
        const std::function<void(int)>& take)
      : after_(after), work_(work), take_(take), is_done_(after.size()) {}

  void run_thread() {
    std::unique_lock lock(mutex_);
    while (!error_ && begun_ < std::ssize(after_)) {
      if (after_[begun_] >= taken_) {
        changed_.wait(lock);
        continue;
      }
      const int index = begun_++;
      is_done_[index] = attempt(work_, index, lock);
      // Whoever finishes the next in line takes it, and all that were done before their turn.
      for (bool is_turn = index == taken_; is_turn && is_done_[taken_] && attempt(take_, taken_, lock);) {
        is_turn = ++taken_ < begun_;
        changed_.notify_all();
      }
    }
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  /// Makes a call without the lock, and returns whether it succeeded.
  bool attempt(const std::function<void(int)>& call, int index, std::unique_lock<std::mutex>& lock) {
    std::exception_ptr error;
    lock.unlock();
    try {
      call(index);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (error && (!error_ || index < failed_)) {
      error_ = error;
      failed_ = index;
      changed_.notify_all();
    }
    return !error;
  }

  std::span<const int> after_;
  const std::function<void(int)>&work_, &take_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<bool> is_done_;
  int begun_ = 0, taken_ = 0, failed_ = 0;
  std::exception_ptr error_;
};

}  // namespace

void run_relay(std::span<const int> after, const std::function<void(int)>& work,
               const std::function<void(int)>& take) {
  Relay relay(after, work, take);
  // These threads wait for each other, so they are not the pool's, which stays free for the works' own loops.
  const size_t count =
      std::min({after.size(), static_cast<size_t>(tbb::this_task_arena::max_concurrency()),
                tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism)});
  std::vector<std::jthread> helpers;
  for (size_t i = 1; i < count; ++i) helpers.emplace_back([&] { relay.run_thread(); });
  relay.run_thread();
  helpers.clear();
  relay.rethrow();
}

}  // namespace swarf
