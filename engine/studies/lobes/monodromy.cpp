#include "engine/studies/lobes/monodromy.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "engine/cut/propagator.h"
#include "engine/model/response.h"

namespace swarf {
namespace {

/// Chatter lies no further than this above the highest mode.
constexpr double kHighestTone = 2;
/// As an exponent. It keeps the envelope within the range of a double.
constexpr double kMostDecay = 300;

/// On the stack if its size is known, which is when `kSize` is not 0.
template <typename T, int kSize>
auto make_list(int size) {
  if constexpr (kSize > 0) {
    return std::array<T, kSize>{};
  } else {
    return std::vector<T>(size);
  }
}

/// Calls back with the number of channels as a constant, or with 0 if there are too many to unroll for.
template <typename Work>
void with_channels(int channels, Work work) {
  switch (channels) {
    case 1:
      return work(std::integral_constant<int, 1>());
    case 2:
      return work(std::integral_constant<int, 2>());
    case 3:
      return work(std::integral_constant<int, 3>());
    case 4:
      return work(std::integral_constant<int, 4>());
    // A bending tool has as many along x as along y.
    case 6:
      return work(std::integral_constant<int, 6>());
    case 8:
      return work(std::integral_constant<int, 8>());
    default:
      return work(std::integral_constant<int, 0>());
  }
}

/// Gauss-Jordan, in place. The matrix is near the identity, so it needs no pivoting.
inline void invert(double* matrix, int size) {
  for (int k = 0; k < size; ++k) {
    const double pivot = 1 / matrix[k * size + k];
    matrix[k * size + k] = 1;
    for (int j = 0; j < size; ++j) matrix[k * size + j] *= pivot;
    for (int i = 0; i < size; ++i) {
      if (i == k) continue;
      const double factor = std::exchange(matrix[i * size + k], 0.0);
      for (int j = 0; j < size; ++j) matrix[i * size + j] -= factor * matrix[k * size + j];
    }
  }
}

std::complex<double> pole_of(const Mode& mode) {
  return mode.angular_frequency() * std::complex(-mode.damping, std::sqrt(1 - mode.damping * mode.damping));
}

}  // namespace

Monodromy::Monodromy(const Setup& setup, const Channels& channels, int steps, double step_time)
    : numbers_(channels.modes()),
      channels_(channels.count()),
      pairs_(static_cast<int>(numbers_.size() + 1) / 2),
      steps_(steps),
      step_time_(step_time),
      shares_(pairs_ * channels_),
      kicks_(pairs_ * channels_),
      rates_(2 * pairs_),
      own_compliance_(channels_ * channels_),
      own_mobility_(channels_ * channels_),
      state_(2 * pairs_) {
  for (size_t m = 0; m < numbers_.size(); ++m) {
    const Mode& given = setup.modes[numbers_[m]];
    const Mode& mode = modes_.emplace_back(Mode{.frequency = given.frequency,
                                                .damping = std::min(given.damping, 0.999),
                                                .stiffness = given.stiffness});
    const std::complex<double> pole = pole_of(mode);
    const double impulse = step_time / mode.mass(),
                 half_impulse = make_propagator(mode, step_time).half_impulse;
    const std::span<const double> shares = channels.shares(m);
    rates_[m / 2 * 2][m % 2] = pole.imag();
    rates_[m / 2 * 2 + 1][m % 2] = pole.real();
    for (int c = 0; c < channels_; ++c) {
      shares_[m / 2 * channels_ + c][m % 2] = shares[c];
      kicks_[m / 2 * channels_ + c][m % 2] = shares[c] * impulse / pole.imag();
      for (int other = 0; other < channels_; ++other) {
        own_compliance_[c * channels_ + other] += shares[c] * shares[other] * impulse * step_time / 12;
        own_mobility_[c * channels_ + other] += shares[c] * shares[other] * half_impulse;
      }
    }
  }
}

int Monodromy::lasting(int periods) const {
  constexpr double kLittleDecay = 0.25;
  const double time = step_time_ * steps_ * periods;
  const auto rings = [&](const Mode& mode) {
    return mode.damping * mode.angular_frequency() * time < kLittleDecay;
  };
  return 2 * static_cast<int>(std::ranges::count_if(modes_, rings));
}

int Monodromy::flight_of(int steps) {
  const auto index = std::find(flight_steps_.begin(), flight_steps_.end(), steps) - flight_steps_.begin();
  const int place = 2 * pairs_ * static_cast<int>(index);
  if (index < std::ssize(flight_steps_)) return place;
  flight_steps_.push_back(steps);
  flights_.resize(flights_.size() + 2 * pairs_);
  for (size_t m = 0; m < modes_.size(); ++m) {
    const std::complex<double> turn = std::exp(pole_of(modes_[m]) * (steps * step_time_));
    flights_[place + m / 2 * 2][m % 2] = turn.real();
    flights_[place + m / 2 * 2 + 1][m % 2] = turn.imag();
  }
  return place;
}

/// A vibration that repeats must regain within the cut all that it lost in the air, which at low speed is a
/// factor of millions. Measured against that envelope, its multiplier is no longer lost in the search's
/// error.
void Monodromy::balance() {
  double decay = INFINITY;
  for (const Mode& mode : modes_) decay = std::min(decay, -pole_of(mode).real() * step_time_);
  const auto cuts = [&](int step) { return planned_first_[step + 1] > planned_first_[step]; };
  int cutting = 0;
  for (int step = 0; step < steps_; ++step) cutting += cuts(step) ? 1 : 0;
  const double growth = decay * (steps_ - cutting) / std::max(cutting, 1);
  std::vector<double> envelope(steps_);
  for (int step = 1; step < steps_; ++step)
    envelope[step] = envelope[step - 1] + (cuts(step - 1) ? growth : -decay);
  units_.clear();
  per_units_.clear();
  for (const int place : read_) {
    const int step = ((place - longest_back_) % steps_ + steps_) % steps_;
    units_.push_back(std::exp(std::clamp(envelope[step], -kMostDecay, kMostDecay)));
    per_units_.push_back(1 / units_.back());
  }
}

void Monodromy::plan(const Coefficients& coefficients) {
  planned_first_ = coefficients.first;
  back_ = coefficients.back;
  longest_back_ = back_.empty() ? 0 : *std::max_element(back_.begin(), back_.end());
  // By place in the history, whose step 0 is at `longest_back_`.
  std::vector<char> wanted(longest_back_ + steps_);
  for (int step = 0; step < steps_; ++step)
    for (int term = planned_first_[step] + 2; term < planned_first_[step + 1]; ++term)
      wanted[longest_back_ + step - back_[term]] = 1;
  read_.clear();
  for (int place = 0; place < longest_back_; ++place) {
    if (wanted[place] == 0) continue;
    read_.push_back(place);
    wanted[place + steps_] = 1;
  }
  stops_.clear();
  for (int step = 0; step < steps_; ++step) {
    const int first = planned_first_[step], terms = planned_first_[step + 1] - first;
    if (step == 0 || terms > 0 || wanted[longest_back_ + step] != 0) stops_.push_back({step, first, terms});
  }
  for (size_t i = 0; i < stops_.size(); ++i)
    stops_[i].flight = flight_of((i + 1 < stops_.size() ? stops_[i + 1].step : steps_) - stops_[i].step);
  balance();
  history_.assign(wanted.size() * channels_, 0);
  loads_.assign(stops_.size() * channels_, 0);
  matrices_.resize(coefficients.top.size());
}

template <int kChannels>
void Monodromy::solve_steps(const Coefficients& coefficients, double fill, double gain) {
  const int n = kChannels > 0 ? kChannels : channels_, size = n * n;
  auto loop = make_list<double, kChannels * kChannels>(size), term = loop;
  const auto filled = [&](int index) {
    return gain * (coefficients.below[index] + fill * coefficients.top[index]);
  };
  damped_ = false;
  for (const Stop& stop : stops_) {
    if (stop.terms == 0) continue;
    const int start = stop.first_term * size;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        double entry = i == j ? 1 : 0;
        for (int k = 0; k < n; ++k) {
          entry -= filled(start + i * n + k) * own_mobility_[k * n + j] +
                   filled(start + size + i * n + k) * own_compliance_[k * n + j];
        }
        loop[i * n + j] = entry;
        damped_ |= filled(start + i * n + j) != 0;
      }
    }
    invert(loop.data(), n);
    for (int t = 0; t < stop.terms; ++t) {
      for (int i = 0; i < size; ++i) term[i] = filled(start + t * size + i);
      for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j) {
          double entry = 0;
          for (int k = 0; k < n; ++k) entry += loop[i * n + k] * term[k * n + j];
          matrices_[start + t * size + i * n + j] = entry;
        }
      }
    }
  }
}

