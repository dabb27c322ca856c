#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "solver/drmax.h"

namespace drmax::driver {

struct Command {
  enum class Action : std::uint8_t { kSolve, kShowVersion, kShowUsage, kShowOptions };

  Action action = Action::kSolve;
  std::string model;  // as it was given, perhaps without ".nl"
  std::string sol;    // from -o
  bool ampl = false;
  bool force_sol = false;  // -s
  bool echo = true;        // unless -e
  Options options;
  std::string error;  // the first thing that was wrong

  // Is the caller a program, which looks for the outcome in the .sol and takes any exit status but 0 for a crash?
  [[nodiscard]] bool reads_sol() const { return ampl || !sol.empty(); }
};

// Takes options from `environment`, the text of drmax_options, and then from the arguments. It goes on after an error,
// so that the error can be written to the .sol and to the report.
[[nodiscard]] Command parse_command(const std::vector<std::string>& arguments, std::string_view environment);

}  // namespace drmax::driver
