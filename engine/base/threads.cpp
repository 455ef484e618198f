#include "engine/base/threads.h"

#include <sched.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_scheduler_observer.h>

#include <atomic>
#include <exception>
#include <mutex>

namespace swarf {

struct ThreadLimit::Control : tbb::global_control {
  using global_control::global_control;
};

ThreadLimit::ThreadLimit(int threads)
    : control_(std::make_unique<Control>(tbb::global_control::max_allowed_parallelism, threads)) {}

ThreadLimit::~ThreadLimit() = default;

namespace {

/// A helper keeps off the caller's core while it rests, and may run anywhere once it is at work.
class Observer : public tbb::task_scheduler_observer {
 public:
  explicit Observer(const cpu_set_t& all) : all_(all), others_(all) {
    CPU_CLR(sched_getcpu(), &others_);
    observe(true);
  }

  void on_scheduler_entry(bool is_helper) override {
    if (!is_helper) return;
    sched_setaffinity(0, sizeof others_, &others_);
    sched_setaffinity(0, sizeof all_, &all_);
  }
  void on_scheduler_exit(bool is_helper) override {
    if (is_helper) sched_setaffinity(0, sizeof others_, &others_);
  }

 private:
  cpu_set_t all_, others_;
};

}  // namespace

void spread_threads() {
  cpu_set_t all{};
  if (sched_getaffinity(0, sizeof all, &all) != 0 || CPU_COUNT(&all) < 2) return;
  // The helpers outlive the program's own objects, so this is never destroyed.
  static Observer* volatile observer = nullptr;
  if (observer == nullptr) observer = new Observer(all);
  // A new thread can leave this core only if it is given a turn on it.
  tbb::parallel_for(0, 2, [](int /*index*/) { sched_yield(); });
}

void for_each_index(size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> failed = count;
  std::exception_ptr error;
  std::mutex mutex;
  tbb::parallel_for(size_t{0}, count, [&](size_t index) {
    if (index > failed) return;
    try {
      work(index);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (index > failed) return;
      failed = index;
      error = std::current_exception();
    }
  });
  if (error) std::rethrow_exception(error);
}

}  // namespace swarf
