# The wheel's build, which scripts/build-wheel sets up. The compiler is conda-forge's, with the headers and libraries of
# an old glibc. All else is Debian 12's, and is linked statically. An archive names no versions of glibc's symbols, so it
# takes the old ones.
option(DRMAX_PORTABLE "Make binaries for any Linux with the compiler's glibc or a later one" OFF)
if(NOT DRMAX_PORTABLE)
  # Never built, but so known to clang-tidy.
  add_library(drmax_portable OBJECT EXCLUDE_FROM_ALL cmake/portable/ipopt_counter.c cmake/portable/own_streams.c)
  return()
endif()

set(CMAKE_LIBRARY_ARCHITECTURE ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu)
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
add_compile_options(-idirafter /usr/include)  # after those of the old glibc
add_compile_options(-Wno-array-bounds -Wno-stringop-overflow)  # GCC 12 errs on the code of fmt, once that is inlined

# Nothing is exported but the entry points, so that our C++ runtime never meets another in the same process.
add_link_options(-static-libstdc++ LINKER:--gc-sections
                 LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/portable/exports.map)

# Debian compiles its archives for executables. This lets them go into a shared library. Fortran's runtime cannot, so
# the wheel bundles the shared one, and the counter.
add_library(drmax_ipopt_counter SHARED cmake/portable/ipopt_counter.c)
function(admit_archives module)
  target_sources(${module} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/portable/own_streams.c)
  add_dependencies(${module} drmax_ipopt_counter)
  target_link_options(${module} PRIVATE LINKER:--no-as-needed,-lgfortran,$<TARGET_FILE:drmax_ipopt_counter>,--as-needed)
endfunction()
