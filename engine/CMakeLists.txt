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
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)

swarf_sources(sources)
add_library(swarf-engine STATIC ${sources})
target_link_libraries(swarf-engine
  PUBLIC swarf-geometry nlohmann_json::nlohmann_json
  PRIVATE ${pagmo} swarf-assets Eigen3::Eigen TBB::tbb tomlplusplus::tomlplusplus PkgConfig::HIGHWAY PkgConfig::FFTW
          PkgConfig::SNDFILE)
swarf_precompile(swarf-engine)
# Highway includes each of these again for every instruction set.
set_source_files_properties(cut/lanes/kernel.cpp cut/lanes/lane_array.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
