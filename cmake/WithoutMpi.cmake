# Debian 13's shared Ipopt starts Open MPI as it is loaded, which takes longer than most solves and opens sockets. Its
# archive may go into shared libraries too, and then takes the sequential MUMPS.

# What to link in place of the shared libraries after `result`.
function(ipopt_without_mpi result)
  set(${result} ${ARGN} PARENT_SCOPE)
  set(ipopt ${ARGN})
  list(FILTER ipopt INCLUDE REGEX "/libipopt\\.so$")
  if(NOT ipopt)
    return()
  endif()
  file(STRINGS ${ipopt} mpi REGEX "^libmpi(ch)?\\.so" LIMIT_COUNT 1)
  if(NOT mpi)
    return()
  endif()
  string(REGEX REPLACE "so$" "a" archive ${ipopt})
  find_library(sequential_mumps dmumps_seq NO_CACHE)
  if(NOT EXISTS ${archive} OR NOT sequential_mumps)
    message(WARNING "This system's Ipopt starts MPI on every run. To avoid that, install libipopt.a and the sequential "
                    "MUMPS (on Debian, libmumps-seq-dev), and run CMake again.")
    return()
  endif()
  set(${result} ${archive} drmax_no_mpi ${sequential_mumps} lapack blas ${CMAKE_DL_LIBS} PARENT_SCOPE)
endfunction()
