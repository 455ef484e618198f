// UFF files and tables of tap tests: any bytes give a finite, rising response or an InputError.
// Sources: engine/measure/tap/*.cpp engine/measure/text/*.cpp engine/measure/table.cpp
// Sources: engine/measure/uff.cpp engine/measure/channels.cpp engine/measure/signal_unit.cpp
// Sources: engine/measure/file_bytes.cpp engine/dynamics/fourier.cpp engine/job/spelling.cpp
// Sources: engine/job/encoding.cpp
// Libraries: -lfftw3f

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "engine/measure/tap/tap_test.h"
#include "geometry/input_error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  try {
    const swarf::Response response =
        swarf::choose_tap_test(swarf::parse_tap_file({reinterpret_cast<const char*>(data), size}, "input"),
                               {})
            .response;
    for (size_t i = 0; i < response.frequency.size(); ++i) {
      const bool rises = response.frequency[i] > (i > 0 ? response.frequency[i - 1] : 0);
      if (!rises || !std::isfinite(std::norm(response.receptance[i]))) std::abort();
    }
  } catch (const swarf::InputError&) {
    return 0;
  }
  return 0;
}
