# Built only on request: ninja -C build evaluator_bench
add_executable(evaluator_bench EXCLUDE_FROM_ALL evaluator.cpp)
target_link_libraries(evaluator_bench PRIVATE drmax_nlreader drmax::asl)
