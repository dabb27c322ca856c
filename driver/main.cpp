#include <cstdlib>

#include "driver/command_line.h"
#include "driver/run.h"

int main(int argc, char** argv) {
  const char* environment = std::getenv("drmax_options");
  return drmax::driver::run(drmax::driver::parse_command({argv + 1, argv + argc}, environment ? environment : ""));
}
