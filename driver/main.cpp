#include <malloc.h>

#include <cstdlib>

#include "driver/command_line.h"
#include "driver/run.h"

int main(int argc, char** argv) {
  // Clp frees and allocates its arrays in each solve. Giving them back to the system every time costs a quarter of a
  // search. A library must leave such settings to its program.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  const char* environment = std::getenv("drmax_options");
  return drmax::driver::run(drmax::driver::parse_command({argv + 1, argv + argc}, environment ? environment : ""));
}
