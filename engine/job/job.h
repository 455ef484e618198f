#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/job/origins.h"
#include "engine/job/tables/advice.h"
#include "engine/job/tables/cut.h"
#include "engine/job/tables/frf.h"
#include "engine/job/tables/machine.h"
#include "engine/job/tables/material.h"
#include "engine/job/tables/mode.h"
#include "engine/job/tables/simulation.h"
#include "engine/job/tables/stock.h"
#include "engine/job/tables/test.h"
#include "geometry/angle.h"
#include "geometry/tool.h"

namespace swarf {

struct ProgramSpec;
struct ToolBeam;

/// A validated job, in SI units. Angles are in rad.
struct Job {
  Tool tool;
  Material material;
  std::vector<Mode> modes;  ///< Those typed, then those fitted to `responses`, then those computed.
  std::vector<MeasuredResponse> responses;
  Cut cut;
  std::optional<StockSpec> stock;
  Machine machine;
  SimulationOptions simulation;
  std::vector<TestCut> tests;
  AdviceOptions advice;
  std::shared_ptr<const ProgramSpec> program;  ///< Null without a `[program]`.
  std::shared_ptr<const ToolBeam> beam;        ///< Null without a stickout.
  /// What was estimated in place of a measurement, as sentences. Every result built on the job repeats them.
  std::vector<std::string> estimates;
  Origins origins;
};

/// The tool's travel in one revolution.
Vec3 feed_per_revolution(const Job& job);

/// The depth that maps and lobes run over: the axial one, or a plunge's radial one.
double limited_depth(const Job& job);

/// The job at another speed and `limited_depth`.
Job job_at(Job job, double speed, double depth);

}  // namespace swarf