void Monodromy::set_cut(const Coefficients& coefficients, double fill, double gain) {
  if (coefficients.first != planned_first_ || coefficients.back != back_) plan(coefficients);
  with_channels(channels_, [&](auto count) { solve_steps<count.value>(coefficients, fill, gain); });
}

template <int kChannels, bool kDamped>
void Monodromy::march(const double* from, double* to) {
  const int n = kChannels > 0 ? kChannels : channels_, pairs = pairs_;
  Pair* __restrict const state = state_.data();
  double* __restrict const history = history_.data();
  std::memcpy(state, from, 2 * pairs * sizeof(Pair));
  from += 4 * pairs;
  for (size_t i = 0; i < read_.size(); ++i)
    for (int c = 0; c < n; ++c) history[read_[i] * n + c] = units_[i] * *from++;

  auto position = make_list<Pair, kChannels>(n), velocity = position;
  auto load = make_list<double, kChannels>(n);
  const auto add_motion = [&](int pair, Pair real, Pair imaginary) {
#pragma GCC unroll 8
    for (int c = 0; c < n; ++c) {
      position[c] += shares_[pair * n + c] * imaginary;
      if (kDamped)
        velocity[c] += shares_[pair * n + c] * (rates_[2 * pair] * real + rates_[2 * pair + 1] * imaginary);
    }
  };
  const auto add_load = [&](const double* matrix, auto motion) {
#pragma GCC unroll 8
    for (int i = 0; i < n; ++i) {
      double sum = matrix[i * n] * motion(0);
#pragma GCC unroll 8
      for (int j = 1; j < n; ++j) sum += matrix[i * n + j] * motion(j);
      load[i] += sum;
    }
  };
  for (int pair = 0; pair < pairs; ++pair) add_motion(pair, state[2 * pair], state[2 * pair + 1]);

  double* record = loads_.data();
  for (const Stop& stop : stops_) {
    double* const now = history + (longest_back_ + stop.step) * n;
    const double* const matrix = matrices_.data() + stop.first_term * n * n;
    const int* const back = back_.data() + stop.first_term;
    std::fill(load.begin(), load.end(), 0.0);
    for (int t = 2; t < stop.terms; ++t)
      add_load(matrix + t * n * n, [&](int c) { return now[c - back[t] * n]; });
    if (stop.terms > 0) {
      if (kDamped) add_load(matrix, [&](int c) { return velocity[c][0] + velocity[c][1]; });
      add_load(matrix + n * n, [&](int c) { return position[c][0] + position[c][1]; });
    }
#pragma GCC unroll 8
    for (int c = 0; c < n; ++c) {
      double displacement = position[c][0] + position[c][1];
#pragma GCC unroll 8
      for (int j = 0; j < n; ++j) displacement += own_compliance_[c * n + j] * load[j];
      now[c] = displacement;
      *record++ = load[c];
      position[c] = velocity[c] = Pair{};
    }
    const Pair* const turn = flights_.data() + stop.flight;
    for (int pair = 0; pair < pairs; ++pair) {
      Pair real = state[2 * pair];
      const Pair imaginary = state[2 * pair + 1];
#pragma GCC unroll 8
      for (int c = 0; c < n; ++c) real += kicks_[pair * n + c] * load[c];
      const Pair next_real = turn[2 * pair] * real - turn[2 * pair + 1] * imaginary;
      const Pair next_imaginary = turn[2 * pair + 1] * real + turn[2 * pair] * imaginary;
      state[2 * pair] = next_real;
      state[2 * pair + 1] = next_imaginary;
      add_motion(pair, next_real, next_imaginary);
    }
  }

  std::memcpy(to, state, 2 * pairs * sizeof(Pair));
  to += 4 * pairs;
  for (size_t i = 0; i < read_.size(); ++i)
    for (int c = 0; c < n; ++c) *to++ = per_units_[i] * history[(read_[i] + steps_) * n + c];
}

