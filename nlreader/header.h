#pragma once

#include <cstdint>
#include <vector>

namespace drmax::nl {

class Tokens;

// What we need of the first ten lines of an .nl file.
struct Header {
  // Counts of the variables that are nonlinear somewhere. integers.cpp says what they mean.
  struct Groups {
    std::int64_t in_both = 0;
    std::int64_t in_rows = 0;
    std::int64_t in_objectives = 0;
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
  Groups nonlinear;
  Groups integers;
  std::int64_t linear_integers = 0;
  bool looks_like_jump = false;  // by the number of its counts, and by having no comments

  [[nodiscard]] bool has_bound_tolerance() const { return options.size() >= 2 && options[1] == 3; }
};

// Leaves `tokens` at the first segment. Throws InputError for a count that is impossible or beyond our limits.
[[nodiscard]] Header read_header(Tokens& tokens);

}  // namespace drmax::nl
