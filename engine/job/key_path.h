#pragma once

#include <string>
#include <string_view>

namespace swarf {

// Paths of keys and tables, such as "mode[2].damping". The top level's is empty.

/// People capitalise keys, and join words with hyphens or spaces.
std::string canonical_name(std::string_view typed);

std::string path_in(const std::string& table, std::string_view name);

/// Whether the path is the table's own, or that of something in it.
bool is_within(std::string_view path, std::string_view table);

/// Whether it names a table that is written as [[name]].
bool is_repeated(std::string_view path);

}  // namespace swarf
