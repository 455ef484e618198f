#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>

#include "engine/cut/packing.h"

namespace swarf {

/// A feed along x, y and z, in whole units.
using FeedKey = std::array<std::int64_t, 3>;

/// The plans of one model for the feeds met so far. Steppers on several threads may share them.
class PathPlans {
 public:
  using Shared = std::shared_ptr<const Packed<Plan<double>>>;

  PathPlans() = default;
  PathPlans(const PathPlans&) = delete;
  PathPlans& operator=(const PathPlans&) = delete;
  ~PathPlans() {
    for (const auto& [key, kept] : plans_) all_bytes_ -= kept.plan->bytes().size();
  }

  /// Null if there is none.
  Shared find(const FeedKey& key) {
    const std::scoped_lock lock(mutex_);
    const auto found = plans_.find(key);
    if (found == plans_.end()) return nullptr;
    found->second.used_at = ++uses_;
    return found->second.plan;
  }

  /// The plans that have lain unused longest make room for it.
  void add(const FeedKey& key, Shared plan) {
    const std::scoped_lock lock(mutex_);
    if (plans_.contains(key)) return;
    all_bytes_ += plan->bytes().size();
    while (plans_.size() >= kFewestPlans && all_bytes_ > kMostBytes) {
      const auto oldest =
          std::ranges::min_element(plans_, {}, [](const auto& entry) { return entry.second.used_at; });
      all_bytes_ -= oldest->second.plan->bytes().size();
      plans_.erase(oldest);
    }
    plans_[key] = {std::move(plan), ++uses_};
  }

 private:
  /// All models share this memory, however many are stepped at a time. Each may keep a few plans beyond it.
  static constexpr size_t kMostBytes = 240'000'000, kFewestPlans = 2;
  struct Kept {
    Shared plan;
    std::int64_t used_at = 0;
  };

  static inline std::atomic<size_t> all_bytes_ = 0;
  std::mutex mutex_;
  std::map<FeedKey, Kept> plans_;
  std::int64_t uses_ = 0;
};

}  // namespace swarf
