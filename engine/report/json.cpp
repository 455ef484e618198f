#include "engine/report/json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/base/units.h"
#include "engine/job/range.h"
#include "engine/report/flute_report.h"
#include "engine/report/overload_report.h"
#include "engine/report/pass_report.h"
#include "engine/report/surface_report.h"
#include "engine/report/wall_form_report.h"

namespace swarf {
namespace {

Json typed_values(const std::vector<double>& values, double unit) {
  Json list = Json::array();
  for (const double value : values) list.push_back(as_typed(value / unit));
  return list;
}

Json chatter_mode(const CutResult& result) {
  if (!result.chatter) return nullptr;
  const Mode& mode = result.job.modes[result.chatter->mode];
  return {{"number", result.chatter->mode + 1},
          {"body", name_of(mode.body)},
          {"direction", axis_name(mode.axis)},
          {"frequency_hz", measured(mode.frequency)}};
}

Json growth_json(const Stability& stability) {
  return stability.growth_per_revolution < kMostGrowth ? measured(stability.growth_per_revolution) : Json();
}

template <typename Field>
Json cell_table(const StabilityMap& map, Field field) {
  Json table = Json::array();
  for (size_t speed = 0; speed < map.grid.speeds.size(); ++speed) {
    auto& row = table.emplace_back(Json::array()).get_ref<Json::array_t&>();
    row.reserve(map.grid.depths.size());
    for (size_t depth = 0; depth < map.grid.depths.size(); ++depth) {
      const std::optional<Stability>& cell = map.at(speed, depth);
      row.push_back(cell ? Json(field(*cell)) : Json());
    }
  }
  return table;
}

}  // namespace

Json measured(double value) { return std::isfinite(value) ? Json(rounded(value, 7)) : Json(); }

Json measured(const Vec3& value) { return {measured(value.x), measured(value.y), measured(value.z)}; }

Json reason_json(Reason reason) { return reason == Reason::kNone ? Json() : Json(name_of(reason)); }

Json to_json(const CutResult& result) {
  const Loads& loads = result.loads;
  Json flutes = Json::array();
  for (const FluteLoad& flute : result.flutes)
    flutes.push_back({{"share", measured(flute.share)},
                      {"finishes_wall", flute.finishes_wall()},
                      {"wall_share", measured(flute.wall_share)}});
  Json json{{"verdict", name_of(result.stability.verdict)},
            {"reason", reason_json(result.stability.reason)},
            {"amplitude_ratio", measured(result.stability.amplitude_ratio)},
            {"growth_per_rev", growth_json(result.stability)},
            {"amplification", measured(result.stability.amplification)},
            {"diverged", result.stability.unbounded()},
            {"chatter_frequency_hz", result.chatter ? measured(result.chatter->frequency) : Json()},
            {"chatter_mode", chatter_mode(result)},
            {"mean_force_n", measured(loads.mean_force)},
            {"peak_force_n", measured(loads.peak_force)},
            {"mean_power_kw", measured(loads.mean_power / kKilowatt)},
            {"mean_torque_nm", measured(loads.mean_torque)},
            {"peak_torque_nm", measured(loads.peak_torque)},
            {"peak_displacement_um", measured(loads.peak_displacement / kMicrometre)},
            {"flutes", flutes},
            {"balance", balance_json(result.job)}};
  json.update(overload_json(result));
  json.update(to_json(result.surfaces));
  if (result.pass) json.update(to_json(*result.pass));
  if (result.pass) json["wall_form"] = wall_form_json(result);
  json["estimates"] = result.job.estimates;
  json["warnings"] = result.warnings;
  return json;
}

Json to_json(const StabilityMap& map) {
  Json json{{"speed_rpm", typed_values(map.grid.speeds, kRpm)},
            {"depth_mm", typed_values(map.grid.depths, kMillimetre)}};
  // An ordered object copies all that it holds whenever it grows. This leaves room for its callers' fields
  // too.
  constexpr size_t kMostFields = 24;
  json.get_ref<Json::object_t&>().reserve(kMostFields);
  json["verdict"] = cell_table(map, [](const Stability& cell) { return name_of(cell.verdict); });
  json["reason"] = cell_table(map, [](const Stability& cell) { return reason_json(cell.reason); });
  json["amplitude_ratio"] =
      cell_table(map, [](const Stability& cell) { return measured(cell.amplitude_ratio); });
  json["growth_per_rev"] = cell_table(map, [](const Stability& cell) { return growth_json(cell); });
  json.update(overload_json(map.overloads));
  for (size_t speed = 0; speed < map.grid.speeds.size(); ++speed) {
    Json& row = json["overload"].emplace_back(Json::array());
    for (size_t depth = 0; depth < map.grid.depths.size(); ++depth)
      row.push_back(overload_json(map.overload_at(speed, depth)));
  }
  json["complete"] = map.finished_cells() == map.cells.size();
  json["warnings"] = map.warnings;
  return json;
}

}  // namespace swarf
