#include <nlohmann/json.hpp>

#include "apps/cli/command.h"
#include "apps/cli/search_options.h"
#include "engine/report/along_report.h"
#include "render/charts/along_charts.h"

namespace swarf::cli {
namespace {

void call_along(Call& call) {
  const Job job = call.job();
  AlongRequest request{.speeds = speeds_of(call), .most_depth = most_depth_of(call)};
  const Key count = number("", KeyKind::kInteger, Quantity::kPlain, 2, kMostPassPlaces, "", "");
  if (const std::optional<double> places = call.number("--places", count))
    request.places = static_cast<int>(*places);
  call.deliver(call.run([&](Progress& progress) { return find_pass_limits(job, request, progress); }));
}

}  // namespace

Command along_command() {
  return {"along", "Follows the limit of depth along a pass through a clamped stock",
          job_options(
              {{"--speeds", "FIRST:LAST:STEP", "In rpm (default: around the job's speed)"},
               {"--max-depth", "MM", "Where the search ends (default: three times the job's depth)"},
               {"--places", "N", "How many, evenly from the first touch to the last (default: 21 to 33)"}}),
          call_along};
}

}  // namespace swarf::cli
