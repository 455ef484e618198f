#pragma once

#include <cstdint>
#include <iosfwd>
#include <span>

namespace swarf {

/// From red, green and blue bytes, by row from the top. A failed write shows in the stream.
void encode_png(std::ostream& out, int width, int height, std::span<const std::uint8_t> rgb);

}  // namespace swarf
