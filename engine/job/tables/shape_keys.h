#pragma once

#include <optional>
#include <string>

#include "engine/job/settings.h"
#include "geometry/vec3.h"

namespace swarf {

/// The value of a key of three numbers, if it was given.
inline std::optional<Vec3> optional_vector(const Settings& settings, const std::string& path) {
  if (!settings.has(path)) return std::nullopt;
  const std::vector<double> values = settings.list(path);
  return Vec3{values[0], values[1], values[2]};
}

/// Declares the unit of a mesh's coordinates.
inline Key mesh_unit_key(std::string_view path, std::string_view help) {
  return choice(path, {"mm", "cm", "m", "in", "um"}, "mm", help);
}

/// The metres in that unit.
inline double mesh_unit(const Settings& settings, const std::string& path) {
  return parse_quantity("1 " + settings.text(path), Quantity::kLength, {});
}

}  // namespace swarf
