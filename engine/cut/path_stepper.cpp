#include "engine/cut/path_stepper.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numbers>
#include <utility>

namespace swarf {
namespace on_path {

using Real = double;
inline constexpr int kStride = 1;
#include "engine/cut/scalar-inl.h"
/// Single precision is ample for a force law, and takes a third of the time.
SWARF_INLINE double power(double base, double exponent) {
  return std::pow(static_cast<float>(base), static_cast<float>(exponent));
}
#include "engine/cut/step-inl.h"

/// What the observer and its owner share during a step.
struct Place {
  Vec3 origin;           ///< The tip's place by the plan's feed.
  Vec3 drift;            ///< From there to the path.
  Vec3 feed;             ///< For each tooth.
  double clearance = 0;  ///< An edge that is this far from the surface neither cuts nor rubs.
  double thickest = 0;
};

/// Moves the edges with the path, and asks the stock where they are.
class StockObserver : public Unobserved {
 public:
  static constexpr bool kMayIdle = true;

  StockObserver(const Plan<Real>& plan, EdgeProbe& edges, Place& place)
      : edges_(edges),
        place_(place),
        contacts_(plan[plan.contacts]),
        extras_(plan[plan.extras]),
        per_step_(plan.contact_count / plan.steps),
        count_(plan.contact_count) {}

  void moves(int /*site*/, SiteMotion<true>& vibration) {
    vibration.displacement.add(Components<Real>{place_.drift.x, place_.drift.y, place_.drift.z}, 1);
    tip_ = place_.origin + Vec3{vibration.displacement.x, vibration.displacement.y, vibration.displacement.z};
  }
  bool is_idle(std::ptrdiff_t contact) const { return edges_.is_idle(contact); }
  double idle_surface(std::ptrdiff_t contact) const { return edges_.recess(contact); }
  void meets(std::ptrdiff_t contact, CutChip& chip) const {
    // The plan outgrows the cache, and the idle contacts leave gaps that the processor cannot foresee.
    const std::ptrdiff_t later = std::min(contact + per_step_, count_ - 1);
    prefetch(contacts_[later]);
    prefetch(extras_[later]);
    const bool is_clear = chip.thickness <= 0 && chip.depth < -place_.clearance;
    const auto [share, depth, thickness] =
        is_clear ? EdgeProbe::Part{} : edges_.part_inside(contact, tip_, chip.depth, place_.feed);
    chip.engaged *= share;
    // The force is that of the chip where the material is.
    if (share > 0 && share < 1) chip.depth = depth, chip.thickness = thickness;
    // An edge that is mostly outside the material has its chip measured beyond the material's side.
    constexpr double kTellingShare = 0.25;
    if (share > kTellingShare) place_.thickest = std::max(place_.thickest, chip.thickness);
  }

 private:
  template <typename T>
  static void prefetch(const T& entry) {
    constexpr size_t kLine = 64;
    for (size_t byte = 0; byte < sizeof(T); byte += kLine)
      __builtin_prefetch(reinterpret_cast<const char*>(&entry) + byte);
  }

