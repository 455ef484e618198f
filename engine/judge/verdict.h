#pragma once

#include <cstdint>
#include <string_view>

namespace swarf {

enum class Verdict : std::uint8_t {
  /// Small disturbances die out, and the cut, entered from air, settles into a motion that repeats with the
  /// tool and is within the model's range.
  kStable,
  kMarginal,  ///< Not stable, but the amplitude ratio is at most `kChatterRatio`.
  kChatter,   ///< Not stable, and the amplitude ratio is above that.
};

/// Why a cut is not stable.
enum class Reason : std::uint8_t {
  kNone,
  kGrowth,         ///< A small disturbance grows.
  kAmplification,  ///< It dies out in the end, but is amplified many times over on the way.
  kKnock,          ///< It dies out, but the knock of the entry starts a vibration that does not.
  kBursts,         ///< The vibration flares up in every swing of the speed.
  kDeflection,     ///< The tool is deflected beyond the model's range.
  kUnbounded,      ///< The vibration finds no bound.
  kEntry,          ///< The cut is unstable on its way into the stock.
  kExit,           ///< The cut is unstable on its way out.
};

std::string_view name_of(Verdict verdict);
/// The word that stands for it in results. It is empty for `kNone`.
std::string_view name_of(Reason reason);
/// The same as a clause for a person.
std::string_view explain(Reason reason);

/// Above this amplitude ratio a cut that is not stable counts as chatter.
inline constexpr double kChatterRatio = 2;
/// A changing engagement or speed keeps disturbing a cut. One that multiplies disturbances by this much is
/// never quiet.
inline constexpr double kTellingGain = 10;
/// This stands for any faster growth.
inline constexpr double kMostGrowth = 1e30;

struct Stability {
  Verdict verdict = Verdict::kStable;
  Reason reason = Reason::kNone;
  double amplitude_ratio = 1;  ///< Not a number if the cut is unbounded.
  /// The growth that results show: `small_growth`, but at least 1 if the cut is not stable.
  double growth_per_revolution = 0;
  /// The factor by which a small disturbance of the steady cut grows in a revolution; 0 for a rigid cut.
  double small_growth = 0;
  /// The most by which such a disturbance was seen to grow, from any time to any later one.
  double amplification = 1;

  bool stable() const { return verdict == Verdict::kStable; }
  bool unbounded() const { return reason == Reason::kUnbounded; }
  /// The verdict once a longer run of the same cut has found no bound.
  Stability as_unbounded() const;
};

}  // namespace swarf
