// The step of the cutting model, written once. This file has no include guard: an instance includes it in its
// own namespace, after engine/cut/plan.h and its number type (scalar-inl.h or vector-inl.h).
//
// No lane affects another, and every fused multiplication is written out. A cut's result therefore does not
// depend on the cuts beside it.

#include "engine/cut/triple-inl.h"
#include "engine/model/laws-inl.h"
// These use the two above.
#include "engine/cut/bundles-inl.h"
#include "engine/cut/damper-inl.h"
#include "engine/cut/flanks-inl.h"
#include "engine/cut/modes-inl.h"

#undef SWARF_EACH
// The loop is unrolled, so that arrays of vectors stay in registers.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare
#define SWARF_EACH(i) SWARF_UNROLL for (int i = 0; (i) < kCount; ++(i))

/// What one contact cut in a step, as means over its slice and the step.
struct CutChip {
  Number depth;  ///< Of the edge below the surface ahead; negative if it is clear.
  Number thickness;
  Number in_cut;   ///< The share of the edge that was in the chip.
  Number engaged;  ///< The share of its width that was in material.
};

/// An observer is told of the inside of a step, which a map has no use for.
struct Unobserved {
  static constexpr bool kMayIdle = false;
  template <typename Motion>
  SWARF_INLINE void moves(int /*site*/, Motion& /*vibration*/) {}
  /// A contact that is far from any material is not followed.
  SWARF_INLINE bool is_idle(std::ptrdiff_t /*contact*/) const { return false; }
  /// How far outside its path such a contact leaves the surface.
  SWARF_INLINE Number idle_surface(std::ptrdiff_t /*contact*/) const { return 0; }
  SWARF_INLINE void meets(std::ptrdiff_t /*contact*/, CutChip& /*chip*/) {}
  SWARF_INLINE void cuts(std::ptrdiff_t /*contact*/, const CutChip& /*chip*/) {}
  SWARF_INLINE void rubs(const FlankPatch& /*patch*/, Number /*area*/, Number /*torque*/) {}
};

/// Takes the steps of a period. `kSpatial` and `kExtras` are the plan's own flags, and `kGroups` may be its
/// `bare_groups`, which keeps the groups in registers and leaves out what such a cut does not need.
/// `kAligned` may be its `is_aligned`.
template <bool kSpatial, bool kExtras, typename Observer = Unobserved, int kGroups = 0, bool kAligned = false>
class Stepper {
 public:
  using Vector = Triple<kSpatial>;

  SWARF_INLINE Stepper(const Plan<Real>& plan, const RunRows<Real>& rows, Observer observer = {})
      : plan_(plan),
        rows_(rows),
        first_contact_(plan[plan.first_contact]),
        contacts_(plan[plan.contacts]),
        tape_(row(rows.work, plan.rows.state)),
        observer_(observer),
        modes_(plan, rows.work, rows.tuning),
        flanks_(plan, rows.work),
        damper_(plan, rows.work),
        chip_area_(0),
        swing_(0) {}

  SWARF_INLINE void begin_period(int pace) {
    if (has_flanks()) flanks_.recall_trail();
    modes_.begin(pace);
  }

  /// Call this between two steps of a period that differ in their pace.
  SWARF_INLINE void change_pace(int from, int to) {
    modes_.end(from);
    modes_.begin(to);
  }

  /// Returns the torque, if the cut is spatial.
  SWARF_INLINE Number step(int k, int pace, const StepSignals<Real>& signals) {
    const Number twist = modes_.place_edges(pace, signals);
    Load<kSpatial> total = Load<kSpatial>::none();
    int next = first_contact_[k];
    const bool in_air = is_in_air(k), is_implicit = damps_implicitly() && !in_air;
    for (int site = 0; site < (kGroups > 0 || in_air ? 1 : plan_.site_count); ++site) {
      if (site > 0 && !has_flanks() && !reaches_material(k, site, next)) continue;
      // A site with nothing to cut counts only for the swing.
      if (site > 0 && !has_flanks() && !has_contact(k, site, next)) {
        note_swing(site, modes_.displacement_at(site));
        continue;
      }
      SiteMotion<kSpatial> vibration = modes_.motion_at(site, twist);
      note_swing(site, vibration.displacement);
      observer_.moves(site, vibration);
      Load<kSpatial> cut = Load<kSpatial>::none();
      if (!in_air) next = cut_chips({k, pace, site}, next, vibration, cut);
      if (!in_air && has_flanks()) flanks_.press({k, pace, site}, next, vibration, cut, observer_);
      if (is_implicit) damper_.end_site(site, pace);
      modes_.add_load(site, pace, cut);
      site == 0 ? void(total = cut) : total.add(cut);
    }
    if (is_implicit) total.force.add(damper_.correct(row(rows_.work, plan_.rows.loads), signals), 1);
    total.force.store_to(signals.force);
    modes_.advance(pace, signals);
    return total.torque;
  }

