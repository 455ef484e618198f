#include "engine/report/program_report.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "engine/base/units.h"
#include "engine/report/csv.h"
#include "engine/report/json.h"
#include "engine/report/operations_report.h"
#include "engine/report/summary.h"
#include "engine/report/toolpath_report.h"
#include "engine/report/wording.h"
#include "engine/studies/program/timing.h"

namespace swarf {
namespace {

constexpr size_t kProblemsShown = 8, kSpeedsShown = 12, kRangesShown = 6;
constexpr double kFeedUnit = kMillimetre / 60;

/// A load that a result reports, in its unit.
struct Peak {
  const char *field, *label, *unit;
  float CutLoad::*value;
  double factor;

  double of(const CutLoad& load) const { return load.*value / factor; }
};

constexpr Peak kPeaks[] = {{"peak_force_n", "Peak force", "N", &CutLoad::force, 1},
                           {"chip_thickness_mm", "Thickest chip", "mm", &CutLoad::chip, kMillimetre},
                           {"power_kw", "Power", "kW", &CutLoad::power, kKilowatt},
                           {"torque_nm", "Torque", "N·m", &CutLoad::torque, 1},
                           {"deflection_um", "Deflection", "µm", &CutLoad::deflection, kMicrometre},
                           {"stress_n_mm2", "Tool stress", "N/mm²", &CutLoad::stress, 1e6},
                           {"wall_error_um", "Form error", "µm", &CutLoad::wall_error, kMicrometre},
                           {"roughness_um", "Roughness", "µm", &CutLoad::roughness, kMicrometre},
                           {"chatter_marks_um", "Chatter marks", "µm", &CutLoad::chatter_marks, kMicrometre}};

std::string_view name_of(const Move& move) {
  constexpr std::string_view kNames[] = {"rapid", "line", "arc", "dwell"};
  return move.source == MoveSource::kCycle || move.source == MoveSource::kTapping
             ? "cycle"
             : kNames[static_cast<int>(move.kind)];
}

bool is_rigid(const ProgramResult& result) {
  const std::vector<Job>& tools = result.program->tools;
  return !is_clamped(result.program->job) &&
         std::all_of(tools.begin(), tools.end(), [](const Job& tool) { return tool.modes.empty(); });
}

size_t count_of(const ProgramResult& result, ProblemKind kind) {
  return std::count_if(result.problems.begin(), result.problems.end(),
                       [&](const Problem& problem) { return problem.kind == kind; });
}

void add_peaks(Json& json, const CutLoad& load) {
  for (const Peak& peak : kPeaks) json[peak.field] = measured(peak.of(load));
}

/// One for each line as it runs, since a cycle or a compensated corner makes several moves of one line.
Json moves_json(const ProgramResult& result) {
  const std::vector<Move>& moves = result.path().moves;
  Json entries = Json::array();
  for (auto stretch = result.stretches.begin(); stretch != result.stretches.end();) {
    const int first = stretch->move;
    int last = first;
    CutLoad load;
    for (; stretch != result.stretches.end() && moves[stretch->move].line == moves[first].line; ++stretch) {
      load.raise_to(stretch->load);
      last = stretch->move;
    }
    Json entry{{"line", moves[first].line},
               {"kind", name_of(moves[last])},
               {"time_s", measured(result.times[first])},
               {"cutting", load.cuts()},
               {"verdict", load.judged ? Json(name_of(load.verdict)) : Json()},
               {"reason", reason_json(load.reason)},
               {"growth_per_rev", measured(load.growth)},
               {"axial_depth_mm", measured(load.depth / kMillimetre)},
               {"radial_depth_mm", measured(load.width / kMillimetre)},
               {"engagement_deg", measured(load.arc / kDegree)}};
    if (load.reason == Reason::kUnbounded) load.force = load.deflection = NAN;
    add_peaks(entry, load);
    entries.push_back(std::move(entry));
  }
  return entries;
}

Json problems_json(const ProgramResult& result) {
  Json entries = Json::array();
  for (const Problem& problem : result.problems)
    entries.push_back({{"line", problem.line},
                       {"kind", name_of(problem.kind)},
                       {"time_s", measured(problem.time)},
                       {"position_mm", measured(problem.position / kMillimetre)},
                       {"detail", problem.detail}});
  return entries;
}

Json discrepancy_json(const Discrepancy& found) {
  return {{"volume_mm3", measured(found.volume / kCubicMillimetre)},
          {"depth_mm", measured(found.depth / kMillimetre)},
          {"position_mm", found.depth > 0 ? measured(found.place / kMillimetre) : Json()}};
}

std::string describe(const Discrepancy& found) {
  if (found.depth == 0) return "none past the tolerance";
  const Vec3 place = found.place / kMillimetre;
  return fmt::format("{} mm³, up to {} mm thick at x {:.1f}, y {:.1f}, z {:.1f}",
                     brief(found.volume / kCubicMillimetre), brief(found.depth / kMillimetre), place.x,
                     place.y, place.z);
}

std::string line_range(int first, int last) {
  return first == last ? fmt::format("Line {}", first) : fmt::format("Lines {}-{}", first, last);
}

/// A heading, and a row for each of the first few ranges of lines.
template <typename Range, typename Describe>
std::string list_ranges(std::string_view heading, const std::vector<Range>& ranges, const Describe& detail) {
  if (ranges.empty()) return "";
  std::string text = fmt::format("{}\n", heading);
  for (size_t i = 0; i < std::min(ranges.size(), kRangesShown); ++i)
    text += summary_row(line_range(ranges[i].first, ranges[i].last), detail(ranges[i]));
  if (ranges.size() > kRangesShown)
    text += fmt::format("  and {} more, which --json lists\n", ranges.size() - kRangesShown);
  return text;
}

/// The gravest kinds first, with a line for each run of neighbouring lines.
std::string list_problems(const ProgramResult& result) {
  std::vector<const Problem*> sorted;
  sorted.reserve(result.problems.size());
  for (const Problem& problem : result.problems) sorted.push_back(&problem);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Problem* a, const Problem* b) { return a->kind < b->kind; });
  std::string text;
  size_t first = 0;
  for (size_t shown = 0; first < sorted.size() && shown < kProblemsShown; ++shown) {
    const Problem& problem = *sorted[first];
    size_t last = first;
    while (last + 1 < sorted.size() && sorted[last + 1]->kind == problem.kind &&
           sorted[last + 1]->line == sorted[last]->line + 1)
      ++last;
    text += summary_row(line_range(problem.line, sorted[last]->line),
                        fmt::format("{}: {}", name_of(problem.kind), problem.detail));
    first = last + 1;
  }
  if (first < sorted.size())
    text +=
        fmt::format("  and {} more, which --json and report.html under --out list\n", sorted.size() - first);
  return text;
}

