#include "render/gl/headless.h"

#define EGL_NO_X11
#include <epoxy/egl.h>

#include <array>
#include <stdexcept>

#include "render/plot/png.h"

namespace swarf::gl {

bool HeadlessContext::open(void* display) {
  if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE) return false;
  constexpr std::array<EGLint, 7> kWanted{EGL_CONTEXT_MAJOR_VERSION,
                                          3,
                                          EGL_CONTEXT_MINOR_VERSION,
                                          3,
                                          EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                          EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                          EGL_NONE};
  eglBindAPI(EGL_OPENGL_API);
  context_ = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, kWanted.data());
  if (context_ == EGL_NO_CONTEXT ||
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_FALSE) {
    eglTerminate(display);
    return false;
  }
  display_ = display;
  return true;
}

HeadlessContext::HeadlessContext() {
  const auto offers = [](const char* extension) {
    return epoxy_has_egl() && epoxy_has_egl_extension(EGL_NO_DISPLAY, extension);
  };
  if (offers("EGL_MESA_platform_surfaceless") &&
      open(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr)))
    return;
  // Other makers' drivers list their cards as devices.
  std::array<EGLDeviceEXT, 8> devices{};
  EGLint count = 0;
  if (offers("EGL_EXT_platform_device")) eglQueryDevicesEXT(devices.size(), devices.data(), &count);
  for (int i = 0; i < count; ++i)
    if (open(eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr))) return;
  throw std::runtime_error(
      "a screenshot needs OpenGL 3.3 through EGL, and there is none. Install Mesa's software renderer "
      "(on Debian: libegl1, libegl-mesa0 and libgl1-mesa-dri)");
}

HeadlessContext::~HeadlessContext() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display_, context_);
  eglTerminate(display_);
}

void write_png(std::ostream& out, const Picture& picture) {
  std::vector<std::uint8_t> rgb;
  rgb.reserve(3 * picture.pixels.size());
  for (const Colour pixel : picture.pixels) rgb.insert(rgb.end(), {pixel.red, pixel.green, pixel.blue});
  encode_png(out, picture.width, picture.height, rgb);
}

}  // namespace swarf::gl
