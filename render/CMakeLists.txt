# Cairo, Fontconfig and libpng are opened at run time.
pkg_check_modules(CAIRO REQUIRED cairo cairo-pdf fontconfig libpng16)
find_library(CAIRO_LIBRARY cairo HINTS ${CAIRO_cairo_LIBDIR} REQUIRED)
set(SWARF_OPENED_LIBRARIES ${SWARF_OPENED_LIBRARIES} ${CAIRO_LIBRARY} PARENT_SCOPE)

# Plots need no OpenGL, so the command line runs on a machine without it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS plot/*.cpp charts/*.cpp)
add_library(swarf-render STATIC ${sources})
target_link_libraries(swarf-render PUBLIC swarf-engine PRIVATE swarf-assets)
target_include_directories(swarf-render SYSTEM PRIVATE ${CAIRO_INCLUDE_DIRS})
swarf_precompile(swarf-render)
swarf_optimise_lightly(swarf-render)

if(NOT SWARF_VIEWER)
  return()
endif()

# What a 3D scene holds: the camera, the meshes and the faces' relief.
file(GLOB sources CONFIGURE_DEPENDS scene/*.cpp)
add_library(swarf-scene STATIC ${sources})
target_link_libraries(swarf-scene PUBLIC swarf-render)
swarf_precompile(swarf-scene)

# Draws it. Only the viewer links this.
pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET epoxy)
file(GLOB sources CONFIGURE_DEPENDS gl/*.cpp)
add_library(swarf-gl STATIC ${sources})
target_link_libraries(swarf-gl PUBLIC swarf-scene PkgConfig::EPOXY PRIVATE swarf-assets)
swarf_precompile(swarf-gl)