  /// Moves the end of the tape and of the trail back into the state.
  SWARF_INLINE void end_period(int pace) const {
    if (has_flanks()) flanks_.keep_trail();
    modes_.end(pace);
    Real* history = row(rows_.work, plan_.rows.history);
    copy_rows(history, row(history, plan_.contact_count), plan_.rows.state - plan_.rows.history);
  }

  /// The sum of the chips' sections so far, as if there were material wherever the plan has an edge. It
  /// leaves out replayed steps.
  SWARF_INLINE Number chip_area() const { return chip_area_; }
  /// The largest square of the displacement so far.
  SWARF_INLINE Number squared_swing() const { return swing_; }

 private:
  /// One contact is a long chain of operations that wait for each other. Taking several through each link
  /// together keeps a processor busy.
  static constexpr int kAbreast = kLanes == 1 ? 1 : kExtras ? 2 : 4;

  /// What the contacts of one site share. A store could change any memory, as far as the compiler knows, so
  /// these are copied out of the plan.
  struct Shared {
    Number feed_lost, thickest, time_per_radian, sideways;
    const PlannedContact<Real>* contacts;
    const ContactExtras<Real>* extras;
    Real* tape;
    Real* chips;  ///< For the flanks, if there are any.
    int first;    ///< The step's first contact.
    bool has_faces;
  };

  SWARF_INLINE bool has_flanks() const { return kGroups == 0 && plan_.flank_kinds > 0; }
  SWARF_INLINE bool damps_implicitly() const { return kGroups == 0 && kExtras && plan_.channel_count > 0; }

  SWARF_INLINE bool is_in_air(int k) const {
    return has_flanks() ? plan_.is_in_air(k) : first_contact_[k + 1] == first_contact_[k];
  }

  /// Whether a site has to be worked out in this step. `next` moves past idle contacts.
  SWARF_INLINE bool reaches_material(int k, int site, int& next) const {
    if (plan_[plan_.site_ends][site - 1] >= rows_.slices) return false;
    for (const int end = first_contact_[k + 1]; next < end && observer_.is_idle(next); ++next)
      store(observer_.idle_surface(next), row(tape_, next));
    // The judge needs every site's swing, so only a run along a path may skip a site that has no contact.
    return !Observer::kMayIdle || has_contact(k, site, next);
  }

  SWARF_INLINE bool has_contact(int k, int site, int next) const {
    return next < first_contact_[k + 1] && contacts_[next].slice < kStride * plan_[plan_.site_ends][site];
  }

  SWARF_INLINE void note_swing(int site, const Vector& displacement) {
    const Number widest = greater(swing_, displacement.squared());
    // Sites above the cut do not count, since only deeper cuts bring them into the plan.
    swing_ = site == 0
                 ? widest
                 : where_positive(load(row(rows_.fills, plan_[plan_.site_ends][site - 1])), widest, swing_);
  }

