#include "engine/base/opened.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>

namespace swarf {

void* require_library(const char* library, std::string_view user) {
  if (void* const handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL)) return handle;
  throw std::runtime_error(
      fmt::format("{} needs {}, which cannot be loaded ({}). Install it", user, library, dlerror()));
}

void* opened_function(const char* library, const char* name) {
  if (void* const function = dlsym(require_library(library, "this"), name)) return function;
  throw std::runtime_error(
      fmt::format("{} has no function {}. Install the version that swarf was built with", library, name));
}

}  // namespace swarf
