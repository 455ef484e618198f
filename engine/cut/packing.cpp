#include "engine/cut/packing.h"

#include <algorithm>
#include <utility>

#include "engine/cut/damper_channels.h"
#include "engine/cut/model.h"

namespace swarf {
namespace {

template <typename Real>
class Packer {
 public:
  using Header = Plan<Real>;

  Packer(const Model& model, int stride, bool spatial)
      : model_(model),
        front_(model.front),
        stride_(stride),
        spatial_(spatial || model.sites.spatial || model.layout.feed_per_revolution.z != 0),
        needs_extras_(spatial_ || model.law.chip_has_extras()),
        packed_(front_.contacts.size() *
                    (sizeof(PlannedContact<Real>) + (needs_extras_ ? sizeof(ContactExtras<Real>) : 0)) +
                front_.first.size() * sizeof(int) + kSmallTables) {}

  Packed<Header> pack() {
    pack_contacts();
    if (model_.law.knots > 0) pack_table();
    if (!model_.flanks.empty()) pack_flanks();
    pack_modes();
    if (model_.law.viscosity > 0 && needs_implicit_damping(model_.setup)) pack_channels();
    describe(packed_.header());
    return std::move(packed_);
  }

 private:
  static constexpr size_t kSmallTables = 8192;

  static Real real(double value) { return static_cast<Real>(value); }
  static Components<Real> real(const Vec3& v) { return {real(v.x), real(v.y), real(v.z)}; }
  static std::array<Real, 4> real(const std::array<double, 4>& v) {
    return {real(v[0]), real(v[1]), real(v[2]), real(v[3])};
  }

  double width(const Contact& contact) const { return front_.slices[contact.slice].width * contact.share; }

  /// The force on the tool, from one for each unit of the contact's width.
  Vec3 on_tool(const Contact& contact, const EdgeForce& force) const {
    return width(contact) * to_machine_frame(force, contact.bearing, front_.slices[contact.slice]);
  }

  PlannedContact<Real> planned(int index) const {
    const Contact& contact = front_.contacts[index];
    const FaceRamp& face = contact.face;
    PlannedContact<Real> entry{
        .pick = real(contact.pick),
        .feed_chip = real(contact.feed_chip),
        .gap = real(-contact.proud_chip - contact.feed_chip),
        .half_spread = real(contact.chip_spread / 2),
        .per_spread = real(1 / contact.chip_spread),
        .normal = real(contact.normal),
        .cutting = real(on_tool(contact, model_.law_of(contact).cutting)),
        .width = real(width(contact)),
        .inside = real(face.inside - face.by_chip * std::max(0.0, contact.feed_chip + contact.proud_chip)),
        .inside_by_motion = real(face.by_motion),
        .inside_by_chip = real(face.by_chip),
        .slice = contact.slice * stride_};
    for (int i = 0; i < 4; ++i) entry.read[i] = (index - contact.back[i]) * stride_;
    return entry;
  }

  ContactExtras<Real> extras_of(const Contact& contact) const {
    const Slice& slice = front_.slices[contact.slice];
    const CuttingLaw& law = model_.law;
    const Vec3 lever = -contact.radius * contact.bearing.forward();
    return {.edge = real(on_tool(contact, model_.law_of(contact).edge)),
            .viscous = real(on_tool(contact, {.radial = viscous_force(law, 1, 1)})),
            .rigid_share = real(contact.rigid_share),
            .chip_slope = real(contact.chip_slope),
            .per_radius = real(1 / speed_radius(model_.setup.tool, contact)),
            .twist_chip = real(contact.twist_chip),
            .per_height = real(slice.is_end() || depth_shapes_cut(model_.setup) ? 0 : 1 / slice.height()),
            .lever = {real(lever.x), real(lever.y)}};
  }

  void pack_contacts() {
    packed_.add(&Header::first_contact, front_.first);
    const auto contacts = packed_.add(&Header::contacts, front_.contacts.size());
    for (int i = 0; i < std::ssize(contacts); ++i) contacts[i] = planned(i);
    if (!needs_extras_) return;
    const auto extras = packed_.add(&Header::extras, front_.contacts.size());
    for (size_t i = 0; i < extras.size(); ++i) extras[i] = extras_of(front_.contacts[i]);
  }

