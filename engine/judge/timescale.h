#pragma once

#include "engine/cut/model.h"
#include "engine/cut/packing.h"
#include "engine/judge/protocol.h"

namespace swarf {

/// Modes that are felt at least this much beside the softest set the judge's times and doubts.
inline constexpr double kSoftModeShare = 0.2;

/// The time in which all the `soft_modes` ring down in air by so many factors of e.
double ringing_time(const Setup& setup, double soft_share, double foldings);

RunLengths run_lengths(const Clock& clock);

/// The lines in the spectrum of one period, and the bins in that of a `window` of periods.
std::pair<int, int> spectrum_ends(const Clock& clock, int window);

/// The periods over which a recording's spectra and means are taken: whole revolutions, or two whole cycles
/// of a varying speed.
int window_periods(const Model& model);

/// The revolutions in one cycle of the spindle's speed.
double cycle_revolutions(const Model& model);

/// A mode's part of the disturbance that the judge gives a cut, for a size of 1 m.
ModeState kick_of(const Model& model, int mode);

/// For each contact, the period after the tool's first touch in which it comes into the material. Its
/// presence rises from 0 at that time to 1 a period later.
std::vector<double> entry_arrivals(const Model& model);

template <typename Real>
Packed<Protocol<Real>> make_protocol(const Model& model, const Plan<Real>& plan, bool has_presence);

}  // namespace swarf
