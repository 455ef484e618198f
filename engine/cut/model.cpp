#include "engine/cut/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/units.h"

namespace swarf {
namespace {

constexpr double kThickestChipInFeeds = 200;

double regular_chip(const Setup& setup) {
  if (setup.cut.heading.z != 0) return setup.cut.feed_per_tooth;
  const Arc arc = band_arc(setup.cut.band, setup.tool.radius());
  return setup.cut.feed_per_tooth * std::sin(std::clamp(kPi / 2, arc.entry, arc.exit));
}

}  // namespace

void check_size(const Setup& setup, const FrontLayout& layout) {
  const auto cut = [&] {
    return fmt::format("a cut {:g} mm deep at {:g} rpm", limited_depth(setup) / kMillimetre,
                       setup.cut.speed / kRpm);
  };
  constexpr const char* kRemedy =
      "Raise the speed, leave out the highest modes, or lower the depth or simulation.accuracy";
  if (std::ssize(layout.slices) > kMostSlices) {
    throw InputError(setup.origins.of("cut.axial_depth"),
                     fmt::format("{} needs more slices than the limit of {}", cut(), kMostSlices), kRemedy);
  }
  const double steps =
      static_cast<double>(layout.steps) * setup.tool.flute_count() / flutes_per_period(setup.tool);
  if (steps > kMostRevolutionSteps) {
    throw InputError(setup.origins.of("cut.speed"),
                     fmt::format("{} takes {:.0f} steps a revolution, past the limit of {:.0f}", cut(), steps,
                                 kMostRevolutionSteps),
                     kRemedy);
  }
  if (const double cycle = cycle_periods(setup) * layout.steps; cycle > kMostCycleSteps) {
    throw InputError(setup.origins.of("cut.speed_variation.frequency"),
                     fmt::format("{} takes {:.0f} steps before its speed repeats, past the limit of {:.0f}",
                                 cut(), cycle, kMostCycleSteps),
                     "Raise the variation's frequency, or leave out the highest modes");
  }
  // No edge is followed for more than a revolution.
  if (steps * flutes_per_period(setup.tool) * static_cast<double>(layout.slices.size()) <= kMostContacts)
    return;
  if (const double contacts = count_contacts(setup.tool, layout); contacts > kMostContacts) {
    throw InputError(setup.origins.of("cut.speed"),
                     fmt::format("{} has {:.0f} edge positions in each period, past the limit of {:.0f}",
                                 cut(), contacts, kMostContacts),
                     kRemedy);
  }
}

double revolution_work(const Setup& setup) {
  const FrontLayout layout = choose_layout(setup);
  check_size(setup, layout);
  // A mode's step costs about a quarter of a contact.
  const double modal = layout.steps * static_cast<double>(setup.modes.size()) / 4;
  return (count_contacts(setup.tool, layout) + modal) * setup.tool.flute_count() /
         flutes_per_period(setup.tool);
}

Model make_model(const Setup& setup, Aim aim) { return make_model(setup, choose_layout(setup, aim)); }

Model make_model(const Setup& setup, const FrontLayout& layout, std::optional<FrontPlan> front) {
  check_size(setup, layout);
  Model model{.setup = setup,
              .layout = layout,
              .front = front ? std::move(*front) : plan_front(setup.tool, layout),
              .spindle = make_spindle_cycle(setup, layout.steps),
              .chip = regular_chip(setup),
              .thickest_chip = kThickestChipInFeeds * setup.cut.feed_per_tooth};
  model.flanks = make_flanks(setup, model.front);
  set_material(model, setup.material);
  set_modes(model, setup.modes);
  return model;
}

void set_material(Model& model, Material material) {
  model.setup.material = std::move(material);
  model.law = cutting_law(model.setup);
  model.edge_laws.clear();
  for (const Slice& slice : model.front.slices)
    for (int flute = 0; flute < model.setup.tool.flute_count(); ++flute)
      model.edge_laws.push_back(edge_law(model.setup, model.law, slice, flute));
}

void set_modes(Model& model, std::vector<Mode> modes) {
  model.setup.modes = std::move(modes);
  const Sites before =
      std::exchange(model.sites, make_sites(model.setup, model.front.slices, model.layout.shallowest));
  if (model.sites.of_slice != before.of_slice) model.patches = gather_flank_patches(model);
}

double Model::edge_spread(int slice, int flute, double fill) const {
  const double lag = fill * front.slices[slice].height() * lag_per_height(setup.tool, flute);
  return std::copysign(std::hypot(lag, front.step_angle), lag);
}

TrailShape Model::trail_shape(const Contact& contact) const {
  TrailShape shape = swarf::trail_shape(front.slices[contact.slice], contact.bearing, feed_per_radian());
  // On a lathe the edge's path winds along the feed, and so does not curve toward the flank.
  if (layout.lathe) shape.bend = 0;
  return shape;
}

}  // namespace swarf
