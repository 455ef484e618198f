// The part of Control that turns words into moves.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "geometry/angle.h"
#include "geometry/gcode/arc.h"
#include "geometry/gcode/control.h"

namespace swarf::gcode {
namespace {

constexpr double kFurthest = 100;  ///< m from the stock's zero.
constexpr int kMostTurns = 10'000;
constexpr double kSlowestFeed = 1e-9;  ///< m/s.
constexpr double kSmallestPeck = 1e-6;

}  // namespace

void Control::run_motion() {
  if (code(Group::kCycleOff) != kNone) cycle_ = kNone;
  if (const int motion = code(Group::kMotion); motion > 30) {
    if (cycle_ == kNone) cycle_words_ = {.start_height = position_.z};
    cycle_ = motion;
  } else if (motion != kNone) {
    cycle_ = kNone;
    motion_ = motion;
  }
  const bool ends = std::any_of(block().words.begin(), block().words.end(), [](const Word& word) {
    return word.letter == 'M' && word.value != 3 && word.value != 7 && word.value != 8;
  });
  const bool whole_line = flow_.nested() || block().label != Label::kNone || ends ||
                          code(Group::kHarmless) != kNone || code(Group::kUnknown) != kNone ||
                          code(Group::kOneShot) != kNone || state_.feed_mode == FeedMode::kInverseTime;
  source_ = whole_line ? MoveSource::kWhole : MoveSource::kPlain;

  switch (code(Group::kOneShot)) {
    case kNone:
      break;
    case 40:
      return dwell(dwell_time());
    case 100:
      return store_work_offset();
    case 280:
    case 300:
      return go_home();
    case 530:
      return go_in_machine_frame();
    default:
      return shift_coordinates();
  }
  // G43.1 gives the tool's length as Z.
  if (code(Group::kLength) == 431) return;
  const bool has_centre = block().has('I') || block().has('J') || block().has('K');
  if (cycle_ != kNone) {
    if (has_axis_words() || code(Group::kMotion) != kNone) drill_holes();
  } else if (motion_ >= 20) {
    if (has_axis_words() || has_centre) go_round();
  } else {
    if (has_centre) warn("I, J and K mean nothing in G0 or G1, and were left out; an arc needs G2 or G3");
    if (!has_axis_words()) return;
    // With M19, R is the spindle's angle.
    if (value('R').value_or(0) != 0 && !block().has('M', 19)) {
      if (motion_ == 10)
        refuse("corner rounding by R in G1 is not supported", "Write the corner as an arc, with G2 or G3");
      warn(
          "R means nothing in G0, and was left out, so the move is a straight rapid; an arc needs G2 or G3, "
          "and a hole its drilling cycle");
    }
    go_straight(motion_ == 0 ? MoveKind::kRapid : MoveKind::kLine, target());
  }
}

Vec3 Control::target() {
  // With nothing else to go by, a program that starts in G91 starts at its zero.
  if (state_.incremental && parked_ && !height_set_ && block().has('Z')) {
    position_.z = state_.zero.z;
    parked_ = false;
  }
  Vec3 to = position_;
  for (int axis = 0; axis < 3; ++axis)
    if (const std::optional<double> word = axis_word(axis))
      to[axis] = *word + (state_.incremental ? position_[axis] : state_.zero[axis]);
  work_offset_used_ = true;
  return to;
}

void Control::go_straight(MoveKind kind, const Vec3& to) {
  // From a home that is not known, a slant could pass through the stock where the real one does not.
  if (parked_ && kind == MoveKind::kRapid && to.z < position_.z) add({.to = {to.x, to.y, position_.z}});
  add({.to = to, .kind = kind});
}

void Control::park() {
  add({.to = {position_.x, position_.y, std::max(position_.z, setup_.safe_height)}});
  parked_ = height_set_ = true;
}

void Control::go_home() {
  if (!state_.incremental || length('X').value_or(0) != 0 || length('Y').value_or(0) != 0 ||
      length('Z').value_or(0) != 0)
    go_straight(MoveKind::kRapid, target());
  const auto returns = [&](int axis) { return !has_axis_words() || axis_word(axis); };
  if (!setup_.home) {
    if (returns(2)) park();
    return;
  }
  Vec3 to = position_;
  for (int axis = 0; axis < 3; ++axis)
    if (returns(axis)) to[axis] = (*setup_.home)[axis];
  add({.to = to});
}

void Control::go_in_machine_frame() {
  if (code(Group::kMotion) >= 20) refuse("G53 cannot make an arc", "Use it with G0 or G1");
  if (!setup_.home) {
    if (block().has('Z')) park();
    if (!parked_) warn("G53 moves X or Y with the tool down; give program.home for that move to be checked");
    return;
  }
  Vec3 to = position_;
  for (int axis = 0; axis < 3; ++axis)
    if (const std::optional<double> word = axis_word(axis)) to[axis] = machine_zero_[axis] + *word;
  add({.to = to, .kind = motion_ == 10 && feed_ > 0 ? MoveKind::kLine : MoveKind::kRapid});
}

void Control::go_round() {
  const Vec3 to = target();
  Move move{.from = position_, .to = to, .axis = static_cast<std::uint8_t>(plane_axis_)};
  Vec3 centre = position_;
  bool has_centre = false;
  for (const int axis : {plane_first(plane_axis_), plane_second(plane_axis_)}) {
    const std::optional<double> word = length(static_cast<char>('I' + axis));
    if (word) centre[axis] = *word + (state_.absolute_centres ? state_.zero[axis] : position_[axis]);
    has_centre = has_centre || word;
  }
  const std::optional<double> radius = length('R');
  if (!radius && !has_centre)
    refuse("the arc has no centre or radius in its plane",
           "Give I and J in G17, I and K in G18, J and K in G19, or R");
  try {
    if (radius) {
      bend_by_radius(move, *radius, motion_ == 20, state_.unit);
    } else {
      bend_about(move, centre, motion_ == 20, state_.unit);
    }
  } catch (const InputError& error) {
    refuse(error.problem(), error.remedy());
  }
  const int turns = block().has('G', 64) || block().has('M', 98) ? 1 : whole('P', 1);
  if (turns < 1 || turns > kMostTurns)
    refuse(fmt::format("P{} is not a number of turns", turns), fmt::format("Give 1 to {}", kMostTurns));
  move.sweep += std::copysign((turns - 1) * kTurn, move.sweep);
  add(move);
}

void Control::read_cycle_words() {
  CycleWords& words = cycle_words_;
  if (block().has('R')) words.top = length('R');
  if (block().has('Z')) words.bottom = length('Z');
  if (block().has('P') && !block().has('M', 98) && !block().has('M', 97)) words.dwell = dwell_time();
  if (const std::optional<double> peck = length('Q')) words.peck = words.least_peck = std::abs(*peck);
  if (const std::optional<double> first = length('I')) {
    words.peck = *first;
    words.peck_decrease = std::abs(length('J').value_or(0));
    words.least_peck = length('K').value_or(*first);
  }
}

void Control::drill_holes() {
  if (plane_axis_ != 2) refuse("a drilling cycle can run only along Z", "Select G17 first");
  read_cycle_words();
  const CycleWords& words = cycle_words_;
  if (!words.top || !words.bottom)
    refuse("the drilling cycle has no Z or no R",
           "Give the hole's bottom as Z, and where the feed starts as R");
  Hole hole{.cycle = cycle_ / 10,
            .peck = words.peck,
            .peck_decrease = words.peck_decrease,
            .least_peck = words.least_peck};
  hole.top = *words.top + (state_.incremental ? words.start_height : state_.zero.z);
  hole.bottom = *words.bottom + (state_.incremental ? hole.top : state_.zero.z);
  hole.clear = return_to_start_ ? std::max(words.start_height, hole.top) : hole.top;
  if (hole.bottom > hole.top) refuse("the hole's bottom lies above its R plane", "Check Z and R");
  if (hole.pecks() && std::min(hole.peck, hole.least_peck) < kSmallestPeck)
    refuse("the pecking cycle has no depth of peck", "Give it as Q");
  source_ = hole.taps() ? MoveSource::kTapping : MoveSource::kCycle;
  const int repeats = block().has('M', 98) ? 1 : whole('L', block().has('I') ? 1 : whole('K', 1));
  if (repeats > kMostTurns)
    refuse(fmt::format("{} is too many repeats of a hole", repeats),
           fmt::format("Give at most {}", kMostTurns));
  height_set_ = true;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const Vec3 at = target(), from = position_;
    hole.x = at.x;
    hole.y = at.y;
    drill(hole, from, [&](MoveKind kind, const Vec3& to) {
      kind == MoveKind::kDwell ? dwell(words.dwell) : add({.to = to, .kind = kind});
    });
  }
}

