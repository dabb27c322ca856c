# Runs during an installation: collects the copyright files of the libraries whose code goes into a package.
# They are the Debian packages' own, so on a system without dpkg none are collected.

# Copies to `destination` the copyright file of each Debian source package that owns one of the files after it, and the
# licence texts that these refer to. SOURCES lists the packages with their versions.
function(install_licences destination)
  find_program(dpkg_query dpkg-query)
  if(NOT dpkg_query)
    return()
  endif()
  foreach(file ${ARGN})
    file(REAL_PATH ${file} file)
    string(REGEX REPLACE "^/usr" "" file ${file})  # dpkg knows some files under /lib and others under /usr/lib
    list(APPEND patterns "*${file}")
  endforeach()
  execute_process(COMMAND ${dpkg_query} --search ${patterns} OUTPUT_VARIABLE owners ERROR_QUIET)
  string(REGEX REPLACE ": [^\n]*\n" ";" owners "${owners}")
  if(NOT owners)
    return()
  endif()
  execute_process(COMMAND ${dpkg_query} --show "--showformat=\${Package} \${source:Package} \${source:Version}\;" ${owners}
                  OUTPUT_VARIABLE packages)

  cmake_path(ABSOLUTE_PATH destination BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
  set(sources "")
  foreach(package ${packages})
    separate_arguments(package)
    list(POP_FRONT package name source version)
    list(APPEND sources "${source} ${version}\n")
    file(REAL_PATH /usr/share/doc/${name}/copyright copyright)
    file(INSTALL ${copyright} DESTINATION ${destination} RENAME ${source}.copyright MESSAGE_NEVER)
    file(READ ${copyright} text)
    string(REGEX MATCHALL "/usr/share/common-licenses/[-.A-Za-z0-9]*[A-Za-z0-9]" cited "${text}")
    list(APPEND common ${cited})
  endforeach()
  list(REMOVE_DUPLICATES common)
  foreach(licence ${common})
    if(EXISTS ${licence})
      file(REAL_PATH ${licence} licence)
      file(INSTALL ${licence} DESTINATION ${destination}/common-licenses MESSAGE_NEVER)
    endif()
  endforeach()
  list(REMOVE_DUPLICATES sources)
  list(SORT sources)
  file(WRITE $ENV{DESTDIR}${destination}/SOURCES
       "These files hold code of the Debian source packages below. `apt-get source NAME=VERSION` fetches each.\n\n" ${sources})
endfunction()
