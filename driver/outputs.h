#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "driver/command_line.h"
#include "nlreader/solve_file.h"
#include "solver/base/output_file.h"

namespace drmax::driver {

// The files of one run: the .sol, the report and the log file. A failure is recorded, and spoils no other file.
class Outputs {
 public:
  // Removes an earlier .sol and report, and finds out whether every output, the checkpoint too, can be written.
  // No output may take the place of an input or of another output.
  explicit Outputs(const Command& command);
  Outputs(const Outputs&) = delete;
  ~Outputs();

  void log(std::string_view lines);
  void write(const nl::Answer& answer);

  [[nodiscard]] bool wrote_sol() const { return wrote_sol_; }
  [[nodiscard]] const std::vector<std::string>& errors() const { return errors_; }

 private:
  std::optional<OutputFile> claim(const std::string& path, const std::string& role, bool clear);
  template <typename Step>
  bool attempt(Step step);

  const Command& command_;
  std::vector<std::pair<std::string, std::string>> claimed_;  // paths, each with its role
  std::vector<std::string> errors_;
  std::optional<OutputFile> sol_;
  std::optional<OutputFile> report_;
  std::optional<OutputFile> log_;
  int log_descriptor_ = -1;
  bool wrote_sol_ = false;
};

}  // namespace drmax::driver
