// A cut as the step reads it: flat tables of numbers, with the force laws' coefficients already applied.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "engine/model/law_form.h"

namespace swarf {

/// The model takes the vibration as small against the tool. A steady cut that moves by more than this share
/// of the tool's radius is beyond its range.
inline constexpr double kRangeInRadii = 0.1;
/// A vibration can widen a cut by this share of the radius and a feed, but at most double it.
inline constexpr double kOverreachInRadii = 0.02;
/// A vibration that passes this share of the tool's radius counts as unbounded.
inline constexpr double kBoundInRadii = 0.5;

/// A list that is stored behind a header, at an offset in bytes from it. The two can be copied to a GPU as
/// one block.
template <typename T>
struct FlatList {
  size_t offset = 0;
};

struct FlatHeader {
  template <typename T>
  SWARF_INLINE const T* operator[](FlatList<T> table) const {
    return reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(this) + table.offset);
  }
};

template <typename Real>
using Components = std::array<Real, 3>;

/// A `Contact`. Its forces hold for a slice that is wholly in material.
template <typename Real>
struct PlannedContact {
  std::array<int, 4> read;  ///< Where the surface ahead is, in numbers from the period's start on the tape.
  std::array<Real, 4> pick;
  Real feed_chip;
  Real gap;  ///< From the edge to the path of the flute ahead, at the mean speed. It is negative in a cut.
  Real half_spread, per_spread;
  Components<Real> normal;
  Components<Real> cutting;  ///< The force for each unit of chip thickness.
  Real width;
  Real inside, inside_by_motion, inside_by_chip;  ///< As in `FaceRamp`, for a chip of no thickness.
  int slice;                                      ///< Its row, in numbers.
};

/// What a contact needs besides, if the tool moves along or about its axis or the law is not proportional.
template <typename Real>
struct ContactExtras {
  Components<Real> edge;     ///< The force of ploughing.
  Components<Real> viscous;  ///< The same for each unit of plunge.
  Real rigid_share, chip_slope, per_radius;
  Real twist_chip;
  Real per_height;            ///< By which a rise of the tool empties the slice.
  std::array<Real, 2> lever;  ///< The torque for each unit of force along x and y.
};

/// What a contact needs if the law is a table.
template <typename Real>
struct TabledContact {
  Components<Real> tangential, radial, axial;  ///< The force on the tool, for each unit of a `WidthForce`.
  int first_knot;
};

/// What a contact adds to its `FlankPatch` when its slice is wholly in material.
template <typename Real>
struct PlannedMember {
  int contact;  ///< Its place among the step's contacts.
  Real width;
  // These are multiplied by the width.
  Components<Real> normal;
  Components<Real> rubbing;  ///< The force for each unit of overlap area.
  Real torque;               ///< The torque of that force.
  Real trail_slope, trail_bend;
};

/// Neighbouring contacts of one flute in one step, whose flanks face nearly the same way. They share one
/// overlap, taken at the centroid of their width in material.
///
/// The chip needs thin slices at the tip and round the corner. The flank varies far more slowly, and its
/// overlap costs several times as much.
struct FlankPatch {
  int first = 0, end = 0;  ///< The range of its members.
  int kind = 0, site = 0;
};

/// A `FlankStation`.
template <typename Real>
struct PlannedStation {
  Real behind, half_length;  ///< The second is half of the way from the station before.
  Real square, relief;
  Real least_clearance_squared;  ///< Negative if the flank can touch without vibration.
  int back;                      ///< In rows of the trail.
  std::array<Real, 4> weights;
};

/// A `Propagator`. Within a period a mode holds its drift in place of its velocity: how far it would move in
/// the coming step if no force acted. A step then needs three coefficients and not five.
template <typename Real>
struct PlannedMode {
  Real move_by_load;                   ///< The move in a step is the drift and this times the load.
  Real drift_by_move, drift_by_place;  ///< The next drift, from that move and from the position after it.
  Real drift_by_position, drift_by_velocity;
  Real velocity_by_position, velocity_by_drift;
};

/// Modes that move the cut in the same way, such as all that lie along x, form a group. The cut feels only
/// the sum of their motions, and they all feel the same load.
template <typename Real>
struct PlannedGroup {
  int first_mode, end_mode;
  Real twist;                              ///< In rad for each unit of the group's motion.
  Real residual_compliance, half_impulse;  ///< Sums over its modes.
};

/// A `Pace`.
template <typename Real>
struct PlannedPace {
  Real step_time, feed_scale, time_per_radian;
};

/// The step works on rows, which hold one number for each of the cuts that run side by side.
///
/// The state comes first: each mode's position and velocity, each group's last load, the last steps' motion
/// at each site if there are flanks, and the end of the tape. The period's own tape and the scratch rows
/// follow.
struct PlanRows {
  static constexpr int kMotion = 6;  ///< A displacement and a velocity.
  /// The rows that each mode has in `ModeBundles`, and the most modes in a bundle.
  static constexpr int kBundled = 7, kMostInBundle = 4;
  int loads = 0, kept_trail = 0, history = 0;
  int state = 0;  ///< How many rows the state has. The period's tape starts here.
  int sums = 0;   ///< The groups' positions and then their velocities, added up as their modes are advanced.
  int velocities = 0, trail = 0, advances = 0, touching = 0, chips = 0, damper = 0, bundles = 0;
  int all = 0;
};