  void pack_table() {
    auto knot = packed_.add(&Header::knots, model_.edge_laws.size() * model_.law.knots).begin();
    for (const EdgeLaw& law : model_.edge_laws)
      for (const LawKnot<double>& own : law.knots)
        *knot++ = {real(own.chip), real(own.tangential), real(own.radial), real(own.axial)};
    auto tabled = packed_.add(&Header::tabled, front_.contacts.size()).begin();
    for (const Contact& contact : front_.contacts) {
      *tabled++ = {real(on_tool(contact, {1, 0, 0})), real(on_tool(contact, {0, 1, 0})),
                   real(on_tool(contact, {0, 0, 1})),
                   static_cast<int>(model_.edge_index(contact)) * model_.law.knots};
    }
  }

  PlannedMember<Real> member_of(const Contact& contact, int place) const {
    const TrailShape trail = model_.trail_shape(contact);
    const EdgeForce rubbing = rubbing_force(model_.law, 1, 1);
    const Slice& slice = front_.slices[contact.slice];
    const double full = slice.width * contact.flank_share;
    return {.contact = place,
            .width = real(full),
            .normal = real(full * contact.normal),
            .rubbing = real(full * to_machine_frame(rubbing, contact.bearing, slice)),
            .torque = real(full * rubbing.tangential * contact.radius),
            .trail_slope = real(full * trail.slope),
            .trail_bend = real(full * trail.bend)};
  }

  /// For each kind of flank, the largest share of a vibration that lies along its normal. Under a corner the
  /// normal points down, where most tools do not move.
  std::vector<double> felt_shares() const {
    const Flanks& flanks = model_.flanks;
    const bool level = !model_.sites.spatial && !model_.setup.simulation.vibration;
    std::vector<double> shares(flanks.kinds.size(), level ? 1e-3 : 1);
    for (size_t edge = 0; edge < flanks.kind_of.size(); ++edge) {
      double& share = shares[flanks.kind_of[edge]];
      share = std::max(share, std::abs(front_.slices[edge / model_.setup.tool.flutes.size()].sin_position));
    }
    return shares;
  }

  void pack_flanks() {
    const FlankPatches& patches = model_.patches;
    packed_.add(&Header::first_patch, patches.first);
    packed_.add(&Header::patches, patches.patches);
    auto member = packed_.add(&Header::members, patches.members.size()).begin();
    for (int step = 0; step < front_.steps; ++step)
      for (const FlankPatch& patch : patches.at_step(step))
        for (const int place : patches.members_of(patch))
          *member++ = member_of(front_.at_step(step)[place], place);

    packed_.add(&Header::first_station, model_.flanks.first);
    auto entry = packed_.add(&Header::stations, model_.flanks.first.back()).begin();
    const std::vector<double> felt = felt_shares();
    for (size_t kind = 0; kind < felt.size(); ++kind) {
      double before = 0;
      for (const FlankStation& station : model_.flanks.kinds[kind]) {
        const double clearance = station.least_clearance / felt[kind];
        *entry++ = {.behind = real(station.behind),
                    .half_length = real((station.behind - std::exchange(before, station.behind)) / 2),
                    .square = real(station.square),
                    .relief = real(station.relief),
                    .least_clearance_squared = real(clearance * std::abs(clearance)),
                    .back = station.back * PlanRows::kMotion * model_.sites.count,
                    .weights = real(station.weights)};
      }
    }
  }

  void pack_modes() {
    const Sites& sites = model_.sites;
    std::vector<int> ends(sites.count);
    for (int slice = 0; slice < std::ssize(sites.of_slice); ++slice) ends[sites.of_slice[slice]] = slice + 1;
    packed_.add(&Header::site_ends, ends);

    std::vector<Components<Real>> shapes;
    for (int site = 0; site < sites.count; ++site)
      for (const std::vector<int>& group : sites.groups)
        shapes.push_back(real(sites.motions_at(site)[group.front()]));
    packed_.add(&Header::shapes, shapes);
    packed_.header().is_aligned = shapes == std::vector<Components<Real>>{{1, 0, 0}, {0, 1, 0}};

    const Clock clock = model_.clock();
    const int stride = packed_.header().air_stride = model_.layout.all_round ? 1 : air_stride(clock);
    const auto [paces, groups, modes] = mode_tables<Real>(clock, sites, stride);
    packed_.add(&Header::paces, paces);
    packed_.add(&Header::groups, groups);
    packed_.add(&Header::modes, modes);
  }

