// Numbers as spreadsheets spell them, whatever the locale of this process.
#pragma once

#include <optional>
#include <string_view>

namespace drmax::functions {

struct Number {
  double value = 0;
  bool grouped = false;  // the other of '.' and ',' was read as a separator of thousands
};

// The finite number in `cell`, with `mark` ('.' or ',') as its decimal mark. It may have a sign, thousands in groups of
// three, an exponent and a percent sign.
[[nodiscard]] std::optional<Number> parse_number(std::string_view cell, char mark);

// Whether `cell` is a number with either mark.
[[nodiscard]] bool is_number(std::string_view cell);

}  // namespace drmax::functions
