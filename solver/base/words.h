// Small operations on users' text. None depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace drmax {

[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::string lower_case(std::string_view text);

// Removes the text up to the first separator, and that separator, from `text`, and returns it.
std::string_view take_word(std::string_view& text, std::string_view separators);

// The parts between separators, without the empty ones.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

// The number that is all of `text`. "inf" and "Infinity" are numbers; "nan" is not.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

// How many insertions, deletions and replacements of a letter turn one word into the other.
[[nodiscard]] int edit_distance(std::string_view a, std::string_view b);

// One line of valid UTF-8, in which a control character or a stray byte is spelt \xNN. So users' text cannot
// steer a terminal, or add lines to a file.
[[nodiscard]] std::string printable(std::string_view text);

// printable(text) in double quotes, cut short if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);

// "1 row", "2 rows"
[[nodiscard]] std::string counted(long long count, std::string_view noun);

// The first few, and how many more there are.
[[nodiscard]] std::string listed(std::vector<std::string> names, std::string_view separator, std::size_t most = 5);

}  // namespace drmax