double Control::dwell_time() const {
  // Fanuc and Haas count a P with no point in ms, and the others in s. Nobody dwells for minutes.
  constexpr double kFewestMilliseconds = 50;
  const Word* word = block().find('P');
  if (word == nullptr) return value('X').value_or(value('U').value_or(value('S').value_or(0)));
  return word->decimals < 0 && word->value >= kFewestMilliseconds ? word->value / 1000 : word->value;
}

void Control::dwell(double seconds) {
  if (seconds < 0) refuse("the dwell is negative", "Give its time in seconds");
  if (seconds > 0) add({.to = position_, .dwell = static_cast<float>(seconds), .kind = MoveKind::kDwell});
}

double Control::feed_of(const Move& move) const {
  double feed = feed_;
  if (state_.feed_mode == FeedMode::kInverseTime) {
    if (!block().has('F')) refuse("in G93 every feed move needs its own F", "Add it, or select G94");
    feed = move.length() * value('F').value_or(0) / 60;
  } else if (state_.feed_mode == FeedMode::kPerRevolution) {
    if (operation_.speed == 0)
      refuse("G95 feeds by the revolution, and the spindle has no speed", "Give S first");
    feed *= operation_.speed / kTurn;
  }
  if (feed < kSlowestFeed) refuse("a feed move has no feed", "Give F on this line or before it");
  return feed;
}

