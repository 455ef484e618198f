#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/cut/model.h"

namespace swarf {

/// Makes models of one tool, on any threads. Neighbouring speeds of a map often have the same steps and
/// slices, so a model that is released leaves its front for the next. The pool must outlive its models.
class ModelPool {
 public:
  /// The same model as `make_model` gives, to the last bit.
  std::shared_ptr<const Model> make(const Setup& setup, Aim aim);

 private:
  struct Spare {
    FrontLayout layout;
    FrontPlan front;
  };

  std::optional<FrontPlan> take(const FrontLayout& layout);
  void keep(Spare spare) noexcept;

  std::mutex mutex_;
  std::vector<Spare> spares_;
};

}  // namespace swarf
