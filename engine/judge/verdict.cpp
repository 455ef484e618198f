#include "engine/judge/verdict.h"

#include <algorithm>
#include <cmath>

namespace swarf {

Stability Stability::as_unbounded() const {
  return {Verdict::kChatter, Reason::kUnbounded, NAN, std::max(growth_per_revolution, 1.0),
          small_growth,      amplification};
}

std::string_view name_of(Verdict verdict) {
  constexpr std::string_view kNames[] = {"stable", "marginal", "chatter"};
  return kNames[static_cast<size_t>(verdict)];
}

std::string_view name_of(Reason reason) {
  constexpr std::string_view kNames[] = {"",           "growth",    "amplification", "knock", "bursts",
                                         "deflection", "unbounded", "entry",         "exit"};
  return kNames[static_cast<size_t>(reason)];
}

std::string_view explain(Reason reason) {
  constexpr std::string_view kClauses[] = {
      "",
      "a small disturbance grows",
      "each tooth amplifies the waves that the last one left",
      "small disturbances die out, but the impact of the entry starts a lasting vibration",
      "the vibration flares up in every cycle of the speed variation",
      "the tool moves by more than a tenth of its radius, which is beyond the model",
      "the vibration is unbounded",
      "the cut is unstable on its way into the stock",
      "the cut is unstable on its way out of the stock"};
  return kClauses[static_cast<size_t>(reason)];
}

}  // namespace swarf
