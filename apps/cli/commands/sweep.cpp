#include <nlohmann/json.hpp>

#include "apps/cli/command.h"
#include "engine/report/sweep_report.h"
#include "render/charts/sweep_chart.h"

namespace swarf::cli {
namespace {

void call_sweep(Call& call) {
  SweepPlan plan = plan_sweep(call.settings(), call.values("--vary"));
  const SweepResult result =
      call.run([&](Progress& progress) { return run_sweep(std::move(plan), progress, call.farm("sweep")); });
  if (!call.leads()) return;
  call.deliver(result);
  call.close_farm(result.finished_points() == result.points.size());
}

}  // namespace

Command sweep_command() {
  return {
      "sweep", "Runs the cut at every value of one or more job keys",
      job_options(
          {{.name = "--vary",
            .value = "KEY=FIRST:LAST:STEP",
            .help =
                "A key and its range or [list], as in cut.offset=-10:10:1. Several give every combination",
            .required = true,
            .repeatable = true}}),
      call_sweep, true};
}

}  // namespace swarf::cli
