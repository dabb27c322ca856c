# Finds the libraries that we link. All that are missing are named at once, by their Debian packages.

# A compiler of a conda environment must get that environment's libraries, and not the system's.
cmake_path(SET conda "$ENV{CONDA_PREFIX}")
cmake_path(IS_PREFIX conda ${CMAKE_CXX_COMPILER} compiler_is_condas)
if(conda AND compiler_is_condas)
  list(PREPEND CMAKE_PREFIX_PATH ${conda})
  set(PKG_CONFIG_ARGN --define-variable=PREFIX=${conda})  # its coinutils.pc uses this, and does not define it
endif()

set(missing_packages "")
macro(require found debian_package)
  if(NOT ${found})
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

find_package(PkgConfig QUIET)
require(PKG_CONFIG_FOUND pkg-config)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(CLP QUIET clp osi-clp osi coinutils)
  pkg_check_modules(CBC QUIET cbc cgl)
  pkg_check_modules(IPOPT QUIET ipopt)
  pkg_check_modules(HWY QUIET libhwy)
endif()
require(CLP_FOUND coinor-libclp-dev)
require(CBC_FOUND coinor-libcbc-dev)
require(IPOPT_FOUND coinor-libipopt-dev)
require(HWY_FOUND libhwy-dev)

find_path(ASL_INCLUDE_DIR asl.h PATH_SUFFIXES ampl-netlib-solvers asl)
find_library(ASL_LIBRARY NAMES amplsolver asl NAMES_PER_DIR)
require(ASL_INCLUDE_DIR libamplsolver-dev)
require(ASL_LIBRARY libamplsolver-dev)

find_package(Eigen3 QUIET NO_MODULE)
require(Eigen3_FOUND libeigen3-dev)
find_package(fmt QUIET)
require(fmt_FOUND libfmt-dev)
find_package(nlohmann_json QUIET)
require(nlohmann_json_FOUND nlohmann-json3-dev)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)

if(DRMAX_PYTHON)
  find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module OPTIONAL_COMPONENTS Development.SABIModule)
  require(Python_FOUND python3-dev)
endif()

if(missing_packages)
  list(REMOVE_DUPLICATES missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "drmax needs libraries that are not installed. On Debian, as root:\n"
                      "  apt-get install ${missing_packages}\n"
                      "On any Linux, and with no root, the conda environment of environment.yml has them all.")
endif()

# Only Highway's headers are used, and in a portable build only fmt's.
add_library(drmax::hwy INTERFACE IMPORTED)
target_include_directories(drmax::hwy INTERFACE ${HWY_INCLUDE_DIRS})
add_library(drmax::fmt INTERFACE IMPORTED)
target_link_libraries(drmax::fmt INTERFACE $<IF:$<BOOL:${DRMAX_PORTABLE}>,fmt::fmt-header-only,fmt::fmt>)

include(cmake/StaticLinking.cmake)
include(cmake/WithoutMpi.cmake)

add_library(drmax::asl INTERFACE IMPORTED)
target_include_directories(drmax::asl INTERFACE ${ASL_INCLUDE_DIR})
link_archives_or_shared(drmax::asl ARCHIVES amplsolver SHARED ${ASL_LIBRARY})
target_link_libraries(drmax::asl INTERFACE m ${CMAKE_DL_LIBS})

# Cbc, Clp and Ipopt, with what they need.
add_library(drmax::coin INTERFACE IMPORTED)
target_include_directories(drmax::coin INTERFACE ${CBC_INCLUDE_DIRS} ${CLP_INCLUDE_DIRS} ${IPOPT_INCLUDE_DIRS})
target_compile_options(drmax::coin INTERFACE ${CBC_CFLAGS_OTHER} ${CLP_CFLAGS_OTHER} ${IPOPT_CFLAGS_OTHER})
ipopt_without_mpi(ipopt_libraries ${IPOPT_LINK_LIBRARIES})
link_archives_or_shared(drmax::coin
  ARCHIVES CbcSolver Cbc Cgl OsiClp ClpSolver Clp Osi CoinUtils bz2 z
           ipopt dmumps_seq mumps_common_seq pord_seq mpiseq_seq lapack blas gfortran quadmath
  STAND_INS no_scotch no_mpi
  USES IpoptSolve Cbc_solve
  SHARED ${CBC_LINK_LIBRARIES} ${CLP_LINK_LIBRARIES} ${ipopt_libraries})
