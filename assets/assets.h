#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace swarf {

/// A file built into the binary.
struct Asset {
  std::string_view path;  ///< Below assets/, such as "examples/flexure.toml".
  std::string_view content;
};

/// All of them, sorted by path.
std::span<const Asset> assets();

/// The content of one of them.
inline std::optional<std::string_view> find_asset(std::string_view path) {
  for (const Asset& asset : assets())
    if (asset.path == path) return asset.content;
  return std::nullopt;
}

}  // namespace swarf
