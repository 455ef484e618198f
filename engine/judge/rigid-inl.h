// The cut of a tool and a workpiece that do not move, with which a vibrating cut is compared. This is a part
// of judge-inl.h.

struct RigidCut {
  Rows force;  ///< Over a period.
  PerLane<Real> chip_area{};
  SpectrumAreas areas;
  /// No area under a spectrum counts as less than this, since a rigid force can be constant.
  PerLane<double> floor{};
  /// The sum of the force's squares over a period, against which changes of the force are measured.
  PerLane<double> squared_scale{};

  /// The area under a force's spectrum over that under the rigid cut's, in the worst direction (Eq. 5.29
  /// to 5.33 of the hybrid-tool thesis).
  SWARF_PORTABLE double amplitude_ratio(const SpectrumAreas& dynamic, int lane) const {
    return greater(
        greater(ratio(dynamic.x[lane], areas.x[lane], lane), ratio(dynamic.y[lane], areas.y[lane], lane)),
        ratio(dynamic.z[lane], areas.z[lane], lane) * (areas.z[lane] + dynamic.z[lane] > 0 ? 1 : 0));
  }

  SWARF_PORTABLE double ratio(double dynamic, double rigid, int lane) const {
    return greater(floor[lane], dynamic) / greater(floor[lane], rigid);
  }
};

SWARF_PORTABLE inline void set_scales(const Cuts& cuts, RigidCut& rigid) {
  constexpr double kFloorShare = 0.1;  // Of the mean resultant.
  const Protocol<Real>& protocol = cuts.protocol;
  Number resultants = 0;
  for (std::ptrdiff_t i = 0; i < rigid.force.count; i += protocol.axes)
    resultants = resultants + square_root(Triple<false>::load_from(rigid.force.at(i)).squared());
  const PerLane<Real> sums = lanes_of(resultants), squares = lanes_of(dot(rigid.force, rigid.force));
  for (int lane = 0; lane < kLanes; ++lane) {
    double mean = greater(static_cast<double>(sums[lane]) / cuts.plan.steps, 1e-8);
    // Round a hole the flutes' forces cancel, so one flute's force stands for them.
    if (protocol.feeds_axially) mean = greater(mean, protocol.flute_force * cuts.edge_length[lane]);
    rigid.floor[lane] = kFloorShare * mean;
    rigid.squared_scale[lane] = greater(mean * mean * cuts.plan.steps, squares[lane]);
  }
}

/// Starts from rest. The last period's contacts are noted.
SWARF_PORTABLE inline RigidCut run_rigid_cut(Cuts& cuts) {
  const Protocol<Real>& protocol = cuts.protocol;
  const Rows no_loads = cuts.scratch().part(0, cuts.loads().count);
  clear(no_loads);
  for (int period = protocol.rigid_periods; period-- > 0;)
    cuts.advance(0, period == 0 ? Contacts::kRecorded : Contacts::kFree, no_loads.first);
  RigidCut rigid{cuts.rows(protocol.rows.rigid_force, cuts.force().count), cuts.chip_area};
  assign(rigid.force, cuts.force());
  const Rows amplitudes = cuts.rows(protocol.rows.rigid_spectrum, 2 * protocol.lines);
  clear(amplitudes);
  rigid.areas = measure_period(cuts, amplitudes, cuts.all);
  set_scales(cuts, rigid);
  return rigid;
}

/// Takes the lanes from the end of the rigid cut to the forced vibration that its force would cause. For a
/// regular tool that is very near the steady cut.
SWARF_PORTABLE inline void start_forced_vibration(Cuts& cuts) {
  const Rows drive = cuts.scratch().part(0, cuts.loads().count), modes = cuts.state();
  assign(drive, cuts.loads());
  // With the rigid cut's contacts held, the start from rest leaves no marks for later edges to miss.
  cuts.advance(0, Contacts::kReplayed, drive.first);
  for (int m = 0; m < cuts.plan.mode_count; ++m) {
    const Rows periodic = cuts.rows(cuts.protocol.rows.periodic + 4 * m, 4);
    const Number position = modes[2 * m], velocity = modes[2 * m + 1];
    modes.set(2 * m, mul_add(position, periodic[0], velocity * periodic[1]));
    modes.set(2 * m + 1, mul_add(position, periodic[2], velocity * periodic[3]));
  }
  for (int period = 0; period < lesser(cuts.protocol.rigid_periods, 2); ++period)
    cuts.advance(0, Contacts::kReplayed, drive.first);
}
