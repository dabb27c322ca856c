#pragma once

#include "driver/command_line.h"

namespace drmax::driver {

// Carries out the command, and returns the exit status of the process.
[[nodiscard]] int run(const Command& command);

}  // namespace drmax::driver
