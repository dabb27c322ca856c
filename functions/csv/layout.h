// Where the numbers are in a CSV file, as its first rows show.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace drmax::functions {

struct Layout {
  char separator = ',';
  int first_line = 0;  // of the numbers; above it are only titles and a header
  int margin = 0;      // empty columns on the left
  int width = 0;       // cells in a row, with the margin and the names
  bool has_header = false;
  bool has_names = false;              // the first column after the margin names the rows
  bool heads_identifiers = false;      // it has numbers instead, under a heading such as "id"
  bool may_start_with_header = false;  // neither the call nor a header above it says that first_line is data
  std::string sign_of_header;          // what speaks against it, if anything
};

// The separator that makes the most rows of numbers.
[[nodiscard]] char find_separator(std::string_view text);

// A row is left out as a title or header only if it cannot be a damaged row of numbers, or if `has_header` says so.
// Throws DataError.
[[nodiscard]] Layout find_layout(std::string_view text, char separator, std::optional<bool> has_header);

}  // namespace drmax::functions
