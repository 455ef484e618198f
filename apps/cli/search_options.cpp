#include "apps/cli/search_options.h"

#include "engine/job/range.h"

namespace swarf::cli {

std::vector<double> speeds_of(const Call& call) {
  const std::optional<std::string> text = call.value("--speeds");
  return text ? parse_range(*text, *find_key("cut.speed"), {.key = "--speeds"}) : std::vector<double>();
}

std::optional<double> most_depth_of(const Call& call) {
  return call.number("--max-depth", *find_key("cut.axial_depth"));
}

}  // namespace swarf::cli
