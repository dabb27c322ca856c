# The AMPL function library. It links neither the solver nor ASL, so that any ASL solver can load it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp csv/*.cpp)
add_library(drmax_functions OBJECT ${sources} ${PROJECT_SOURCE_DIR}/solver/base/text.cpp)
target_include_directories(drmax_functions PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(drmax_functions SYSTEM PUBLIC ${ASL_INCLUDE_DIR})
target_link_libraries(drmax_functions PUBLIC drmax::fmt Iconv::Iconv PRIVATE Eigen3::Eigen)
set_target_properties(drmax_functions PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

add_library(drmax_amplfunc MODULE)
target_link_libraries(drmax_amplfunc PRIVATE drmax_functions)
set_target_properties(drmax_amplfunc PROPERTIES OUTPUT_NAME drmax_functions LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
