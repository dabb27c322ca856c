cmake_minimum_required(VERSION 3.25)
# The one version number: the executable, the library, the .deb and the Python package all take it from here.
project(drmax VERSION 0.1.0 DESCRIPTION "Certified global optima of DR-submodular functions" LANGUAGES C CXX)

option(DRMAX_TESTS "Build the tests" OFF)
option(DRMAX_PYTHON "Build the Python extension module" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

foreach(part solver nlreader driver functions)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

if(DRMAX_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
