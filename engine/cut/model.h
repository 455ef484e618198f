#pragma once

#include <span>
#include <vector>

#include "engine/cut/clock.h"
#include "engine/cut/flank.h"
#include "engine/cut/flank_patches.h"
#include "engine/cut/propagator.h"
#include "engine/cut/resolution.h"
#include "engine/cut/sites.h"
#include "engine/cut/spindle.h"
#include "engine/model/cutting_law.h"
#include "engine/model/setup.h"
#include "geometry/front.h"

namespace swarf {

// These bound the memory of a cut.
inline constexpr double kMostContacts = 2e6;  ///< In a period of the tool.
inline constexpr double kMostRevolutionSteps = 2e5;
inline constexpr double kMostCycleSteps = 5e5;

/// Everything about a cut that can be worked out before it runs. It is never changed, so threads share it.
struct Model {
  Setup setup;
  FrontLayout layout;
  FrontPlan front;
  SpindleCycle spindle;
  CuttingLaw law;
  Flanks flanks;
  Sites sites;
  std::vector<EdgeLaw> edge_laws;  ///< By slice, then flute.
  double chip = 0;           ///< The thickest chip of a regular rigid tool: the scale of all disturbances.
  double thickest_chip = 0;  ///< No chip counts as thicker, which keeps a diverging cut finite.
  FlankPatches patches;
  /// The cut is a part of a path through a stock, whose changing engagement keeps disturbing it.
  bool is_disturbed = false;

  int periods_per_revolution() const { return setup.tool.flute_count() / front.flutes_per_period; }
  Clock clock() const { return {setup, front.steps, spindle}; }
  int cycle_steps() const { return spindle.periods * front.steps; }
  double period_time() const { return spindle.duration / spindle.periods; }
  /// A contact's place in the lists that go by slice, then flute.
  size_t edge_index(const Contact& contact) const {
    return contact.slice * setup.tool.flutes.size() + contact.flute;
  }
  const EdgeLaw& law_of(const Contact& contact) const { return edge_laws[edge_index(contact)]; }
  /// The share of a slice that lies below the top of a cut this deep. A leaning tool's contacts hold that
  /// themselves.
  double fill(int slice, double depth) const { return layout.leaning ? 1 : front.slices[slice].fill(depth); }
  Vec3 feed_per_radian() const { return layout.feed_per_revolution / kTurn; }
  /// The width of a contact's edge that is in material when nothing vibrates, in a cut this deep.
  double width(const Contact& contact, double depth) const {
    return front.slices[contact.slice].width * contact.nominal_share() * fill(contact.slice, depth);
  }
  /// One straight line can stand for the filled part of an edge over a step. It spans this angle, which has
  /// the same spread as the helix's lag and the step's turn together.
  double edge_spread(int slice, int flute, double fill) const;
  TrailShape trail_shape(const Contact& contact) const;
};

/// Throws `InputError` at once if the cut is past the limits of size.
void check_size(const Setup& setup, const FrontLayout& layout);

/// The arithmetic in one revolution of the cut, in contacts and their like. Throws as `check_size` does.
double revolution_work(const Setup& setup);

/// Throws as `check_size` does.
Model make_model(const Setup& setup, Aim aim = Aim::kRecord);

/// With a layout other than that of `choose_layout`. If the layout's `front` is at hand, it is not planned
/// again.
Model make_model(const Setup& setup, const FrontLayout& layout, std::optional<FrontPlan> front = {});

/// Gives a model other coefficients, and keeps its steps, slices and flanks.
void set_material(Model& model, Material material);

/// Gives a model other modes, and keeps its steps and slices.
void set_modes(Model& model, std::vector<Mode> modes);

}  // namespace swarf
