// A text cut into rows and cells, by libcsv.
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

// Calls `visit` on each row until it returns false. Skips empty rows, and comments that start with "# ".
// Lines must end in "\n".
void for_each_record(std::string_view text, char separator, const std::function<bool(const Record&)>& visit);

}  // namespace drmax::functions
