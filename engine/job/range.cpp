#include "engine/job/range.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <string>

#include "engine/job/settings.h"
#include "engine/job/spelling.h"

namespace swarf {

double rounded(double value, int digits) {
  char text[32];
  const char* end =
      std::to_chars(text, text + sizeof text, value, std::chars_format::scientific, digits - 1).ptr;
  std::from_chars(text, end, value);
  return value;
}

bool is_plausible(const Key& key, double value) {
  const double shop = value / shop_unit(key.quantity).factor;
  // The slack lets a bound be reached through another unit.
  const double slack = 1e-9 * std::abs(shop);
  return (shop + slack >= key.least && shop - slack <= key.most) || (key.or_zero && value == 0);
}

std::vector<double> parse_range(std::string_view text, const Key& key, const Place& place) {
  std::vector<std::string_view> parts;
  for (size_t from = 0; from <= text.size(); from += parts.back().size() + 1)
    parts.push_back(text.substr(from, text.find(':', from) - from));
  if (parts.size() == 1) return {checked_number(key, text, place)};
  const std::string form = "Write it as first:last:step, rising, such as 2:20:0.5";
  if (parts.size() != 3) throw InputError(place, fmt::format("\"{}\" is not a range", excerpt(text)), form);

  const double step = parse_quantity(parts[2], key.quantity, place);
  const double first = checked_number(key, parts[0], place), last = checked_number(key, parts[1], place);
  if (step <= 0 || last < first)
    throw InputError(place, fmt::format("\"{}\" does not rise", excerpt(text)), form);
  const double count = std::floor((last - first) / step) + 1;
  if (count > kMostRangeValues) {
    throw InputError(place,
                     fmt::format("{:.0f} values are past the limit of {:.0f}", count, kMostRangeValues),
                     "Take a larger step");
  }
  const double unit = shop_unit(key.quantity).factor;
  return even_steps(first / unit, last / unit, step / unit, unit);
}

std::vector<double> even_steps(double first, double last, double step, double unit) {
  std::vector<double> values(static_cast<size_t>(std::floor((last - first) / step + 1e-6)) + 1);
  // With the bits that it would have if typed, a map's cell equals the single cut there.
  for (size_t i = 0; i < values.size(); ++i) {
    const double value = first + static_cast<double>(i) * step;
    values[i] = std::abs(value) < 1e-9 * step ? 0 : as_typed(value) * unit;
  }
  return values;
}

double round_step(double step) {
  const double decade = std::pow(10, std::floor(std::log10(step)));
  for (const double factor : {1.0, 2.0, 2.5, 5.0})
    if (factor * decade >= step * (1 - 1e-9)) return factor * decade;
  return 10 * decade;
}

}  // namespace swarf
