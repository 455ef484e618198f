#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace swarf {

/// While it lives, the engine uses at most this many threads. Without one it uses every core.
class ThreadLimit {
 public:
  explicit ThreadLimit(int threads);
  ~ThreadLimit();

 private:
  struct Control;
  std::unique_ptr<Control> control_;
};

/// From now on, the threads that help the caller start on other cores than its own. In a virtual machine,
/// Linux takes an idle core for a busy one, and leaves them waiting for longer than a small map takes.
void spread_threads();

/// Calls `work` with each index below `count`, on any threads. If some throw, the error of the lowest index
/// is thrown, whatever the number of threads.
void for_each_index(size_t count, const std::function<void(size_t)>& work);

}  // namespace swarf
