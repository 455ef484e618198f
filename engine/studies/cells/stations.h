#pragma once

#include "engine/judge/spells.h"
#include "engine/studies/cells/itinerary.h"

namespace swarf {

/// The engagement at one stop of a cut, judged as if it lasted.
struct Station {
  Vec3 tip;
  Phase phase = Phase::kSteady;
  double engagement = 0;  ///< The removal rate, over that in the stock's bounding box.
  Stability stability;
  Weight weight = Weight::kNone;
  bool is_settled = false;  ///< It has been judged, and a finer step would not change its verdict.
};

/// The stations of a cut through a stock, and what they come to.
struct Judgement {
  std::vector<Station> stations;  ///< One for each stop.
  size_t governing = 0;           ///< The one that chatters worst, or else the middle one of the heaviest.
  Stability stability;
};

/// Weighs the judged stations, and gives the whole cut its verdict.
void conclude(const Itinerary& itinerary, Judgement& judgement);

}  // namespace swarf