  /// Cuts with the site's contacts from `next` on, and returns the first that it left.
  SWARF_INLINE int cut_chips(const Moment& now, int next, const SiteMotion<kSpatial>& vibration,
                             Load<kSpatial>& cut) {
    const PlannedPace<Real>& pace = plan_[plan_.paces][now.pace];
    const Shared shared{1 - pace.feed_scale,
                        plan_.thickest_chip,
                        pace.time_per_radian,
                        vibration.displacement.along(plan_.across),
                        contacts_,
                        plan_[plan_.extras],
                        tape_,
                        has_flanks() ? row(rows_.work, plan_.rows.chips) : nullptr,
                        first_contact_[now.step],
                        plan_.has_faces};
    const int end = first_contact_[now.step + 1];
    const int top =
        kStride * (kGroups > 0 ? rows_.slices : lesser(plan_[plan_.site_ends][now.site], rows_.slices));
    if constexpr (kAbreast > 1)
      for (; next + kAbreast <= end && shared.contacts[next + kAbreast - 1].slice < top; next += kAbreast)
        cut_abreast<kAbreast>(shared, next, vibration, cut);
    // An idle contact's entry in the plan is never read, not even for its slice.
    for (; next < end && (observer_.is_idle(next) || shared.contacts[next].slice < top); ++next)
      observer_.is_idle(next) ? leave_idle(shared, next) : cut_abreast<1>(shared, next, vibration, cut);
    return next;
  }

  /// Its flank touches nothing.
  SWARF_INLINE void leave_idle(const Shared& shared, std::ptrdiff_t index) const {
    store(observer_.idle_surface(index), row(shared.tape, index));
    if (shared.chips != nullptr) store(Number(0), row(shared.chips, 2 * (index - shared.first) + 1));
  }

  template <int kCount>
  SWARF_INLINE void cut_abreast(const Shared& shared, std::ptrdiff_t first,
                                const SiteMotion<kSpatial>& vibration, Load<kSpatial>& cut) {
    const PlannedContact<Real>* contacts = shared.contacts + first;
    Number surfaces[kCount];
    CutChip chips[kCount];
    // Each edge reads the surface that the flute ahead left, as seen from its own nominal path.
    SWARF_EACH (i)
      surfaces[i] = kGroups > 0 ? Number(contacts[i].gap)
                                : mul_add(shared.feed_lost, contacts[i].feed_chip, contacts[i].gap);
    SWARF_UNROLL
    for (int tap = 0; tap < 4; ++tap) {
      SWARF_EACH (i)
        surfaces[i] = mul_add(load(shared.tape + contacts[i].read[tap]), contacts[i].pick[tap], surfaces[i]);
    }
    SWARF_EACH (i) {
      chips[i].depth = vibration.displacement.along(contacts[i].normal) - surfaces[i];
      if constexpr (kSpatial)
        chips[i].depth = mul_add(vibration.twist, shared.extras[first + i].twist_chip, chips[i].depth);
    }
    part_chips<kCount>(shared, first, chips);
    SWARF_EACH (i) store(surfaces[i] + chips[i].thickness, row(shared.tape, first + i));
    find_material<kCount>(shared, first, vibration, chips);
    SWARF_EACH (i) add_force(shared, first + i, vibration, chips[i], cut);
  }

  /// Finds the chips' thickness from their edges' depth.
  template <int kCount>
  SWARF_INLINE void part_chips(const Shared& shared, std::ptrdiff_t first, CutChip* chips) const {
    const PlannedContact<Real>* contacts = shared.contacts + first;
    if (rows_.contacts == Contacts::kReplayed) {
      const Real* notes = row(rows_.notes, 2 * first);
      SWARF_EACH (i) {
        chips[i].in_cut = load(row(notes, 2 * i));
        chips[i].thickness = mul_add(chips[i].in_cut, chips[i].depth, load(row(notes, 2 * i + 1)));
      }
      return;
    }
    SWARF_EACH (i) {
      const PositivePart<Number> part =
          positive_part<Number>(chips[i].depth, contacts[i].half_spread, contacts[i].per_spread);
      chips[i].in_cut = part.share;
      chips[i].thickness = lesser(part.mean, shared.thickest);
    }
    if (rows_.contacts == Contacts::kFree) return;
    SWARF_EACH (i) {
      store(chips[i].in_cut, row(rows_.notes, 2 * (first + i)));
      store(chips[i].thickness - chips[i].in_cut * chips[i].depth, row(rows_.notes, 2 * (first + i) + 1));
    }
  }

