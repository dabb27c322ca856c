# Finds the libraries that we link. All that are missing are named at once, by their Debian packages.

set(missing_packages "")
macro(require found debian_package)
  if(NOT ${found})
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

find_package(PkgConfig QUIET)
require(PKG_CONFIG_FOUND pkg-config)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(CLP QUIET IMPORTED_TARGET clp)
  pkg_check_modules(CBC QUIET IMPORTED_TARGET cbc)
  pkg_check_modules(IPOPT QUIET IMPORTED_TARGET ipopt)
  pkg_check_modules(HWY QUIET IMPORTED_TARGET libhwy)
endif()
require(CLP_FOUND coinor-libclp-dev)
require(CBC_FOUND coinor-libcbc-dev)
require(IPOPT_FOUND coinor-libipopt-dev)
require(HWY_FOUND libhwy-dev)

find_path(ASL_INCLUDE_DIR asl.h PATH_SUFFIXES ampl-netlib-solvers asl)
find_library(ASL_LIBRARY NAMES amplsolver asl)
require(ASL_INCLUDE_DIR libamplsolver-dev)
require(ASL_LIBRARY libamplsolver-dev)

find_path(CSV_INCLUDE_DIR csv.h)
find_library(CSV_LIBRARY csv)
require(CSV_INCLUDE_DIR libcsv-dev)
require(CSV_LIBRARY libcsv-dev)

find_package(Eigen3 QUIET NO_MODULE)
require(Eigen3_FOUND libeigen3-dev)
find_package(fmt QUIET)
require(fmt_FOUND libfmt-dev)
find_package(nlohmann_json QUIET)
require(nlohmann_json_FOUND nlohmann-json3-dev)
find_package(TBB QUIET)
require(TBB_FOUND libtbb-dev)

if(DRMAX_PYTHON)
  find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
  require(Python_FOUND python3-dev)
endif()

if(missing_packages)
  list(REMOVE_DUPLICATES missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "drmax needs libraries that are not installed. On Debian, as root:\n"
                      "  apt-get install ${missing_packages}\n"
                      "On another system, install its equivalents of these packages.")
endif()

include(cmake/StaticLinking.cmake)

add_library(drmax::asl INTERFACE IMPORTED)
target_include_directories(drmax::asl INTERFACE ${ASL_INCLUDE_DIR})
link_archives_or_shared(drmax::asl ARCHIVES amplsolver SHARED ${ASL_LIBRARY})
target_link_libraries(drmax::asl INTERFACE m ${CMAKE_DL_LIBS})

# Cbc, Clp and Ipopt, with what they need.
add_library(drmax::coin INTERFACE IMPORTED)
target_include_directories(drmax::coin INTERFACE ${CBC_INCLUDE_DIRS} ${CLP_INCLUDE_DIRS} ${IPOPT_INCLUDE_DIRS})
target_compile_options(drmax::coin INTERFACE ${CBC_CFLAGS_OTHER} ${CLP_CFLAGS_OTHER} ${IPOPT_CFLAGS_OTHER})
link_archives_or_shared(drmax::coin
  ARCHIVES CbcSolver Cbc Cgl OsiClp ClpSolver Clp Osi CoinUtils bz2 z
           ipopt dmumps_seq mumps_common_seq pord_seq mpiseq_seq lapack blas gfortran quadmath
  WITH_ARCHIVES drmax_no_scotch
  SHARED ${CBC_LINK_LIBRARIES} ${CLP_LINK_LIBRARIES} ${IPOPT_LINK_LIBRARIES})