void Control::open_operation(const Move& first) {
  const bool titled = !operation_.name.empty() && first.kind == MoveKind::kRapid && !flow_.nested();
  if (operation_due_ || titled) {
    // A title carries over moves that only position the tool.
    const bool idle = !path_.operations.empty() && operation_.name.empty() && idle_operation_;
    if (idle) operation_.name = path_.operations.back().name;
    operation_.line = first.line;
    operation_.starts_clear = first.kind == MoveKind::kRapid && !flow_.nested();
    path_.operations.push_back(operation_);
    operation_due_ = false;
    idle_operation_ = true;
  }
  idle_operation_ = idle_operation_ && !first.feeds();
  operation_.name.clear();
}

void Control::add(Move move) {
  move.from = position_;
  if (move.to == move.from && move.kind != MoveKind::kArc && move.kind != MoveKind::kDwell) return;
  if (!(std::max(norm(move.to), norm(move.centre) / kMostTurns) < kFurthest))
    refuse(fmt::format("the move ends more than {:g} m away", kFurthest),
           "Check its decimal points, and G20 or G21");
  if (path_.moves.size() == kMostMoves)
    refuse(fmt::format("the program makes more moves than the limit of {}", kMostMoves),
           "Check its repeat counts, or split it");
  move.line = flow_.line();
  move.source = source_;
  if (move.feeds()) move.feed = feed_of(move);
  open_operation(move);
  state_.operation = static_cast<int>(path_.operations.size()) - 1;
  state_.speed = spindle_sense_ * operation_.speed;
  if (path_.states.empty() || path_.states.back() != state_) path_.states.push_back(state_);
  move.state = static_cast<int>(path_.states.size()) - 1;
  if (move.to.z != move.from.z) {
    parked_ = false;
    height_set_ = true;
  }
  position_ = move.to;
  path_.moves.push_back(move);
}

}  // namespace swarf::gcode
