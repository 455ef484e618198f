#include "render/plot/png.h"

#include <png.h>

#include <memory>
#include <ostream>
#include <stdexcept>
#include <string>

#include "engine/base/opened.h"

namespace swarf {

// Cairo's own encoder tries every filter on every row, which takes longer than the cut and the drawing.
void encode_png(std::ostream& out, int width, int height, std::span<const std::uint8_t> rgb) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(width),
                  .height = static_cast<png_uint_32>(height),
                  .format = PNG_FORMAT_RGB,
                  .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  const auto bytes = std::make_unique_for_overwrite<char[]>(size);
  const auto write = SWARF_OPENED("libpng16.so.16", png_image_write_to_memory);
  if (write(&image, bytes.get(), &size, 0, rgb.data(), 0, nullptr) == 0)
    throw std::runtime_error(std::string("cannot encode a picture: ") + image.message);
  out.write(bytes.get(), static_cast<std::streamsize>(size));
}

std::string png_data_url(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text = "data:image/png;base64,";
  for (size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (size_t k = i; k < i + 3; ++k)
      group = group << 8 | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0);
    for (size_t k = 0; k < 4; ++k) text += i + k <= bytes.size() ? kDigits[group >> (18 - 6 * k) & 63] : '=';
  }
  return text;
}

}  // namespace swarf
