# What `cmake --install`, CPack and the wheel install.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# One file of each library whose code is compiled or linked into ours.
get_property(embedded GLOBAL PROPERTY DRMAX_ARCHIVES)
foreach(header eigen3/Eigen/Core nlohmann/json.hpp hwy/highway.h fmt/format.h)
  unset(path)
  find_file(path ${header} NO_CACHE)
  list(APPEND embedded ${path})
endforeach()
if(DRMAX_PORTABLE)
  list(APPEND embedded /usr/include/c++/12/vector)  # Debian's GCC 12 has the licence of the runtime that is linked in
endif()
install(SCRIPT cmake/Licences.cmake)

if(SKBUILD)
  install(TARGETS drmax drmax_amplfunc drmax_python RUNTIME DESTINATION drmax LIBRARY DESTINATION drmax)
  set(licences ${SKBUILD_METADATA_DIR}/licenses/bundled)
  file(GLOB nanobind_licence ${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE)
  install(FILES ${nanobind_licence} DESTINATION ${licences} RENAME nanobind.copyright)
  install(CODE "install_licences([[${licences}]] ${embedded})")
  return()
endif()

# The library that users link. It exports solve() and the exceptions, and nothing of the internal headers.
add_library(drmax_library SHARED solver/drmax.h)
target_link_libraries(drmax_library PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,drmax_solver>)
target_link_options(drmax_library PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_compile_features(drmax_library INTERFACE cxx_std_20)
set_target_properties(drmax_library PROPERTIES
  OUTPUT_NAME drmax EXPORT_NAME drmax LINKER_LANGUAGE CXX PUBLIC_HEADER solver/drmax.h
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# The example has a project of its own, for an installed drmax. As a target here it is known to clang-tidy.
add_executable(drmax_example EXCLUDE_FROM_ALL examples/cpp/example.cpp)
target_include_directories(drmax_example PRIVATE solver)
target_link_libraries(drmax_example PRIVATE drmax_library)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/drmax)
write_basic_package_version_file(drmaxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS drmax_library EXPORT drmax INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT drmax NAMESPACE drmax:: FILE drmaxConfig.cmake DESTINATION ${cmake_folder})
install(FILES ${PROJECT_BINARY_DIR}/drmaxConfigVersion.cmake DESTINATION ${cmake_folder})

install(TARGETS drmax)
install(TARGETS drmax_amplfunc DESTINATION lib/drmax)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(CODE "install_licences([[${CMAKE_INSTALL_DOCDIR}/licenses]] ${embedded})")

add_executable(print_man_page cmake/print_man_page.cpp)
target_link_libraries(print_man_page PRIVATE drmax_solver)
add_custom_command(OUTPUT drmax.1.gz DEPENDS drmax print_man_page
                   COMMAND drmax --help | $<TARGET_FILE:print_man_page> > drmax.1
                   COMMAND gzip --best --no-name --force drmax.1)
add_custom_target(drmax_man_page ALL DEPENDS drmax.1.gz)
install(FILES ${PROJECT_BINARY_DIR}/drmax.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The drmax project")
set(CPACK_PACKAGE_DESCRIPTION "A spatial branch-and-bound solver for AMPL, Pyomo and JuMP models, and a C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
