#pragma once

#include <functional>
#include <span>

namespace swarf {

/// Calls `work` with each index on any threads, and then `take` with each, in order and one at a time. A work
/// starts only when the index `after` it has been taken, which must be a lower one, or negative for none.
///
/// The works are begun in order, so one may wait for an earlier one. An exception ends the relay, once the
/// calls under way have returned. That of the lowest index is thrown.
void run_relay(std::span<const int> after, const std::function<void(int)>& work,
               const std::function<void(int)>& take);

}  // namespace swarf
