find_package(TBB REQUIRED)
find_library(PAGMO pagmo REQUIRED)
# Loading all of pagmo takes 25 ms at every start. Its archive avoids that, but cannot go into a shared library.
find_library(PAGMO_ARCHIVE libpagmo.a)
find_library(BOOST_SERIALIZATION boost_serialization)
set(pagmo ${PAGMO})
if(PAGMO_ARCHIVE AND BOOST_SERIALIZATION)
  set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
  set(pagmo "$<IF:${is_program},${PAGMO_ARCHIVE},${PAGMO}>" ${BOOST_SERIALIZATION})
endif()
find_package(tomlplusplus REQUIRED)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(ICU REQUIRED IMPORTED_TARGET icu-uc)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(SNDFILE REQUIRED sndfile)
find_library(SNDFILE_LIBRARY sndfile HINTS ${SNDFILE_LIBDIR} REQUIRED)
# libmatio is opened at run time, by the name of this version.
pkg_check_modules(MATIO REQUIRED matio)
find_library(MATIO_LIBRARY matio HINTS ${MATIO_LIBDIR} REQUIRED)
file(REAL_PATH ${MATIO_LIBRARY} matio)
string(REGEX MATCH "libmatio[.]so[.][0-9]+" matio ${matio})
# libzip is opened at run time, by the name that it has here.
find_library(LIBZIP zip REQUIRED)
file(REAL_PATH ${LIBZIP} libzip)
string(REGEX MATCH "libzip[.]so[.][0-9]+" libzip ${libzip})
set(SWARF_OPENED_LIBRARIES ${MATIO_LIBRARY} ${LIBZIP} ${SNDFILE_LIBRARY} PARENT_SCOPE)
# Only CGAL's headers: its CMake target would add GMP and -frounding-math, which the parts in use do not need.
find_path(CGAL_HEADERS CGAL/version.h REQUIRED)

swarf_layer(base PUBLIC fmt::fmt PRIVATE TBB::tbb PkgConfig::ICU ${CMAKE_DL_LIBS})
swarf_layer(../geometry)
swarf_layer(model)
swarf_layer(signal PRIVATE Eigen3::Eigen TBB::tbb PkgConfig::FFTW)
swarf_layer(structure PRIVATE Eigen3::Eigen TBB::tbb)
swarf_layer(cut PRIVATE Eigen3::Eigen TBB::tbb)
swarf_layer(surface PRIVATE TBB::tbb)
swarf_layer(judge PRIVATE PkgConfig::HIGHWAY)
swarf_layer(studies PRIVATE ${pagmo} Eigen3::Eigen TBB::tbb)
swarf_layer(job PRIVATE swarf-assets tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
swarf_layer(report PUBLIC nlohmann_json::nlohmann_json)
swarf_optimise_lightly(swarf-job)
swarf_optimise_lightly(swarf-report)

target_include_directories(swarf-base PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_definitions(swarf-signal PRIVATE SWARF_MATIO="${matio}")
target_include_directories(swarf-signal SYSTEM PRIVATE ${MATIO_INCLUDEDIR} ${SNDFILE_INCLUDEDIR})
target_include_directories(swarf-report SYSTEM PRIVATE ${SNDFILE_INCLUDEDIR})
target_include_directories(swarf-geometry SYSTEM PRIVATE ${CGAL_HEADERS})
# The mesh readers need no exact numbers, and swarf itself checks what CGAL would assert about a file.
target_compile_definitions(swarf-geometry PRIVATE CGAL_DISABLE_GMP=1 CGAL_NDEBUG=1)
# Highway includes this file again for every instruction set. A compiler's own choice of fused multiplications could
# differ between two paths through the step, and make a cut's result depend on its neighbours.
set_source_files_properties(judge/instances/vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -ffp-contract=off)
set_source_files_properties(cut/damper_channels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(job/library/zip.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS SWARF_LIBZIP="${libzip}")
if(SWARF_CUDA)
  include(${PROJECT_SOURCE_DIR}/cmake/cuda.cmake)
endif()

add_library(swarf-engine INTERFACE)
target_link_libraries(swarf-engine INTERFACE swarf-report)
swarf_check_layers()
