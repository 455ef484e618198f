// What the judge needs to know of a cut beside its plan, and what it returns. All of it is flat, so that it
// can be copied to a GPU.
#pragma once

#include "engine/cut/plan.h"
#include "engine/judge/growth_fit.h"
#include "engine/judge/verdict.h"

namespace swarf {

/// The cycles that each extrapolation toward the steady cut draws on. Five can cancel two vibrations at once.
inline constexpr int kSteadyCycles = 5;

/// The judge's rows. The cuts' fills, presence and `Tuning` come first, and are all that the caller has to
/// write.
struct JudgeRows {
  std::ptrdiff_t presence = 0;
  std::ptrdiff_t spectrum_ends = 0, periodic = 0, tuning = 0;
  std::ptrdiff_t inputs = 0;  ///< How many rows those take.
  std::ptrdiff_t work = 0, notes = 0, entering = 0;
  std::ptrdiff_t motion = 0, loads = 0, force = 0;  ///< The signals of the period just run.
  std::ptrdiff_t rigid_force = 0, steady = 0, entered = 0;
  std::ptrdiff_t rigid_spectrum = 0, spectrum = 0;  ///< Two rows for each bin, for x and y.
  std::ptrdiff_t scratch = 0;                       ///< Each stage of the judge lays this out for itself.
  std::ptrdiff_t all = 0;
};

template <typename Real>
struct ModeStart {
  Real kick_position, kick_velocity;  ///< Its part of a disturbance of unit size.
  Real time_per_radian;               ///< Of its own vibration.
};

/// Steps of a period that are taken at one pace. They start where the stint before ended.
struct Stint {
  int end = 0, pace = 0;
  int stride = 1;  ///< The plan's steps that each one spans.
};

/// How long the judge watches a cut.
struct RunLengths {
  int window = 0;             ///< The periods over which a spectrum is taken: an even number.
  int slow_periods = 1;       ///< The periods in one wave of the slowest soft mode.
  int cycles_per_sample = 1;  ///< Between the samples of a disturbance.
  int fewest_periods = 0;     ///< An unstable cut runs for at least this long, and at most for the next.
  int most_periods = 0;
  int patience = 0;               ///< The periods that a knock is given to start dying out.
  bool has_fixed_length = false;  ///< The user chose how long an unstable cut runs.
  /// The soft modes ring down within a window, so a change from one window to the next is not their beat.
  bool rings_down = false;

  bool operator==(const RunLengths&) const = default;
};

template <typename Real>
struct Protocol : FlatHeader, RunLengths {
  int axes = 2;                 ///< The rows of a force.
  bool has_presence = false;    ///< The cuts come with rows of presence.
  bool feeds_axially = false;   ///< The force along z then counts in the amplitude ratio.
  bool is_plain = false;        ///< See `is_plain_cut`.
  bool has_smooth_law = false;  ///< The force does not bend at a thin chip, and the flanks carry none.
  bool pulses = false;          ///< The cut's stiffness changes with the angle, which period doubling needs.
  bool ends_with_growth = false;  ///< Nothing but the growth of a small disturbance is wanted.
  int rigid_periods = 1;          ///< The periods that the rigid cut takes to repeat.
  int looks = 0;                  ///< How often the motion is kept in a period.
  int entry_periods = 0;    ///< The periods that the tool takes from its first touch to its full engagement.
  double most_gain = 0;     ///< The amplification of a small disturbance that makes the cut not stable.
  int lines = 0, bins = 0;  ///< In the spectrum of one period, and in that of a window, at most.
  double periods_per_revolution = 1;
  double chip = 0;  ///< The thickest chip of a regular rigid tool: the scale of all disturbances.
  /// A small disturbance is no smaller than the first, nor than the second's share of the steady motion.
  double least_disturbance = 0, disturbance_by_motion = 0;
  double feed = 0;             ///< Per tooth.
  double radius = 0;           ///< Of the tool.
  double flute_force = 0;      ///< The tangential force of that chip, for each metre of edge.
  double area_per_motion = 0;  ///< What a deflection of one chip adds to a period's chip area, likewise.
  JudgeRows rows;

  FlatList<int> first_stint;  ///< For each period of the cycle, and then their count.
  FlatList<Stint> stints;
  /// For each step, 1 if its motion is kept for the comparison of one period with another.
  FlatList<std::uint8_t> looks_at;
  FlatList<double> slice_widths;
  FlatList<Real> arrivals;                   ///< For each contact: see `entry_arrivals`.
  FlatList<ModeStart<Real>> modes;           ///< In the plan's order.
  FlatList<std::array<Real, 2>> unit_roots;  ///< The cosine and sine of each step's share of a window's turn.
};

struct Finding {
  Stability stability;
  /// The periods from the entry to the end of the window that gave the amplitude ratio, or 0 if the ratio is
  /// the steady cut's.
  int periods = 0;
  bool gradual = false;         ///< The cut was entered gradually, and not at once at its full engagement.
  bool has_head_start = false;  ///< It was run from the `entered` rows, and not from rest.
  bool windowed = false;        ///< The spectrum is a window's, and not that of one period.
};

/// The disturbance with which a cut is entered, in chips. It reaches modes that the entry's own knock does
/// not.
inline constexpr double kEntryKick = 0.03;

/// A few cuts of one plan, which are judged side by side.
template <typename Real>
struct Lot {
  const Plan<Real>* plan = nullptr;
  const Protocol<Real>* protocol = nullptr;
  Real* rows = nullptr;
  int cuts = 0;
  Finding* findings = nullptr;
};

}  // namespace swarf
