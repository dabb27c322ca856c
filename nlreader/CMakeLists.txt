file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(drmax_nlreader STATIC ${sources})
target_link_libraries(drmax_nlreader PUBLIC drmax_solver PRIVATE drmax::asl)
