#include "engine/cut/linear/linear_cut.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/base/units.h"
#include "engine/cut/flank.h"
#include "engine/cut/linear/delays.h"
#include "engine/cut/resolution.h"
#include "engine/model/chip_force.h"

namespace swarf {

EdgeSlopes edge_slopes(const CuttingLaw& law, const EdgeLaw& edge, double thickness, double slope,
                       double cutting_speed) {
  EdgeSlopes slopes{.by_chip = edge.cutting};
  if (law.is_curved() || law.follows_velocity) {
    constexpr double kChipStep = 1e-10, kPlungeStep = 1e-5;
    const auto difference = [&](double thicker, double plunge, double over) {
      const EdgeForce more = chip_force(law, edge, {thickness + thicker, 1, slope, plunge}, true),
                      less = chip_force(law, edge, {thickness - thicker, 1, slope, -plunge}, true);
      return EdgeForce{(more.tangential - less.tangential) / over, (more.radial - less.radial) / over,
                       (more.axial - less.axial) / over};
    };
    slopes.by_chip = difference(kChipStep, 0, 2 * kChipStep);
    slopes.by_velocity = difference(0, kPlungeStep, 2 * kPlungeStep * cutting_speed);
  }
  slopes.by_velocity.radial += viscous_force(law, 1 / cutting_speed, 1);
  return slopes;
}

double engaged_arc(const Setup& setup) { return std::max(engaged_angle(setup), 1e-3); }

LinearCut::LinearCut(const Setup& setup, const Channels& channels, int steps)
    : setup_{.tool = setup.tool, .material = setup.material, .cut = setup.cut},
      law_(cutting_law(setup)),
      patterns_(channels),
      channels_(channels.count()),
      layout_(layout_with_steps(setup, steps)),
      step_angle_(period_angle(setup.tool) / steps),
      layers_(layout_.slices.size()),
      scratch_(4 * static_cast<size_t>(channels_)) {
  if (std::ssize(layout_.slices) <= kMostSlices) return;
  throw InputError(setup.origins.of("cut.axial_depth"),
                   fmt::format("a cut {:g} mm deep at {:g} rpm needs more slices than the limit of {}",
                               setup.cut.axial_depth / kMillimetre, setup.cut.speed / kRpm, kMostSlices),
                   "Raise the speed, or lower the depth or simulation.accuracy");
}

std::pair<int, double> LinearCut::top_layer(double depth) const {
  const std::vector<Slice>& slices = layout_.slices;
  if (layout_.leaning) return {static_cast<int>(slices.size()) - 1, 1};
  // Under a plunge, the depth that is searched is the section's and not the slices'.
  if (layout_.section) depth = setup_.cut.axial_depth;
  const auto top = std::partition_point(slices.begin(), slices.end() - 1,
                                        [&](const Slice& slice) { return slice.top < depth; });
  return {static_cast<int>(top - slices.begin()), top->fill(depth)};
}

const LinearCut::Layer& LinearCut::layer_at(int index) {
  Layer& layer = layers_[index];
  if (!layer.front.slices.empty()) return layer;
  FrontLayout one = layout_;
  one.slices = {layout_.slices[index]};
  layer = {patterns_.at(one.slices.front().middle()), plan_front(setup_.tool, one)};
  for (int flute = 0; flute < setup_.tool.flute_count(); ++flute)
    layer.laws.push_back(edge_law(setup_, law_, one.slices.front(), flute));
  return layer;
}

void LinearCut::visit(int step, int index, const Visitor& visitor) {
  const Layer& layer = layer_at(index);
  const Slice& slice = layout_.slices[index];
  const Tool& tool = setup_.tool;
  const size_t count = channels_;
  const std::span<double> all(scratch_), chip = all.first(count), stiffness = all.subspan(count, count),
                                         damping = all.subspan(2 * count, count), whole = all.last(count);
  for (const Contact& contact : layer.front.at_step(step)) {
    const double width = slice.width * contact.nominal_share() * contact.rigid_share;
    if (width <= 0) continue;
    const EdgeSlopes slopes =
        edge_slopes(law_, layer.laws[contact.flute], contact.rigid_chip / contact.rigid_share,
                    contact.chip_slope, setup_.cut.speed * speed_radius(tool, contact));
    const auto load = [&](const EdgeForce& force) {
      return EdgeVector{to_machine_frame(force, contact.bearing, slice),
                        -force.tangential * contact.radius / tool.radius()};
    };
    const EdgeVector thickening{contact.normal, contact.twist_chip / tool.radius()},
        by_chip = load(slopes.by_chip), by_velocity = load(slopes.by_velocity);
    for (size_t c = 0; c < count; ++c) {
      chip[c] = dot(thickening, layer.patterns[c]);
      whole[c] = width * dot(by_chip, layer.patterns[c]);
      damping[c] = width * dot(by_velocity, layer.patterns[c]);
    }
    for_each_delay(layer.front, contact, [&](double share, double delay, int /*flutes*/) {
      for (size_t c = 0; c < count; ++c) stiffness[c] = share * whole[c];
      visitor({delay, chip, stiffness, damping});
      // The damping has no delay, so it counts once.
      std::ranges::fill(damping, 0);
    });
    if (law_.indentation == 0) continue;

    // A place on the flank sinks in by as much as the edge has moved outward since it was there. Two places
    // stand for all that touch the surface in the quiet cut.
    TrailShape trail = trail_shape(slice, contact.bearing, layout_.feed_per_revolution / kTurn);
    if (layout_.lathe) trail.bend = 0;
    const QuietContact quiet = quiet_contact(tool.flutes[contact.flute], trail, law_.spring_back);
    if (quiet.length == 0) continue;
    const EdgeVector rubbing = load(rubbing_force(law_, quiet.length / 2, width));
    for (size_t c = 0; c < count; ++c) {
      chip[c] = dot(contact.normal, layer.patterns[c].linear);
      stiffness[c] = dot(rubbing, layer.patterns[c]);
    }
    for (const double behind : {quiet.middle - quiet.spread, quiet.middle + quiet.spread})
      visitor({behind / speed_radius(tool, contact), chip, stiffness, damping, true});
  }
}

}  // namespace swarf
