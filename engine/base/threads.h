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

/// While it lives, the threads that help its maker start on other cores than the maker's. In a virtual
/// machine, Linux takes an idle core for a busy one, and leaves them waiting for longer than a small map
/// takes.
class ThreadSpread {
 public:
  ThreadSpread();
  ~ThreadSpread();

 private:
  class Observer;
  std::unique_ptr<Observer> observer_;
};

/// Calls `work` with each index below `count`, on any threads. If some throw, the error of the lowest index
/// is thrown, whatever the number of threads.
void for_each_index(size_t count, const std::function<void(size_t)>& work);

}  // namespace swarf
