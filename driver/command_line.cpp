#include "driver/command_line.h"

#include <fmt/format.h>
#include <unistd.h>

#include "nlreader/input_file.h"
#include "solver/base/words.h"
#include "solver/options/option_table.h"

namespace drmax::driver {
namespace {

using Action = Command::Action;

template <typename Step>
void keep_error(Command& command, std::string_view origin, Step step) {
  try {
    step();
  } catch (const InputError& error) {
    if (command.error.empty()) command.error = fmt::format("{}{}", origin, error.what());
  }
}

void apply_flag(Command& command, const std::string& flag) {
  if (flag == "-AMPL") {
    command.ampl = true;
  } else if (flag == "-v" || flag == "--version") {
    command.action = Action::kShowVersion;
  } else if (flag == "-?" || flag == "-h" || flag == "--help") {
    command.action = Action::kShowUsage;
  } else if (flag == "-=") {
    command.action = Action::kShowOptions;
  } else if (flag == "-s") {
    command.force_sol = true;
  } else if (flag == "-e") {
    command.echo = false;
  } else if (flag.starts_with("-o")) {
    command.sol = flag.substr(2);
    if (command.sol.empty()) throw InputError("The flag -o needs the path of the .sol file.");
  } else {
    throw InputError(fmt::format(
        "There is no flag {}. Options have no dashes, as in timelim=60; `drmax --help` tells more.", in_quotes(flag)));
  }
}

// A path may hold "=" too.
bool names_model(const std::string& word) {
  return word.find('=') == std::string::npos || word.find('/') < word.find('=') ||
         access(nl::model_path(word).c_str(), F_OK) == 0;
}

void apply_argument(Command& command, const std::string& word) {
  if (word.starts_with('-')) return apply_flag(command, word);
  if (command.model.empty() && names_model(word)) {
    command.model = word;
  } else if (word.find('=') == std::string::npos && word.ends_with(".nl")) {
    throw InputError(
        fmt::format("{} is a second model. drmax solves one, and drmax-suite a whole folder.", in_quotes(word)));
  } else {
    apply_assignment(command.options, word);
  }
}

// Pyomo gives each option both ways. In the variable it leaves a pathlib.Path with a space unquoted, which would not
// parse.
bool repeats_arguments(std::string_view environment, const std::vector<std::string>& arguments) {
  const auto bare = [](std::string text) {
    std::erase_if(text, [](char c) { return c == ' ' || c == '"'; });
    return text;
  };
  std::string after_flag;
  for (const std::string& word : arguments) after_flag = word == "-AMPL" ? "" : std::move(after_flag) + word;
  return bare(std::string(environment)) == bare(after_flag);
}

}  // namespace

Command parse_command(const std::vector<std::string>& arguments, std::string_view environment) {
  constexpr std::string_view kInEnvironment = "In drmax_options: ";
  Command command;
  std::vector<std::string> assignments;
  if (repeats_arguments(environment, arguments)) environment = "";
  keep_error(command, kInEnvironment, [&] { assignments = split_assignments(environment); });
  for (const std::string& assignment : assignments) {
    keep_error(command, kInEnvironment, [&] { apply_assignment(command.options, assignment); });
  }
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const bool path_follows = arguments[k] == "-o" && k + 1 < arguments.size();
    const std::string word = path_follows ? "-o" + arguments[++k] : arguments[k];
    if (!word.empty()) keep_error(command, "", [&] { apply_argument(command, word); });
  }
  return command;
}

}  // namespace drmax::driver
