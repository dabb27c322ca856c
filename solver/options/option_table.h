// The one table of options. Parsing, range checks, the listing and docs/options.md all come from it.
// Whatever here rejects an option throws InputError, with the option's name and the remedy.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/drmax.h"

namespace drmax {

// Checks every field against its range.
void validate(const Options& options);

// Sets the option with this name or synonym, in any case. Numbers have a decimal point in every locale.
// The value is taken as it stands, quotes included.
void set_option(Options& options, std::string_view name, std::string_view value);

// Applies one argument, `name=value`. The value may hold spaces, and loses a pair of quotes around it.
void apply_assignment(Options& options, std::string_view assignment);

// Splits the text of `drmax_options` into assignments. There, blanks may stand around the "=" or replace it,
// and so a value with a space needs quotes.
[[nodiscard]] std::vector<std::string> split_assignments(std::string_view text);

// Is `part` in the list `options.disable`?
[[nodiscard]] bool is_disabled(const Options& options, std::string_view part);

// `name=value` for each option that differs from its default.
[[nodiscard]] std::vector<std::string> changed_options(const Options& options);

// One row of the table, in words.
struct OptionDescription {
  std::string name;
  std::vector<std::string> synonyms;
  std::string values;
  std::string default_value;
  std::string help;
};

[[nodiscard]] std::vector<OptionDescription> describe_options();

}  // namespace drmax
