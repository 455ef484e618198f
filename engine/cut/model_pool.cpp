#include "engine/cut/model_pool.h"

#include <utility>

namespace swarf {
namespace {

// These bound the pool's memory.
constexpr size_t kMostSpares = 32, kMostSpareContacts = 50'000;

}  // namespace

std::shared_ptr<const Model> ModelPool::make(const Setup& setup, Aim aim) {
  const FrontLayout layout = choose_layout(setup, aim);
  std::optional<FrontPlan> front = take(layout);
  if (front) set_waves(*front, layout);
  return {new Model(make_model(setup, layout, std::move(front))), [this](Model* model) {
            keep({std::move(model->layout), std::move(model->front)});
            delete model;
          }};
}

std::optional<FrontPlan> ModelPool::take(const FrontLayout& layout) {
  const std::scoped_lock lock(mutex_);
  spares_.reserve(kMostSpares);
  for (auto spare = spares_.begin(); spare != spares_.end(); ++spare) {
    spare->layout.waves = layout.waves;
    if (spare->layout != layout) continue;
    FrontPlan front = std::move(spare->front);
    spares_.erase(spare);
    return front;
  }
  // The map has moved on to other steps. Fresh pages of memory would cost as much as the planning.
  std::erase_if(spares_, [&](const Spare& spare) { return spare.layout.steps != layout.steps; });
  return std::nullopt;
}

void ModelPool::keep(Spare spare) noexcept {
  const std::scoped_lock lock(mutex_);
  size_t contacts = spare.front.contacts.size();
  for (const Spare& other : spares_) contacts += other.front.contacts.size();
  if (spares_.size() < kMostSpares && contacts <= kMostSpareContacts) spares_.push_back(std::move(spare));
}

}  // namespace swarf
