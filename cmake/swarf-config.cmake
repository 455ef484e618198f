# For find_package(swarf). The libraries are static, so all that they link is found here too.
# The package libswarf-dev, in install.cmake, depends on the same.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
find_dependency(fmt)
find_dependency(nlohmann_json)
find_dependency(TBB)
find_dependency(tomlplusplus)
find_dependency(PkgConfig)
pkg_check_modules(HIGHWAY REQUIRED QUIET IMPORTED_TARGET libhwy)
pkg_check_modules(ICU REQUIRED QUIET IMPORTED_TARGET icu-uc)

include(${CMAKE_CURRENT_LIST_DIR}/swarf-targets.cmake)
