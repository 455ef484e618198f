#include "engine/cut/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/job/units.h"

namespace swarf {
namespace {

constexpr double kThickestChipInFeeds = 200;

/// Returns the number of contacts in a period.
double check_size(const Job& job, const FrontLayout& layout) {
  require_milling(job.cut, job.origins);
  const std::string cut =
      fmt::format("a cut {:g} mm deep at {:g} rpm", limited_depth(job) / kMillimetre, job.cut.speed / kRpm);
  const std::string remedy =
      "Raise the speed, leave out the highest modes, or lower the depth or simulation.accuracy";
  if (std::ssize(layout.slices) > kMostSlices) {
    throw InputError(job.origins.of("cut.axial_depth"),
                     fmt::format("{} needs more slices than the limit of {}", cut, kMostSlices), remedy);
  }
  const double steps =
      static_cast<double>(layout.steps) * job.tool.flute_count() / flutes_per_period(job.tool);
  if (steps > kMostRevolutionSteps) {
    throw InputError(job.origins.of("cut.speed"),
                     fmt::format("{} takes {:.0f} steps a revolution, past the limit of {:.0f}", cut, steps,
                                 kMostRevolutionSteps),
                     remedy);
  }
  if (const double cycle = cycle_periods(job) * layout.steps; cycle > kMostCycleSteps) {
    throw InputError(job.origins.of("cut.speed_variation.frequency"),
                     fmt::format("{} takes {:.0f} steps before its speed repeats, past the limit of {:.0f}",
                                 cut, cycle, kMostCycleSteps),
                     "Raise the variation's frequency, or leave out the highest modes");
  }
  const double contacts = count_contacts(job.tool, layout);
  if (contacts > kMostContacts) {
    throw InputError(job.origins.of("cut.speed"),
                     fmt::format("{} has {:.0f} edge positions in each period, past the limit of {:.0f}", cut,
                                 contacts, kMostContacts),
                     remedy);
  }
  return contacts;
}

double regular_chip(const Job& job) {
  if (job.cut.heading.z != 0) return job.cut.feed_per_tooth;
  const Arc arc = band_arc(job.cut.band, job.tool.radius());
  return job.cut.feed_per_tooth * std::sin(std::clamp(kPi / 2, arc.entry, arc.exit));
}

/// The end edges run right round, so this says where they are over material.
void cover_plunge(const Job& job, FrontPlan& front) {
  const std::array<Bearing, 2> nodes{Bearing::of(-front.step_angle / std::sqrt(12.0)),
                                     Bearing::of(front.step_angle / std::sqrt(12.0))};
  for (Contact& contact : front.contacts) {
    const Slice& slice = front.slices[contact.slice];
    const double span = slice.width * slice.cos_position;
    double length = 0;
    for (const Bearing node : nodes) {
      length += job.cut.plunge.engaged_length(job.tool.radius(), contact.bearing.turned(node),
                                              slice.radius - span / 2, slice.radius + span / 2);
    }
    contact.cover.density *= length / (2 * span);
  }
}

}  // namespace

double revolution_work(const Job& job) {
  const FrontLayout layout = choose_layout(job);
  // A mode's step costs about a quarter of a contact.
  const double modal = layout.steps * static_cast<double>(job.modes.size()) / 4;
  return (check_size(job, layout) + modal) * job.tool.flute_count() / flutes_per_period(job.tool);
}

Model make_model(const Job& job) { return make_model(job, choose_layout(job)); }

Model make_model(const Job& job, const FrontLayout& layout) {
  check_size(job, layout);
  Model model{.job = job,
              .front = plan_front(job.tool, layout),
              .spindle = make_spindle_cycle(job, layout.steps),
              .law = cutting_law(job),
              .chip = regular_chip(job),
              .thickest_chip = kThickestChipInFeeds * job.cut.feed_per_tooth};
  const bool plunge = job.cut.kind == CutKind::kPlunge;
  if (plunge) cover_plunge(job, model.front);
  model.flanks = make_flanks(job, model.front);
  for (const Slice& slice : model.front.slices)
    for (const Flute& flute : job.tool.flutes)
      model.edge_ratios.push_back(plunge ? slice.cos_position
                                         : edge_length_ratio(job.material.edge_basis, slice, flute));
  set_modes(model, job.modes);
  return model;
}

void set_modes(Model& model, std::vector<Mode> modes) {
  model.job.modes = std::move(modes);
  const Sites before = std::exchange(model.sites, make_sites(model.job, model.front.slices));
  if (model.sites.of_slice != before.of_slice) model.patches = gather_flank_patches(model);
  model.propagators.clear();
  const double radius = model.job.tool.radius();
  for (const Pace& pace : model.spindle.paces) {
    for (const Mode& mode : model.job.modes) {
      const Mode as_length{.frequency = mode.frequency,
                           .damping = mode.damping,
                           .stiffness = mode.stiffness / (mode.axis == kTorsion ? radius * radius : 1)};
      model.propagators.push_back(make_propagator(as_length, pace.step_time));
    }
  }
}

}  // namespace swarf
