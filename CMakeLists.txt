cmake_minimum_required(VERSION 3.22)
project(swarf VERSION 0.2.0 DESCRIPTION "A virtual milling machine" LANGUAGES CXX)

option(SWARF_VIEWER "Build the viewer, which needs OpenGL" ON)
option(SWARF_MPI "Build swarf-mpi, if MPI is found" ON)
option(SWARF_CUDA "Build the judge for GPUs, if the CUDA toolkit is found" ON)
option(SWARF_PYTHON "Build the Python module into python/" OFF)
option(SWARF_TESTS "Build the tests and benchmarks" OFF)
option(SWARF_WERROR "Treat warnings as errors" OFF)
option(CMAKE_UNITY_BUILD "Compile a folder at a time" ON)
option(SWARF_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE AND NOT SWARF_SANITIZE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE)
  # The sloppiness and the flag let it cache precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
  if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
  endif()
endif()

# Designated initialisers leave fields at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -fno-math-errno)
if(SWARF_WERROR)
  add_compile_options(-Werror)
endif()
if(SWARF_SANITIZE)
  add_compile_options(-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# The module that reads STEP lies beside the programs in a build, and with the libraries once installed.
# An RPATH, unlike a RUNPATH, also holds where a sanitizer calls dlopen in the program's place.
include(GNUInstallDirs)
file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH $ORIGIN $ORIGIN/${libraries})
# CMake would otherwise leave an empty entry for the install to fill, and that searches the working folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
add_link_options(LINKER:--disable-new-dtags)

find_package(PkgConfig REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# Precompiles the standard headers for a target, and any others given. That halves the time of a build.
# It also groups the sources, as below.
function(swarf_precompile target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <cmath> <complex> <filesystem> <fstream> <functional> <map> <memory> <numeric> <optional>
    <span> <sstream> <string> <variant> <vector> <fmt/core.h> ${ARGN})
  swarf_unite_folders(${target})
endfunction()

# For a target that spends its time in the libraries that it calls. It builds much faster with less inlining.
function(swarf_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# In a unity build a target's sources are compiled a folder at a time, since most of a single file's time goes to its
# headers. That is the default, so a file's own names must be unique in its folder.
function(swarf_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE folder)
    cmake_path(REMOVE_FILENAME folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Dependencies point one way: apps -> render -> the engine's layers, of which geometry is one.
include(cmake/layers.cmake)
add_subdirectory(assets)
add_subdirectory(engine)
add_subdirectory(render)
add_subdirectory(apps)
include(cmake/install.cmake)
if(SWARF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
