#pragma once

#include <string_view>
#include <vector>

#include "engine/job/keys.h"

namespace swarf {

/// Whether a value in SI units is within the key's range.
bool is_plausible(const Key& key, double value);

inline constexpr double kMostRangeValues = 1e6;

/// To so many significant digits.
double rounded(double value, int digits);

/// Without the noise of a change of units.
inline double as_typed(double value) { return rounded(value, 12); }

/// Reads "first:last:step", both ends included, or a single value, as values of a key in SI. Each part may
/// carry a unit. Throws `InputError`.
std::vector<double> parse_range(std::string_view text, const Key& key, const Place& place);

/// first, first + step, ... up to `last`, in units of `unit`, without the creep of repeated addition.
std::vector<double> even_steps(double first, double last, double step, double unit);

/// The nearest of 1, 2, 2.5 and 5 times a power of ten that is no less than `step`.
double round_step(double step);

}  // namespace swarf
