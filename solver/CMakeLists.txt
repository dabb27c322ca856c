file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(drmax_solver STATIC ${sources})
target_include_directories(drmax_solver PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(drmax_solver PUBLIC DRMAX_VERSION="${PROJECT_VERSION}")
target_link_libraries(drmax_solver
  PUBLIC drmax::fmt
  PRIVATE drmax::coin drmax::hwy Eigen3::Eigen nlohmann_json::nlohmann_json Threads::Threads Iconv::Iconv)
