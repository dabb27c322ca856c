# Loading Ipopt, MUMPS, LAPACK and Cbc as shared libraries takes several times as long as a small solve. So the
# executable takes them from their archives, where the system has them all. Tests and shared libraries do not, but in a
# portable build.

option(DRMAX_STATIC "Link the executable's solver libraries statically, for a quick start" ON)

# A library that is named but not used must not be loaded.
add_link_options(LINKER:--as-needed)

foreach(name no_scotch no_mpi)
  add_library(drmax_${name} STATIC EXCLUDE_FROM_ALL cmake/${name}.c)
  set_target_properties(drmax_${name} PROPERTIES C_VISIBILITY_PRESET hidden)
endforeach()

# The archives of these names. Only the compiler's own folders and those of the shared libraries are searched, since an
# archive from elsewhere would not fit the headers. `obstacle` says what is missing, if anything.
function(find_archives result obstacle names shared)
  list(TRANSFORM shared REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
  set(archives "")
  foreach(name ${names})
    unset(archive)
    find_library(archive lib${name}.a PATHS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES} ${folders} NO_DEFAULT_PATH NO_CACHE)
    if(NOT archive)
      set(${obstacle} "there is no lib${name}.a" PARENT_SCOPE)
      return()
    endif()
    list(APPEND archives ${archive})
  endforeach()
  set(${result} ${archives} PARENT_SCOPE)
endfunction()

# A system may have built its archives to need further libraries, so a trial link asks for the symbols in `uses`.
function(try_archives obstacle archives stand_ins uses)
  list(TRANSFORM stand_ins REPLACE ".+" "${PROJECT_SOURCE_DIR}/cmake/\\0.c")
  list(TRANSFORM uses PREPEND LINKER:--undefined=)
  try_compile(linked SOURCES ${stand_ins} SOURCE_FROM_CONTENT main.cpp "int main() {}" NO_CACHE
              LINK_OPTIONS ${uses} LINK_LIBRARIES ${archives} Threads::Threads ${CMAKE_DL_LIBS} OUTPUT_VARIABLE log)
  if(NOT linked)
    string(REGEX MATCH "undefined reference to [^\n]*" first_error "${log}")
    set(${obstacle} "its archives do not link (${first_error})" PARENT_SCOPE)
  endif()
endfunction()

# Makes `library` stand for the ARCHIVES and STAND_INS in the executable, and for SHARED everywhere else.
function(link_archives_or_shared library)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "ARCHIVES;STAND_INS;USES;SHARED")
  list(REMOVE_DUPLICATES arg_SHARED)
  set(static 0)
  if(DRMAX_STATIC AND NOT DRMAX_SANITIZE)
    find_archives(archives obstacle "${arg_ARCHIVES}" "${arg_SHARED}")
    if(arg_USES AND NOT obstacle)
      try_archives(obstacle "${archives}" "${arg_STAND_INS}" "${arg_USES}")
    endif()
    if(NOT obstacle)
      set(static "$<OR:$<BOOL:${DRMAX_PORTABLE}>,$<STREQUAL:$<TARGET_PROPERTY:NAME>,drmax>>")
      set_property(GLOBAL APPEND PROPERTY DRMAX_ARCHIVES ${archives})  # for their licences
    elseif(DRMAX_PORTABLE)
      message(FATAL_ERROR "A portable build must link ${library} statically, but ${obstacle}.")
    else()
      message(NOTICE "${library} is linked from shared libraries, since ${obstacle}. Each run starts some milliseconds later.")
    endif()
  endif()
  list(TRANSFORM arg_STAND_INS PREPEND drmax_)
  list(APPEND archives ${arg_STAND_INS})
  list(TRANSFORM archives REPLACE ".+" "$<${static}:\\0>")
  list(TRANSFORM arg_SHARED REPLACE ".+" "$<$<NOT:${static}>:\\0>")
  target_link_libraries(${library} INTERFACE ${archives} ${arg_SHARED})
endfunction()
