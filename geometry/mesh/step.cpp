#include "geometry/mesh/step.h"

#include <map>
#include <mutex>
#include <stdexcept>

#include "engine/base/input_error.h"
#include "engine/base/opened.h"
#include "engine/base/spelling.h"

namespace swarf {
namespace {

constexpr size_t kMostModelsKept = 8;

}  // namespace

bool is_step_file(std::string_view file) {
  const std::string name = lowercase(file);
  return name.ends_with(".step") || name.ends_with(".stp");
}

PolygonSoup read_step(const std::string& file, const std::string& bytes) {
  const auto refuse = [&](const std::string& problem) {
    return InputError({file}, "cannot be read as STEP: " + problem, "Export the part again as a solid");
  };
  const size_t start = bytes.find("ISO-10303-21;"), end = bytes.rfind("END-ISO-10303-21");
  if (start >= end) throw refuse("it does not start with ISO-10303-21");
  if (end == std::string::npos) throw refuse("it is cut short");

  // Open CASCADE's reader has global state. A study asks for its stock several times, and meshing takes
  // seconds.
  static std::mutex mutex;
  static std::map<size_t, PolygonSoup> meshed;
  const std::scoped_lock lock(mutex);
  const size_t hash = std::hash<std::string>()(bytes);
  if (const auto known = meshed.find(hash); known != meshed.end()) return known->second;
  const std::string text = bytes.substr(start);
  PolygonSoup soup{.format = "STEP"};
  std::string problem;
  SWARF_OPENED("libswarf-step.so", swarf_mesh_step)(&text, &soup, &problem);
  if (!problem.empty()) throw refuse(problem);
  if (meshed.size() == kMostModelsKept) meshed.clear();
  return meshed[hash] = soup;
}

}  // namespace swarf
