# Loading Ipopt, MUMPS, LAPACK and Cbc as shared libraries takes several times as long as a small solve. So the
# executable takes them from their archives, where the system has them all. Tests and shared libraries never do.

option(DRMAX_STATIC "Link the executable's solver libraries statically, for a quick start" ON)

# Makes `library` stand for the ARCHIVES (and WITH_ARCHIVES) in the executable, and for SHARED everywhere else.
function(link_archives_or_shared library)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "ARCHIVES;WITH_ARCHIVES;SHARED")
  set(static "$<AND:$<BOOL:${DRMAX_STATIC}>,$<STREQUAL:$<TARGET_PROPERTY:NAME>,drmax>>")
  if(DRMAX_SANITIZE)
    set(static 0)
  endif()
  set(archives "")
  foreach(name ${arg_ARCHIVES})
    find_library(DRMAX_ARCHIVE_${name} lib${name}.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    mark_as_advanced(DRMAX_ARCHIVE_${name})
    if(NOT DRMAX_ARCHIVE_${name})
      message(STATUS "There is no lib${name}.a: the executable links ${library} dynamically, and starts more slowly")
      set(static 0)
    endif()
    list(APPEND archives ${DRMAX_ARCHIVE_${name}})
  endforeach()
  if(DRMAX_STATIC AND NOT static STREQUAL 0)
    set_property(GLOBAL APPEND PROPERTY DRMAX_ARCHIVES ${archives})  # for their licences
  endif()
  list(APPEND archives ${arg_WITH_ARCHIVES})
  list(REMOVE_DUPLICATES arg_SHARED)
  list(TRANSFORM archives REPLACE ".+" "$<${static}:\\0>")
  list(TRANSFORM arg_SHARED REPLACE ".+" "$<$<NOT:${static}>:\\0>")
  target_link_libraries(${library} INTERFACE ${archives} ${arg_SHARED})
endfunction()

add_library(drmax_no_scotch STATIC EXCLUDE_FROM_ALL cmake/no_scotch.c)

# A library that is named but not used must not be loaded.
add_link_options(LINKER:--as-needed)
