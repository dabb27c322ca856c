// The rows and cells of a CSV file. The function library and drmax-suite both read users' files through this.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace drmax::functions {

// As a separator, a space stands for any run of blanks, and this for none at all.
inline constexpr char kNoSeparator = '\0';

struct Record {
  int line = 0;                    // where the row starts, from 1
  std::vector<std::string> cells;  // trimmed, and without the empty ones at the end
};

// The text in a file's bytes, whatever their encoding and line ends. Throws DataError for a binary file.
[[nodiscard]] std::string csv_text(std::string bytes);

// Calls `visit` on each row of such a text until it returns false. Skips empty rows, and comments that start with "# ".
// Throws DataError on reaching a quotation mark that is never closed.
void for_each_record(std::string_view text, char separator, const std::function<bool(const Record&)>& visit);

}  // namespace drmax::functions