/// The operations that cut.
std::vector<size_t> cutting_operations(const ProgramResult& result) {
  std::vector<size_t> operations;
  for (const Stretch& stretch : result.stretches) {
    const size_t operation = result.path().state_of(result.path().moves[stretch.move]).operation;
    if (stretch.load.cuts() && (operations.empty() || operations.back() != operation))
      operations.push_back(operation);
  }
  return operations;
}

}  // namespace

Json to_json(const ProgramResult& result) {
  Json json{{"cycle_time_s", measured(result.cycle_time())},
            {"cutting_time_s", measured(result.cutting_time)},
            {"removed_volume_mm3", measured(result.removed_volume / kCubicMillimetre)},
            {"verdict", name_of(result.peak.verdict)},
            {"reason", reason_json(result.peak.reason)}};
  add_peaks(json, result.peak);
  json["design"] = result.design ? Json{{"gouge", discrepancy_json(result.design->gouge)},
                                        {"leftover", discrepancy_json(result.design->leftover)}}
                                 : Json();
  json["probes"] = Json::array();
  for (const ProbeReading& probe : result.probes)
    json["probes"].push_back({{"error_um", measured(probe.error / kMicrometre)},
                              {"roughness_um", measured(probe.roughness / kMicrometre)},
                              {"line", probe.line > 0 ? Json(probe.line) : Json()}});
  json["interrupted"] = result.is_interrupted;
  json["warnings"] = result.warnings;
  json["problems"] = problems_json(result);
  add_operations(json, result);
  json["moves"] = moves_json(result);
  return json;
}

