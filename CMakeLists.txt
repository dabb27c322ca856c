cmake_minimum_required(VERSION 3.25)

find_program(CXX_COMPILER NAMES c++ g++ clang++ NO_CACHE)
if(NOT CXX_COMPILER AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  message(FATAL_ERROR "drmax needs a C++20 compiler. On Debian, as root:\n  apt-get install g++\n"
                      "On any Linux, and with no root, the conda environment of environment.yml has one.")
endif()

# The one version number: the executable, the library, the .deb and the Python package all take it from here.
project(drmax VERSION 0.1.0 DESCRIPTION "Certified global optima of DR-submodular functions" LANGUAGES C CXX)

option(DRMAX_TESTS "Build the tests" OFF)
option(DRMAX_PYTHON "Build the Python extension module" OFF)

include(cmake/Compiler.cmake)
include(cmake/Portable.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Unity.cmake)

add_subdirectory(solver)
add_subdirectory(nlreader)
add_subdirectory(driver)
add_subdirectory(functions)
if(DRMAX_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/Install.cmake)

if(DRMAX_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