  void pack_channels() {
    const DamperChannels channels = find_damper_channels(model_);
    const auto add = [&](auto list, const auto& values) {
      std::ranges::transform(values, packed_.add(list, values.size()).begin(),
                             [](const auto& value) { return real(value); });
    };
    add(&Header::channel_motions, channels.motions);
    add(&Header::gather, channels.gather);
    add(&Header::spread, channels.spread);
    packed_.header().channel_count = channels.count;
  }

  PlanRows lay_rows(const Header& plan) const {
    PlanRows rows;
    const auto take = [&](int count) { return std::exchange(rows.all, rows.all + count); };
    const bool rubs = plan.flank_kinds > 0;
    const int motion = rubs ? PlanRows::kMotion * plan.site_count : 0;
    take(2 * plan.mode_count);
    rows.loads = take(plan.group_count);
    rows.kept_trail = take(motion * plan.trail_steps);
    rows.history = take(front_.history);
    rows.state = take(plan.contact_count);
    rows.sums = take(2 * plan.group_count);
    rows.velocities = take(plan.group_count);
    rows.trail = take(motion * (plan.trail_steps + plan.steps));
    rows.advances = take(rubs ? 3 * model_.flanks.first.back() : 0);
    rows.touching = take(plan.flank_kinds);
    rows.chips = take(rubs ? 2 * front_.most_in_a_step() : 0);
    rows.damper = take(plan.channel_count * (plan.channel_count + 5));
    rows.bundles =
        take(plan.bare_groups > 0
                 ? PlanRows::kBundled * (plan.mode_count + PlanRows::kMostInBundle * plan.group_count)
                 : 0);
    return rows;
  }

  void describe(Header& plan) const {
    const CuttingLaw& law = model_.law;
    const Vec3& feed = model_.layout.feed_per_revolution;
    plan.steps = front_.steps;
    plan.periods = model_.spindle.periods;
    plan.steps_per_pace = model_.spindle.steps_per_pace;
    plan.contact_count = static_cast<int>(front_.contacts.size());
    plan.slice_count = static_cast<int>(front_.slices.size());
    plan.site_count = model_.sites.count;
    plan.group_count = static_cast<int>(model_.sites.groups.size());
    plan.mode_count = static_cast<int>(model_.setup.modes.size());
    plan.flank_kinds = static_cast<int>(model_.flanks.kinds.size());
    plan.trail_steps = model_.flanks.trail_steps;
    plan.spatial = spatial_;
    plan.has_extras = law.chip_has_extras();
    plan.has_faces = front_.has_faces;
    plan.needs_velocity = law.needs_velocity();
    const bool is_bare = !spatial_ && plan.site_count == 1 && model_.spindle.paces.size() == 1 &&
                         plan.flank_kinds == 0 && plan.channel_count == 0;
    plan.bare_groups = is_bare ? plan.group_count : 0;
    plan.thickest_chip = real(model_.thickest_chip);
    if (front_.has_faces) plan.across = real(Vec3{-feed.y, feed.x, 0} / std::hypot(feed.x, feed.y));
    plan.law = law.form<Real>();
    plan.rows = lay_rows(plan);
  }

  const Model& model_;
  const FrontPlan& front_;
  int stride_;
  bool spatial_, needs_extras_;
  Packed<Header> packed_;
};

}  // namespace

template <typename Real>
Packed<Plan<Real>> pack_plan(const Model& model, int stride, bool spatial) {
  return Packer<Real>(model, stride, spatial).pack();
}

template Packed<Plan<float>> pack_plan(const Model&, int, bool);
template Packed<Plan<double>> pack_plan(const Model&, int, bool);

double slice_fill(const Model& model, int slice, double depth, bool spatial) {
  const Slice& own = model.front.slices[slice];
  if (!spatial || own.is_end() || model.layout.leaning) return model.fill(slice, depth);
  // A slice above the cut stays empty however the tool dips. A result would otherwise depend on how many
  // slices the deeper cuts beside it need.
  constexpr double kNever = -1e20;
  return depth > own.bottom ? (depth - own.bottom) / own.height() : kNever;
}

}  // namespace swarf
