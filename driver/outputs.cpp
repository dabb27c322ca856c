#include "driver/outputs.h"

#include <unistd.h>

#include <utility>

#include "nlreader/input_file.h"
#include "nlreader/sol_file.h"
#include "solver/output/report.h"

namespace drmax::driver {

template <typename Step>
bool Outputs::attempt(Step step) {
  try {
    step();
    return true;
  } catch (const OutputError& error) {
    errors_.emplace_back(error.what());
    return false;
  }
}

Outputs::Outputs(const Command& command) : command_(command) {
  const Options& options = command.options;
  const std::string model = nl::model_path(command.model);
  claimed_ = {{model, "the model"},
              {nl::sibling_path(model, ".col"), "the model's names"},
              {nl::sibling_path(model, ".row"), "the model's names"}};
  claim(options.checkpoint, "the checkpoint", false);  // it may well be the file to resume from
  if (!options.resume.empty()) claimed_.emplace_back(options.resume, "the checkpoint to resume from");
  if (command.reads_sol() || command.force_sol || (options.wantsol & 1) != 0) {
    sol_ = claim(command.sol.empty() ? nl::sibling_path(model, ".sol") : command.sol, "the solution", true);
  }
  report_ = claim(options.report, "the report", true);
  log_ = claim(options.logfile, "the log", false);
  if (log_) attempt([&] { log_descriptor_ = log_->open_stream(); });
}

Outputs::~Outputs() {
  if (log_descriptor_ >= 0) close(log_descriptor_);
}

std::optional<OutputFile> Outputs::claim(const std::string& path, const std::string& role, bool clear) {
  if (path.empty()) return std::nullopt;
  const OutputFile file(path, role);
  const bool usable = attempt([&] {
    for (const auto& [other, its_role] : claimed_) {
      if (file.overwrites(other)) file.fail("that file holds " + its_role + ". Name another");
    }
    if (clear) file.clear();
    file.probe();
  });
  claimed_.emplace_back(path, role);
  return usable ? std::optional(file) : std::nullopt;
}

void Outputs::log(std::string_view lines) {
  const int error = log_descriptor_ < 0 ? 0 : write_all(log_descriptor_, lines);
  if (error == 0) return;
  close(std::exchange(log_descriptor_, -1));
  attempt([&] { log_->fail(error); });
}

void Outputs::write(const nl::Answer& answer) {
  // A mistyped name, or a file of another kind, gets no .sol unless a program waits for one.
  if (sol_ && (answer.header || command_.reads_sol())) {
    wrote_sol_ = attempt([&] { sol_->write(nl::sol_text(answer, command_.options, command_.ampl)); });
  }
  if (report_) attempt([&] { report_->write(report_json(answer.result, answer.legend, command_.options)); });
}

}  // namespace drmax::driver
