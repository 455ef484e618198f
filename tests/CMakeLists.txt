find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(swarf-test-support STATIC ${support})
target_link_libraries(swarf-test-support PUBLIC swarf-render GTest::gmock sndfile)
target_compile_definitions(swarf-test-support PRIVATE
  SWARF_PROGRAM="$<TARGET_FILE:swarf>" SWARF_SOURCE="${PROJECT_SOURCE_DIR}")

# A test with "Slow" in its name is left out of the sanitizer run.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS geometry/*.cpp engine/*.cpp render/*.cpp apps/cli/*.cpp)
add_executable(swarf-tests ${tests})
target_link_libraries(swarf-tests PRIVATE swarf-test-support GTest::gtest_main)
# Tests spend their time in the libraries, and build twice as fast unoptimised.
target_compile_options(swarf-tests PRIVATE -O0)
swarf_precompile(swarf-tests <random> <gmock/gmock.h> <gtest/gtest.h> <nlohmann/json.hpp>)
add_dependencies(swarf-tests swarf)
gtest_discover_tests(swarf-tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
add_executable(swarf-bench ${benchmarks})
target_link_libraries(swarf-bench PRIVATE swarf-test-support benchmark::benchmark_main Eigen3::Eigen)
swarf_precompile(swarf-bench <benchmark/benchmark.h>)
add_dependencies(swarf-bench swarf)

# Tests that need programs or libraries of their own have a folder with a CMakeLists.txt.
file(GLOB_RECURSE others CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(FILTER others INCLUDE REGEX "/")
foreach(list IN LISTS others)
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
