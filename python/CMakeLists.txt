# The extension module drmax._core.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
if(SKBUILD_SABI_VERSION)  # from Python 3.12 on; see pyproject.toml
  set(abi STABLE_ABI)
endif()
nanobind_add_module(drmax_python NB_SUPPRESS_WARNINGS ${abi} ${sources})
set_target_properties(drmax_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(DRMAX_PORTABLE)
  admit_archives(drmax_python)
endif()
target_link_libraries(drmax_python PRIVATE drmax_nlreader drmax_solver drmax_functions)