void Monodromy::apply(const double* from, double* to) {
  with_channels(channels_, [&](auto count) {
    damped_ ? march<count.value, true>(from, to) : march<count.value, false>(from, to);
  });
}

Tone Monodromy::tone(std::span<const std::complex<double>> state, std::complex<double> multiplier) {
  using Complex = std::complex<double>;
  std::vector<Complex> loads(loads_.size());
  std::vector<double> part(state.size());
  for (const Complex unit : {Complex(1, 0), Complex(0, 1)}) {
    for (size_t i = 0; i < state.size(); ++i) part[i] = (state[i] / unit).real();
    apply(part.data(), part.data());
    for (size_t i = 0; i < loads.size(); ++i) loads[i] += unit * loads_[i];
  }

  // Without its growth the load repeats every period. Each of its harmonics drives the modes.
  const double period = steps_ * step_time_;
  double highest = 0;
  for (const Mode& mode : modes_) highest = std::max(highest, mode.frequency);
  const int harmonics = std::min(steps_ / 2, static_cast<int>(kHighestTone * highest * period) + 2);
  const Complex exponent = std::log(multiplier);
  std::vector<Complex> phases, turns, line(channels_), motion(channels_);
  for (const Stop& stop : stops_) {
    const double share = static_cast<double>(stop.step) / steps_;
    phases.push_back(std::exp((Complex(0, kTurn * harmonics) - exponent) * share));
    turns.push_back(std::polar(1.0, -kTurn * share));
  }
  Tone best;
  double loudest = -1;
  for (int harmonic = -harmonics; harmonic <= harmonics; ++harmonic) {
    std::fill(line.begin(), line.end(), 0);
    for (size_t i = 0; i < stops_.size(); ++i) {
      for (int c = 0; c < channels_; ++c) line[c] += phases[i] * loads[i * channels_ + c];
      phases[i] *= turns[i];
    }
    const double frequency = (exponent.imag() / kTurn + harmonic) / period;
    std::fill(motion.begin(), motion.end(), 0);
    Tone own{.frequency = std::abs(frequency)};
    double most = 0, loudness = 0;
    for (size_t m = 0; m < modes_.size(); ++m) {
      const auto share = [&](int c) { return shares_[m / 2 * channels_ + c][m % 2]; };
      Complex amplitude;
      for (int c = 0; c < channels_; ++c) amplitude += share(c) * line[c];
      amplitude *= receptance_of(modes_[m], frequency);
      double size = 0;
      for (int c = 0; c < channels_; ++c) {
        motion[c] += share(c) * amplitude;
        size += std::norm(share(c) * amplitude);
      }
      if (size > most) own.mode = numbers_[m];
      most = std::max(most, size);
    }
    for (const Complex& along : motion) loudness += std::norm(along);
    if (loudness > loudest) best = own;
    loudest = std::max(loudest, loudness);
  }
  return best;
}

}  // namespace swarf