template <typename Real>
struct Plan : FlatHeader {
  int steps = 0;    ///< In a period of the tool.
  int periods = 1;  ///< In a cycle of the spindle's speed.
  int steps_per_pace = 1;
  /// A narrow arc needs finer steps than the modes do. If this is above 1, the speed is constant and a second
  /// pace spans so many steps in air.
  int air_stride = 1;
  int contact_count = 0, slice_count = 0, site_count = 0, group_count = 0, mode_count = 0;
  int flank_kinds = 0, trail_steps = 0;
  int channel_count = 0;  ///< The `DamperChannels`. There are none if an explicit step can bear the damping.
  /// The count of the groups, if the cut is planar and has one site, one pace, no flanks and no implicit
  /// damping. Otherwise it is 0.
  int bare_groups = 0;
  bool is_aligned = false;  ///< Its only shapes are a unit along x and one along y.
  bool spatial = false;     ///< Something moves along or about the tool's axis.
  bool has_extras = false;  ///< The force is not just proportional to the chip.
  bool has_faces = false;   ///< The material has a side that the edges cross.
  bool needs_velocity = false;
  Real thickest_chip = 0;
  Components<Real> across{};  ///< The normal of those sides.
  LawForm<Real> law;
  PlanRows rows;

  FlatList<int> first_contact;  ///< For each step, and then their count.
  FlatList<PlannedContact<Real>> contacts;
  FlatList<ContactExtras<Real>> extras;  ///< Beside the contacts, if the cut is spatial or has extras.
  FlatList<int> first_patch;             ///< For each step, and then their count.
  FlatList<FlankPatch> patches;
  FlatList<PlannedMember<Real>> members;
  FlatList<int> first_station;  ///< For each kind of flank, and then their count.
  FlatList<PlannedStation<Real>> stations;
  FlatList<TabledContact<Real>> tabled;  ///< Beside the contacts, if the law is a table.
  FlatList<LawKnot<Real>> knots;
  FlatList<int> site_ends;            ///< The first slice above each site.
  FlatList<Components<Real>> shapes;  ///< By site, then group.
  FlatList<Components<Real>> channel_motions;
  FlatList<Real> gather, spread;
  FlatList<PlannedPace<Real>> paces;
  FlatList<PlannedGroup<Real>> groups;  ///< By pace, then group.
  FlatList<PlannedMode<Real>> modes;    ///< By pace, then in the order of their groups.

  /// How many paces have `TuningRows`.
  int tuned_paces() const { return bare_groups == 0 ? 0 : air_stride > 1 ? 2 : 1; }

  /// Whether no edge is near the material, nor will be while a flank can still look back to this step.
  SWARF_INLINE bool is_in_air(int step) const {
    const int end = step + 1 + trail_steps;
    return end <= steps && (*this)[first_contact][end] == (*this)[first_contact][step];
  }
};

/// The cuts of a plan with `bare_groups` may differ in speed, so each has its own coefficients in rows. For
/// each pace, those of the groups come first, and then those of the modes.
struct TuningRows {
  static constexpr int kGroupRows = 2;  ///< Its residual compliance and its half impulse.
  static constexpr int kModeRows = 7;   ///< The members of a `PlannedMode`, in their order.
};

/// Which edges are in the chip.
enum class Contacts {
  kFree,      ///< Those that reach the surface.
  kRecorded,  ///< The same, and it is noted.
  /// Those that were when it was noted, whatever their chip is now. The cut is then linear about that one,
  /// even where the chip runs out and the smallest disturbance would lift an edge clear.
  kReplayed,
};

/// The rows that a run works on.
template <typename Real>
struct RunRows {
  Real* work = nullptr;            ///< As `PlanRows` lays them out.
  const Real* fills = nullptr;     ///< For each slice: see `slice_fill`.
  const Real* presence = nullptr;  ///< For each contact, the share of its chip in the stock; null for all.
  Real* notes = nullptr;           ///< Two rows for each contact, unless the contacts are free.
  Contacts contacts = Contacts::kFree;
  int slices = 0;                ///< Slices from this one up are in air, and may be skipped.
  const Real* tuning = nullptr;  ///< See `TuningRows`.
};

/// The rows that one step writes.
template <typename Real>
struct StepSignals {
  Real* motion = nullptr;       ///< Each group's displacement.
  Real* loads = nullptr;        ///< The cut's load on each group.
  Real* force = nullptr;        ///< The force on the tool along x, y and, if the cut is spatial, z.
  const Real* drive = nullptr;  ///< If given, these loads move the modes in place of the cut's own.
};

}  // namespace swarf
