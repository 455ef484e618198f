// Tables that `swarf listen` reads: any bytes give finite samples or an InputError.
// Sources: engine/measure/sound/table_signal.cpp engine/measure/text/*.cpp engine/measure/table.cpp
// Sources: engine/measure/channels.cpp engine/measure/signal_unit.cpp engine/job/spelling.cpp
// Sources: engine/job/encoding.cpp

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "engine/measure/sound/formats.h"
#include "geometry/input_error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const auto source = swarf::open_table_signal(std::make_unique<swarf::TableReader>(bytes, "input"), {});
    for (std::array<float, 64> block{}; source->read(block) > 0;)
      for (const float sample : block)
        if (!std::isfinite(sample)) std::abort();
  } catch (const swarf::InputError&) {
    return 0;
  }
  return 0;
}
