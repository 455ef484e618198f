#include "engine/report/wording.h"

#include <fmt/core.h>

#include <algorithm>

namespace swarf {

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string remark_lines(std::string_view label, std::span<const std::string> remarks) {
  std::string text;
  for (const std::string& remark : remarks) text += fmt::format("{}: {}\n", label, remark);
  return text;
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return text;
}

}  // namespace swarf
