# One GoogleTest program for each folder of C++ tests: tests/solver gives solver_test, and so on.
find_package(GTest REQUIRED)

foreach(folder solver expression output nlreader driver functions)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(${folder}_test ${sources})
    target_compile_options(${folder}_test PRIVATE -O0)  # they compile three times faster, and the work is in the library
    target_compile_definitions(${folder}_test PRIVATE DRMAX_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
    target_link_libraries(${folder}_test PRIVATE $<TARGET_NAME_IF_EXISTS:drmax_${folder}> drmax_solver
                          GTest::gmock GTest::gtest_main)
    add_test(NAME ${folder} COMMAND ${folder}_test)
  endif()
endforeach()
pkg_check_modules(GMP REQUIRED QUIET IMPORTED_TARGET gmpxx)
target_link_libraries(solver_test PRIVATE PkgConfig::GMP)  # for exact arithmetic
target_link_libraries(solver_test PRIVATE Eigen3::Eigen)
target_link_libraries(nlreader_test PRIVATE drmax::asl)  # it compares our reader with the bare one
target_link_libraries(expression_test PRIVATE drmax_nlreader)  # for the comparison with ASL

# The solver under audit, for tests/random.
add_executable(drmax_audit audit/audit.cpp audit/main.cpp)
target_link_libraries(drmax_audit PRIVATE drmax_nlreader)

foreach(source driver/flawed_functions.c random/black_boxes.c)
  cmake_path(GET source STEM library)
  add_library(${library} MODULE ${source})
  target_include_directories(${library} SYSTEM PRIVATE ${ASL_INCLUDE_DIR})
  target_link_libraries(${library} PRIVATE m)
endforeach()

# Only tests/fuzz/run links these, with clang. Compiling them here keeps them in step with the code.
add_library(fuzz_inputs OBJECT fuzz/fuzz_inputs.cpp fuzz/fuzz_data_files.cpp)
target_link_libraries(fuzz_inputs PRIVATE drmax_driver)
