#pragma once

#include <complex>
#include <span>
#include <vector>

#include "engine/cut/linear/coefficients.h"

namespace swarf {

/// The strongest line in the spectrum of a growing vibration.
struct Tone {
  double frequency = 0;  ///< Hz.
  int mode = 0;          ///< The set-up's mode that moves most at it.
};

/// Carries a small vibration through one period of the cut. Its matrix is never formed: applying it is one
/// march, whose cost is linear in the steps and the modes.
///
/// The modes advance as in the time domain (see `Propagator`), but a step's own load is solved for, so no
/// damping is too strong for the step. The state is the modes, and those displacements of the last period
/// that the next one reads.
class Monodromy {
 public:
  Monodromy(const Setup& setup, const Channels& channels, int steps, double step_time);

  /// With `fill` of the top layer in the cut, and all its loads multiplied by `gain`.
  void set_cut(const Coefficients& coefficients, double fill, double gain);

  int size() const { return 4 * pairs_ + channels_ * static_cast<int>(read_.size()); }

  /// How many of the modes' coordinates keep most of their size through so many periods in air.
  int lasting(int periods) const;

  /// `from` and `to` may be the same.
  void apply(const double* from, double* to);

  /// Of the vibration that `state` starts, and that each period multiplies by `multiplier`.
  Tone tone(std::span<const std::complex<double>> state, std::complex<double> multiplier);

 private:
  using Pair = double __attribute__((vector_size(16)));

  /// A step at which an edge cuts, or whose displacement is read later. Between them the modes ring freely.
  struct Stop {
    int step = 0;
    int first_term = 0, terms = 0;
    int flight = 0;  ///< To the next stop: its place in `flights_`.
  };

  void plan(const Coefficients& coefficients);
  void balance();
  int flight_of(int steps);
  template <int kChannels>
  void solve_steps(const Coefficients& coefficients, double fill, double gain);
  template <int kChannels, bool kDamped>
  void march(const double* from, double* to);

  std::vector<Mode> modes_;
  std::vector<int> numbers_;  ///< Their places in the setup.
  int channels_, pairs_, steps_;
  double step_time_;

  // A mode's state is the complex number whose imaginary part is its displacement, and which free vibration
  // turns. Modes go in pairs; these three lists go by pair, then channel.
  std::vector<Pair> shares_, kicks_;
  std::vector<Pair> rates_;    ///< By pair: the velocity for each unit of the real and the imaginary part.
  std::vector<Pair> flights_;  ///< By length, then pair: the real and imaginary part of the turn.
  std::vector<int> flight_steps_;
  /// What a step's own load adds to the displacement and the velocity at that step.
  std::vector<double> own_compliance_, own_mobility_;

  std::vector<int> planned_first_, back_;
  std::vector<Stop> stops_;
  std::vector<int> read_;                  ///< The places in `history_` that are in the state.
  std::vector<double> units_, per_units_;  ///< In which the state holds each of those, and their inverses.
  int longest_back_ = 0;
  bool damped_ = false;
  std::vector<double> matrices_;

  std::vector<Pair> state_;
  std::vector<double> history_, loads_;
};

}  // namespace swarf