Json to_json(const OptimizedProgram& result) {
  const auto both = [&](const auto& value) {
    return Json{{"before", value(result.before)}, {"after", value(result.after)}};
  };
  Json json{{"cycle_time_s", both([](const ProgramResult& run) { return measured(run.cycle_time()); })},
            {"verdict", both([](const ProgramResult& run) { return name_of(run.peak.verdict); })}};
  for (const Peak& peak : kPeaks)
    json[peak.field] = both([&](const ProgramResult& run) { return measured(peak.of(run.peak)); });
  json["removed_volume_mm3"] =
      both([](const ProgramResult& run) { return measured(run.removed_volume / kCubicMillimetre); });
  json["lines"] = both([](const ProgramResult& run) { return run.path().lines; });
  Json operations = Json::array();
  for (const size_t i : cutting_operations(result.before)) {
    const Operation& operation = result.before.path().operations[i];
    operations.push_back(
        {{"line", operation.line},
         {"name", operation.name},
         {"tool", operation.tool < 0 ? Json() : Json(operation.tool)},
         {"speed_rpm",
          {{"before", measured(operation.speed / kRpm)}, {"after", measured(result.speeds[i] / kRpm)}}}});
  }
  json["operations"] = std::move(operations);
  json["raised"] = Json::array();
  json["kept"] = Json::array();
  for (const RaisedLines& lines : result.raised)
    json["raised"].push_back(
        {{"first_line", lines.first},
         {"last_line", lines.last},
         {"in_air", lines.in_air},
         {"feed_mm_min",
          {{"before", measured(lines.before / kFeedUnit)}, {"after", measured(lines.after / kFeedUnit)}}}});
  for (const KeptLines& lines : result.kept)
    json["kept"].push_back(
        {{"first_line", lines.first}, {"last_line", lines.last}, {"reason", lines.reason}});
  json["problems"] = both(problems_json);
  json["warnings"] = result.warnings;
  return json;
}

std::string headline(const ProgramResult& result) {
  const size_t chatter = count_of(result, ProblemKind::kChatter), others = result.problems.size() - chatter;
  if (chatter > 0)
    return "CHATTER on " + counted(chatter, "line") +
           (others > 0 ? ", and " + counted(others, "other problem") : "");
  if (others > 0) return fmt::format("{} PROBLEM{}", others, others == 1 ? "" : "S");
  if (result.cutting_time == 0) return "NOTHING IS CUT";
  if (result.peak.verdict == Verdict::kMarginal)
    return "MARGINAL: some cuts are unstable, but their chatter is light or brief";
  return is_rigid(result) ? "NO PROBLEMS; the job has no modes, so the cuts are rigid"
                          : "STABLE, with no problems";
}

std::vector<std::pair<std::string, std::string>> key_figures(const ProgramResult& result) {
  std::vector<std::pair<std::string, std::string>> figures{
      {"Cycle time", fmt::format("{}, of which {} cutting", describe_time(result.cycle_time()),
                                 describe_time(result.cutting_time))},
      {"Removed", brief(result.removed_volume / kCubicMillimetre) + " mm³"}};
  for (const Peak& peak : kPeaks) {
    const auto worst = std::find_if(
        result.stretches.begin(), result.stretches.end(),
        [&](const Stretch& stretch) { return stretch.load.*peak.value == result.peak.*peak.value; });
    if (peak.of(result.peak) > 0)
      figures.emplace_back(peak.label, fmt::format("{} {} on line {}", brief(peak.of(result.peak)), peak.unit,
                                                   result.path().moves[worst->move].line));
  }
  if (result.design) {
    figures.emplace_back("Gouges", describe(result.design->gouge));
    figures.emplace_back("Left over", describe(result.design->leftover));
  }
  for (int number = 0; const ProbeReading& probe : result.probes) {
    figures.emplace_back(fmt::format("Probe {}", ++number),
                         probe.line == 0 ? "no surface"
                                         : fmt::format("{} µm {}, {} µm peak to valley, from line {}",
                                                       brief(std::abs(probe.error) / kMicrometre),
                                                       probe.error < 0 ? "too deep" : "left standing",
                                                       brief(probe.roughness / kMicrometre), probe.line));
  }
  return figures;
}

