#include "engine/base/opened.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>

namespace swarf {

void* opened_function(const char* library, const char* name) {
  void* const handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
  if (void* const function = handle != nullptr ? dlsym(handle, name) : nullptr) return function;
  throw std::runtime_error(
      fmt::format("this needs {}, which cannot be loaded ({}). Install it", library, dlerror()));
}

}  // namespace swarf
