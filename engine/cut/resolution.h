#pragma once

#include <cstdint>

#include "engine/model/setup.h"
#include "geometry/front.h"

namespace swarf {

/// What a layout has to get right.
enum class Aim : std::uint8_t {
  kRecord,   ///< The force at every angle, from which come its peak and the wall.
  kVerdict,  ///< Only the stability, which in a plain cut stays the same if the force comes a little late.
};

/// Whether a regular tool cuts under a proportional law, and its flanks carry no force.
bool is_plain_cut(const Setup& setup);

/// The steps a second that the modes need at an accuracy of 1.
double modal_step_rate(const Setup& setup);

/// The angle over which an edge is in the material, at most.
double engaged_angle(const Setup& setup);

/// 1 if the force comes in pulses, and 0 if the edges in the cut keep it constant. The harmonics
/// of a pulse make the limit far more sensitive to the steps and slices.
double force_pulse(const Setup& setup);

/// The depth that the step is chosen for, since process damping needs shorter steps in a deeper cut: the
/// diameter, doubled until it is enough.
double layout_depth(const Setup& setup);

/// Whether the viscous damping is so strong that the step takes it implicitly, in place of growing ever
/// shorter.
bool needs_implicit_damping(const Setup& setup);

/// The steps that a wave of a mode needs, if one of the softest mode needs `most`. `softness` is its
/// compliance over that mode's.
double steps_per_wave(double most, double softness);

/// Cuts that differ only in their axial depth, and are of the same class, have the same steps and slices.
int depth_class(const Setup& setup, Aim aim = Aim::kRecord);

/// The layout of a set-up's cut with so many steps in a period of the tool. This is where its kind of cut
/// becomes a feed, a section of material and a list of edge elements, which are all that the step knows.
/// Its slices serve cuts down to the `shallowest`.
FrontLayout layout_with_steps(const Setup& setup, int steps, double shallowest = 0, Aim aim = Aim::kRecord);

/// Also chooses the step, from the modes, the arc of the cut and the accuracy asked for.
FrontLayout choose_layout(const Setup& setup, Aim aim = Aim::kRecord);

/// Makes a layout fine enough for the same cut with other modes too.
void refine_layout(FrontLayout& finest, const Setup& setup);

}  // namespace swarf
