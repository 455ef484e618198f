#pragma once

#include <span>
#include <string>
#include <string_view>

namespace swarf {

/// "1 mode" or "3 modes".
std::string counted(size_t count, std::string_view noun);

/// A line for each remark, as "label: remark".
std::string remark_lines(std::string_view label, std::span<const std::string> remarks);

inline std::string warning_lines(std::span<const std::string> warnings) {
  return remark_lines("Warning", warnings);
}

/// A user's text on one line, and with nothing that a terminal would obey.
std::string printable(std::string text);

}  // namespace swarf
