// Prints the man page: the text of `drmax --help`, which it reads from its input, and the table of options.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <iterator>

#include "solver/options/option_table.h"

namespace {

// `text` with nothing left that roff would take for a request or an escape.
std::string escaped(std::string_view text) {
  std::string roff = "\\&";
  for (const char c : text) {
    if (c == '\\') {
      roff += "\\e";
    } else if (c == '-') {
      roff += "\\-";
    } else if (c == '\n') {
      roff += "\n\\&";
    } else {
      roff += c;
    }
  }
  return roff;
}

}  // namespace

int main() {
  std::string synopsis;
  std::cin >> synopsis;  // "Usage:"
  std::getline(std::cin >> std::ws, synopsis);
  const std::string description(std::istreambuf_iterator<char>(std::cin >> std::ws), {});
  fmt::print(".TH DRMAX 1 \"\" \"drmax {}\" \"User Commands\"\n", DRMAX_VERSION);
  fmt::print(".SH NAME\ndrmax \\- certified global optima of DR-submodular functions\n");
  fmt::print(".SH SYNOPSIS\n{}\n.SH DESCRIPTION\n.nf\n{}\n.fi\n.SH OPTIONS\n", escaped(synopsis), escaped(description));
  for (const drmax::OptionDescription& option : drmax::describe_options()) {
    fmt::print(".TP\n.B {}\n{}\n.br\nTakes {}", option.name, escaped(option.help), option.values);
    if (!option.default_value.empty()) fmt::print("; the default is {}", option.default_value);
    if (!option.synonyms.empty()) fmt::print(". Synonyms: {}", fmt::join(option.synonyms, ", "));
    fmt::print(".\n");
  }
  fmt::print(".SH SEE ALSO\nThe manual, in the folder share/doc/drmax/docs of the installation.\n");
}
