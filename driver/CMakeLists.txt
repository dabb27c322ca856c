add_library(drmax_driver STATIC command_line.cpp help.cpp outputs.cpp run.cpp signals.cpp)
target_link_libraries(drmax_driver PUBLIC drmax_nlreader)

add_executable(drmax main.cpp)
target_link_libraries(drmax PRIVATE drmax_driver)
