# `cmake --install` and `cpack`. Each component becomes one Debian package.
include(CMakePackageConfigHelpers)

# The command, with the manual and the completions that it prints itself.
install(TARGETS swarf swarf-step RUNTIME COMPONENT cli LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT cli)
function(swarf_install_printed destination name)
  set(file ${PROJECT_BINARY_DIR}/share/${name})
  install(CODE "
    file(MAKE_DIRECTORY \"${PROJECT_BINARY_DIR}/share\")
    execute_process(COMMAND \"$<TARGET_FILE:swarf>\" ${ARGN} OUTPUT_FILE \"${file}\" COMMAND_ERROR_IS_FATAL ANY)"
    COMPONENT cli)
  install(FILES ${file} DESTINATION ${destination} COMPONENT cli)
endfunction()
swarf_install_printed(${CMAKE_INSTALL_MANDIR}/man1 swarf.1 "manual")
swarf_install_printed(${CMAKE_INSTALL_DATADIR}/bash-completion/completions swarf "completion bash")
swarf_install_printed(${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions _swarf "completion zsh")
swarf_install_printed(${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d swarf.fish "completion fish")
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC COMPONENT cli OPTIONAL)
install(DIRECTORY docs TYPE DOC COMPONENT cli)
set(CPACK_COMPONENTS_ALL cli dev)

if(TARGET swarf-viewer)
  install(TARGETS swarf-viewer COMPONENT viewer)
  list(APPEND CPACK_COMPONENTS_ALL viewer)
endif()

if(TARGET swarf-mpi)
  install(TARGETS swarf-mpi COMPONENT mpi)
  list(APPEND CPACK_COMPONENTS_ALL mpi)
endif()

# The libraries, as swarf::engine and so on.
get_property(layers GLOBAL PROPERTY SWARF_LAYERS)
foreach(part assets ${layers} engine render)
  set_target_properties(swarf-${part} PROPERTIES EXPORT_NAME ${part})
  target_compile_features(swarf-${part} INTERFACE cxx_std_20)
  install(TARGETS swarf-${part} EXPORT swarf COMPONENT dev INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/swarf)
endforeach()
install(DIRECTORY geometry engine DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/swarf COMPONENT dev
        FILES_MATCHING PATTERN "*.h")
install(DIRECTORY render/plot render/charts DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/swarf/render COMPONENT dev
        FILES_MATCHING PATTERN "*.h")
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/swarf)
install(EXPORT swarf NAMESPACE swarf:: FILE swarf-targets.cmake DESTINATION ${package_folder} COMPONENT dev)
write_basic_package_version_file(swarf-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/swarf-config.cmake ${PROJECT_BINARY_DIR}/swarf-config-version.cmake
        DESTINATION ${package_folder} COMPONENT dev)

# Each package carries the licence, under the name that Debian gives it.
foreach(component IN LISTS CPACK_COMPONENTS_ALL)
  string(REPLACE swarf-cli swarf package swarf-${component})
  string(REPLACE swarf-dev libswarf-dev package ${package})
  install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/${package} COMPONENT ${component})
endforeach()

# The packages of the libraries that are opened at run time have other names in each release, so dpkg is asked.
set(opened fonts-dejavu-core)
foreach(library IN LISTS SWARF_OPENED_LIBRARIES)
  file(REAL_PATH ${library} library)
  execute_process(COMMAND dpkg-query --search ${library} OUTPUT_VARIABLE owner ERROR_QUIET)
  if(owner MATCHES "^([^:]+):")
    string(APPEND opened ", ${CMAKE_MATCH_1}")
  endif()
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The swarf developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the linked libraries. Listed here is what is only opened at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLI_PACKAGE_NAME swarf)
set(CPACK_DEBIAN_CLI_DESCRIPTION "Predicts chatter, forces and finish, from the command line.")
set(CPACK_DEBIAN_CLI_PACKAGE_DEPENDS "${opened}")
set(CPACK_DEBIAN_CLI_PACKAGE_SUGGESTS swarf-viewer)

set(CPACK_DEBIAN_VIEWER_PACKAGE_NAME swarf-viewer)
set(CPACK_DEBIAN_VIEWER_DESCRIPTION "The window that `swarf view` opens.")
set(CPACK_DEBIAN_VIEWER_PACKAGE_DEPENDS
    "swarf (= ${PROJECT_VERSION}), fonts-inter, libegl1, libegl-mesa0, libgl1, libglx-mesa0, libgl1-mesa-dri")

set(CPACK_DEBIAN_MPI_PACKAGE_NAME swarf-mpi)
set(CPACK_DEBIAN_MPI_DESCRIPTION "Lets `mpirun swarf` share a map or a sweep between ranks.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "swarf (= ${PROJECT_VERSION}), openmpi-bin")

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libswarf-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The static libraries and headers, for find_package(swarf).")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "pkg-config, ${opened}, libcairo2-dev, libeigen3-dev, libfontconfig-dev, \
libfmt-dev, libhwy-dev, libicu-dev, libpagmo-dev, libsndfile1-dev, libtbb-dev, libtomlplusplus-dev, nlohmann-json3-dev")
include(CPack)
