// Libraries that are opened only when they are first called. Each would otherwise slow every start.
#pragma once

#include <string_view>

namespace swarf {

/// Throws `std::runtime_error`, which names the `user` of the library, if that is not installed.
void* require_library(const char* library, std::string_view user);

/// Throws `std::runtime_error` if the library is not installed.
void* opened_function(const char* library, const char* name);

}  // namespace swarf

/// The function of that name, as the library's header declares it.
#define SWARF_OPENED(library, name)                                                  \
  ([] {                                                                              \
    static const auto function =                                                     \
        reinterpret_cast<decltype(&(name))>(swarf::opened_function(library, #name)); \
    return function;                                                                 \
  }())
