// Where the numbers are in a CSV file, as its first rows show.
#pragma once

#include <string_view>

namespace drmax::functions {

struct Layout {
  char separator = ',';
  int first_line = 0;  // of the numbers; above it are only titles and a header
  int margin = 0;      // empty columns on the left
  int width = 0;       // cells in a row, with the margin and the names
  bool has_header = false;
  bool has_names = false;  // the first column after the margin names the rows
};

// The separator that makes the most rows of numbers.
[[nodiscard]] char find_separator(std::string_view text);

// A row is left out as a title or header only if it cannot be a damaged row of numbers. Throws DataError.
[[nodiscard]] Layout find_layout(std::string_view text, char separator);

}  // namespace drmax::functions
