#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "geometry/band.h"
#include "geometry/cover.h"
#include "geometry/plunge.h"
#include "geometry/slices.h"
#include "geometry/tool.h"
#include "geometry/trochoid.h"

namespace swarf {

/// The share of a contact that is within the material's sides: `inside`, plus the two terms below, held
/// between 0 and
/// 1. A deflected tool so takes a wider or a narrower cut.
struct FaceRamp {
  double inside = 1;     ///< For a rigid tool and its nominal chip.
  double by_motion = 0;  ///< For each metre that the tool moves to the left of its feed.
  double by_chip = 0;    ///< For each metre by which the chip is thicker, which moves its middle inward.
};

/// One slice of one flute at one step, in or near the material: all that is known before it vibrates.
///
/// The cut front is a tape. Every contact appends one number to it: how far outside its edge's nominal
/// path the surface lies once it has passed. The surface stays stored where it was cut, and the flute
/// behind reads it there, so runout, recessed flutes and missed cuts need no special cases.
struct Contact {
  int flute = 0;  ///< In the first period. Each later period moves it on by the flutes of one period.
  int slice = 0;
  double angle = 0;   ///< The immersion angle of the slice's middle.
  double radius = 0;  ///< About the spindle's axis.
  Vec3 normal;        ///< The direction in which a displacement thickens the chip.
  Bearing bearing;    ///< Of the part that is in material, where the force acts.
  double share = 1;   ///< Of the slice and the step, in which it can meet material.
  /// The same for its flank, which trails the edge and goes on rubbing a wall that springs back.
  double flank_share = 1;
  FaceRamp face;

  /// The surface ahead is the sum of `pick` times the entries that lie `back` places earlier on the tape.
  std::array<int, 4> back{};
  std::array<double, 4> pick{};
  double between = 0;  ///< How far that place lies from the second entry toward the third.
  double delay = 0;    ///< The angle that the spindle has turned since the flute ahead was here.

  /// The nominal chip against the nominal path of the flute ahead has these two parts.
  double feed_chip = 0;
  double proud_chip = 0;   ///< By standing further out than that flute; negative for a recessed one.
  double chip_spread = 0;  ///< The range of the chip over the slice and the step.
  double twist_chip = 0;   ///< What a twist of the tool adds, m/rad: ahead of its time, an edge has fed less.
  double chip_slope = 0;   ///< How fast feed thickens the chip with the angle, m/rad.
  // When nothing vibrates, this share of the edge is in a chip of this mean thickness.
  double rigid_share = 1, rigid_chip = 0;

  /// The share of the slice and the step that is in material when nothing vibrates.
  double nominal_share() const { return share * std::clamp(face.inside, 0.0, 1.0); }
};

/// The contacts of one period of the tool: the turn after which it looks the same again.
struct FrontPlan {
  int flutes_per_period = 1;
  int steps = 0;  ///< In a period.
  double step_angle = 0;
  int history = 0;         ///< The furthest that a contact reads back.
  bool has_faces = false;  ///< Some contact has a `FaceRamp`.
  std::vector<Slice> slices;
  std::vector<Contact> contacts;  ///< In the order of the tape: by step, then slice.
  std::vector<int> first;         ///< The first contact of each step, and then their count.

  std::span<const Contact> at_step(int step) const {
    return {contacts.data() + first[step], contacts.data() + first[step + 1]};
  }
  int most_in_a_step() const;
};

/// The material about a tool that leans, in the tool's own frame: below a top face, and within a band.
struct LeaningMaterial {
  Vec3 up, left;
  double top = 0;
  Band band;

  bool operator==(const LeaningMaterial&) const = default;
};

/// How a tool moves through material during a period.
struct FrontLayout {
  Vec3 feed_per_revolution;
  Band band;  ///< The material of a level move. Any other move has material all round.
  /// How far beyond the band's sides edges are followed, since a deflection can carry them into the material.
  double overreach = 0;
  std::optional<PlungeSection> section;  ///< If given, the material under the tool's end.
  /// Follows every edge right round. The tape is then laid out alike for every feed, so a cut can go on from
  /// one such plan to the next along a curved path. A straight cut follows only the arc in which its feed
  /// makes a chip.
  bool all_round = false;
  /// The workpiece turns instead of the tool, so the one edge stands still at 90 degrees.
  bool lathe = false;
  EdgePath path = EdgePath::kTrochoid;
  int steps = 0;  ///< In a period.
  /// The surface ahead is read most exactly if it has this many waves in a turn: see `wave_weights`.
  double waves = 0;
  std::vector<Slice> slices;
  double shallowest = 0;                   ///< As in `SliceLimits`.
  std::optional<LeaningMaterial> leaning;  ///< If given, it takes the place of the band and of the depth.
  std::optional<double> spring_back;       ///< Of the cut surface. It is empty if the flanks carry no force.

  bool operator==(const FrontLayout&) const = default;
};

/// The turn after which the tool looks the same again.
double period_angle(const Tool& tool);

/// How many contacts `plan_front` would make, found without making them.
double count_contacts(const Tool& tool, const FrontLayout& layout);

FrontPlan plan_front(const Tool& tool, const FrontLayout& layout);

/// Makes a plan into that of a layout which differs from its own only in its `waves`.
void set_waves(FrontPlan& plan, const FrontLayout& layout);

}  // namespace swarf