std::string summarise(const ProgramResult& result) {
  std::string text = headline(result) + "\n";
  for (const auto& [label, value] : key_figures(result)) text += summary_row(label, value);
  if (!result.problems.empty()) text += "Problems\n" + list_problems(result);
  return text + warning_lines(result.warnings);
}

std::string summarise(const OptimizedProgram& result) {
  const ProgramResult &before = result.before, &after = result.after;
  const auto row = [](std::string_view label, const std::string& was, const std::string& is) {
    return summary_row(label, fmt::format("{:<16}{}", was, is));
  };
  const double saved = 1 - after.cycle_time() / before.cycle_time();
  std::string text = fmt::format("The new program takes {:.0f} % {} time. {}\n", 100 * std::abs(saved),
                                 saved >= 0 ? "less" : "more", headline(after)) +
                     row("", "before", "after") +
                     row("Cycle time", describe_time(before.cycle_time()), describe_time(after.cycle_time()));
  for (const Peak& peak : kPeaks)
    if (peak.of(before.peak) > 0)
      text += row(peak.label, brief(peak.of(before.peak)) + " " + peak.unit,
                  brief(peak.of(after.peak)) + " " + peak.unit);
  text += row("Problems", std::to_string(before.problems.size()), std::to_string(after.problems.size()));
  size_t shown = 0;
  for (const size_t i : cutting_operations(before)) {
    const Operation& operation = before.path().operations[i];
    if (result.speeds[i] != operation.speed && ++shown <= kSpeedsShown)
      text +=
          row(fmt::format("From line {}", operation.line), fmt::format("{:.0f} rpm", operation.speed / kRpm),
              fmt::format("{:.0f} rpm", result.speeds[i] / kRpm));
  }
  if (shown > kSpeedsShown)
    text += fmt::format("  and {} more speeds, which --json lists\n", shown - kSpeedsShown);
  text += list_ranges("Feeds raised", result.raised, [](const RaisedLines& lines) {
    return fmt::format("from {:.0f} up to {:.0f} mm/min, {}", lines.before / kFeedUnit,
                       lines.after / kFeedUnit, lines.in_air ? "in air" : "in the cut");
  });
  text += list_ranges("Left alone", result.kept, [](const KeptLines& lines) { return lines.reason; });
  if (!after.problems.empty()) text += "Problems left in the new program\n" + list_problems(after);
  return text + warning_lines(result.warnings);
}

void write_raised_csv(std::ostream& out, const OptimizedProgram& result) {
  out << "first_line,last_line,where,before_mm_min,after_mm_min\n";
  for (const RaisedLines& lines : result.raised)
    out << fmt::format("{},{},{},{:.6g},{:.6g}\n", lines.first, lines.last, lines.in_air ? "air" : "cut",
                       lines.before / kFeedUnit, lines.after / kFeedUnit);
}

void write_moves_csv(std::ostream& out, const ProgramResult& result) {
  out << "line,kind,start_s,end_s,x_mm,y_mm,z_mm,speed_rpm,feed_mm_min,axial_depth_mm,radial_depth_mm,"
         "engagement_deg";
  for (const Peak& peak : kPeaks) out << ',' << peak.field;
  out << ",growth_per_rev,verdict,reason\n";
  for (const Stretch& stretch : result.stretches) {
    const Move& move = result.path().moves[stretch.move];
    const Vec3 end = move.point_at(stretch.to) / kMillimetre;
    const CutLoad& load = stretch.load;
    out << fmt::format("{},{},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.6g},{:.6g},{:.4g},{:.4g},{:.4g}",
                       move.line, name_of(move), result.start_of(stretch), result.end_of(stretch), end.x,
                       end.y, end.z, result.path().state_of(move).speed / kRpm,
                       commanded_feed(move, result.program->job.machine) / kFeedUnit,
                       load.depth / kMillimetre, load.width / kMillimetre, load.arc / kDegree);
    for (const Peak& peak : kPeaks) out << ',' << csv_number(peak.of(load), 5);
    out << fmt::format(",{:.4g},{},{}\n", load.growth, load.judged ? name_of(load.verdict) : "",
                       name_of(load.reason));
  }
}

}  // namespace swarf
