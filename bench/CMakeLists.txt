add_executable(local_solve local_solve.cpp)
target_link_libraries(local_solve PRIVATE drmax_nlreader)

# Built only on request: ninja -C build evaluator_bench
add_executable(evaluator_bench EXCLUDE_FROM_ALL evaluator.cpp)
target_link_libraries(evaluator_bench PRIVATE drmax_nlreader drmax::asl)
