cmake_minimum_required(VERSION 3.25)
project(drmax VERSION 0.1.0 DESCRIPTION "Certified global optima of DR-submodular functions" LANGUAGES C CXX)

option(DRMAX_TESTS "Build the tests" OFF)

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
endif()
