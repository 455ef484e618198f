// UFF files and tables of tap tests: any bytes give a finite, rising response or an InputError.
// Sources: engine/signal/tap/*.cpp engine/signal/text/*.cpp engine/signal/table.cpp
// Sources: engine/signal/uff.cpp engine/signal/channels.cpp engine/signal/signal_unit.cpp
// Sources: engine/signal/fourier.cpp engine/base/spelling.cpp
// Sources: engine/base/encoding.cpp engine/base/text_file.cpp engine/signal/binary/*.cpp
// Sources: engine/model/response.cpp
// Libraries: -licuuc

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "engine/base/input_error.h"
#include "engine/signal/tap/tap_test.h"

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
