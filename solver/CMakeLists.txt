file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(drmax_solver STATIC ${sources})
target_include_directories(drmax_solver PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(drmax_solver
  PUBLIC fmt::fmt
  PRIVATE PkgConfig::CBC PkgConfig::CLP PkgConfig::IPOPT PkgConfig::HWY Eigen3::Eigen nlohmann_json::nlohmann_json TBB::tbb)
