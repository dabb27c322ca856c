#pragma once

#include <vector>

namespace drmax::nl {

class Tokens;

// What we need of the first ten lines of an .nl file.
struct Header {
  struct Range {
    int first = 0;
    int end = 0;
  };

  std::vector<int> options{1, 1, 0};  // AMPL's own; the .sol must repeat them
  double bound_tolerance = 0;         // likewise, if has_bound_tolerance()
  bool wants_suffixes = true;         // false for CasADi, which takes the last lines of the .sol as the point
  int variables = 0;
  int rows = 0;
  int objectives = 0;
  int logical_rows = 0;
  int functions = 0;
  int defined_variables = 0;
  int row_nonzeros = 0;
  int objective_nonzeros = 0;
  std::vector<Range> integers;

  [[nodiscard]] bool has_bound_tolerance() const { return options.size() >= 2 && options[1] == 3; }
};

// Leaves `tokens` at the first segment. Throws InputError for a count that is impossible or beyond our limits.
[[nodiscard]] Header read_header(Tokens& tokens);

}  // namespace drmax::nl
