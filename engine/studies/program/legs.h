#pragma once

#include <span>
#include <vector>

#include "engine/studies/program/probe_line.h"

namespace swarf {

/// No more legs than this are under way at a time, since each holds a copy of the stock.
inline constexpr int kMostLegsAbreast = 32;

/// A pass, and the moves that lead to it from the one before. Legs are stepped at the same time where they
/// work in different places, or where one can keep behind another.
struct Leg {
  ProgramPass pass;
  Interval times;
  std::vector<int> probes;  ///< Those that its vibration could reach.
  int after = -1;  ///< It starts from the stock as this leg leaves it, or from the blank if that is -1.
  /// If it follows the leg after that one: for each of some even parts of its pass, the time up to which
  /// that leader must have cut.
  std::vector<double> leads;

  bool follows() const { return !leads.empty(); }
  double lead_at(double time) const;
};

/// With `reads_stock` false, no pass depends on what another has left.
std::vector<Leg> make_legs(const ProgramResult& result, std::span<const ProgramPass> passes,
                           std::span<const ProbeLine> probes, bool reads_stock);

}  // namespace swarf