  EdgeProbe& edges_;
  Place& place_;
  const PlannedContact<Real>* contacts_;
  const ContactExtras<Real>* extras_;
  std::ptrdiff_t per_step_, count_;
  Vec3 tip_;
};

/// `before` and `after` are called about each step, and the second is given its torque.
template <bool kExtras, typename Before, typename After>
void take_steps(State& state, EdgeProbe& edges, Place& place, const Before& before, const After& after) {
  const Plan<Real>& plan = state.plan->header();
  Real* const motion = state.signals.data();
  const StepSignals<Real> signals{motion, motion + plan.group_count, motion + 2 * plan.group_count};
  Stepper<true, kExtras, StockObserver> stepper(
      plan, {.work = state.rows.data(), .fills = state.fills.data(), .slices = edges.busy_slices()},
      StockObserver(plan, edges, place));
  stepper.begin_period(0);
  for (int k = 0; k < plan.steps; ++k) {
    before(k);
    after(k, stepper.step(k, 0, signals));
  }
  stepper.end_period(0);
}

}  // namespace on_path

namespace {

/// Keys count so many units to the largest feed. On a curve they are rounded to about a quarter of their own.
constexpr std::int64_t kFeedUnits = 1024, kCurveCells = 4;
/// A feed that lasts for so many periods is worth a plan of its own.
constexpr double kPeriodsForOwnPlan = 24;
/// The path is taken as straight between so many places in a period.
constexpr int kKnots = 6;
/// The material about the tool is looked for again after this share of its radius.
constexpr double kLookShare = 0.05;
/// The stock is cut up to at most this share of the radius behind the tool.
constexpr double kLevelMemory = 0.5;
constexpr double kAxialSlope = 0.0035;

FrontLayout all_round(FrontLayout layout) {
  layout.all_round = true;
  layout.band = {};
  return layout;
}

}  // namespace

PathStepper::PathStepper(const Setup& setup, FrontLayout layout, std::shared_ptr<PathPlans> plans)
    : model_(make_model(setup, all_round(std::move(layout)))),
      state_(make_state(model_)),
      edges_(model_),
      unit_(norm(feed_per_revolution(setup)) / kFeedUnits),
      plans_(std::move(plans)),
      steps_(model_.front.steps) {
  for (std::ptrdiff_t i = 0; const Contact& contact : model_.front.contacts)
    edges_on_tape_.push_back({static_cast<float>(contact.normal.x), static_cast<float>(contact.normal.y),
                              static_cast<float>(contact.normal.z), edges_.recess(i++)});
}

void PathStepper::rest() {
  std::ranges::fill(state_.rows, 0);
  const Plan<double>& plan = state_.plan->header();
  for (int i = -2 * plan.contact_count; i < plan.contact_count; ++i)
    state_.rows[plan.rows.state + i] = edges_.recess((i + 2 * plan.contact_count) % plan.contact_count);
  velocity_ = drift_ = {};
  swing_ = 0;
  looked_from_.reset();
  edges_.forget();
  is_axial_ = false;
}

void PathStepper::follow(ModeFollower& modes, double place) {
  const auto before = state_.plan;
  modes.move_to(place, model_, state_);
  if (state_.plan == before) return;
  plans_ = std::make_shared<PathPlans>();
  if (planned_) plans_->add(*planned_, state_.plan);
}

FeedKey PathStepper::key_for(Vec3 feed, bool exact) const {
  // Air may be crossed at any feed, and no plan is needed for that.
  feed = feed / std::max(unit_, norm(feed) / (1.25 * kFeedUnits));
  FeedKey key{std::llround(feed.x), std::llround(feed.y), std::llround(feed.z)};
  if (!exact) {
    const auto size = static_cast<std::uint64_t>(norm(feed) * std::numbers::sqrt2);
    const auto cell =
        std::max<std::int64_t>(1, static_cast<std::int64_t>(std::bit_floor(size)) / kCurveCells);
    const std::int64_t x = std::llround(feed.x / static_cast<double>(cell)),
                       y = std::llround(feed.y / static_cast<double>(cell));
    // A steep ramp must not be taken for a plunge.
    if (x != 0 || y != 0) key = {cell * x, cell * y};
    // The end's chip is the descent itself, however slight.
    const auto descent = static_cast<std::uint64_t>(std::abs(feed.z) * std::numbers::sqrt2);
    key[2] = (feed.z < 0 ? -1 : 1) * static_cast<std::int64_t>(std::bit_floor(descent));
  }
  // A plan needs some feed, even in a dwell.
  return key == FeedKey{} ? FeedKey{1, 0, 0} : key;
}

Vec3 PathStepper::feed_of(const FeedKey& key) const {
  return unit_ * Vec3{static_cast<double>(key[0]), static_cast<double>(key[1]), static_cast<double>(key[2])};
}

void PathStepper::take_plan(const FeedKey& key) {
  if (PathPlans::Shared found = plans_->find(key)) {
    state_.plan = std::move(found);
    return;
  }
  model_.layout.feed_per_revolution = feed_of(key);
  // The law of a plunge differs from that of any other feed.
  model_.setup.cut.heading = feed_of(key) / norm(feed_of(key));
  if (key[0] == 0 && key[1] == 0) model_.setup.cut.heading = {0, 0, key[2] < 0 ? -1.0 : 1.0};
  set_material(model_, model_.setup.material);
  model_.front = plan_front(model_.setup.tool, model_.layout);
  planned_ = key;
  state_.plan = std::make_shared<Packed<Plan<double>>>(pack_plan<double>(model_, 1, true));
  plans_->add(key, state_.plan);
}

/// The tape and the trail are measured from the plan's straight path. At a time t before now, that now lies
/// further on by `by` + t `velocity_change`, with t negative.
///
/// An edge that the tape has further than `most_clear` from the surface is brought back to that.
void PathStepper::move_origin(const Vec3& by, const Vec3& velocity_change, double most_clear) {
  const Plan<double>& plan = state_.plan->header();
  const double step_time = model_.period_time() / plan.steps;
  const auto shift_at = [&](int age) { return by - age * step_time * velocity_change; };
  const int* first = plan[plan.first_contact];
  // No edge reads further back than a little over the widest pitch.
  const double pitch = std::ranges::max(model_.setup.tool.flutes, {}, &Flute::pitch).pitch;
  const int ages = std::min(2 * plan.steps, static_cast<int>(1.4 * pitch / model_.front.step_angle) + 4);
  for (int age = 1; age <= ages; ++age) {
    const int k = (2 * plan.steps - age) % plan.steps;
    const Vec3 shift = shift_at(age);
    double* tape = state_.rows.data() + plan.rows.state - (age > plan.steps ? 2 : 1) * plan.contact_count;
    for (int i = first[k]; i < first[k + 1]; ++i) {
      const auto& [x, y, z, recess] = edges_on_tape_[i];
      tape[i] = std::min(tape[i] - (shift.x * x + shift.y * y + shift.z * z), most_clear + recess);
    }
  }
  double* trail = state_.rows.data() + plan.rows.kept_trail;
  for (int age = plan.flank_kinds > 0 ? plan.trail_steps : 0; age > 0; --age)
    for (int site = 0; site < plan.site_count; ++site, trail += PlanRows::kMotion)
      for (int axis = 0; axis < 3; ++axis) trail[axis] -= shift_at(age)[axis];
}

/// Contacts wake some periods before they can touch, so that the surface ahead of them is known by then.
void PathStepper::look_round(const Course& course, double time, const Vec3& tip, const Vec3& travel) {
  constexpr int kPeriodsAhead = 4;
  const double range = kLookShare * model_.setup.tool.radius();
  const bool descends = travel.z < -1e-12;
  // A dwell leaves the tool as it arrived.
  const bool is_axial =
      travel == Vec3{} ? is_axial_ : std::hypot(travel.x, travel.y) < kAxialSlope * std::abs(travel.z);
  if (looked_from_ && norm(tip - *looked_from_) < range && swing_ < looked_swing_ && descends == descends_ &&
      is_axial == is_axial_)
    return;
  looked_from_ = tip;
  // A first tooth may knock the tool about by as much as a chip.
  looked_swing_ = 1.5 * swing_ + model_.chip;
  edges_.set_feed(descends_ = descends, is_axial_ = is_axial);
  Bounds tips{tip, tip};
  for (int i = 1; i <= kPeriodsAhead; ++i) tips = tips.with(course.path(time + i * model_.period_time()));
  const double margin = range + 2 * looked_swing_;
  edges_.look_round({tips.low - Vec3{margin, margin, descends ? margin : 2 * looked_swing_},
                     tips.high + Vec3{margin, margin, 0}});
}

std::span<const PathStep> PathStepper::run_period(const Course& course, double time, double straight_for) {
  const double period = model_.period_time(), revolution = period * model_.periods_per_revolution();
  std::array<Vec3, kKnots + 1> knots;
  for (int i = 0; i <= kKnots; ++i) knots[i] = course.path(time + period * i / kKnots);
  const Vec3 start = knots.front(), travel = knots.back() - start;
  edges_.read(course.stock, course.attitude);
  look_round(course, time, start, travel);

  const FeedKey exact = key_for(revolution / period * travel, true);
  const bool keeps_plan = norm(feed_of(exact) - revolution * velocity_) < 2 * unit_;
  const FeedKey key = straight_for > kPeriodsForOwnPlan * period || keeps_plan
                          ? exact
                          : key_for(revolution / period * travel, false);
  take_plan(key);
  const Vec3 velocity = feed_of(key) / revolution;
  // The tape holds what the stock has not been cut to yet. It moves with the slices, so once the tool rises
  // or sinks it holds only for the vibration, and the stock must say where the material is.
  const double clearance = 2 * kEdgeRounding + model_.setup.material.spring_back;
  const double vibration = 2 * swing_ + clearance + model_.chip / 4;
  move_origin(drift_, velocity - std::exchange(velocity_, velocity),
              vibration + (std::abs(travel.z) > 1e-12 ? 0 : kLevelMemory * model_.setup.tool.radius()));
  drift_ = travel - period * velocity;

  const Sites& sites = model_.sites;
  const int count = model_.front.steps;
  on_path::Place place{.feed = revolution / period / model_.setup.tool.flute_count() * travel,
                       .clearance = clearance};
  const auto before = [&](int k) {
    const double share = 1.0 * k / count;
    const int knot = k * kKnots / count;
    place.origin = start + share * period * velocity;
    place.drift = knots[knot] + (share * kKnots - knot) * (knots[knot + 1] - knots[knot]) - place.origin;
    place.thickest = 0;
  };
  double squared_swing = 0;
  const auto after = [&](int k, double torque) {
    const double* force = &state_.signals[2 * sites.groups.size()];
    PathStep& step =
        steps_[k] = {.force = {force[0], force[1], force[2]}, .torque = torque, .chip = place.thickest};
    for (int gauge = 0; gauge < kGauges; ++gauge) {
      Vec3 motion;
      for (size_t group = 0; group < sites.groups.size(); ++group)
        motion += state_.signals[group] * sites.gauges[sites.groups[group].front()][gauge];
      step.vibration[gauge] = {static_cast<float>(motion.x), static_cast<float>(motion.y),
                               static_cast<float>(motion.z)};
      squared_swing = std::max(squared_swing, dot(motion, motion));
    }
  };
  if (state_.plan->header().has_extras) {
    on_path::take_steps<true>(state_, edges_, place, before, after);
  } else {
    on_path::take_steps<false>(state_, edges_, place, before, after);
  }
  swing_ = std::sqrt(squared_swing);
  return steps_;
}

}  // namespace swarf
