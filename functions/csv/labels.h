// Columns may be headed by numbers: years, the numbers of sites, or the 0, 1, 2 that pandas writes by default.
// No rule tells every such header from data. These signs only decide when to ask.
#pragma once

#include <span>
#include <string>

#include "functions/csv/records.h"

namespace drmax::functions {

// Whether the cells read 0, 1, 2, ... or 1, 2, 3, ...
[[nodiscard]] bool counts(std::span<const std::string> cells);

// Whether a column with this heading is unlikely to hold anything but the rows' identifiers.
[[nodiscard]] bool names_identifiers(const std::string& heading);

// What makes the first of `rows` look like a header, as in "line 1 ...", or nothing. The numbers start in the column
// `first`; if `named`, the one before it names the rows.
[[nodiscard]] std::string sign_of_header(std::span<const Record> rows, int first, bool named);

// A message for a line that has such a sign.
[[nodiscard]] std::string header_or_data(int line, const std::string& sign);

// The end of a message about a fault that would be none if the line were a header.
[[nodiscard]] std::string in_case_of_header(int line);

}  // namespace drmax::functions