  /// Finds how much of each edge is in material, at its deflected position.
  template <int kCount>
  SWARF_INLINE void find_material(const Shared& shared, std::ptrdiff_t first,
                                  const SiteMotion<kSpatial>& vibration, CutChip* chips) {
    const PlannedContact<Real>* contacts = shared.contacts + first;
    SWARF_EACH (i) {
      Number fill = load(rows_.fills + contacts[i].slice);
      if constexpr (kSpatial)
        fill = bounded(fill - vibration.displacement.z * shared.extras[first + i].per_height, 0, 1);
      chips[i].engaged = fill;
    }
    if (rows_.contacts != Contacts::kReplayed) {
      SWARF_EACH (i)
        chip_area_ = mul_add(chips[i].thickness * chips[i].engaged, contacts[i].width, chip_area_);
    }
    if (shared.has_faces) {
      SWARF_EACH (i) {
        const Number inside = mul_add(shared.sideways, contacts[i].inside_by_motion, contacts[i].inside);
        chips[i].engaged =
            chips[i].engaged * bounded(mul_add(chips[i].thickness, contacts[i].inside_by_chip, inside), 0, 1);
      }
    }
    if (rows_.presence != nullptr) {
      SWARF_EACH (i) chips[i].engaged = chips[i].engaged * load(row(rows_.presence, first + i));
    }
    SWARF_EACH (i) observer_.meets(first + i, chips[i]);
    if (shared.chips == nullptr) return;
    SWARF_EACH (i) {
      store(lesser(chips[i].depth, shared.thickest), row(shared.chips, 2 * (first + i - shared.first)));
      store(chips[i].engaged, row(shared.chips, 2 * (first + i - shared.first) + 1));
    }
  }

  SWARF_INLINE void add_force(const Shared& shared, std::ptrdiff_t index,
                              const SiteMotion<kSpatial>& vibration, const CutChip& chip,
                              Load<kSpatial>& cut) {
    const PlannedContact<Real>& contact = shared.contacts[index];
    observer_.cuts(index, chip);
    if constexpr (!kSpatial && !kExtras) {
      cut.force.add(contact.cutting, chip.thickness * chip.engaged);
    } else if (contact.width > 0 && (!Observer::kMayIdle || any_above(chip.engaged, Number(0)))) {
      const ContactExtras<Real>& extras = shared.extras[index];
      Vector force = Vector::zero();
      if constexpr (kExtras) {
        const Number plunge =
            vibration.velocity.along(contact.normal) * (shared.time_per_radian * extras.per_radius);
        const ChipState<Number> state{chip.thickness, chip.in_cut, extras.chip_slope, plunge};
        const bool linearised = rows_.contacts == Contacts::kReplayed;
        const Number ploughing =
            chip.engaged *
            ploughing_share<Number>(extras.rigid_share, chip.depth, contact.half_spread, contact.per_spread);
        if (plan_.law.knots > 0) [[unlikely]] {
          const TabledContact<Real>& tabled = plan_[plan_.tabled][index];
          // The brackets keep the lookup to this instance's own copy of the law.
          const WidthForce<Number> own =
              (tabled_force)(plan_[plan_.knots] + tabled.first_knot, plan_.law.knots, chip.thickness);
          force.add(tabled.tangential, own.tangential * chip.engaged);
          force.add(tabled.radial, own.radial * chip.engaged);
          force.add(tabled.axial, own.axial * chip.engaged);
        } else {
          force.add(contact.cutting, sheared_thickness(plan_.law, state, linearised) * chip.engaged);
        }
        force.add(extras.edge, ploughing);
        force.add(extras.viscous, ploughing * plunge);
        if (damps_implicitly())
          damper_.add(extras.viscous, contact.normal,
                      ploughing * (shared.time_per_radian * extras.per_radius));
      } else {
        force.add(contact.cutting, chip.thickness * chip.engaged);
      }
      cut.force.add(force, 1);
      if constexpr (kSpatial)
        cut.torque = mul_add(force.x, extras.lever[0], mul_add(force.y, extras.lever[1], cut.torque));
    }
  }

  const Plan<Real>& plan_;
  const RunRows<Real> rows_;
  const int* first_contact_;
  const PlannedContact<Real>* contacts_;
  Real* tape_;
  Observer observer_;
  Modes<kSpatial, kExtras, kGroups, kAligned> modes_;
  FlankPress<kSpatial> flanks_;
  Damper<kSpatial> damper_;
  Number chip_area_, swing_;
};
