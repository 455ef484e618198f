// Sources: engine/measure/table.cpp engine/measure/text/*.cpp engine/measure/forces/record.cpp
// Sources: engine/measure/channels.cpp engine/measure/signal_unit.cpp engine/job/spelling.cpp
// Sources: engine/job/encoding.cpp

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "engine/measure/forces/record.h"
#include "geometry/input_error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    const swarf::Table table = swarf::parse_table(bytes, "fuzz");
    for (const std::vector<double>& column : table.columns) {
      if (column.size() != table.rows()) std::abort();
    }
    swarf::TableReader reader(bytes, "fuzz");
    const swarf::ForceRecord record = swarf::read_force_record(reader);
    for (const swarf::Vec3& force : record.samples) {
      if (!std::isfinite(norm(force) + record.duration() + record.start)) std::abort();
    }
  } catch (const swarf::InputError&) {
    return 0;
  }
  return 0;
}
